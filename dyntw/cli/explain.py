"""`dyntw explain`"""

from collections.abc import Iterable

import click

from dyntw.cli import graphs
from dyntw.cli.arguments import (
    goal_option,
    load_program,
    param_option,
    parse_params,
    program_argument,
    write_output,
)

EXAMPLES = (
    "dyntw explain vertex_cover examples/exercises/house.gr -o cover.html",
    "dyntw explain dominating_set examples/karate.gr --updates examples/karate.updates -o run.html",
)


@program_argument
@graphs.graph_argument
@click.option(
    "-o", "--output", required=True, metavar="FILE", help="The page to write; - prints it."
)
@graphs.updates_option
@goal_option
@param_option
@graphs.decomposition_option
@graphs.reading_options
def command(
    program_name: str,
    graph_file: str,
    output: str,
    updates_file: str | None,
    goal: str | None,
    settings: Iterable[str],
    td_file: str | None,
    reading: graphs.Reading,
) -> None:
    """Write an HTML page that steps through a run, and replays updates."""
    from dyntw.explain.page import write_page

    params = parse_params(settings)
    program = load_program(program_name)
    with graphs.open_graph(graph_file, reading, updates_file, td_file) as (graph, lines):
        page = write_page(program, graph, lines, goal, params)
    inputs = program_name, graph_file, updates_file, td_file, reading.vertices
    write_output(output, page, "html", inputs)
