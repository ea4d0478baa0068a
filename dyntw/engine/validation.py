"""A check of every invariant, written straight from the definitions."""

from collections.abc import Iterable

from dyntw.engine.tree import AnnotatedDecomposition
from dyntw.engine.update import NO_NODE, Edge


def validate(tree: AnnotatedDecomposition, vertices: Iterable[int], edges: Iterable[Edge]) -> None:
    """Raise AssertionError unless the tree is an annotated decomposition of this graph."""
    _require(tree.parent[tree.root] == NO_NODE, "the root has a parent", tree.root)
    nodes = [tree.root]
    for node in nodes:
        left, right = tree.left[node], tree.right[node]
        _require(right == NO_NODE or left not in (NO_NODE, right), "wrong left child", node)
        for child in tree.children(node):
            _require(tree.parent[child] == node, "wrong parent", child)
            nodes.append(child)

    tops: dict[int, int] = {}
    stored: list[Edge] = []
    for node in nodes:
        bag, adhesion = set(tree.bag[node]), set(tree.adhesion[node])
        above = () if node == tree.root else tree.bag[tree.parent[node]]
        _require(len(bag) == len(tree.bag[node]), "a vertex is twice in the bag", node)
        _require(sorted(tree.adhesion[node]) == sorted(bag & set(above)), "wrong adhesion", node)
        for vertex in bag - adhesion:
            _require(vertex not in tops, f"the bags of vertex {vertex} are not connected", node)
            tops[vertex] = node
        for edge in tree.edges[node]:
            _require(bag.issuperset(edge), f"the bag lacks an end of edge {edge}", node)
            _require(not adhesion.issuperset(edge), f"edge {edge} is stored too deep", node)
            stored.append(edge)

        children = tree.children(node)
        height = 1 + max((tree.height[child] for child in children), default=0)
        size = 1 + sum(tree.size[child] for child in children)
        cmpsize = len(bag - adhesion) + sum(tree.cmpsize[child] for child in children)
        _require(tree.height[node] == height, "wrong height", node)
        _require(tree.size[node] == size, "wrong size", node)
        _require(tree.cmpsize[node] == cmpsize, "wrong cmpsize", node)

    _require(tops.keys() == set(vertices), "the bags do not hold exactly the graph's vertices")
    _require(tops == {v: n for v, n in enumerate(tree.top) if n != NO_NODE}, "wrong top")
    _require(sorted(stored) == sorted(edges), "the nodes do not store exactly the graph's edges")
    _require(tree.width == max(len(tree.bag[node]) for node in nodes) - 1, "wrong width")


def validate_elimination_form(tree: AnnotatedDecomposition) -> None:
    """Raise AssertionError unless the tree has the shape that refinement relies on."""
    _require(not tree.bag[tree.root], "the root's bag is not empty")
    for node in tree.nodes():
        bag, adhesion = tree.bag[node], tree.adhesion[node]
        _require(adhesion in (bag, bag[:-1]), "a vertex other than the last is forgotten", node)
        needed = set().union(*tree.edges[node], *(tree.adhesion[c] for c in tree.children(node)))
        _require(needed.issuperset(adhesion), "the adhesion holds a needless vertex", node)


def _require(holds: bool, fault: str, node: int = NO_NODE) -> None:
    if not holds:
        raise AssertionError(fault if node == NO_NODE else f"node {node}: {fault}")
