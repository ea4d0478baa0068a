"""The rules as lookup tables over numbered records, filled as records turn up."""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import Generic, TypeVar

import numpy as np

from dyntw.errors import LimitError
from dyntw.tables.numbers import Symbol
from dyntw.tables.rules import Outcome, Record, Rejection, Rules
from dyntw.tables.supports import Array, holds

Item = TypeVar("Item", bound=Hashable)

#: In the first output of a lookup: the rule rejects.
REJECTED = -1

_UNKNOWN = -2
_BITS = 21
_DENSE = 1 << 14


class Numbering(Generic[Item]):
    """Numbers items from 0 as they come."""

    def __init__(self) -> None:
        self.items: list[Item] = []
        self._numbers: dict[Item, int] = {}

    def __call__(self, item: Item) -> int:
        number = self._numbers.get(item)
        if number is None:
            number = len(self.items)
            if number >> _BITS:
                raise LimitError(f"the program reaches more than {number:,} different records")
            self.items.append(item)
            self._numbers[item] = number
        return number


class Lookup:
    """A function of up to three numbers, applied to whole columns and called once for each key."""

    def __init__(self, function: Callable[..., Sequence[int] | None], outputs: int) -> None:
        self._function = function
        self._rejected = (REJECTED,) + (0,) * (outputs - 1)
        # The last key is larger than any real one, so that a search always lands on an entry.
        self._table = np.array([np.iinfo(np.int64).max]), np.zeros((outputs, 1), np.int32)
        self._dense: tuple[Array, list[int]] | None = None

    def __call__(self, *columns: Array) -> Array:
        """A matrix with one line for each output."""
        if self._dense is not None:
            dense, shape = self._dense
            try:
                found: Array = dense.take(np.ravel_multi_index(columns, shape), 1)
                if not holds(found[0], _UNKNOWN):
                    return found
            except ValueError:  # A record is newer than the table.
                pass
        keys = columns[0].astype(np.int64)
        for column in columns[1:]:
            keys <<= _BITS
            keys |= column
        known, results = self._table
        places = known.searchsorted(keys)
        missing = known.take(places) != keys
        if missing.any():
            known, results = self._fill(_distinct(keys[missing]), len(columns))
            places = known.searchsorted(keys)
        return results.take(places, axis=1)

    def _fill(self, keys: Array, arity: int) -> tuple[Array, Array]:
        shifts = range(_BITS * (arity - 1), -1, -_BITS)
        found = [
            self._function(*[key >> shift & (1 << _BITS) - 1 for shift in shifts]) or self._rejected
            for key in keys.tolist()
        ]
        known, results = self._table
        places = known.searchsorted(keys)
        self._table = (
            np.insert(known, places, keys),
            np.insert(results, places, np.array(found, np.int32).T, axis=1),
        )
        self._spread(shifts)
        return self._table

    def _spread(self, shifts: range) -> None:
        """Few records fit a table with an axis for each argument, which needs no search."""
        known, results = self._table
        axes = [known[:-1] >> shift & (1 << _BITS) - 1 for shift in shifts]
        shape = [int(axis.max()) + 1 for axis in axes]
        self._dense = None
        if math.prod(shape) <= _DENSE:
            dense = np.full((len(results), math.prod(shape)), _UNKNOWN, np.int32)
            dense[:, np.ravel_multi_index(axes, shape)] = results[:, :-1]
            self._dense = dense, shape


def _distinct(keys: Array) -> Array:
    # np.unique would import numpy.ma, which takes longer than a small graph does.
    keys.sort()
    return keys.compress(np.append(True, keys[1:] != keys[:-1]))


