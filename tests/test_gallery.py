"""Mistakes that a student would make. Each message points at a line and says how to mend it."""

import textwrap

import pytest

import dyntw

PARTS = """\
automaton homework:
    goal minimize
    input vertex weight: number = 1
    guess vertex chosen: bool
    guess edge used: bool
    state vertex covered: bool = chosen, join or
    state vertex degree: 0..2 = 0, join +
    state vertex matched: bool = false
    state global size: 0..3 = 0, join +
    partition tree over chosen: acyclic

    edge u, v, e:
        both ways:
            if u.chosen:
                v.covered = true
        if e.used:
            require u.chosen and v.chosen
            require not u.matched and not v.matched
            u.matched = true
            v.matched = true
            link tree(u, v)
        elif u.chosen != v.chosen:
            u.degree += 1
            v.degree += 1

    join v, left, right:
        require not (left.matched and right.matched)
        v.matched = left.matched or right.matched

    forget v:
        require v.covered
        if v.chosen:
            cost v.weight + v.degree
            size += 1

    accept size >= 1
"""
EDGE, LINK, GROW = "edge u, v, e:", "link tree(u, v)", "v.degree += 1"
MERGE, COUNT = "v.matched = left.matched or right.matched", "size += 1"

# The right text, what the student wrote, then words of the line blamed, the cause and the hint.
ERRORS = {
    "one way only": ("both ways:", "if true:", EDGE, "not symmetric", "`both ways:`"),
    "one end counted": (GROW, "pass", EDGE, "not symmetric", "both ends alike"),
    "one end's weight": (GROW, f"{GROW}\ncost u.weight", EDGE, "cost v.weight", "both ends alike"),
    "one end tested": (
        "not u.matched and not v.matched",
        "not u.matched",
        EDGE,
        "edge rule",
        "`forget`",
    ),
    "covering spreads": (
        "if u.chosen:",
        "if u.covered:",
        EDGE,
        "which edges came before",
        "unfinished state",
    ),
    "count joined by max": (
        "0..2 = 0, join +",
        "0..2 = 0, join max",
        EDGE,
        "commute with joins",
        "`join +`",
    ),
    "flag joined by and": (
        "chosen, join or",
        "chosen, join and",
        "covered: bool",
        "not neutral",
        "true for `and`",
    ),
    "count starts at one": ("0..2 = 0", "0..2 = 1", "degree: 0..2", "not neutral", "0 for `+`"),
    "counts itself in each branch": (
        "0..2 = 0",
        "0..2 = 1 if chosen else 0",
        "degree: 0..2",
        "not neutral",
        "`forget`",
    ),
    "global starts at one": ("0..3 = 0", "0..3 = 1", "size: 0..3", "not neutral", "0 for `+`"),
    "join keeps the left": (
        MERGE,
        "v.matched = left.matched",
        "join v",
        "not commutative",
        "both of them",
    ),
    "join lets two edges in": (
        "require not (left.matched and right.matched)",
        "pass",
        EDGE,
        "rejected at line 18",
        "make the join reject",
    ),
    "bound tested on edges only": (
        GROW,
        f"{GROW}\nrequire u.degree < 2 and v.degree < 2",
        EDGE,
        "rejected",
        "only in `forget`",
    ),
    "charging a running degree": (
        GROW,
        f"{GROW}\ncost u.degree + v.degree",
        EDGE,
        "cost 3",
        "charge for it there",
    ),
    "assigning a count": (
        COUNT,
        "size = 1",
        "forget v",
        "gathered so far",
        "`+=` goes with `join +`",
    ),
    "charging a running total": (
        COUNT,
        f"{COUNT}\ncost size",
        "forget v",
        "gathered so far",
        "`accept`",
    ),
    "lower bound tested early": (
        "require v.covered",
        "require v.covered and (v.chosen or size > 0)",
        "forget v",
        "gathered so far",
        "`accept`",
    ),
    "gains and losses in one range": (
        COUNT,
        "size += 1 if v.matched else -1",
        "forget v",
        "gathered so far",
        "two states",
    ),
    "misspelt field": ("require v.covered", "require v.coverd", "coverd", "coverd", "`covered`"),
    "bare field": (
        "require v.covered",
        "require covered",
        "require covered",
        "covered",
        "`v.covered`",
    ),
    "Python's True": ("v.covered = true", "v.covered = True", "True", "True", "`true`"),
    "assigning a guess": (
        "v.covered = true",
        "v.chosen = true",
        "v.chosen = true",
        "read-only",
        "`state`",
    ),
    "testing a weight": ("if v.chosen:", "if v.weight > 0:", "v.weight > 0", "weight", "int"),
    "cost as a variable": ("cost v.weight", "cost += v.weight", "cost +=", "statement", "`cost x`"),
    "cost in a join": (MERGE, f"{MERGE}\ncost 1", "cost 1", "many times", "`forget`"),
    "link both ways": ("v.covered = true", LINK, LINK, "twice", "out of `both ways`"),
    "link in forget": (COUNT, "link tree(v, v)", "link tree(v, v)", "edge", "move it"),
    "no join": ("chosen, join or", "chosen", "covered: bool", "combine", "`, join or`"),
    "no first value": ("bool = chosen,", "bool,", "covered: bool", "covered", "`= false`"),
    "edge not named": (EDGE, "edge u, v:", "e.used", "`e`", "`edge u, v, e:`"),
    "accepting a vertex state": (
        "accept size >= 1",
        "accept covered",
        "accept",
        "covered",
        "`forget v:`",
    ),
    "unbounded guess": ("used: bool", "used: int", "used: int", "finite", ".."),
    "no colon": ("forget v:", "forget v", "forget v", "", ":"),
}

