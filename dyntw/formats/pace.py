"""Graphs in the .gr format of the PACE challenge, and in the DIMACS formats that it comes from."""

from __future__ import annotations

import re
from collections.abc import Iterator

from dyntw.errors import InputError
from dyntw.formats.builder import GraphBuilder
from dyntw.formats.files import Line, excerpt, split_lines
from dyntw.formats.numbered import NumberedGraph

# Later challenges kept the format and put their own problem's name in the place of "tw".
_HEADER = re.compile(r"p\s+([a-z_]+)\s+([0-9]{1,100})\s+([0-9]{1,100})", re.IGNORECASE)
_NOT_GRAPHS = ("cnf", "wcnf", "hs", "htd")


def parse(text: str, file: str) -> Iterator[GraphBuilder]:
    lines = (line for line in split_lines(text, file) if line.text[0] not in "cC#%")
    header = next(lines, None)
    if header is None:
        raise InputError(f"{file}: found no header 'p tw VERTICES EDGES'")
    vertices, edges = _counts(header)
    graph = NumberedGraph(header, vertices)
    for line in lines:
        kind, *rest = words = line.text.lower().split()
        if len(words) == 2 and kind.isdigit():
            graph.edge(line, words)
        elif kind in ("e", "a") and len(rest) in (2, 3):
            graph.builder.directed |= kind == "a"
            graph.edge(line, rest)
        elif kind == "n" and len(rest) == 2:
            graph.attributes(line, rest[0])["weight"] = graph.weight(line, rest[1])
        elif kind in ("d", "v", "x"):
            graph.builder.note("ignored the d, v and x lines; a vertex's weight is 'n 4 7'")
        elif kind == "p":
            raise line.error("a second header; a file holds one graph")
        else:
            raise line.error(
                f"expected an edge as 'U V' or 'e U V [WEIGHT]', found {excerpt(line.text)}"
            )
    yield graph.build(header, edges)


def _counts(header: Line) -> tuple[int, int]:
    match = _HEADER.fullmatch(header.text)
    if not match:
        hint = "" if header.text[0] in "pP" else "; for a plain edge list, give --format table"
        raise header.error(
            f"expected the header 'p tw VERTICES EDGES' of a PACE or DIMACS file, "
            f"found {excerpt(header.text)}{hint}"
        )
    if match[1].lower() in _NOT_GRAPHS:
        raise header.error(f"'p {match[1]}' starts a formula or a hypergraph, not a graph")
    return int(match[2]), int(match[3])
