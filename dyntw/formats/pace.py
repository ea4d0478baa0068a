"""Graphs in the .gr format of the PACE challenge."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Iterator

import networkx as nx

from dyntw.errors import InputError, LimitError
from dyntw.formats.files import Line, excerpt, file_name, open_lines

MAX_VERTICES = 10_000_000

# Later challenges kept the format and put their own problem's name in the place of "tw".
_HEADER = re.compile(r"p\s+[a-z]+\s+([0-9]{1,100})\s+([0-9]{1,100})", re.IGNORECASE)
_EDGE = re.compile(r"([0-9]{1,100})\s+([0-9]{1,100})")


def read_gr(
    path: str | os.PathLike[str],
    *,
    max_vertices: int = MAX_VERTICES,
    note: Callable[[str], None] = warnings.warn,
) -> nx.Graph[int]:
    """The simple graph on 1..n that a file describes. `note` is told what was dropped."""
    with open_lines(path) as lines:
        content = (line for line in lines if line.text[0] not in "cC#")
        header = next(content, None)
        if header is None:
            raise InputError(f"{file_name(path)}: found no header 'p tw VERTICES EDGES'")
        vertices, declared = _counts(header, max_vertices)
        listed = list(_edges(content, vertices))

    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(range(1, vertices + 1))
    graph.add_edges_from((u, v) for u, v in listed if u != v)
    distinct = graph.number_of_edges()
    # Where edges are listed both ways, some writers count the lines and others the edges.
    if declared not in (len(listed), distinct):
        raise header.error(
            f"the header declares {_counted(declared, 'edge')}, but the file lists {len(listed)}"
        )
    if distinct < len(listed):
        loops = sum(u == v for u, v in listed)
        repeats = len(listed) - loops - distinct
        changes = [f"dropped {_counted(loops, 'loop')}"] if loops else []
        changes += [f"merged {_counted(repeats, 'repeated edge')}"] if repeats else []
        note(f"{header.file}: {' and '.join(changes)}")
    return graph


def _counts(header: Line, max_vertices: int) -> tuple[int, int]:
    match = _HEADER.fullmatch(header.text)
    if not match:
        raise header.error(
            f"expected the header 'p tw VERTICES EDGES' of a PACE .gr file, "
            f"found {excerpt(header.text)}"
        )
    vertices, edges = map(int, match.groups())
    if vertices > max_vertices:
        raise LimitError(
            f"{header.place}: the header declares {vertices:,} vertices, "
            f"and the limit is {max_vertices:,}"
        )
    return vertices, edges


def _edges(lines: Iterator[Line], vertices: int) -> Iterator[tuple[int, int]]:
    for line in lines:
        match = _EDGE.fullmatch(line.text)
        if not match:
            if _HEADER.fullmatch(line.text):
                raise line.error("a second header; a file holds one graph")
            raise line.error(f"expected an edge as two vertex numbers, found {excerpt(line.text)}")
        u, v = map(int, match.groups())
        for end in (u, v):
            if not 1 <= end <= vertices:
                raise line.error(
                    f"there is no vertex {end}: the header numbers them from 1 to {vertices}"
                )
        yield u, v


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
