"""Treewidth by brute force, and graphs to try it on."""

from functools import cache
from itertools import combinations

import networkx as nx


def treewidth(edges):
    return _treewidth(frozenset(map(tuple, map(sorted, edges))))


@cache
def _treewidth(edges):
    """The best order of each subset, where a vertex costs what it reaches through earlier ones."""
    names = sorted({vertex for edge in edges for vertex in edge})
    adjacent = [0] * len(names)
    for u, v in edges:
        adjacent[names.index(u)] |= 1 << names.index(v)
        adjacent[names.index(v)] |= 1 << names.index(u)
    around = [0] * (1 << len(names))
    best = [0] * len(around)
    for subset in range(1, len(around)):
        around[subset] = around[subset & subset - 1] | adjacent[(subset & -subset).bit_length() - 1]
        best[subset] = len(names)
        for index in range(len(names)):
            reached = 1 << index
            if subset & reached and (before := best[subset ^ reached]) < best[subset]:
                while more := around[reached] & subset & ~reached:
                    reached |= more
                cost = (around[reached] & ~subset).bit_count()
                best[subset] = min(best[subset], max(before, cost))
    return best[-1]


def random_edges(vertex_count, random):
    pairs = list(combinations(range(vertex_count), 2))
    return random.sample(pairs, random.randint(1, len(pairs) * 3 // 4))


def partial_k_tree(vertex_count, k, random, share=0.8):
    edges, cliques = list(combinations(range(k), 2)), [tuple(range(k))]
    for v in range(k, vertex_count):
        clique = random.choice(cliques[-2 * k :] if random.random() < 0.7 else cliques)
        edges += [(u, v) for u in clique if random.random() < share]
        cliques += [(*rest, v) for rest in combinations(clique, k - 1)]
    return edges


def numbered(graph):
    """A networkx graph as the engine's vertex count and edges."""
    graph = nx.convert_node_labels_to_integers(graph)
    return len(graph), [tuple(sorted(edge)) for edge in graph.edges]
