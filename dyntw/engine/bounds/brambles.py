"""A lower bound for planar and other thin graphs, where no minor has large degrees.

Take k + 2 disjoint paths that lead away from a centre, and k + 2 disjoint connected rings that
each meet every path. The unions of one path and one ring touch each other, and k + 1 vertices miss
one of them: they are a bramble of order k + 2, so treewidth is above k (Seymour and Thomas).
"""

from itertools import chain

from dyntw.engine.bounds.graphs import Graph, components, edges_of, induced
from dyntw.engine.update import Edge

# The layers that the paths cross for each ring, in successive attempts.
RING_DEPTHS = (2, 4, 8)
_SOURCE = -1


def crossing_bramble(graph: Graph, centre: int, k: int) -> set[Edge] | None:
    """Edges that hold such a bramble, if the layers around the centre show one."""
    order = k + 2
    layers, seen = [{centre}], {centre}
    while layers[-1]:
        layers.append({other for vertex in layers[-1] for other in graph[vertex]} - seen)
        seen |= layers[-1]
    wide = [depth for depth, layer in enumerate(layers) if len(layer) >= order]
    for depth in RING_DEPTHS if wide else ():
        middle = (wide[0] + wide[-1] - depth * order) // 2 + 1
        for first in dict.fromkeys((wide[0], max(middle, wide[0]))):
            band = layers[first : min(first + depth * order, wide[-1] + 1)]
            region = induced(graph, set().union(*band))
            paths = _disjoint_paths(region, band[0], band[-1], order)
            if len(paths) == order and _count_rings(region, band, paths) >= order:
                return set(edges_of(region))
    return None


def _count_rings(graph: Graph, layers: list[set[int]], paths: list[list[int]]) -> int:
    path_of = {vertex: index for index, path in enumerate(paths) for vertex in path}
    rings, band = 0, set[int]()
    for layer in layers:
        band |= layer
        for part in components(induced(graph, band)):
            if len({path_of[vertex] for vertex in part if vertex in path_of}) == len(paths):
                rings, band = rings + 1, set()
                break
    return rings


def _disjoint_paths(graph: Graph, starts: set[int], ends: set[int], most: int) -> list[list[int]]:
    """Up to `most` vertex-disjoint paths, each listed from its end, by augmentation."""
    before: dict[int, int] = {}  # For a vertex on a path, the one before it.
    finished: list[int] = []
    while len(finished) < most:
        # A place is a vertex, and whether the search has passed through it.
        came_from = {(vertex, False): (_SOURCE, True) for vertex in starts}
        places = list(came_from)
        for place in places:
            vertex, is_past = place
            if not is_past:
                onward = [(before.get(vertex, vertex), True)]
            elif vertex in ends and vertex not in finished:
                break
            else:
                back = [vertex] if vertex in before else []
                onward = [(other, False) for other in chain(graph[vertex], back)]
            for step in onward:
                if step not in came_from and step[0] != _SOURCE:
                    came_from[step] = place
                    places.append(step)
        else:
            break
        finished.append(place[0])
        while place[0] != _SOURCE:
            (vertex, is_past), place = place, came_from[place]
            if not is_past and place[0] == vertex:
                del before[vertex]
            elif not is_past:
                before[vertex] = place[0]
    paths = [[end] for end in finished]
    for path in paths:
        while before[path[-1]] != _SOURCE:
            path.append(before[path[-1]])
    return paths
