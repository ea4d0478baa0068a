"""The laws, and the search for values that break one.

Joins must make the records, and the globals, commutative monoids with the first value as unit.
Each edge and each forgotten vertex must act as a join with what it makes of the first values.
Every record is then the join of its edges' contributions, in whatever order and grouping: edges
commute with each other and with joins, and those laws need no search of their own.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from dyntw.laws.outcomes import Judge
from dyntw.laws.sampling import MOST_CASES
from dyntw.laws.space import Monoid, Result, Space
from dyntw.tables.rules import Outcome, Record, Rejection


class Breach(NamedTuple):
    law: str
    #: The rule at fault, as `Scheme` names it.
    rule: str
    #: The values, by the names that the law's wording gives them.
    given: dict[str, Record]
    #: Two results that should be the same.
    one: Result
    other: Result


def first_breach(space: Space) -> Breach | None:
    judge = Judge(space)
    searches = (
        _joins(space, space.vertices, "join"),
        _joins(space, space.globals, "join_globals"),
        _symmetry(space, judge),
        _edges(space, judge),
        _forgets(space, judge),
    )
    return next(chain(*searches), None)


def _joins(space: Space, monoid: Monoid, rule: str) -> Iterator[Breach]:
    join = monoid.join

    def compare(
        law: str, one: Record | Rejection, other: Record | Rejection, **given: Record
    ) -> Iterator[Breach]:
        if one in monoid.live or other in monoid.live:
            yield Breach(law, rule, given, _as_result(one, rule), _as_result(other, rule))

    families = {
        fixed: [value for value in values if value in monoid.live]
        for fixed, values in monoid.families().items()
    }
    for fresh, a in space.sampler.cases(
        f"joins of {monoid.what}", [([monoid.fresh[key]], families[key]) for key in families]
    ):
        for joined in join(a, fresh), join(fresh, a):
            if joined != a:
                # A join that drops a side breaks this law too, but the next one says it better.
                if join(a, fresh) != join(fresh, a):
                    yield from compare("commutative", join(a, fresh), join(fresh, a), a=a, b=fresh)
                yield from compare("neutral", a, joined, a=a, fresh=fresh)
    for a, b in monoid.pairs:
        if (one := join(a, b)) != (other := join(b, a)):
            yield from compare("commutative", one, other, a=a, b=b)
    # Light's test: it is enough that the middle value range over a set of generators.
    triples = [(values, [*monoid.contributions[key]], values) for key, values in families.items()]
    most = MOST_CASES if f"joins of {monoid.what}" in space.sampler.sampled else 5 * MOST_CASES
    for a, b, c in space.sampler.cases(f"joins of {monoid.what}", triples, most):
        if (one := join(join(a, b), c)) != (other := join(a, join(b, c))):
            yield from compare("associative", one, other, a=a, b=b, c=c)


def _as_result(value: Record | Rejection, rule: str) -> Result:
    if isinstance(value, Rejection):
        return value
    return Outcome((value,), (), 0, 1, ()) if rule == "join" else Outcome((), value, 0, 1, ())


def _symmetry(space: Space, judge: Judge) -> Iterator[Breach]:
    """Swapping the ends may rename the edge's guesses, as it does when they orient the edge."""
    rules, symbols = space.rules, space.symbols
    of_e, of_u = len(rules.edges.numbers), len(rules.edges.numbers) + len(rules.vertices.numbers)
    swapped = symbols[:of_e] + symbols[of_u:] + symbols[of_e:of_u]

    def both(u: Record, v: Record, e: Record) -> tuple[Result, Result]:
        back = space.call("edge", v, u, e, space.start, swapped)
        if isinstance(back, Outcome):
            back = back._replace(records=back.records[::-1])
        return space.edge(u, v, e, space.start), back

    suspects = defaultdict(list)
    for u, v, e in space.fresh_edges:
        if not judge.same(*both(u, v, e)):
            suspects[u, v, e[: len(rules.edges.carried)]].append(e)
    spent = 0
    for (u, v, inputs), edges in suspects.items():
        if space.sampler.sampled:
            if spent > MOST_CASES or len(rules.edge_guesses) > MOST_CASES:
                return
            spent += len(rules.edge_guesses)
            edges = [inputs + guess for guess in rules.edge_guesses]
        results = {e: both(u, v, e) for e in edges}
        forth, back = (Counter(judge.essence(r[side]) for r in results.values()) for side in (0, 1))
        if forth == back:
            space.oriented = True
            continue
        e = next(e for e in edges if not judge.same(*results[e]))
        yield Breach("symmetric", "edge", {"u": u, "v": v, "e": e}, *results[e])


def _edges(space: Space, judge: Judge) -> Iterator[Breach]:
    vertices = space.vertices
    # With the globals at their first value a fault lies with the ends, so those cases go first.
    for u, v, e, gathered in sorted(space.edge_cases, key=lambda case: case[3] != space.start):
        alone = space.edge(vertices.first(u), vertices.first(v), e, space.start)
        joined, direct = _joined(space, alone, (u, v), gathered), space.edge(u, v, e, gathered)
        if not judge.same(direct, joined):
            law = "edge and join" if gathered == space.start else "gathered"
            yield Breach(law, "edge", {"u": u, "v": v, "e": e, "globals": gathered}, direct, joined)


def _forgets(space: Space, judge: Judge) -> Iterator[Breach]:
    for v, late, gathered in space.forget_cases:
        joined = _joined(space, space.forget(v, late, space.start), (), gathered)
        if not judge.same(direct := space.forget(v, late, gathered), joined):
            given = {"v": v, "inputs": late, "globals": gathered}
            yield Breach("gathered", "forget", given, direct, joined)


def _joined(space: Space, alone: Result, records: tuple[Record, ...], gathered: Record) -> Result:
    """A step taken in a branch of its own, which then joins a branch with these values."""
    if isinstance(alone, Rejection):
        return alone
    values = []
    for value in (
        *map(space.vertices.join, records, alone.records),
        space.globals.join(gathered, alone.globals),
    ):
        if isinstance(value, Rejection):
            return value
        values.append(value)
    return Outcome(tuple(values[:-1]), values[-1], alone.cost, alone.factor, alone.links)
