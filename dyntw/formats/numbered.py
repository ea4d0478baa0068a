"""What PACE, DIMACS and STP files share: a header that counts, and vertices that are numbers."""

from __future__ import annotations

from collections.abc import Sequence

from dyntw.errors import LimitError
from dyntw.formats.builder import GraphBuilder
from dyntw.formats.files import Line, counted, excerpt
from dyntw.formats.values import Value, parse_value
from dyntw.sizes import limits


def check_declared(line: Line, vertices: int) -> None:
    if vertices > limits.declared_vertices:
        raise LimitError(
            f"{line.place}: the header declares {vertices:,} vertices, "
            f"and the limit declared_vertices is {limits.declared_vertices:,}"
        )


def natural(line: Line, word: str) -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 100):
        raise line.error(f"expected a number, found {excerpt(word)}")
    return int(word)


class NumberedGraph:
    """Holds the lines back until it is known whether the numbers start at 0 or at 1."""

    def __init__(self, header: Line, size: int) -> None:
        check_declared(header, size)
        self.builder = GraphBuilder(header.file)
        self._size = size
        self._edges: list[tuple[int, int, dict[str, Value] | None]] = []
        self._attributes: dict[int, dict[str, Value]] = {}
        self._first_zero: Line | None = None
        self._has_highest = False

    def edge(self, line: Line, words: Sequence[str]) -> None:
        """Two ends, and perhaps a weight."""
        attributes = {"weight": self.weight(line, words[2])} if len(words) > 2 else None
        self._edges.append((self._vertex(line, words[0]), self._vertex(line, words[1]), attributes))

    def attributes(self, line: Line, word: str) -> dict[str, Value]:
        return self._attributes.setdefault(self._vertex(line, word), {})

    @staticmethod
    def weight(line: Line, word: str) -> Value:
        value = parse_value(word)
        if isinstance(value, str | bool):
            raise line.error(f"expected a weight such as 3 or 2.5, found {excerpt(word)}")
        return value

    def build(self, header: Line, declared_edges: int) -> GraphBuilder:
        first, builder = 1, self.builder
        if self._first_zero is not None:
            if self._has_highest:
                raise self._first_zero.error(
                    f"both 0 and {self._size} occur, but the header declares {self._size} vertices"
                )
            first = 0
            builder.note(f"vertex 0 occurs, so the vertices are 0 to {self._size - 1}")
        for v in range(first, first + self._size):
            builder.vertex(v, self._attributes.get(v))
        for edge in self._edges:
            builder.edge(*edge)
        # Where edges are listed both ways, some writers count the lines and others the edges.
        if declared_edges not in (len(self._edges), builder.graph.number_of_edges()):
            raise header.error(
                f"the header declares {counted(declared_edges, 'edge')}, "
                f"but the file lists {len(self._edges)}"
            )
        return builder

    def _vertex(self, line: Line, word: str) -> int:
        v = natural(line, word)
        if v > self._size or self._size == 0:
            raise line.error(f"there is no vertex {v}: the header declares only {self._size}")
        if v == 0 and self._first_zero is None:
            self._first_zero = line
        self._has_highest |= v == self._size
        return v
