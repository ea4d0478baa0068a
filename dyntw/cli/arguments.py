"""Arguments that several commands take."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

import dyntw
from dyntw.cli.terminal import tell
from dyntw.errors import InputError
from dyntw.formats.values import Value, parse_value

if TYPE_CHECKING:
    from dyntw import Program

ProgramArgument = Annotated[
    str, typer.Argument(metavar="PROGRAM", help="A name from 'dyntw list', or a .tda file.")
]


def load_program(name_or_path: str) -> Program:
    program = dyntw.load(name_or_path)
    for warning in program.warnings:
        tell("warning", warning)
    return program


def parse_params(settings: list[str]) -> dict[str, Value]:
    params: dict[str, Value] = {}
    for setting in settings:
        name, _, value = (part.strip() for part in setting.partition("="))
        if not name or not value:
            raise InputError(f"--param takes NAME=VALUE, as in q=4; found {setting!r}")
        if name in params:
            raise InputError(f"--param {name} is given twice")
        params[name] = parse_value(value)
    return params
