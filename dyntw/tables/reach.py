"""An estimate of how fast a program's tables grow with the bag."""

import math

from dyntw.tables.domains import Int
from dyntw.tables.numbers import Symbol
from dyntw.tables.rules import Outcome, Record, Rules
from dyntw.tables.scheme import Input

_MOST_TRIALS = 400


def states_per_vertex(rules: Rules) -> float:
    """The records that edges lead to under the default inputs, with an allowance for blocks."""
    start = rules.start()
    if not isinstance(start, Outcome):
        return 1
    inputs, edge_inputs = (
        tuple(_typical(field) for field in layout.carried)
        for layout in (rules.vertices, rules.edges)
    )
    fresh = (rules.introduce(inputs + guess) for guess in rules.vertex_guesses)
    records = list({item.records[0]: None for item in fresh if isinstance(item, Outcome)})
    count = len(rules.edges.numbers) + 2 * len(rules.vertices.numbers)
    numbers = [Symbol(index) for index in range(count)]
    seen, trials = set(records), 0
    for index, u in enumerate(records):
        if not rules.vertices.states or trials > _MOST_TRIALS:
            break
        for v in records[: index + 1]:
            for guess in rules.edge_guesses:
                trials += 1
                outcome = rules.edge(u, v, edge_inputs + guess, start.globals, numbers)
                if isinstance(outcome, Outcome):
                    new = [item for item in dict.fromkeys(outcome.records) if item not in seen]
                    records += new
                    seen.update(new)
    return max(1, sum(_blocks(rules, record) for record in records))


def _blocks(rules: Rules, record: Record) -> float:
    # The partitions of b vertices number about 2.5^b for the bags that are practical.
    return math.prod(2.5 if member else 1 for member in rules.memberships(record))


def _typical(field: Input) -> object:
    if field.default is not None:
        return field.default
    return 1 if isinstance(field.domain, Int) else next(iter(field.domain.values()), 1)
