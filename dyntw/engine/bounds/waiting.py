"""Appendix B's queue of delayed insertions."""

from collections import OrderedDict
from collections.abc import Collection, Iterator

from dyntw.engine.update import Edge


class WaitingEdges:
    """Edges in order of arrival. Repeating an interrupted change completes it."""

    def __init__(self) -> None:
        # A plain dictionary takes linear time to find its first key after many removals.
        self._edges: OrderedDict[Edge, None] = OrderedDict()
        self._neighbours: dict[int, dict[int, None]] = {}

    def __len__(self) -> int:
        return len(self._edges)

    def __iter__(self) -> Iterator[Edge]:
        return iter(self._edges)

    def __contains__(self, edge: Edge) -> bool:
        return edge in self._edges

    def neighbours(self, vertex: int) -> Collection[int]:
        # The index is written first and cleared last, so an interruption leaves it too full.
        return [
            other
            for other in self._neighbours.get(vertex, ())
            if (vertex, other) in self._edges or (other, vertex) in self._edges
        ]

    def add(self, edge: Edge, first: bool = False) -> None:
        u, v = edge
        self._neighbours.setdefault(u, {})[v] = None
        self._neighbours.setdefault(v, {})[u] = None
        self._edges[edge] = None
        self._edges.move_to_end(edge, last=not first)

    def discard(self, edge: Edge) -> None:
        self._edges.pop(edge, None)
        for u, v in edge, edge[::-1]:
            around = self._neighbours.get(u, {})
            around.pop(v, None)
            if not around:
                self._neighbours.pop(u, None)
