"""Supports, which list a table's partial solutions, and stages, which lead from one to the next."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from dyntw.tables.room import LARGE_ROWS, ledger

Array = NDArray[Any]

# Below this many rows an index is stored at full width, which NumPy gathers with directly.
_SMALL = 1 << 14


class Support:
    """A matrix of small integers. `columns[c][r]` is column c of partial solution r.

    Supports are interned and their rows sorted, so equal supports are one object.
    """

    __slots__ = ("__weakref__", "columns", "rows")

    def __init__(self, columns: Array) -> None:
        self.columns = columns
        self.rows: int = columns.shape[1]


class Charge(NamedTuple):
    """What a rule charges: row r pays `tariff.terms[entry[r]]`, a pair of terms (cost, factor)."""

    tariff: "Tariff"
    entry: Array


@dataclass(eq=False, slots=True)
class Tariff:
    terms: tuple[tuple[Any, Any], ...]


@dataclass(eq=False, slots=True)
class Stage:
    """Candidate r extends row `left[r]` (and `right[r]`, in a join) and pays the charges.

    The candidates from `starts[i]` up to `starts[i + 1]` make row i of `support`; `starts` is None
    where each makes a row of its own.
    """

    support: Support
    left: Array
    right: Array | None
    starts: Array | None
    #: At most this many candidates make one row.
    fan_in: int
    charges: tuple[Charge, ...] = ()
    #: For each candidate, the number of the record whose guesses the step settles.
    settled: Array | None = None

    def candidates(self, row: int) -> slice:
        if self.starts is None:
            return slice(row, row + 1)
        end = self.starts[row + 1] if row + 1 < len(self.starts) else len(self.left)
        return slice(int(self.starts[row]), int(end))

    def sizes(self) -> Array:
        """How many candidates make each row."""
        if self.starts is None:
            return np.ones(len(self.left), np.intp)
        return group_sizes(self.starts, len(self.left))

    @property
    def nbytes(self) -> int:
        size = 800 + self.support.columns.nbytes
        size += self.left.nbytes * (1 + (self.right is not None) + len(self.charges))
        size += 0 if self.starts is None else self.starts.nbytes
        return size + (0 if self.settled is None else self.settled.nbytes)


class Supports:
    """Interns supports, for as long as a table or a cached stage uses them."""

    def __init__(self) -> None:
        self._known: WeakValueDictionary[tuple[Any, ...], Support] = WeakValueDictionary()

    def group(
        self, columns: Array, left: Array, right: Array | None = None, bound: int | None = None
    ) -> tuple[Stage, Array]:
        """Merge equal candidates. Also gives the order in which the stage lists them.

        `bound`, above every entry, saves looking for the highest.
        """
        count = columns.shape[1]
        if bound is None or bound > 256:
            bound = int(columns.max(initial=0)) + 1
        keys = pack(columns, bound)
        order = keys.argsort(kind="stable")
        keys = keys.take(order)
        first = np.empty(count, bool)
        first[:1] = True
        np.not_equal(keys[1:], keys[:-1], out=first[1:])
        starts = first.nonzero()[0]
        merges = len(starts) < count
        distinct = columns.take(order.take(starts) if merges else order, 1)
        stage = Stage(
            self.intern(distinct.astype(np.min_scalar_type(bound - 1), copy=False)),
            narrow(left.take(order)),
            None if right is None else narrow(right.take(order)),
            narrow(starts) if merges else None,
            count - len(starts) + 1,
        )
        return stage, order

    def intern(self, columns: Array) -> Support:
        """The rows must be distinct and sorted, and of the type that `group` gives them."""
        content = columns.tobytes()
        key = columns.shape, content
        support = self._known.get(key)
        if support is None:
            # The matrix shares the key's bytes.
            shared: Array = np.ndarray(columns.shape, columns.dtype, content)
            support = self._known[key] = Support(shared)
            if support.rows >= LARGE_ROWS:
                ledger.enter(support, len(content))
        return support


def pack(columns: Array, bound: int | None = None) -> Array:
    """One integer for each row, ordered as the rows are. `bound` is above every entry."""
    # One product is quickest for few rows; for many, it would copy the matrix at 64 bits.
    if columns.shape[1] < _SMALL:
        weights = _weights(bound or int(columns.max(initial=0)) + 1, len(columns))
        if weights is not None:
            keys: Array = weights.dot(columns)
            return keys
    highest = columns.max(axis=1, initial=0).tolist()
    keys = np.zeros(columns.shape[1], np.int64)
    span = 1
    for column, high in zip(columns, highest, strict=True):
        if not high:
            continue
        if span * (high + 1) >= 1 << 63:
            distinct, keys = np.unique(keys, return_inverse=True)
            span = len(distinct)
        keys *= high + 1
        keys += column
        span *= high + 1
    return keys


@lru_cache(1 << 10)
def _weights(base: int, digits: int) -> Array | None:
    """None where the keys would not fit in 64 bits."""
    return base ** np.arange(digits, dtype=np.int64)[::-1] if base**digits < 1 << 63 else None


def holds(array: Array, least: int) -> bool:
    """Whether the array has this value, below which it has none. `min` takes longer to call."""
    return bool(array.size) and array.item(array.argmin()) == least


def group_sizes(starts: Array, total: int) -> Array:
    sizes = np.empty(len(starts), np.intp)
    np.subtract(starts[1:], starts[:-1], out=sizes[:-1])
    sizes[-1:] = total - starts[-1:]
    return sizes


def expand(firsts: Array, counts: Array) -> tuple[Array, Array]:
    """Every pair (i, j) with firsts[i] <= j < firsts[i] + counts[i], as two vectors."""
    outer = np.arange(len(counts)).repeat(counts)
    inner = np.arange(len(outer)) + (firsts - counts.cumsum() + counts).take(outer)
    return outer, inner


def narrow(index: Array) -> Array:
    """An index vector in the type in which it is stored."""
    return index.astype(np.intp if len(index) < _SMALL else np.int32, copy=False)
