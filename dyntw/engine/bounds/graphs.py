"""Scratch graphs, which reductions and contractions may destroy."""

from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import combinations

from dyntw.engine.update import Edge

Graph = dict[int, set[int]]
Neighbours = Callable[[int], Collection[int]]


def edge_of(u: int, v: int) -> Edge:
    return (u, v) if u < v else (v, u)


def graph_of(edges: Iterable[Edge]) -> Graph:
    graph: Graph = {}
    for u, v in edges:
        graph.setdefault(u, set()).add(v)
        graph.setdefault(v, set()).add(u)
    return graph


def edges_of(graph: Graph) -> list[Edge]:
    return [(u, v) for u, around in graph.items() for v in around if u < v]


def copy_of(graph: Graph) -> Graph:
    return {vertex: set(around) for vertex, around in graph.items()}


def induced(graph: Graph, vertices: set[int]) -> Graph:
    return {vertex: graph[vertex] & vertices for vertex in vertices}


def add_clique(graph: Graph, clique: Collection[int]) -> None:
    for vertex in clique:
        around = graph.setdefault(vertex, set())
        around.update(clique)
        around.remove(vertex)


def is_clique(graph: Graph, vertices: Iterable[int]) -> bool:
    return all(v in graph[u] for u, v in combinations(vertices, 2))


def is_almost_clique(graph: Graph, vertices: Collection[int]) -> bool:
    """Whether one vertex is an end of every missing edge."""
    if len(vertices) == 3:  # By far the commonest question, and then any edge will do.
        u, v, w = vertices
        return v in graph[u] or w in graph[u] or w in graph[v]
    for u, v in combinations(vertices, 2):
        if v not in graph[u]:
            return any(is_clique(graph, (w for w in vertices if w != end)) for end in (u, v))
    return True


def components(graph: Graph, without: Collection[int] = ()) -> Iterator[list[int]]:
    seen = set(without)
    for start in graph:
        if start not in seen:
            seen.add(start)
            component = [start]
            for vertex in component:
                fresh = graph[vertex] - seen
                seen |= fresh
                component += fresh
            yield component


def ball(neighbours: Neighbours, centres: Iterable[int], size: int) -> Graph:
    """The subgraph induced by the `size` vertices nearest to the centres."""
    found = list(dict.fromkeys(centres))
    inside = set(found)
    for vertex in found:
        if len(found) >= size:
            break
        for neighbour in neighbours(vertex):
            if neighbour not in inside and len(found) < size:
                inside.add(neighbour)
                found.append(neighbour)
    return {vertex: inside.intersection(neighbours(vertex)) for vertex in found}
