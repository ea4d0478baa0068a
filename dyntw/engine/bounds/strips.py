"""Shortening strips, which the reductions cannot enter when both ends are held by the boundary.

A sweep moves a front through the graph. In a step, a front vertex with exactly one neighbour
ahead gives its place to that neighbour, so a run of steps covers disjoint paths, the tracks, with
rungs between them. On s tracks such a strip has width s, even with cliques on its two ends.

Once the strip is saturated, a further step is contracted, which leaves a minor. The answer is
unchanged whatever the rest of the graph is. Call a way round a path outside the strip between its
two ends that avoids the tracks that never move.

- On k tracks, saturated means that any way round takes treewidth above k, and that the strip
  contracts to a clique on either end. Without a way round, the longer graph is a clique sum of
  its strip and two minors of the shorter graph.
- On two tracks with k = 3, it means five disjoint rungs. Two disjoint ways round give a pentagonal
  prism or a Wagner graph as a minor. Otherwise at most one vertex meets them all, and the same
  clique sum works with that vertex added to the strip's bags.
"""

from collections import deque
from collections.abc import Collection, Iterable
from functools import lru_cache
from heapq import heappop, heappush
from itertools import count

from dyntw.engine.bounds.graphs import Graph, components, graph_of
from dyntw.engine.bounds.reductions import reduce_safely

#: The track that moves, and the other tracks to which its new vertex has rungs.
Step = tuple[int, tuple[int, ...]]

# For each k, the steps of a strip that are kept.
KEPT_STEPS = (0, 2, 8, 21)
LADDER_RUNGS = 5


def shorten_strips(graph: Graph, k: int, boundary: Collection[int]) -> None:
    """Contract the steps that follow a saturated strip. The boundary stays."""
    track = {vertex: vertex for vertex in boundary}  # Of every vertex that the front has reached.
    ahead: dict[int, int] = {}  # For a front vertex that may move, its neighbours not yet reached.
    queue: list[tuple[int, int, int]] = []
    clock = count(0, -1)  # Of equals the latest goes first, which keeps to one strip.

    def reach(vertex: int, on_track: int) -> None:
        track[vertex] = on_track
        ahead[vertex] = 0
        for other in graph[vertex]:
            if other not in track:
                ahead[vertex] += 1
            elif other in ahead:
                ahead[other] -= 1
                heappush(queue, (ahead[other], next(clock), other))
        heappush(queue, (ahead[vertex], next(clock), vertex))

    strip: deque[Step] = deque(maxlen=KEPT_STEPS[k])
    for start in list(graph):
        if start not in track:
            strip.clear()
            reach(start, start)
        while queue:
            vertex = heappop(queue)[2]
            if not ahead.pop(vertex, 0):
                continue
            fresh = [other for other in graph[vertex] if other not in track]
            if len(fresh) > 1:
                strip.clear()
                for other in fresh:
                    reach(other, other)
                continue
            (successor,) = fresh
            rungs = [other for other in graph[successor] if other in track and other != vertex]
            step = track[vertex], tuple(track[other] for other in rungs)
            reach(successor, track[vertex])
            if _is_redundant(step, strip, k):
                _contract(graph, vertex, successor, rungs)
            else:
                strip.append(step)


def _contract(graph: Graph, vertex: int, successor: int, rungs: Iterable[int]) -> None:
    for other in (vertex, *rungs):
        graph[other].remove(successor)
        graph[successor].remove(other)
    for other in graph.pop(vertex):
        graph[other].remove(vertex)
        graph[other].add(successor)
        graph[successor].add(other)


def _is_redundant(step: Step, strip: deque[Step], k: int) -> bool:
    return len(strip) == strip.maxlen and _follows_saturation(step, tuple(strip), k)


@lru_cache(maxsize=256)
def _follows_saturation(step: Step, strip: tuple[Step, ...], k: int) -> bool:
    tracks = dict.fromkeys(track for moved, rungs in strip for track in (moved, *rungs))
    index = {track: position for position, track in enumerate(tracks)}
    if len(index) > k or not index.keys() >= set(step[1]):
        return False
    if all(moved != step[0] for moved, _ in strip):
        return False
    shape = [(index[moved], tuple(sorted(index[t] for t in rungs))) for moved, rungs in strip]
    return _is_saturated(tuple(shape), len(index), k)


@lru_cache(maxsize=4096)
def _is_saturated(strip: tuple[Step, ...], tracks: int, k: int) -> bool:
    first, last = list(range(tracks)), list(range(tracks))
    edges = []
    disjoint_rungs, last_rung = 0, set[int]()
    for vertex, (moved, rungs) in enumerate(strip, tracks):
        edges += [(last[track], vertex) for track in (moved, *rungs)]
        last[moved] = vertex
        if rungs and last_rung.isdisjoint(last):
            disjoint_rungs, last_rung = disjoint_rungs + 1, set(last)
    if tracks < k:
        return (tracks, k) == (2, 3) and disjoint_rungs >= LADDER_RUNGS

    for u in set(first) - set(last):
        for v in set(last) - set(first):
            closed = graph_of([*edges, (u, v)])
            reduce_safely(closed, k)
            if not closed:
                return False
    graph = graph_of(edges)
    return _contracts_to_clique(graph, set(first)) and _contracts_to_clique(graph, set(last))


def _contracts_to_clique(graph: Graph, roots: set[int]) -> bool:
    """For up to three roots: the graph is connected, and no vertex parts all three."""
    if len(next(components(graph))) < len(graph):
        return False
    return len(roots) < 3 or all(
        any(len(roots.intersection(part)) > 1 for part in components(graph, [vertex]))
        for vertex in graph
    )
