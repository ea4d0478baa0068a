"""Each problem of the library, defined by listing its solutions. Nothing here uses dyntw.

A solution has the shape of a witness: each guess maps to a set (of vertices, or of edges as pairs)
if it is `bool`, and to a dictionary otherwise. A new problem needs one decorated generator.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, product
from math import prod

import networkx as nx

GOALS = ("decide", "count", "minimize", "maximize", "count_optimal")


@dataclass(frozen=True)
class Problem:
    goal: str
    solutions: Callable  # (graph, **params) -> every (witness, cost), each once
    factor: Callable | None = None  # (graph, witness) -> what the solution counts as, if not 1

    def best(self, goal):
        """`min` or `max`, whichever this goal seeks."""
        return max if (self.goal if goal == "count_optimal" else goal) == "maximize" else min

    def values(self, graph, **params):
        """The right answer under each goal, exactly."""
        return self.values_from(graph, list(self.solutions(graph, **params)))

    def values_from(self, graph, solutions):
        costs = [cost for _, cost in solutions]
        optimum = self.best("count_optimal")(costs, default=None)
        return {
            "decide": bool(costs),
            "count": sum(self.factor(graph, each) if self.factor else 1 for each, _ in solutions),
            "minimize": min(costs, default=None),
            "maximize": max(costs, default=None),
            "count_optimal": (optimum, costs.count(optimum)) if costs else None,
        }

    def value(self, graph, goal=None, **params):
        return self.values(graph, **params)[goal or self.goal]


PROBLEMS = {}


def problem(goal, factor=None):
    def register(solutions):
        PROBLEMS[solutions.__name__] = Problem(goal, solutions, factor)
        return solutions

    return register


@cache
def decimal(number):
    return Fraction(str(number))


def exact(number):
    """A float means the decimal that it prints as."""
    return decimal(number) if isinstance(number, float) else number


def subsets(items, largest=None):
    items = list(items)
    for size in range(len(items) + 1 if largest is None else largest + 1):
        yield from map(set, combinations(items, size))


def assignments(graph, values):
    for choice in product(values, repeat=len(graph)):
        yield dict(zip(graph, choice, strict=True))


def vertex_weight(graph, vertices):
    return sum(exact(graph.nodes[v].get("weight", 1)) for v in vertices)


def edge_weight(graph, edges):
    return sum(exact(graph.get_edge_data(*edge).get("weight", 1)) for edge in edges)


def is_proper(graph, color):
    """No edge joins two vertices of one colour; a vertex may have no colour."""
    return all(color[u] != color[v] for u, v in graph.edges if u in color and v in color)


def is_connected(graph):
    return not graph or nx.is_connected(graph)


def is_forest(graph):
    return not graph or nx.is_forest(graph)


def spanning_subgraphs(graph, cycles):
    """Each edge set (without cycles, unless they are allowed) and its number of components."""
    found = [((), {v: v for v in graph}, len(graph))]
    for u, v in graph.edges:
        for edges, leader, components in list(found):
            if leader[u] != leader[v]:
                merged = {w: leader[u] if old == leader[v] else old for w, old in leader.items()}
                found.append(((*edges, (u, v)), merged, components - 1))
            elif cycles:
                found.append(((*edges, (u, v)), leader, components))
    return [(set(edges), components) for edges, _, components in found]


def simple_paths(graph, starts):
    """Each path from one of these vertices, as a tuple of vertices."""
    paths = [(v,) for v in starts]
    while paths:
        yield (path := paths.pop())
        paths += [(*path, v) for v in graph[path[-1]] if v not in path]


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


@problem("minimize")
def connected_dominating_set(graph):
    for witness, cost in dominating_set(graph):
        if is_connected(graph.subgraph(witness["chosen"])):
            yield witness, cost


@problem("minimize")
def feedback_vertex_set(graph):
    cycles = list(nx.chordless_cycles(nx.convert_node_labels_to_integers(graph)))
    vertices = list(graph)
    for chosen in subsets(graph):
        if all(any(vertices[index] in chosen for index in cycle) for cycle in cycles):
            yield {"chosen": chosen}, vertex_weight(graph, chosen)


@problem("minimize")
def steiner_tree(graph):
    terminals = {v for v, terminal in graph.nodes(data="terminal") if terminal}
    for inside in subsets(graph, largest=1):
        if terminals <= inside:
            yield {"inside": inside, "used": set()}, 0
    for used, _ in spanning_subgraphs(graph, cycles=False):
        inside = {end for edge in used for end in edge}
        if terminals <= inside and len(inside) == len(used) + 1:
            yield {"inside": inside, "used": used}, edge_weight(graph, used)


@problem("decide")
def hamiltonian_cycle(graph):
    order = list(graph)
    for path in simple_paths(graph, order[:1]):
        closes = len(path) == len(graph) >= 3 and graph.has_edge(path[-1], path[0])
        if closes and order.index(path[1]) < order.index(path[-1]):
            yield {"used": set(pairwise((*path, path[0])))}, 0


@problem("minimize")
def traveling_salesman(graph):
    for witness, _ in hamiltonian_cycle(graph):
        yield witness, edge_weight(graph, witness["used"])


@problem("maximize")
def longest_path(graph):
    order = list(graph)
    yield {"used": set()}, 0
    for path in simple_paths(graph, order):
        if order.index(path[0]) < order.index(path[-1]):
            yield {"used": set(pairwise(path))}, edge_weight(graph, pairwise(path))


@problem("decide")
def connected(graph):
    if is_connected(graph):
        yield {}, 0


@problem("decide")
def acyclic(graph):
    if is_forest(graph):
        yield {}, 0


@problem("count")
def spanning_tree(graph):
    for used, components in spanning_subgraphs(graph, cycles=False):
        if components <= 1:
            yield {"used": used}, edge_weight(graph, used)


def probability(graph, witness):
    return prod(
        exact(p) if (u, v) in witness["working"] else 1 - exact(p)
        for u, v, p in graph.edges(data="p", default=0.9)
    )


@problem("count", factor=probability)
def reliability(graph):
    for working, components in spanning_subgraphs(graph, cycles=True):
        if components <= 1:
            yield {"working": working}, 0


def reliability_by_vertex_sets(graph):
    """The same probability for dense graphs, which have too many edge sets to list.

    A vertex set is disconnected when the component of its first vertex is a proper part of it.
    """

    def cut_fails(part, rest):
        cut = (graph.get_edge_data(u, v) for u in part for v in rest)
        return prod(1 - exact(edge.get("p", 0.9)) for edge in cut if edge is not None)

    @cache
    def holds_together(vertices):
        first, *others = vertices
        return 1 - sum(
            holds_together(frozenset({first, *part})) * cut_fails({first, *part}, {*others} - part)
            for part in subsets(others, largest=len(others) - 1)
        )

    return holds_together(frozenset(graph)) if graph else 1
