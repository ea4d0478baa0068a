"""`dyntw explain`"""

from typing import Annotated

import typer

from dyntw.cli import graphs
from dyntw.cli.arguments import (
    GoalOption,
    ParamOption,
    ProgramArgument,
    load_program,
    parse_params,
    write_output,
)

EXAMPLES = (
    "dyntw explain vertex_cover examples/exercises/house.gr -o cover.html",
    "dyntw explain dominating_set examples/karate.gr --updates examples/karate.updates -o run.html",
)


def command(
    program_name: ProgramArgument,
    graph_file: graphs.GraphArgument,
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="FILE", help="The page to write; - prints it.")
    ],
    updates_file: graphs.UpdatesOption = None,
    goal: GoalOption = None,
    settings: ParamOption = None,
    td_file: graphs.DecompositionOption = None,
    format: graphs.FormatOption = None,
    vertices: graphs.VerticesOption = None,
    header: graphs.HeaderOption = None,
    columns: graphs.ColumnsOption = None,
    delimiter: graphs.DelimiterOption = None,
    index: graphs.IndexOption = None,
) -> None:
    """Write an HTML page that steps through a run, and replays updates."""
    from dyntw.explain.page import write_page

    params = parse_params(settings or [])
    program = load_program(program_name)
    reading = graphs.Reading(format, vertices, header, columns, delimiter, index)
    with graphs.open_graph(graph_file, reading, updates_file, td_file) as (graph, lines):
        page = write_page(program, graph, lines, goal, params)
    inputs = program_name, graph_file, updates_file, td_file, vertices
    write_output(output, page, "html", inputs)
