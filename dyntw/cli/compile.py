"""`dyntw compile`"""

import click

from dyntw.cli.arguments import load_program, program_argument, write_output

EXAMPLES = (
    "dyntw compile vertex_cover",
    "dyntw compile examples/total_dominating_set.tda -o total_dominating_set.py",
    "dyntw compile dominating_set.mso --emit tda",
)


@program_argument
@click.option(
    "-o",
    "--output",
    default="-",
    show_default=True,
    metavar="FILE",
    help="Where to write; - prints it.",
)
@click.option(
    "--emit",
    type=click.Choice(["python", "tda"]),
    default="python",
    show_default=True,
    help="The module, or the .tda that a formula lowers to.",
)
def command(program_name: str, output: str, emit: str) -> None:
    """Write the Python module that a program compiles to, or a formula's .tda."""
    program = load_program(program_name)
    source = program.tda if emit == "tda" else program.source
    write_output(output, source, emit, [program_name])
