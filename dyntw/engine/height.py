"""When a tree is too tall, which prefix is to blame, and the paper's potential (Sections 5, 6)."""

from math import log2

from dyntw.engine.region import Region
from dyntw.engine.tree import AnnotatedDecomposition

# Heights are compared with slope * log2(size), the slope being what proved attainable.
LEAST_SLOPE = 2.0
HEIGHT_TOLERANCE = 1.4
HEIGHT_MARGIN = 6


def is_too_tall(tree: AnnotatedDecomposition, slope: float) -> bool:
    usual = slope * log2(tree.size[tree.root])
    return tree.height[tree.root] > HEIGHT_TOLERANCE * usual + HEIGHT_MARGIN


def attained_slope(tree: AnnotatedDecomposition, margin: int = 0) -> float:
    return max(LEAST_SLOPE, (tree.height[tree.root] - margin) / log2(tree.size[tree.root] + 1))


def unbalanced_prefix(tree: AnnotatedDecomposition, slope: float) -> Region:
    """The nodes that are deep for their size, as are all above them.

    The paper has a few classes of deep and small subtrees, with thresholds beyond any real size.
    Here each size has its own threshold.
    """
    region = Region(tree, tree.root)
    region.open_while(lambda node: tree.height[node] > slope * log2(tree.size[node] + 1))
    region.open_false_cliques()
    return region


def height_target(bag: int, vertex_count: int) -> float:
    """2(w + 1) log2 n + 10, for a narrow order of width w."""
    return 2 * bag * log2(vertex_count or 1) + 10


def potential(tree: AnnotatedDecomposition, k: int) -> int:
    """The sum of (53 (l + 4))^|bag| * height over the nodes, where l = 6k + 5."""
    base = 53 * (6 * k + 5 + 4)
    heights = [0] * (tree.width + 2)
    for node in tree.nodes():
        heights[len(tree.bag[node])] += tree.height[node]
    return sum(int(base**size) * height for size, height in enumerate(heights))
