"""The benchmarks measure the work that they say they do."""

import random
from collections import Counter

import networkx as nx
import pytest

from benchmarks.workloads import FAMILIES, KINDS, mixed_updates, partial_k_tree


def test_with_every_edge_kept_the_graph_is_a_3_tree():
    graph = partial_k_tree(60, random.Random(0), keep=1)
    assert nx.chordal_graph_treewidth(graph) == 3
    assert graph.number_of_edges() == 3 * 60 - 6


@pytest.mark.parametrize("family", FAMILIES)
def test_updates_are_a_third_of_each_kind(family):
    rng = random.Random(0)
    graph = FAMILIES[family](200, rng)
    updates, last = mixed_updates(graph, 90, rng)
    assert Counter(update.kind for update in updates) == dict.fromkeys(KINDS, 30)

    ever = graph.copy()
    for kind, u, v in updates:
        assert graph.has_edge(u, v) == (kind == "deletion")
        assert ever.has_edge(u, v) == (kind != "new edge")
        if kind == "new edge":
            assert nx.shortest_path_length(graph, u, v) in (2, 3)
        (graph.remove_edge if kind == "deletion" else graph.add_edge)(u, v)
        ever.add_edge(u, v)
    assert nx.utils.graphs_equal(graph, last)
