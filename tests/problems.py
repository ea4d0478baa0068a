"""Each problem of the library, defined by listing its solutions. Nothing here uses dyntw.

A solution has the shape of a witness: each guess maps to a set (of vertices, or of edges as pairs)
if it is `bool`, and to a dictionary otherwise. A new problem needs one decorated generator.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations, product

import networkx as nx


@dataclass(frozen=True)
class Problem:
    goal: str
    solutions: Callable  # (graph, **params) -> every (witness, cost), each once

    def values(self, graph, **params):
        """The right answer under each goal."""
        costs = [cost for _, cost in self.solutions(graph, **params)]
        return {
            "decide": bool(costs),
            "count": len(costs),
            "minimize": min(costs, default=None),
            "maximize": max(costs, default=None),
        }

    def value(self, graph, goal=None, **params):
        return self.values(graph, **params)[goal or self.goal]


PROBLEMS = {}


def problem(goal):
    def register(solutions):
        PROBLEMS[solutions.__name__] = Problem(goal, solutions)
        return solutions

    return register


def subsets(items, largest=None):
    items = list(items)
    for size in range(len(items) + 1 if largest is None else largest + 1):
        yield from map(set, combinations(items, size))


def assignments(graph, values):
    for choice in product(values, repeat=len(graph)):
        yield dict(zip(graph, choice, strict=True))


def vertex_weight(graph, vertices):
    return sum(graph.nodes[v].get("weight", 1) for v in vertices)


def edge_weight(graph, edges):
    return sum(graph.edges[edge].get("weight", 1) for edge in edges)


def is_proper(graph, color):
    """No edge joins two vertices of one colour; a vertex may have no colour."""
    return all(color[u] != color[v] for u, v in graph.edges if u in color and v in color)


@problem("minimize")
def vertex_cover(graph):
    for chosen in subsets(graph):
        if all(chosen.intersection(edge) for edge in graph.edges):
            yield {"chosen": chosen}, vertex_weight(graph, chosen)


@problem("maximize")
def independent_set(graph):
    for chosen in subsets(graph):
        if not any(graph.has_edge(u, v) for u, v in combinations(chosen, 2)):
            yield {"chosen": chosen}, vertex_weight(graph, chosen)


@problem("minimize")
def dominating_set(graph):
    for chosen in subsets(graph):
        if nx.is_dominating_set(graph, chosen):
            yield {"chosen": chosen}, vertex_weight(graph, chosen)


@problem("decide")
def coloring(graph, q=3):
    for color in assignments(graph, range(q)):
        if is_proper(graph, color):
            yield {"color": color}, 0


@problem("decide")
def bipartite(graph):
    for side in assignments(graph, ["left", "right"]):
        if is_proper(graph, side):
            yield {"side": side}, 0


@problem("maximize")
def max_cut(graph):
    for side in assignments(graph, ["left", "right"]):
        cut = [(u, v) for u, v in graph.edges if side[u] != side[v]]
        yield {"side": side}, edge_weight(graph, cut)


@problem("maximize")
def matching(graph):
    for used in subsets(graph.edges, largest=len(graph) // 2):
        if len({end for edge in used for end in edge}) == 2 * len(used):
            yield {"used": used}, edge_weight(graph, used)


@problem("count")
def perfect_matching(graph):
    for witness, cost in matching(graph):
        if 2 * len(witness["used"]) == len(graph):
            yield witness, cost


@problem("minimize")
def odd_cycle_transversal(graph):
    for side in assignments(graph, ["left", "right", "removed"]):
        kept = {v: where for v, where in side.items() if where != "removed"}
        if is_proper(graph, kept):
            yield {"side": side}, vertex_weight(graph, side.keys() - kept.keys())
