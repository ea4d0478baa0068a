"""`dyntw.read_graph` and `dyntw.read_decomposition`. Each reader is imported when it is used."""

from __future__ import annotations

import importlib
import os
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from dyntw.errors import InputError, LimitError
from dyntw.formats.files import STANDARD_INPUT, counted, file_name, read_text

if TYPE_CHECKING:
    import networkx as nx

    from dyntw.formats.builder import GraphBuilder
    from dyntw.graph import DynamicGraph

# Each reader is a module whose `parse(text, file)` yields one builder for each graph.
_MODULES = {"gr": "pace", "json": "node_link"}


def read_graph(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    vertices: str | os.PathLike[str] | None = None,
    header: bool | None = None,
    columns: Sequence[str] | None = None,
    delimiter: str | None = None,
    index: int | None = None,
) -> nx.Graph[Any]:
    """The simple undirected graph in a file, which may be compressed; "-" is standard input.

    `format` is gr, dimacs, stp, gml, graphml, dot, graph6, json or table, if not what the file
    shows. `vertices` is a table of vertex attributes. `header`, `columns` and `delimiter` describe
    a table of edges. `index` picks one of several graphs, from 1. A warning tells of each change.
    """
    from dyntw.formats.builder import GraphBuilder
    from dyntw.formats.detect import detect_format, named_format

    if path == vertices == STANDARD_INPUT:
        raise InputError("the graph and the vertex table cannot both come from standard input")
    file, text = file_name(path), read_text(path)
    format = detect_format(text, file) if format is None else named_format(format)
    if format == "table":
        from dyntw.formats.table import read_table

        builder = GraphBuilder(file)
        read_table(text, builder, header=header, columns=columns, delimiter=delimiter)
        builders = iter([builder])
    elif header is not None or columns is not None or (delimiter is not None and vertices is None):
        raise InputError(
            f"{file}: --header, --columns and --delimiter describe tables, and this file reads "
            f"as {format}; give --format table if it is one"
        )
    else:
        reader = importlib.import_module(f"dyntw.formats.{_MODULES.get(format, format)}")
        builders = reader.parse(text, file)
    try:
        graph = _chosen(builders, index, file).finish()
    except RecursionError:  # From the json module, which has no limit of its own.
        raise LimitError(f"{file}: nested too deeply to be read") from None

    if vertices is not None:
        from dyntw.formats.table import read_vertex_table

        before = len(graph)
        read_vertex_table(read_text(vertices), file_name(vertices), graph, delimiter=delimiter)
        if len(graph) > before:
            graph.graph.pop("decomposition", None)  # No bag holds the new vertices.
    return graph


def _chosen(builders: Iterator[GraphBuilder], index: int | None, file: str) -> GraphBuilder:
    if index is not None and (not isinstance(index, int) or index < 1):
        raise InputError(f"--index counts graphs from 1, found {index!r}")
    count, builder = 0, None
    for count, builder in enumerate(builders, 1):
        if count == index:
            return builder
        if index is None and count > 1:
            raise InputError(f"{file}: the file holds several graphs; --index 1 picks the first")
    if builder is None:
        raise InputError(f"{file}: found no graph")
    if index is not None:
        raise InputError(f"{file}: no graph {index}; the file holds {counted(count, 'graph')}")
    return builder


def read_decomposition(
    path: str | os.PathLike[str], graph: nx.Graph[Any] | DynamicGraph
) -> nx.Graph[int]:
    """The tree in a PACE .td file, checked against the graph. Each node has the attribute `bag`."""
    from dyntw.formats import td

    tree = td.read_decomposition(path, graph)
    td.check_decomposition(tree, graph)
    return tree
