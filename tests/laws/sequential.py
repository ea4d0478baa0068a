"""What a program means with no decomposition: guess everything, then run each rule once."""

import itertools
import math

import networkx as nx

from dyntw.tables.rules import Rejection
from tests.tables.trees import GraphAttributes


def solutions(rules, graph):
    """The cost and the factor of each solution."""
    choices = [rules.vertex_guesses] * len(graph) + [rules.edge_guesses] * len(graph.edges)
    for guesses in itertools.product(*choices):
        outcomes = []
        for outcome in _run(rules, graph, dict(zip([*graph, *graph.edges], guesses, strict=True))):
            if isinstance(outcome, Rejection):
                break
            outcomes.append(outcome)
        else:
            yield sum(o.cost for o in outcomes), math.prod(o.factor for o in outcomes)


def _run(rules, graph, guess):
    def read(fields, element):
        return GraphAttributes(graph).reader(fields)(element)

    yield (step := rules.start())
    records, numbers = {}, {v: read(rules.vertices.numbers, v) for v in graph}
    for v in graph:
        yield (fresh := rules.introduce(read(rules.vertices.carried, v) + guess[v]))
        (records[v],) = fresh.records
    links = [[] for _ in rules.partitions]
    for u, v in graph.edges:
        e = read(rules.edges.carried, (u, v)) + guess[u, v]
        weights = read(rules.edges.numbers, (u, v)) + numbers[u] + numbers[v]
        yield (step := rules.edge(records[u], records[v], e, step.globals, weights))
        records[u], records[v] = step.records
        for index in step.links:
            links[index].append((u, v))
    for v in graph:
        late = read(rules.vertices.late, v)
        yield (step := rules.forget(records[v], late, step.globals, numbers[v]))
    for index, partition in enumerate(rules.partitions):
        members = [v for v in graph if rules.memberships(records[v])[index]]
        linked = nx.MultiGraph(links[index])
        linked.add_nodes_from(members)
        blocks = nx.number_connected_components(linked)
        if (
            len(linked) > len(members)
            or (partition.connected and blocks > 1)
            or (partition.acyclic and len(links[index]) > len(linked) - blocks)
        ):
            yield Rejection(None, partition.name)
    yield rules.accept(step.globals)
