"""Closures linked into a prefix, and the split of what they leave (Sections 4 and 5).

An appendix puts a clique on its adhesion, though the graph below it may hang together by far fewer
vertices. Taking those into the closure replaces the clique by smaller ones.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from dyntw.engine.cuts import minimum_cut
from dyntw.engine.torso import Appendix, Torso
from dyntw.engine.update import NO_NODE

Neighbours = Mapping[int, set[int]]
# A cut must be smaller than both parts of the neighbourhood that it divides, and is never empty.
LEAST_DIVISIBLE = 4


class Component(NamedTuple):
    """A connected part of the explored graph outside the closure."""

    vertices: set[int]
    neighbourhood: frozenset[int]


class Closure(NamedTuple):
    """The torso of a closure X, and the explored vertices outside X in their old order.

    Eliminating `outside` first is the split of the explored nodes: each component gets the old
    decomposition restricted to it, with its neighbourhood pushed up. Because that neighbourhood
    is linked into the prefix, no bag grows.
    """

    torso: Torso
    outside: Sequence[int] = ()


def linked_closure(
    explored: Torso, prefix: Collection[int], old_order: Sequence[int], crowded: set[int]
) -> Closure:
    """Grow the prefix's vertices by cuts, in the components that touch `crowded` twice.

    A minimum cut between two parts of a neighbourhood has disjoint paths to either part. So each
    side's new neighbourhood is linked into the old one, and by induction into the prefix.
    """
    neighbours = explored.neighbours()
    outside = {vertex for vertex in explored.vertices if vertex not in prefix}
    crowded = set(crowded)
    pending, finished = components(neighbours, outside), []
    while pending:
        component = pending.pop()
        in_the_way = len(crowded & component.neighbourhood) > 1
        cut = _dividing_cut(neighbours, component) if in_the_way else None
        if cut is None:
            finished.append(component)
        else:
            outside -= cut
            crowded |= cut
            pending += components(neighbours, component.vertices - cut)
    order = [vertex for vertex in old_order if vertex in outside]
    return Closure(_torso(explored, finished, order), order)


def components(neighbours: Neighbours, vertices: Iterable[int]) -> list[Component]:
    unseen, found = set(vertices), []
    while unseen:
        members = [unseen.pop()]
        touched: set[int] = set()
        for vertex in members:
            touched |= neighbours[vertex]
            new = neighbours[vertex] & unseen
            unseen -= new
            members += new
        found.append(Component(set(members), frozenset(touched.difference(members))))
    return found


def _dividing_cut(neighbours: Neighbours, component: Component) -> set[int] | None:
    """A cut that leaves only smaller neighbourhoods, if one shows along a sweep."""
    inside, rim = component
    if len(rim) < LEAST_DIVISIBLE:
        return None
    local = {vertex: neighbours[vertex] for vertex in inside}
    local.update({vertex: neighbours[vertex] & inside for vertex in rim})
    # From a far end, vertices of the rim that lie together come up together.
    sweep = _by_distance(local, _by_distance(local, min(rim), rim)[-1], rim)
    for size in sorted(range(2, len(rim) - 1), key=lambda size: abs(2 * size - len(rim))):
        cut = minimum_cut(local, sweep[:size], set(sweep[size:]), min(size, len(rim) - size))
        if cut is not None:
            return cut
    return None


def _by_distance(neighbours: Neighbours, start: int, wanted: Collection[int]) -> list[int]:
    queue, seen = [start], {start}
    for vertex in queue:
        new = neighbours[vertex] - seen
        seen |= new
        queue += new
    return [vertex for vertex in queue if vertex in wanted]


def _torso(explored: Torso, finished: Iterable[Component], order: Sequence[int]) -> Torso:
    """The closure's torso: each collected component stands in it as one appendix."""
    outside = set(order)
    below = explored.cost_below()
    collected: dict[frozenset[int], int] = {}  # The components of one neighbourhood, by height.
    for vertices, rim in finished:
        height = int(max(below[vertex] for vertex in vertices)) + len(vertices).bit_length()
        collected[rim] = max(height, collected.get(rim, 0))
    # An appendix inside the closure is a clique blockage. Any other belongs to one component.
    appendices = [each for each in explored.appendices if outside.isdisjoint(each.adhesion)]
    appendices += [Appendix(height, NO_NODE, tuple(rim)) for rim, height in collected.items()]
    return Torso(
        [vertex for vertex in explored.vertices if vertex not in outside],
        [edge for edge in explored.edges if outside.isdisjoint(edge)],
        appendices,
        explored.boundary,
    )
