import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import dyntw


def test_list_names_the_library(cli):
    rows = dict(line.split(maxsplit=1) for line in cli("list").out.splitlines())
    assert rows == dyntw.library()


def test_what_show_prints_runs_as_a_file(cli):
    Path("mine.tda").write_text(cli("show matching").out)
    assert Path("mine.tda").read_text() == dyntw.load("matching").text
    assert cli("run mine.tda square.gr").out.startswith("maximum: 2\n")


def test_compile_writes_a_module_with_the_three_functions(cli):
    assert cli("compile dominating_set -o out.py") == (0, "", "")
    assert Path("out.py").read_text() == cli("compile dominating_set").out
    assert {"initial", "transition", "answer"} <= runpy.run_path("out.py").keys()


def test_a_faulty_program_is_pointed_at_and_the_output_is_kept(cli):
    Path("bad.tda").write_text(cli("show vertex_cover").out.replace("u.chosen", "u.chose"))
    Path("out.py").write_text("old")
    status, _, err = cli("compile bad.tda -o out.py")
    assert status == 2
    assert "bad.tda:13:" in err
    assert "^" in err
    assert Path("out.py").read_text() == "old"


@pytest.mark.parametrize(
    ("output", "cause"),
    [("mine.tda", "also an input"), ("no/out.py", "cannot write"), (".", "cannot")],
)
def test_outputs_that_are_refused(cli, output, cause):
    text = cli("show matching").out
    Path("mine.tda").write_text(text)
    status, _, err = cli(f"compile mine.tda -o {output}")
    assert status == 2
    assert cause in err
    assert Path("mine.tda").read_text() == text


@pytest.mark.parametrize("command", ["", "run", "compile", "list", "show"])
def test_help_has_examples(cli, command):
    status, out, _ = cli(f"{command} --help")
    assert status == 0
    assert f"dyntw {command}" in out.partition("Examples:")[2]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("rn", "No such command 'rn'"),
        ("run size", "Missing argument 'GRAPH'"),
        ("run size square.gr -k 2.5", "'-k': '2.5' is not a whole number"),
        ("compile size --emit c", "'c' is not one of 'python', 'tda'"),
        ("list \x1b[31m\x07", r"(\x1b[31m\x07)"),
    ],
)
def test_a_misused_command_shows_its_usage_and_the_cause(cli, command, cause):
    status, out, err = cli(command)
    assert (status, out) == (2, "")
    assert err.startswith("Usage: dyntw")
    assert cause in err


def test_no_command_shows_the_help(cli):
    assert cli("") == (2, "", cli("--help").out)


def test_a_whole_number_may_be_written_as_a_float(cli):
    assert cli("run vertex_cover square.gr -k 2.0 --index 1.0").out.startswith("minimum: 2\n")


def test_ctrl_c_ends_a_command_quietly(cli, monkeypatch):
    def interrupted():
        raise KeyboardInterrupt

    monkeypatch.setattr(dyntw, "library", interrupted)
    status, out, err = cli("list")
    assert (status, out, err.strip()) == (130, "", "")


def test_what_only_some_commands_need_is_not_imported_at_start_up():
    code = "import sys, dyntw.cli.app; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"networkx", "lark", "jinja2", "rich"}.intersection(loaded)


def test_explain_writes_a_page(cli):
    Path("changes").write_text("+ 1 3\n")
    assert cli("explain vertex_cover square.gr --updates changes -o page.html") == (0, "", "")
    assert "Update: + 1 3" in Path("page.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "cause"),
    [("-o square.gr", "also an input"), ("--updates changes -o page.html", "changes:2: cannot")],
)
def test_explain_loses_nothing_when_it_fails(cli, words, cause):
    Path("changes").write_text("+ 1 3\n- 2 4\n")
    Path("page.html").write_text("old")
    status, _, err = cli(f"explain vertex_cover square.gr {words}")
    assert status == 2 and cause in err
    assert Path("page.html").read_text() == "old"
    assert Path("square.gr").read_text().startswith("p tw")
