from random import Random

import networkx as nx
import pytest

from benchmarks.sequences import SEQUENCES, strip
from dyntw.engine.dynamic import DynamicDecomposition
from dyntw.engine.tree import AnnotatedDecomposition
from tests.engine.helpers import Inventory, assert_current, engine_for
from tests.engine.test_dynamic import random_update


@pytest.mark.parametrize("ceiling", [3, 5])
def test_balancing_stays_under_the_ceiling(ceiling):
    sequence = SEQUENCES["grown-strip"](300, Random(0))
    engine = DynamicDecomposition(1, [], ceiling=ceiling)
    assert engine.tree.width == 0
    assert max(engine.tree.width for _ in sequence.play(engine)) <= ceiling
    engine.rebuild()
    assert engine.tree.width <= ceiling


@pytest.mark.parametrize("balance", [False, True])
def test_installed_order_outlives_an_attach(balance):
    edges = strip(9, 180)
    engine = DynamicDecomposition(180, edges, balance=balance)
    assert engine_for(180, edges, 2, balance=False)[0].tree.width > 10
    engine.install_bags([range(v, v + 10) for v in range(171)], [(v, v + 1) for v in range(170)])
    before = engine.tree.width
    assert balance or before == 9
    run = engine.attach(Inventory(), 3)
    assert engine.tree.width <= min(before, 10)
    engine.validate()
    assert_current(run, nx.Graph(edges))


def test_wrong_order_is_refused_and_rebuild_forgets_a_poor_one():
    engine = DynamicDecomposition(6, [(0, v) for v in range(1, 6)], balance=False)
    engine.install(range(6))
    with pytest.raises(ValueError, match="every vertex once"):
        engine.install([0, 1, 2, 3, 4, 4])
    assert engine.tree.width == 5
    engine.rebuild()
    assert engine.tree.width == 1


@pytest.mark.parametrize("seed", range(4))
def test_replaying_the_observed_updates_gives_the_same_tree(seed):
    random, graph, copies = Random(seed), nx.empty_graph(30), {}
    engine = DynamicDecomposition(30, [])
    engine.observers.append(
        lambda tree, update: copies.setdefault(tree, AnnotatedDecomposition()).apply(update)
    )
    for step in range(200):
        if step == 80:
            engine.attach(Inventory(), 20)
        elif step == 120:
            engine.install(random.sample(list(graph), len(graph)))
        elif step == 160:
            engine.rebuild()
        random_update(engine, graph, random, 1.5)
        tree = engine.tree
        assert vars(copies[tree]) == vars(tree)
    assert len(copies) == 2
