"""`dyntw compile`"""

import os
from enum import StrEnum
from typing import Annotated

import typer

from dyntw.cli.arguments import ProgramArgument, load_program
from dyntw.cli.terminal import write_source
from dyntw.errors import InputError
from dyntw.formats.files import write_atomically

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
    if output == "-":
        write_source(source, emit.value)
    elif _same_file(program_name, output):
        raise InputError(f"{output} is the program itself; choose another name for the output")
    else:
        write_atomically(output, source)


def _same_file(first: str, second: str) -> bool:
    return os.path.exists(first) and os.path.exists(second) and os.path.samefile(first, second)
