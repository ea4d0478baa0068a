from itertools import combinations
from random import Random

import networkx as nx
import pytest

from dyntw.engine.bounds import TreewidthAtMost, automaton
from dyntw.engine.bounds.graphs import copy_of, edges_of, graph_of
from dyntw.engine.bounds.reductions import reduce_safely
from dyntw.engine.bounds.strips import shorten_strips
from dyntw.engine.dynamic import DynamicDecomposition
from tests.engine.bounds.reference import numbered, partial_k_tree, random_edges, treewidth
from tests.engine.helpers import strip


def accepts(size, edges, k):
    scheme = TreewidthAtMost(k)
    return scheme.answer(DynamicDecomposition(size, edges).attach(scheme, 1).root_state())


def reduces(edges, k):
    graph = graph_of(edges)
    reduce_safely(graph, k)
    return not graph


@pytest.mark.parametrize("small_state", [0, 10])
def test_agrees_with_brute_force(small_state, monkeypatch):
    monkeypatch.setattr(automaton, "SMALL_STATE", small_state)
    for seed in range(100):
        edges = random_edges(9, Random(seed))
        assert [accepts(9, edges, k) for k in range(4)] == [treewidth(edges) <= k for k in range(4)]


@pytest.mark.parametrize(
    ("graph", "answer"),
    [
        (nx.cubical_graph(), True),
        (nx.complete_bipartite_graph(3, 7), True),
        (nx.complete_graph(5), False),
        (nx.octahedral_graph(), False),
        (nx.circular_ladder_graph(5), False),
        (nx.circulant_graph(8, [1, 4]), False),
    ],
)
def test_cube_buddies_and_the_four_obstructions(graph, answer):
    assert accepts(*numbered(graph), 3) == answer


@pytest.mark.parametrize("k", [1, 2, 3])
def test_rules_are_complete(k):
    for seed in range(60):
        assert accepts(70, partial_k_tree(70, k, Random(seed), 0.6 + seed / 150), k)


def random_strip(tracks, random):
    front, edges = list(range(tracks)), []
    movers, density = front[random.random() < 0.3 :] or [0], random.uniform(0.3, 1)
    for vertex in range(tracks, 60):
        moved = random.choice(movers)
        edges += [(u, vertex) for u in front if u == front[moved] or random.random() < density]
        front[moved] = vertex
    return edges, sorted({*range(tracks), *front})


@pytest.mark.parametrize(("tracks", "k"), [(1, 1), (2, 2), (2, 3), (3, 3)])
def test_a_shortened_strip_answers_alike_in_any_surroundings(tracks, k):
    random, shortened, answers = Random(k), 0, set()
    for _ in range(40):
        edges, ends = random_strip(tracks, random)
        short = copy_of(graph_of(edges))
        shorten_strips(short, k, ends)
        shortened += len(short) < 45
        pairs = list(combinations([*ends, 100, 101, 102], 2))
        for _ in range(15):
            outside = random.sample(pairs, random.randint(0, 2 * k + 1))
            answer = reduces(edges + outside, k)
            assert reduces(edges_of(short) + outside, k) == answer
            answers.add(answer)
    assert shortened >= 10 and answers == {False, True}


N = 900
FAN = [*strip(1, N - 1), *((v, N - 1) for v in range(N - 1))]
TRIANGLES = [(v - back, v) for back in (1, 2) for v in range(back, N)]


@pytest.mark.parametrize(
    ("edges", "k", "answer"),
    [
        (strip(1, N), 1, True),
        (strip(2, N), 1, False),
        (strip(2, N), 2, True),
        (strip(2, N), 3, True),
        (strip(3, N), 2, False),
        (strip(3, N), 3, True),
        (strip(4, N), 3, False),
        (FAN, 2, True),
        (TRIANGLES, 2, True),
        (TRIANGLES, 3, True),
        ([*strip(3, N), (0, N - 3)], 3, False),
    ],
)
def test_states_stay_small_on_long_strips(edges, k, answer):
    scheme = TreewidthAtMost(k)
    engine = DynamicDecomposition(N, edges)
    run = engine.attach(scheme, 1)
    assert scheme.answer(run.root_state()) == answer == reduces(edges, k)
    assert max(len(run.state(node) or ()) for node in engine.tree.nodes()) <= 250