WARNINGS = {
    "target out of range": ("size >= 1", "size == 4", "accept", "never a solution", "range"),
    "impossible requirement": (
        "cost v.weight + v.degree",
        "cost v.weight + v.degree\nif v.matched: require v.degree > 2",
        "v.degree > 2",
        "never holds",
        "check the condition",
    ),
    "impossible branch": (
        COUNT,
        f"{COUNT}\nif not v.covered: cost 5",
        "not v.covered",
        "never true",
        "remove it",
    ),
    "step too long": (
        COUNT,
        f"{COUNT}\nif v.matched: size += 4",
        "size += 4",
        "always outside",
        "widen",
    ),
    "forgotten guess": (
        "guess edge used: bool",
        "guess edge used: bool\nguess vertex side: bool",
        "side",
        "never read",
        "remove it",
    ),
    "empty guess": (
        "guess edge used: bool",
        "guess edge used: bool\nparam q: int = 0\nguess vertex color: 1..q",
        "color",
        "no values",
        "upper",
    ),
    "never linked": (LINK, "pass", "partition", "never linked", "`link tree(u, v)`"),
}


def written(right, wrong):
    (line,) = [line for line in PARTS.splitlines() if right in line]
    margin = line[: len(line) - len(line.lstrip())]
    return PARTS.replace(right, textwrap.indent(wrong, margin).lstrip())


def assert_helpful(message, text, blamed, cause, mend):
    said, _, hint = message.rpartition("\nhint: ")
    file, line, _ = said.split(":", 2)
    source_line = text.splitlines()[int(line) - 1].strip()
    assert file == "homework.tda" and blamed in source_line and source_line in said, message
    assert cause in said and mend in hint, message


def test_the_program_without_mistakes_passes():
    assert dyntw.compile_tda(PARTS).warnings == []


@pytest.mark.parametrize("name", ERRORS)
def test_a_mistake_is_refused(name):
    right, wrong, *expected = ERRORS[name]
    with pytest.raises(dyntw.DyntwError) as caught:
        dyntw.compile_tda(text := written(right, wrong), "homework.tda")
    assert_helpful(str(caught.value), text, *expected)


@pytest.mark.parametrize("name", WARNINGS)
def test_a_useless_part_is_reported(name):
    right, wrong, *expected = WARNINGS[name]
    (warning,) = dyntw.compile_tda(text := written(right, wrong), "homework.tda").warnings
    assert_helpful(warning, text, *expected)
