"""The exact test for treewidth at most k, driven by positive instances.

A connected set is feasible if it has at most k neighbours and, for one of its vertices, every
component of the rest is feasible: that vertex is eliminated last. The search builds feasible sets
from smaller ones and looks at no others. Sets of vertices are bit masks.
"""

from collections.abc import Iterator
from heapq import heappop, heappush

from dyntw.engine.bounds.graphs import Graph, components
from dyntw.engine.update import Bag
from dyntw.errors import LimitError


class Budget:
    """The steps that the searches for one verdict may take together."""

    def __init__(self, steps: int) -> None:
        self.steps = steps
        self.spent = 0

    def spend(self, steps: int, k: int) -> None:
        self.spent += steps
        if self.spent > self.steps:
            raise LimitError(
                f"deciding whether the treewidth is at most {k} takes more than {self.steps:,} "
                "steps; raise dyntw.limits.treewidth_steps, or choose another k"
            )


def search(graph: Graph, k: int, budget: Budget) -> list[Bag] | None:
    """The bags of a decomposition of width at most k, or None if there is none."""
    if len(graph) <= k + 1:
        return [tuple(graph)]
    names = list(graph)
    bit = {vertex: 1 << index for index, vertex in enumerate(names)}
    adjacent = [sum(bit[other] for other in graph[vertex]) for vertex in names]
    # Any clique can be eliminated last, so no feasible set needs to meet this one.
    clique = _greedy_clique(graph, k + 1)
    root = sum(bit[vertex] for vertex in clique)
    goals = [sum(bit[vertex] for vertex in part) for part in components(graph, clique)]

    last = _feasible_sets(adjacent, root, set(goals), k, budget)
    if last is None:
        return None
    bags = [tuple(clique)]
    while goals:
        inside = goals.pop()
        vertex, border = last[inside]
        bags.append((names[vertex], *(names[index] for index in _members(border))))
        goals += _parts(adjacent, inside ^ 1 << vertex)
    return bags


def _feasible_sets(
    adjacent: list[int], root: int, goals: set[int], k: int, budget: Budget
) -> dict[int, tuple[int, int]] | None:
    """Feasible sets, the goals among them, each with its last vertex and its neighbours."""
    last: dict[int, tuple[int, int]] = {}
    largest_first: list[tuple[int, int, int]] = []
    # For each vertex: unions of feasible sets next to it and apart from one another, by border.
    unions: list[dict[int, int]] = [{0: 0} for _ in adjacent]
    # Masks over many vertices take longer, and more memory.
    weight = 1 + len(adjacent) // 500

    def close(vertex: int, union: int, border: int) -> None:
        inside = union | 1 << vertex
        border = (border | adjacent[vertex]) & ~inside
        if border.bit_count() <= k and inside not in last:
            last[inside] = vertex, border
            goals.discard(inside)
            heappush(largest_first, (-inside.bit_count(), inside, border))

    for vertex in range(len(adjacent)):
        if not root >> vertex & 1:
            close(vertex, 0, 0)
    while goals and largest_first:
        _, inside, border = heappop(largest_first)
        closed = inside | border
        for vertex in _members(border & ~root):
            known = unions[vertex]
            grown = [
                (union | inside, joint)
                for union, around in known.items()
                if not union & closed and (joint := around | border).bit_count() <= k + 1
            ]
            budget.spend(weight * (len(known) + 20 * len(grown)), k)
            for union, joint in grown:
                if union not in known:
                    known[union] = joint
                    close(vertex, union, joint)
    return None if goals else last


def _greedy_clique(graph: Graph, most: int) -> list[int]:
    clique: list[int] = []
    candidates = set(graph)
    while candidates and len(clique) < most:
        clique.append(max(candidates, key=lambda vertex: len(graph[vertex])))
        candidates &= graph[clique[-1]]
    return clique


def _members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def _parts(adjacent: list[int], mask: int) -> Iterator[int]:
    while mask:
        part = frontier = mask & -mask
        while frontier:
            reached = 0
            for vertex in _members(frontier):
                reached |= adjacent[vertex]
            frontier = reached & mask & ~part
            part |= frontier
        yield part
        mask ^= part
