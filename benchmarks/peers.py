"""What a user would pick in place of dyntw. Install them with `pip install -e '.[benchmarks]'`."""

from __future__ import annotations

from time import perf_counter
from typing import Any, NamedTuple

import networkx as nx

#: CP-SAT stops here, and its time is then a lower bound.
CP_SAT_SECONDS = 60.0


class Solved(NamedTuple):
    #: None if the time ran out before the answer was proven.
    value: Any
    seconds: float
    seconds_with_model: float


def cp_sat(problem: str, graph: nx.Graph[Any]) -> Solved:
    """One worker, with the full linear relaxation; the default settings are far slower here."""
    from ortools.sat.python import cp_model

    start = perf_counter()
    model = cp_model.CpModel()
    if problem == "coloring":
        colors = {v: [model.new_bool_var("") for _ in range(3)] for v in graph}
        for own in colors.values():
            model.add_exactly_one(own)
        for u, v in graph.edges:
            for pair in zip(colors[u], colors[v], strict=True):
                model.add_at_most_one(pair)
    else:
        chosen = {v: model.new_bool_var("") for v in graph}
        closed_neighbourhoods = ((v, *graph[v]) for v in graph)
        for members in graph.edges if problem == "vertex_cover" else closed_neighbourhoods:
            model.add_bool_or([chosen[v] for v in members])
        weights = [graph.nodes[v].get("weight", 1) for v in chosen]
        model.minimize(cp_model.LinearExpr.weighted_sum(list(chosen.values()), weights))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = CP_SAT_SECONDS
    built = perf_counter()
    status = solver.solve(model)
    end = perf_counter()
    value: Any = None
    if status in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        value = (
            status == cp_model.OPTIMAL if problem == "coloring" else round(solver.objective_value)
        )
    return Solved(value, end - built, end - start)


def graphillion(problem: str, graph: nx.Graph[Any]) -> Any:
    """Counts with its default edge order. It may run out of any time and memory."""
    from graphillion import GraphSet, Universe, VertexSetSet

    Universe.set_universe(list(graph.edges))
    isolated = nx.number_of_isolates(graph)
    if problem == "independent_set":
        return VertexSetSet.independent_sets(list(graph.edges)).len() << isolated
    if problem == "perfect_matching":
        return 0 if isolated else GraphSet.perfect_matchings().len()
    terminals = list(graph)
    return 0 if isolated else GraphSet.reliability(dict.fromkeys(graph.edges, 0.9), terminals)
