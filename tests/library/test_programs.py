"""The library against the definitions of its problems."""

import random

import networkx as nx
import pytest

import dyntw
from tests.problems import PROBLEMS


def small_graphs():
    """Every graph of up to four vertices, then weighted random ones."""
    yield from nx.graph_atlas_g()[:19]
    rng = random.Random(0)
    for _ in range(12):
        graph = nx.gnp_random_graph(rng.randint(4, 7), rng.uniform(0.2, 0.7), seed=rng)
        for attributes in [*graph.nodes.values(), *graph.edges.values()]:
            attributes["weight"] = rng.randint(-2, 9)
        yield graph


@pytest.mark.parametrize("name", PROBLEMS)
def test_every_goal_agrees_with_brute_force(name):
    program = dyntw.load(name)
    assert program.goal == PROBLEMS[name].goal
    for graph in small_graphs():
        for goal, expected in PROBLEMS[name].values(graph).items():
            assert dyntw.solve(program, graph, goal=goal).value == expected, (goal, graph.edges)


@pytest.mark.parametrize("q", [1, 2, 3, 5])
def test_colorings_of_a_cycle_follow_its_chromatic_polynomial(q):
    count = dyntw.solve(dyntw.load("coloring"), nx.cycle_graph(101), goal="count", q=q).value
    assert count == (q - 1) ** 101 - (q - 1)


def test_every_program_has_a_definition():
    assert set(dyntw.library()) == set(PROBLEMS)


@pytest.mark.parametrize("name", PROBLEMS)
def test_program_is_documented_and_compiles_without_warnings(name):
    program = dyntw.load(name)
    assert program.name == name
    assert program.text.startswith(f"# {dyntw.library()[name]}\n")
    assert "One solution is" in program.text
    assert not program.warnings
