"""The graph, its updates and its treewidth bound, as several commands take them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TYPE_CHECKING, Annotated

import typer

import dyntw
from dyntw.cli.terminal import tell
from dyntw.errors import DyntwError, InputError, LimitError
from dyntw.formats.files import STANDARD_INPUT, Line, open_lines

if TYPE_CHECKING:
    from dyntw import DynamicGraph

GraphArgument = Annotated[
    str, typer.Argument(metavar="GRAPH", help="A PACE .gr file, or - for standard input.")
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


def open_updates(
    updates_file: str | None, graph_file: str
) -> AbstractContextManager[Iterable[Line]]:
    """Call this before reading the graph, so that a mistyped name is found at once."""
    if graph_file == updates_file == STANDARD_INPUT:
        raise InputError("the graph and the updates cannot both come from standard input")
    return nullcontext(()) if updates_file is None else open_lines(updates_file)


def load_graph(
    graph_file: str, k: int | None, exact: bool, td_file: str | None, balance: bool
) -> DynamicGraph:
    from dyntw.formats.pace import read_gr
    from dyntw.formats.td import read_decomposition

    graph = read_gr(graph_file, note=lambda text: tell("note", text))
    given = None if td_file is None else read_decomposition(td_file, graph)
    return dyntw.DynamicGraph(graph, k, exact, decomposition=given, balance=balance)


@contextmanager
def blaming(line: Line) -> Iterator[None]:
    """Put the line's place before any error."""
    try:
        yield
    except DyntwError as error:
        kind = LimitError if isinstance(error, LimitError) else InputError
        raise kind(f"{line.place}: {error}") from error
