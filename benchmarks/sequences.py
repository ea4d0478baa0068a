"""Update sequences that are hard on a dynamic decomposition, each with a bound on the treewidth."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import combinations
from random import Random
from typing import NamedTuple

from dyntw.engine.dynamic import DynamicDecomposition

Edge = tuple[int, int]
Step = tuple[bool, int, int]  # Whether the edge is inserted, and its ends.


class UpdateSequence(NamedTuple):
    """A first graph and its changes. A vertex is added just before the first edge that needs it."""

    treewidth: int
    vertex_count: int
    edges: list[Edge]
    steps: list[Step]

    def play(self, engine: DynamicDecomposition) -> Iterator[int]:
        """Apply the steps to an engine of the first graph; yield the vertex count after each."""
        count = self.vertex_count
        for inserted, u, v in self.steps:
            while count <= max(u, v):
                count = engine.add_vertex() + 1
                yield count
            (engine.add_edge if inserted else engine.remove_edge)(u, v)
            yield count


def strip(rows: int, size: int) -> list[Edge]:
    """A grid of so many rows, column by column."""
    down = [(v - 1, v) for v in range(size) if v % rows]
    across = [(v - rows, v) for v in range(rows, size)]
    return sorted(down + across, key=max)


def partial_k_tree(k: int, size: int, random: Random) -> list[Edge]:
    edges, cliques = list(combinations(range(k), 2)), [tuple(range(k))]
    for v in range(k, size):
        clique = random.choice(cliques)
        edges += [(u, v) for u in clique if random.random() < 0.7]
        cliques += [(*rest, v) for rest in combinations(clique, k - 1)]
    return edges


def grown_strip(rows: int, size: int, random: Random) -> UpdateSequence:
    return UpdateSequence(rows, 1, [], _insertions(strip(rows, size)))


def shuffled_strip(rows: int, size: int, random: Random) -> UpdateSequence:
    return UpdateSequence(rows, size, [], _insertions(_shuffled(strip(rows, size), random)))


def star(size: int, random: Random) -> UpdateSequence:
    return UpdateSequence(1, 1, [], _insertions((0, v) for v in range(1, size)))


def link_cut(size: int, random: Random) -> UpdateSequence:
    """A deep tree whose subtrees are cut off and linked elsewhere, near or far."""
    parent = {v: random.randrange(max(0, v - 3), v) for v in range(1, size)}
    edges = [(above, v) for v, above in parent.items()]
    steps: list[Step] = []
    for _ in range(size):
        v = random.randrange(1, size)
        steps.append((False, parent[v], v))
        parent[v] = random.randrange(random.choice([0, max(0, v - 10)]), v)
        steps.append((True, parent[v], v))
    return UpdateSequence(1, size, edges, steps)


def folded_path(rows: int, shuffled: bool, size: int, random: Random) -> UpdateSequence:
    """A path that winds along the rows of a grid, and then gets the edges between the rows."""
    length = size // rows
    size = rows * length
    rungs = [
        (row * length - 1 - offset, row * length + offset)
        for row in range(1, rows)
        for offset in range(1, length)
    ]
    steps = _insertions(_shuffled(rungs, random) if shuffled else rungs)
    return UpdateSequence(rows, size, strip(1, size), steps)


def apexes(size: int, random: Random) -> UpdateSequence:
    """Two vertices become adjacent to all of a path, and then the first loses its edges."""
    spokes = [
        _shuffled([(apex, v) for v in range(size - 2)], random) for apex in (size - 2, size - 1)
    ]
    steps = _insertions(spokes[0] + spokes[1]) + _deletions(_shuffled(spokes[0], random))
    return UpdateSequence(3, size, strip(1, size - 2), steps)


def unrelated_k_tree(k: int, size: int, random: Random) -> UpdateSequence:
    """One partial k-tree goes and another comes. Both at once would have a large treewidth."""
    old = partial_k_tree(k, size, random)
    names = random.sample(range(size), size)
    new = [(names[u], names[v]) for u, v in partial_k_tree(k, size, random)]
    steps = _deletions(_shuffled(old, random)) + _insertions(_shuffled(new, random))
    return UpdateSequence(k, size, old, steps)


SEQUENCES: dict[str, Callable[[int, Random], UpdateSequence]] = {
    "grown-path": partial(grown_strip, 1),
    "shuffled-path": partial(shuffled_strip, 1),
    "grown-ladder": partial(grown_strip, 2),
    "shuffled-ladder": partial(shuffled_strip, 2),
    "grown-strip": partial(grown_strip, 3),
    "shuffled-strip": partial(shuffled_strip, 3),
    "star": star,
    "link-cut": link_cut,
    "folded-ladder": partial(folded_path, 2, False),
    "folded-grid": partial(folded_path, 4, False),
    "shuffled-folded-grid": partial(folded_path, 4, True),
    "apexes": apexes,
    "unrelated-3-tree": partial(unrelated_k_tree, 3),
}


def _shuffled(edges: list[Edge], random: Random) -> list[Edge]:
    return random.sample(edges, len(edges))


def _insertions(edges: Iterable[Edge]) -> list[Step]:
    return [(True, u, v) for u, v in edges]


def _deletions(edges: Iterable[Edge]) -> list[Step]:
    return [(False, u, v) for u, v in edges]
