"""`dyntw compile`"""

from enum import StrEnum
from typing import Annotated

import typer

from dyntw.cli.arguments import ProgramArgument, load_program, write_output

EXAMPLES = (
    "dyntw compile vertex_cover",
    "dyntw compile examples/total_dominating_set.tda -o total_dominating_set.py",
    "dyntw compile dominating_set.mso --emit tda",
)


class Language(StrEnum):
    PYTHON = "python"
    TDA = "tda"


def command(
    program_name: ProgramArgument,
    output: Annotated[
        str,
        typer.Option("-o", "--output", metavar="FILE", help="Where to write; - prints it."),
    ] = "-",
    emit: Annotated[
        Language, typer.Option("--emit", help="The module, or the .tda that a formula lowers to.")
    ] = Language.PYTHON,
) -> None:
    """Write the Python module that a program compiles to, or a formula's .tda."""
    program = load_program(program_name)
    source = program.tda if emit is Language.TDA else program.source
    write_output(output, source, emit.value, [program_name])
