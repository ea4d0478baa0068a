"""Safe reductions: each leaves a minor, of treewidth at most k exactly if the graph's is.

Every rule eliminates vertices of degree at most k, so a decomposition of what is left extends
to the graph. For k up to 3 the rules are complete (Arnborg and Proskurowski): they leave nothing
of a graph of treewidth at most k. Islet, twig, series and triangle are the almost simplicial
vertices of degree 0, 1, 2 and 3.
"""

from collections.abc import Collection
from itertools import combinations

from dyntw.engine.bounds.graphs import Graph, add_clique, is_almost_clique
from dyntw.engine.update import Bag

#: The rules decide treewidth up to this bound.
COMPLETE_UP_TO = 3


def reduce_safely(graph: Graph, k: int, boundary: Collection[int] = ()) -> list[Bag]:
    """Apply the rules until none fits, and return the bag of each vertex removed.

    The boundary stays, so the result is safe whatever is glued to it later.
    """
    bags: list[Bag] = []
    pending = [vertex for vertex, around in graph.items() if len(around) <= k]
    # Vertices of degree 3 that no rule took, by neighbourhood. Entries may be out of date.
    claws: dict[frozenset[int], int] = {}
    while pending:
        vertex = pending.pop()
        around = graph.get(vertex)
        if around is None or len(around) > k or vertex in boundary:
            continue
        if len(around) <= 2 or is_almost_clique(graph, around):
            removable: Bag = (vertex,)
        elif len(around) == 3:
            removable = _buddies(graph, vertex, claws) or _cube(graph, vertex, claws, boundary)
        else:
            continue
        for removed in removable:
            around = graph.pop(removed)
            bags.append((removed, *around))
            for neighbour in around:
                graph[neighbour].remove(removed)
            for u, v in combinations(around, 2):
                if v not in graph[u]:
                    pending += graph[u] & graph[v]
            add_clique(graph, around)
            pending += around
    return bags


def _buddies(graph: Graph, vertex: int, claws: dict[frozenset[int], int]) -> Bag:
    """Two vertices with the same three neighbours."""
    around = frozenset(graph[vertex])
    other = claws.get(around, vertex)
    if other != vertex and graph.get(other) == graph[vertex]:
        return vertex, other
    claws[around] = vertex
    return ()


def _cube(
    graph: Graph, vertex: int, claws: dict[frozenset[int], int], boundary: Collection[int]
) -> Bag:
    """Three vertices whose neighbourhoods are three faces of a tetrahedron."""
    around = graph[vertex]
    # The other two share two neighbours with this one, so one of them is next to any neighbour.
    quiet = min(around, key=lambda neighbour: len(graph[neighbour]))
    for second in graph[quiet]:
        beside = graph[second]
        if len(beside) == 3 and second not in boundary and len(shared := around & beside) == 2:
            for corner in shared:
                face = around ^ beside | {corner}
                third = claws.get(frozenset(face))
                if third is not None and graph.get(third) == face:
                    corners = around | beside
                    if corners.isdisjoint((vertex, second, third)):
                        return vertex, second, third
    return ()
