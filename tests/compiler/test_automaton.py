"""The generated `initial`, `transition` and `answer`, called by hand as a student would."""

from itertools import product

from tests.compiler.test_python import load
from tests.dsl.programs import automaton

BODY = """\
goal count
guess edge used: bool
state vertex degree: 0..2 = 0, join +
state global size: mod 2 = 0, join +
edge u, v, e:
    if e.used:
        both ways: u.degree += 1
        size += 1
accept size == 0
"""


def test_the_three_functions_count_what_brute_force_counts():
    module = load(automaton(BODY))
    left_edges, right_edges, root_edges = [(0, 2), (1, 2)], [(0, 3), (1, 3)], [(0, 1)]
    left = module.initial({0, 1, 2}, {0, 1}, left_edges)
    right = module.initial({0, 1, 3}, {0, 1}, right_edges)
    root = module.transition({0, 1}, set(), {0, 1}, {0, 1}, root_edges, left, right)

    edges = left_edges + right_edges + root_edges
    expected = 0
    for used in product([False, True], repeat=len(edges)):
        ends = [end for edge, keep in zip(edges, used, strict=True) if keep for end in edge]
        expected += sum(used) % 2 == 0 and all(ends.count(end) <= 2 for end in ends)
    assert module.answer(root) == expected
