"""Every case where there are few, and a seeded sample where there are many."""

import itertools
import math
import random
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from dyntw.tables.domains import Int, Range
from dyntw.tables.rules import Record, Rules
from dyntw.tables.scheme import Input

MOST_CASES = 12_000
_SAMPLE = 1_500
_MOST_RECORDS = 1_000
_MOST_INTEGERS = 12

#: The cases of a group are the tuples with one member of each of its sequences.
Group = Sequence[Sequence[Any]]


def least_sampled(field: Input) -> int:
    """A demand or a size is an `int` too, and adding a negative one would break the laws."""
    return min(0, field.default or 0)


class Sampler:
    def __init__(self, rules: Rules, signed: Collection[Input] = ()) -> None:
        """The `int` inputs in `signed` also get values below `least_sampled`."""
        self._rules, self._signed = rules, signed
        self._random = random.Random(0)
        #: What was not exhausted, in words.
        self.sampled: dict[str, None] = {}

    def cases(
        self, what: str, groups: Iterable[Group], most: int = MOST_CASES
    ) -> list[tuple[Any, ...]]:
        filled = [group for group in groups if all(group)]
        if sum(math.prod(map(len, group)) for group in filled) <= most:
            return [case for group in filled for case in itertools.product(*group)]
        self.sampled[what] = None
        chosen = self._random.choices(filled, k=min(most, _SAMPLE))
        return list(dict.fromkeys(tuple(map(self._pick, group)) for group in chosen))

    def records(self, what: str, inputs: Sequence[Input], guesses: list[Record]) -> list[Record]:
        """The values of the inputs, each followed by the values of the guesses."""
        cases = self.cases(what, [[*map(self._values, inputs), guesses]], _MOST_RECORDS)
        return [(*case[:-1], *case[-1]) for case in cases]

    def _pick(self, values: Sequence[Any]) -> Any:
        """Faults gather at the ends of a range, so half of the picks fall there."""
        if len(values) > 6 and self._random.random() < 0.5:
            return values[self._random.choice((0, 0, 1, 2, -3, -2, -1, -1))]
        return self._random.choice(values)

    def _values(self, field: Input) -> Sequence[Any]:
        domain = field.domain
        if isinstance(domain, Int):
            least = least_sampled(field)
            values = self._integers(field, least, math.inf)
            if field in self._signed:
                below = self._integers(field, -math.inf, least - 1)
                values = sorted({least - 1, *below, *values, *(-value for value in values)})
        elif isinstance(domain, Range) and domain.high - domain.low >= _MOST_RECORDS:
            values = sorted(
                {domain.low, domain.high, *self._integers(field, domain.low, domain.high)}
            )
        else:
            return domain.values()
        self.sampled[f"the input `{field.name}` ({', '.join(map(_short, values))})"] = None
        return values

    def _integers(self, field: Input, low: float, high: float) -> list[int]:
        """Those next to the program's constants, where its tests change their minds."""
        scheme = self._rules.scheme
        constants = [field.default, 1, *self._rules.params.values()]
        for rule in scheme.edge, scheme.forget, scheme.introduce, scheme.join, scheme.declare:
            constants += rule.__code__.co_consts if rule else ()
        near = (c + step for c in constants if isinstance(c, int) for step in (0, -1, 1))
        return sorted([n for n in dict.fromkeys(near) if low <= n <= high][:_MOST_INTEGERS])


def _short(number: int) -> str:
    return str(number) if number.bit_length() < 100 else "..."
