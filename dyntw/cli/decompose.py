"""`dyntw decompose`"""

from dyntw.cli import graphs
from dyntw.cli.terminal import write_line
from dyntw.errors import LimitError

EXAMPLES = (
    "dyntw decompose examples/karate.gr > karate.td",
    "dyntw decompose examples/karate.gr --updates examples/karate.updates -k 5",
)


def command(
    graph_file: graphs.GraphArgument,
    updates_file: graphs.UpdatesOption = None,
    k: graphs.BoundOption = None,
    exact: graphs.ExactOption = False,
    td_file: graphs.DecompositionOption = None,
    format: graphs.FormatOption = None,
    vertices: graphs.VerticesOption = None,
    header: graphs.HeaderOption = None,
    columns: graphs.ColumnsOption = None,
    delimiter: graphs.DelimiterOption = None,
    index: graphs.IndexOption = None,
) -> None:
    """Print the maintained decomposition, after all updates, as PACE .td."""
    from dyntw.formats.td import td_lines
    from dyntw.formats.updates import read_updates

    reading = graphs.Reading(format, vertices, header, columns, delimiter, index)
    with graphs.open_graph(graph_file, reading, updates_file, td_file, k, exact) as (graph, lines):
        # The tree is built on first use, and the updates are to change it rather than precede it.
        graph.decomposition.width  # noqa: B018
        for update in read_updates(lines, graph):
            with update.line.blamed():
                update.apply(graph)
    if graph.treewidth_too_large:
        raise LimitError(f"Treewidth too large: it is proven to be above {k}")
    write_line("\n".join(td_lines(graph.decomposition.to_networkx(), graph)))
