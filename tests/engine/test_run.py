import networkx as nx
import pytest

from dyntw.engine.run import evaluate
from tests.engine.helpers import Inventory, assert_current, engine_for, strip

EDGES = strip(2, 40)


def test_changed_labels_reach_the_root():
    engine, run = engine_for(40, EDGES)
    run.root_state()
    for u, v in EDGES:
        run.automaton.labels.update({u: v, (u, v): "heavy"})
        run.stale_vertex(u, everywhere=False)
        run.stale_edge(v, u)
        assert_current(run, nx.Graph(EDGES))
    assert evaluate(engine.tree, run.automaton) == run.root_state()


def test_stale_everywhere_recomputes_the_vertex_bags_and_their_ancestors():
    engine, run = engine_for(40, EDGES)
    run.root_state()
    tree, before = engine.tree, run.nodes_computed
    run.stale_vertex(20, everywhere=True)
    run.root_state()
    holders = [node for node in tree.nodes() if 20 in tree.bag[node]]
    assert run.nodes_computed - before == len(set().union(*map(tree.root_path, holders)))


def test_failing_automaton_loses_nothing():
    class Flaky(Inventory):
        failed = False

        def initial(self, bag, adhesion, edges):
            if not bag and not self.failed:
                self.failed = True
                raise ZeroDivisionError
            return super().initial(bag, adhesion, edges)

    engine, _ = engine_for(40, EDGES)
    run = engine.attach(Flaky(), 1)
    with pytest.raises(ZeroDivisionError):
        run.root_state()
    reports = []
    run.root_state(progress=lambda *report: reports.append(report))
    assert reports == [(0, 1), (1, 1)]
    assert_current(run, nx.Graph(EDGES))
