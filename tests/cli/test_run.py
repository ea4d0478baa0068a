import json
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest


def values(outcome):
    return [json.loads(line)["value"] for line in outcome.out.splitlines()]


def test_summary(cli):
    status, out, err = cli("run vertex_cover square.gr")
    assert (status, err) == (0, "")
    assert out.startswith("minimum: 2\nvertices 4, edges 4, width 2, height ")


def test_json_fields(cli):
    record = json.loads(cli("run bipartite square.gr --json").out)
    assert list(record) == ["step", "status", "value", "vertices", "edges", "width", "height"]
    assert list(record.values())[:6] == [0, "ok", True, 4, 4, 2]


def test_goal_and_param(cli):
    assert values(cli("run coloring square.gr --goal count --param q=4 --json")) == [3**4 + 3]


@pytest.mark.parametrize(
    ("goal", "status", "value"),
    [("minimize", "infeasible", None), ("count", "ok", 0), ("decide", "ok", False)],
)
def test_no_solution(cli, goal, status, value):
    Path("one.gr").write_text("p tw 1 0\n")
    outcome = cli(f"run perfect_matching one.gr --goal {goal} --json")
    record = json.loads(outcome.out)
    assert (outcome.status, record["status"]) == (0, status)
    assert record["value"] is value


def test_a_count_of_thousands_of_digits_prints(cli):
    Path("dust.gr").write_text("p tw 4400 0\n")
    command = "run coloring dust.gr --goal count --param q=10"
    assert cli(command).out.startswith(f"count: 1{'0' * 4400}\n")
    assert json.loads(cli(f"{command} --json").out, parse_int=Decimal)["value"] == 10**4400


def test_every_form_of_update(cli):
    Path("u").write_text(
        "set 1 2 weight=5\n\n# apart\n+ 'a b'\n+ 'a b' 5 weight=10\n- 3 4\n- 1\nset 5 weight=2\n"
    )
    outcome = cli("run matching square.gr --updates u --json")
    assert values(outcome) == [2, 6, 6, 16, 15, 11, 11]
    assert outcome.err.startswith("warning: u:8: matching does not read the vertex attribute")


@pytest.mark.parametrize(
    ("line", "cause"),
    [("+ 2 2", "loop"), ("- 1 2", "edge"), ("* 1", "starts with"), ("set 1 weight=big", "weight")],
)
def test_a_bad_update_names_its_line_after_the_earlier_answers(cli, line, cause):
    Path("u").write_text(f"+ 1 3\n- 1 2\n{line}\n- 3\n")
    outcome = cli("run vertex_cover square.gr --updates u --json")
    assert (outcome.status, values(outcome)) == (2, [2, 2, 2])
    assert outcome.err.startswith("error: u:3: ")
    assert cause in outcome.err


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("vertex_cove square.gr", "vertex_cove"),
        ("absent.tda square.gr", "absent.tda"),
        ("matching absent.gr", "cannot read absent.gr"),
        ("matching square.gr --updates absent", "cannot read absent"),
        ("matching - --updates -", "both"),
        ("matching square.gr --goal best", "best"),
        ("coloring square.gr --param q", "NAME=VALUE"),
        ("coloring square.gr --param q=2 --param q=3", "twice"),
        ("coloring square.gr --param q=many", "many"),
        ("coloring square.gr --param colours=2", "colours"),
        ("coloring", "GRAPH"),
    ],
)
def test_bad_input_is_status_2(cli, command, cause):
    status, out, err = cli(f"run {command}")
    assert (status, out) == (2, "")
    assert cause in err


def test_a_limit_is_status_3(cli):
    Path("huge.gr").write_text("p tw 1000000000000 0\n")
    status, _, err = cli("run matching huge.gr")
    assert status == 3
    assert "limit" in err


def test_control_characters_stay_text(cli):
    Path("u").write_text("+ \x1b[2J\n- \x1b[3J\n")
    status, out, err = cli("run matching square.gr --updates u")
    assert status == 2
    assert "+ \\x1b[2J" in out
    assert "\x1b" not in out + err


def test_a_pipe_is_answered_line_by_line_and_may_close(cli):
    arguments = ["run", "matching", "square.gr", "--updates", "-", "--json"]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-m", "dyntw", *arguments], text=True, **pipes) as child:
        assert json.loads(child.stdout.readline())["value"] == 2
        for line, value in [("- 1", 1), ("+ 4 5", 2)]:
            print(line, file=child.stdin, flush=True)
            assert json.loads(child.stdout.readline())["value"] == value
        child.stdout.close()
        print("+ 6", file=child.stdin, flush=True)
        assert (child.wait(60), child.stderr.read()) == (141, "")
