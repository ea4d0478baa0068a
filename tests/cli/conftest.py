from pathlib import Path
from typing import NamedTuple

import pytest

from dyntw.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command in this process, in a folder that holds the 4-cycle as square.gr."""
    monkeypatch.chdir(tmp_path)
    Path("square.gr").write_text("p tw 4 4\n1 2\n2 3\n3 4\n4 1\n")

    def run(command):
        return Outcome(main(command.split()), *capsys.readouterr())

    return run