class Lookups:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.records: Numbering[Record] = Numbering()
        self.edge_records: Numbering[Record] = Numbering()
        self.globals: Numbering[Record] = Numbering()
        #: Pairs of terms (cost, factor). Number 0 charges nothing.
        self.charges: Numbering[tuple[object, object]] = Numbering()
        self.charges((0, 1))
        #: Tuples of partitions to link in. Number 0 links nothing.
        self.links: Numbering[tuple[int, ...]] = Numbering()
        self.links(())
        self._fixed_parts: Numbering[Record] = Numbering()
        self._fresh: dict[Record, Array] = {}
        self._edge: dict[int, Lookup] = {}
        self._forget: dict[Record, Lookup] = {}
        self._fixed_part_of: Array = np.zeros(0, np.int32)
        #: left record, right record -> record
        self.join = Lookup(self._join, 1)
        #: left globals, right globals -> globals
        self.join_globals = Lookup(self._join_globals, 1)
        #: globals -> 0
        self.accept = Lookup(self._accept, 1)

    def start(self) -> list[int]:
        """The first value of the globals, if there is one."""
        outcome = self.rules.start()
        return [] if isinstance(outcome, Rejection) else [self.globals(outcome.globals)]

    def fresh(self, inputs: Record) -> Array:
        """The ways to introduce a vertex: a line of records, then one for each partition."""
        if inputs not in self._fresh:
            outcomes = [self.rules.introduce(inputs + guess) for guess in self.rules.vertex_guesses]
            records = [outcome.records[0] for outcome in outcomes if isinstance(outcome, Outcome)]
            ways = [(self.records(record), *self.rules.memberships(record)) for record in records]
            shape = len(ways), 1 + len(self.rules.partitions)
            self._fresh[inputs] = np.array(ways, np.int32).reshape(shape).T
        return self._fresh[inputs]

    def fixed_parts(self) -> Array:
        """For each record, a number for its inputs and guesses, on which a join's sides agree."""
        if new := self.records.items[len(self._fixed_part_of) :]:
            parts = [self._fixed_parts(record[: self.rules.vertices.fixed]) for record in new]
            self._fixed_part_of = np.append(self._fixed_part_of, np.array(parts, np.int32))
        return self._fixed_part_of

    def edge(self, e: int) -> Lookup:
        """u, v, globals -> charge, u, v, globals, links"""
        if e not in self._edge:
            count = len(self.rules.edges.numbers) + 2 * len(self.rules.vertices.numbers)
            numbers = [Symbol(index) for index in range(count)]
            records, edge = self.records.items, self.edge_records.items[e]

            def run(u: int, v: int, gathered: int) -> Sequence[int] | None:
                outcome = self.rules.edge(
                    records[u], records[v], edge, self.globals.items[gathered], numbers
                )
                if isinstance(outcome, Rejection):
                    return None
                return (*self._numbered(outcome), self.links(outcome.links))

            self._edge[e] = Lookup(run, 5)
        return self._edge[e]

    def forget(self, late: Record) -> Lookup:
        """v, globals -> charge, globals"""
        if late not in self._forget:
            numbers = [Symbol(index) for index in range(len(self.rules.vertices.numbers))]

            def run(v: int, gathered: int) -> Sequence[int] | None:
                outcome = self.rules.forget(
                    self.records.items[v], late, self.globals.items[gathered], numbers
                )
                return None if isinstance(outcome, Rejection) else self._numbered(outcome)

            self._forget[late] = Lookup(run, 2)
        return self._forget[late]

    def _numbered(self, outcome: Outcome) -> Sequence[int]:
        charge = self.charges((outcome.cost, outcome.factor))
        return charge, *map(self.records, outcome.records), self.globals(outcome.globals)

    def _join(self, left: int, right: int) -> Sequence[int] | None:
        outcome = self.rules.join(self.records.items[left], self.records.items[right])
        return None if isinstance(outcome, Rejection) else [self.records(outcome.records[0])]

    def _join_globals(self, left: int, right: int) -> Sequence[int] | None:
        outcome = self.rules.join_globals(self.globals.items[left], self.globals.items[right])
        return None if isinstance(outcome, Rejection) else [self.globals(outcome.globals)]

    def _accept(self, gathered: int) -> Sequence[int] | None:
        outcome = self.rules.accept(self.globals.items[gathered])
        return None if isinstance(outcome, Rejection) else [0]
