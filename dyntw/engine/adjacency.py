"""The graph itself, from which everything else can be rebuilt."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from dyntw.engine.update import Edge

# Up to this degree the neighbours are a tuple, a third of the size of a dictionary.
SMALL_DEGREE = 16


class _Removal(NamedTuple):
    """Work that is safe to repeat, and that leaves a whole graph whatever came before it."""

    vertex: int
    neighbours: tuple[int, ...]
    edge_count: int
    with_vertex: bool = False


class Adjacency:
    """A simple graph on small integers whose changes are all or nothing.

    A change first notes a removal. If it is interrupted, the next use carries the removal out,
    which completes a deletion and undoes an insertion.
    """

    def __init__(self, vertex_count: int, edges: Iterable[Edge]) -> None:
        names = list(range(vertex_count))  # One int object for each vertex, shared by all rows.
        rows: list[list[int]] = [[] for _ in names]
        for u, v in edges:
            rows[u].append(names[v])
            rows[v].append(names[u])
        self._rows: list[tuple[int, ...] | dict[int, None] | None] = [
            tuple(row) if len(row) <= SMALL_DEGREE else dict.fromkeys(row) for row in rows
        ]
        self._edge_count = sum(map(len, rows)) // 2
        self._vacant: list[int] = []
        self._unfinished: _Removal | None = None

    @property
    def edge_count(self) -> int:
        self._finish()
        return self._edge_count

    def has_vertex(self, vertex: int) -> bool:
        self._finish()
        return 0 <= vertex < len(self._rows) and self._rows[vertex] is not None

    def neighbours(self, vertex: int) -> Collection[int]:
        self._finish()
        return self._rows[vertex] or ()

    def vertices(self) -> list[int]:
        self._finish()
        return [vertex for vertex, row in enumerate(self._rows) if row is not None]

    def edges(self) -> Iterator[Edge]:
        self._finish()
        return ((u, v) for u, row in enumerate(self._rows) if row for v in row if u < v)

    def add_vertex(self) -> int:
        self._finish()
        if not self._vacant:
            self._rows.append(())
            return len(self._rows) - 1
        vertex = self._vacant.pop()
        self._rows[vertex] = ()
        return vertex

    def remove_vertex(self, vertex: int) -> None:
        neighbours = tuple(self.neighbours(vertex))
        self._unfinished = _Removal(vertex, neighbours, self._edge_count - len(neighbours), True)
        self._finish()
        self._vacant.append(vertex)

    def add_edge(self, u: int, v: int) -> None:
        self._unfinished = _Removal(u, (v,), self.edge_count)
        self._link(u, v)
        self._link(v, u)
        self._edge_count += 1
        self._unfinished = None

    def remove_edge(self, u: int, v: int) -> None:
        self._unfinished = _Removal(u, (v,), self.edge_count - 1)
        self._finish()

    def _finish(self) -> None:
        removal = self._unfinished
        if removal is None:
            return
        for neighbour in removal.neighbours:
            self._unlink(removal.vertex, neighbour)
            self._unlink(neighbour, removal.vertex)
        if removal.with_vertex:
            self._rows[removal.vertex] = None
        self._edge_count = removal.edge_count
        self._unfinished = None

    def _link(self, u: int, v: int) -> None:
        row = self._rows[u]
        if isinstance(row, dict):
            row[v] = None
        else:
            row = (*(row or ()), v)
            self._rows[u] = row if len(row) <= SMALL_DEGREE else dict.fromkeys(row)

    def _unlink(self, u: int, v: int) -> None:
        row = self._rows[u]
        if isinstance(row, dict):
            row.pop(v, None)
        elif row and v in row:
            position = row.index(v)
            self._rows[u] = row[:position] + row[position + 1 :]
