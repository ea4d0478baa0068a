"""Mutants of the library's programs compile and run, or raise a DyntwError.

`python -m tests.test_fuzz FIRST COUNT` runs a longer campaign, and prints the seeds that fail.
"""

import random
import re
import signal
import sys
import traceback
import warnings
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

import networkx as nx
import pytest

import dyntw

ROOT = Path(__file__).resolve().parents[1]
FILES = sorted([*ROOT.glob("stdlib_automata/*.*[ao]"), *ROOT.glob("examples/*.*[ao]")])
FORMS = {"table": [], "raw": [], "mso": []}
for path in FILES:
    text = re.sub(r"(?m)^ *#.*\n", "", path.read_text("utf-8"))
    form = "mso" if path.suffix == ".mso" else "raw" if "transition(" in text else "table"
    FORMS[form].append(text)

TOKEN = re.compile(r"\s+|\w+|\.\.|\*\*|//|<?->|[-+*=!<>:]=|.")
WORDS = {form: sorted(set(TOKEN.findall("".join(texts)))) for form, texts in FORMS.items()}
ODD = [*"\"'\\\0\f\t\n@$é²٣½∀", "lambda", "__class__", "1e400", "inf", "none", "0.5", "-1", "0"]
ODD += ["99999999999999999999", "10**99", "int", "number", "mod", "saturating", "satisfy", "**"]
OPERATORS = ["+", "-", "*", "/", "//", "%", "**", "<", "<=", "==", "!=", "and", "or", "in", "|"]
SMALL = {"table_rows": 5_000, "formula_states": 20_000, "raw_steps": 5_000, "value_size": 2_000}


def mutate(text, form, rng):
    lines, tokens = text.splitlines(True), TOKEN.findall(text)
    if rng.random() < 0.3:
        here, there = rng.randrange(len(lines)), rng.randrange(len(lines))
        foreign = rng.choice(rng.choice(FORMS[form]).splitlines(True))
        line = lines[here]
        choices = [], [line, line], [lines[there], line], [line, foreign], ["    " + line]
        lines[here : here + 1] = rng.choice(choices)
        return "".join(lines) or "\n"
    here = rng.choice([i for i, token in enumerate(tokens) if token.strip()] or [0])
    token = tokens[here]
    # A token of the same kind often leaves a program that compiles, which tests the later stages.
    alike = [other for other in tokens if other.isidentifier() == token.isidentifier()]
    operand = rng.choice([*ODD[-15:], *filter(str.isalnum, tokens)])
    tokens[here] = rng.choice(
        [
            "",
            rng.choice(alike),
            rng.choice(OPERATORS if token in OPERATORS else alike),
            rng.choice(WORDS[form]),
            rng.choice(ODD),
            f"{token} {rng.choice(OPERATORS)} {operand}",
            f"({token})",
        ]
    )
    return "".join(tokens) or "\n"


def mutant(form, seed):
    rng = random.Random(seed)
    text = rng.choice(FORMS[form])
    for _ in range(rng.choice([1, 1, 1, 2, 3])):
        text = mutate(text, form, rng)
    return text


@contextmanager
def small_limits():
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        for limit in SMALL.items():
            patch.setattr(dyntw.limits, *limit)
        yield


def fate(form, text):
    graph = nx.Graph()
    graph.add_nodes_from([0, "a"], weight=2, terminal=True)
    graph.add_weighted_edges_from([(0, 1, 3), (1, "a", -1), ("a", 0, 0.5), (1, 2, 0)], p=0.5)
    stage = "refused"
    try:
        program = (dyntw.compile_cmso if form == "mso" else dyntw.compile_tda)(text)
        stage = "failed"
        answer = dyntw.solve(program, graph)
        repr(answer.value)
        stage = "answered"
        answer.witness()
    except dyntw.DyntwError as error:
        assert str(error)
    return stage


@pytest.mark.parametrize("form", FORMS)
def test_mutants_raise_only_our_errors(form):
    with small_limits():
        fates = Counter(fate(form, mutant(form, seed)) for seed in range(200))
    assert fates["answered"] >= 10 and fates["refused"] >= 10


def campaign(seeds):
    def give_up(*_):
        raise TimeoutError

    signal.signal(signal.SIGALRM, give_up)
    fates = Counter()
    for seed in seeds:
        for form in FORMS:
            signal.alarm(10)
            try:
                fates[fate(form, mutant(form, seed))] += 1
            except Exception:
                fates["crashed"] += 1
                print(form, seed, traceback.format_exc(limit=-3), flush=True)
        if (seed + 1) % 500 == 0:
            print(seed + 1, dict(fates), flush=True)
    signal.alarm(0)


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    with small_limits():
        campaign(range(first, first + count))
