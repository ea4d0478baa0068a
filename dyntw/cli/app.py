"""The table of commands."""

from typing import Annotated

import typer

import dyntw
from dyntw.cli import check, compile, decompose, explain, list, run, show
from dyntw.cli.terminal import write_line
from dyntw.sizes import NAMES


def _examples(*commands: str) -> str:
    return "\n  ".join(["\b\nExamples:", *commands])  # \b keeps the lines from being refilled.


app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog=_examples(run.EXAMPLES[0], list.EXAMPLES[0], compile.EXAMPLES[0]),
)

for module in run, compile, check, explain, decompose, list, show:
    name = module.__name__.rpartition(".")[2]
    summary, examples = module.command.__doc__, _examples(*module.EXAMPLES)
    app.command(name, short_help=summary, epilog=examples)(module.command)


def _print_version(wanted: bool) -> None:
    if wanted:
        write_line(f"dyntw {dyntw.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", help="Print the version.", callback=_print_version),
    ] = False,
    # Declared for the help alone: `main` takes it out of the arguments, wherever it stands.
    limit: Annotated[
        str | None,
        typer.Option(
            metavar="NAME=VALUE",
            help=f"Change a limit, before or after the command: {', '.join(NAMES)}.",
        ),
    ] = None,
) -> None:
    """Dynamic programs over tree decompositions, kept current while the graph changes."""
