import itertools
from types import SimpleNamespace

import networkx as nx
import pytest

import dyntw


class Heaviest:
    def initial(self, bag, adhesion, edges):
        return [(e.weight, e) for e in edges]

    def transition(self, bag, adhesion, left_adhesion, right_adhesion, edges, left, right):
        return self.initial(bag, adhesion, edges) + left + (right or [])

    def answer(self, state):
        return max(state)


def test_attributes_labels_and_recovery():
    graph = dyntw.DynamicGraph(nx.path_graph(["a", 2, "c"]))
    heaviest = graph.track(Heaviest())
    with pytest.raises(AttributeError, match="no attribute 'weight'") as caught:
        _ = heaviest.value
    assert isinstance(caught.value, dyntw.DyntwError)
    graph.add_edges_from([("a", 2, {"weight": "x"}), (2, "c", {"weight": 1})])
    with pytest.raises(TypeError):
        _ = heaviest.value
    graph.add_edge("a", 2, weight=5)
    assert heaviest.value == (5, ("a", 2))


@pytest.mark.parametrize(
    ("automaton", "options"),
    [(Heaviest, {}), (Heaviest(), {"goal": "count"}), (Heaviest(), {"q": 1}), (3, {})],
)
def test_bad_requests(automaton, options):
    with pytest.raises(dyntw.InputError):
        dyntw.DynamicGraph().track(automaton, **options)


@pytest.mark.parametrize("name", ["dominating_set", "matching"])
def test_a_table_modules_functions_take_handles(name):
    module = dyntw.load(name).module
    plain = SimpleNamespace(**{f: vars(module)[f] for f in ("initial", "transition", "answer")})
    graph = dyntw.DynamicGraph(nx.karate_club_graph())
    wrapped, direct = graph.track(plain), graph.track(name)
    assert wrapped.value == direct.value
    graph.add_node(0, weight=9)
    graph.add_edge(0, 11, weight=20)
    assert wrapped.value == direct.value


def test_the_powerset_construction_decides_bipartiteness():
    def sides(bag, adhesion, edges, *known):
        for bits in itertools.product((0, 1), repeat=len(bag)):
            side = dict(zip(bag, bits, strict=True))
            if all(side[u] != side[v] for u, v in edges) and all(side[v] == s for v, s in known):
                yield frozenset((v, side[v]) for v in adhesion)

    automaton = dyntw.Nondeterministic(
        sides, lambda b, a, y, z, e, p, q: sides(b, a, e, *p, *(q or ())), lambda state: True
    )
    for seed in range(25):
        graph = nx.gnm_random_graph(9, 8, seed=seed)
        assert dyntw.solve(automaton, graph).value == nx.is_bipartite(graph)
