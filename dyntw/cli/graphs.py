"""The graph, its updates and its treewidth bound, as several commands take them."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING, Annotated

import typer

import dyntw
from dyntw.errors import InputError
from dyntw.formats.files import STANDARD_INPUT, Line, open_lines

if TYPE_CHECKING:
    from dyntw import DynamicGraph

GraphArgument = Annotated[
    str,
    typer.Argument(metavar="GRAPH", help="A graph file (see --format), or - for standard input."),
]
UpdatesOption = Annotated[
    str | None,
    typer.Option(
        "--updates",
        metavar="FILE",
        help="Lines such as '+ u v', '- u v', '+ v', '- v' and 'set v weight=3'; "
        "- reads standard input line by line.",
    ),
]
BoundOption = Annotated[
    int | None,
    typer.Option("-k", metavar="K", help="Keep the width within 6K+5, or prove treewidth above K."),
]
ExactOption = Annotated[
    bool, typer.Option("--exact", help="With -k: report treewidth above K whenever it holds.")
]
DecompositionOption = Annotated[
    str | None,
    typer.Option("--td", metavar="FILE", help="Start from the decomposition in a PACE .td file."),
]

FormatOption = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="NAME",
        help="gr, dimacs, stp, gml, graphml, dot, graph6, json or table (edge list, CSV, TSV), "
        "if not what the file shows.",
    ),
]
VerticesOption = Annotated[
    str | None,
    typer.Option("--vertices", metavar="FILE", help="A table of vertex attributes."),
]
HeaderOption = Annotated[
    bool | None,
    typer.Option(
        "--header/--no-header", help="Whether the first row of a table names its columns."
    ),
]
ColumnsOption = Annotated[
    str | None,
    typer.Option(
        "--columns", metavar="NAMES", help="The columns of a table, as in source,target,weight."
    ),
]
DelimiterOption = Annotated[
    str | None,
    typer.Option(
        "--delimiter",
        metavar="CHAR",
        help="What separates the columns of a table: one character, tab or space.",
    ),
]
IndexOption = Annotated[
    int | None,
    typer.Option("--index", metavar="N", help="Which of a file's several graphs to read, from 1."),
]
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}


@dataclass(frozen=True)
class Reading:
    """The options that say how to read the graph file."""

    format: str | None = None
    vertices: str | None = None
    header: bool | None = None
    columns: str | None = None
    delimiter: str | None = None
    index: int | None = None


def open_updates(
    updates_file: str | None, graph_file: str, *other_files: str | None
) -> AbstractContextManager[Iterable[Line]]:
    """Call this before reading the graph, so that a mistyped name is found at once."""
    if graph_file == updates_file == STANDARD_INPUT:
        raise InputError("the graph and the updates cannot both come from standard input")
    if [updates_file, graph_file, *other_files].count(STANDARD_INPUT) > 1:
        raise InputError("only one file can come from standard input")
    return nullcontext(()) if updates_file is None else open_lines(updates_file)


def load_graph(
    graph_file: str,
    k: int | None,
    exact: bool,
    td_file: str | None,
    balance: bool,
    reading: Reading | None = None,
) -> DynamicGraph:
    from dyntw.formats.td import read_decomposition

    format, vertices, header, columns, delimiter, index = astuple(reading or Reading())
    graph = dyntw.read_graph(
        graph_file,
        format,
        vertices=vertices,
        header=header,
        columns=None if columns is None else [name.strip() for name in columns.split(",")],
        delimiter=delimiter and _DELIMITERS.get(delimiter, delimiter),
        index=index,
    )
    given = None if td_file is None else read_decomposition(td_file, graph)
    return dyntw.DynamicGraph(graph, k, exact, decomposition=given, balance=balance)
