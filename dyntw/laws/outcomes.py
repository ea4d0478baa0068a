"""When two outcomes of a rule count as the same."""

import random
from fractions import Fraction
from typing import Any

from dyntw.errors import LimitError, ProgramError
from dyntw.laws.space import Result, Space
from dyntw.tables.numbers import Exact, Term, evaluate
from dyntw.tables.rules import Outcome, Rejection

_POINTS = 24


class Judge:
    def __init__(self, space: Space) -> None:
        self._space = space
        self._points: list[list[Exact]] = []
        self._values: dict[Any, tuple[Any, ...]] = {}

    def same(self, one: Result, other: Result) -> bool:
        return one == other or self.essence(one) == self.essence(other)

    def essence(self, result: Result) -> tuple[Any, ...] | None:
        """All that matters of a result. None if no solution can come of it."""
        space = self._space
        if isinstance(result, Rejection) or result.globals not in space.globals.live:
            return None
        if not space.vertices.live.issuperset(result.records) or self._bad_link(result):
            return None
        charges = self.values(result.cost), self.values(result.factor)
        return result.records, result.globals, frozenset(result.links), charges

    def values(self, term: Any) -> tuple[Any, ...]:
        """A cost or a factor at fixed random points, which tell different formulas apart."""
        if not isinstance(term, Term):
            return (term,) * _POINTS
        if term not in self._values:
            self._points = self._points or _points(len(self._space.symbols))
            self._values[term] = tuple(_value(term, point) for point in self._points)
        return self._values[term]

    def _bad_link(self, outcome: Outcome) -> bool:
        rules = self._space.rules
        try:
            return any(
                not all(rules.memberships(end)[index] for end in outcome.records)
                or (rules.partitions[index].acyclic and outcome.links.count(index) > 1)
                for index in outcome.links
            )
        except ProgramError:
            return True


def _points(count: int) -> list[list[Exact]]:
    """Of both signs and many sizes, for `min`, `max` and `abs`; half are whole, for exponents."""
    rng = random.Random(0)
    points: list[list[Exact]] = []
    for index in range(_POINTS // 2):
        top = 10 ** (1 + index * 3 // 4)
        points.append([Fraction(rng.randint(-top, top), 97) for _ in range(count)])
        points.append([rng.randint(-4, 20) for _ in range(count)])
    return points


def _value(term: Term, point: list[Exact]) -> Any:
    try:
        return evaluate(term, point)
    except (ArithmeticError, LimitError):
        return None
