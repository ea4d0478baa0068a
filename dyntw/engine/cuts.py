"""Minimum vertex cuts, by Menger's augmenting paths."""

from collections.abc import Collection, Mapping

_START = -1


def minimum_cut(
    neighbours: Mapping[int, Collection[int]],
    sources: Collection[int],
    sinks: Collection[int],
    below: int,
) -> set[int] | None:
    """A smallest set that meets every path from the sources to the sinks, ends included.

    None unless it has fewer than `below` vertices, so at most that many searches are made.
    """
    before: dict[int, int] = {}  # For each vertex on a path, the one that it is entered from.
    for _ in range(below):
        # A vertex is an entrance and an exit with room for one path between them. Each map says
        # which half of the other kind a half was reached from.
        entrances = dict.fromkeys(sources, _START)
        exits: dict[int, int] = {}
        queue = list(entrances)
        for entered in queue:
            # An entrance that is taken leads back along its path.
            vertex = before.get(entered, entered)
            if vertex == _START or vertex in exits:
                continue
            exits[vertex] = entered
            if vertex in sinks:
                break
            for onward in (vertex, *neighbours[vertex]):
                if onward not in entrances:
                    entrances[onward] = vertex
                    queue.append(onward)
        else:
            return entrances.keys() - exits.keys()

        while vertex != _START:
            entered = exits[vertex]
            vertex = entrances[entered]
            if vertex == entered:
                del before[entered]
            else:
                before[entered] = vertex
    return None
