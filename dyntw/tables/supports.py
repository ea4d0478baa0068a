"""Supports, which list a table's partial solutions, and stages, which lead from one to the next."""

from collections.abc import Sequence
from dataclasses import dataclass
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
    #: The most candidates that make one row.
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
        arrays = [self.left, self.right, self.starts, self.settled, self.support.columns]
        arrays += [charge.entry for charge in self.charges]
        return sum(array.nbytes + 150 for array in arrays if array is not None)


class Supports:
    """Interns supports, for as long as a table or a cached stage uses them."""

    def __init__(self) -> None:
        self._known: WeakValueDictionary[tuple[Any, ...], Support] = WeakValueDictionary()

    def group(self, columns: Array, left: Array, right: Array | None = None) -> tuple[Stage, Array]:
        """Merge equal candidates. Also gives the order in which the stage lists them."""
        count = columns.shape[1]
        highest = columns.max(axis=1, initial=0).tolist()
        keys = pack(columns, highest)
        order = keys.argsort(kind="stable")
        keys = keys.take(order)
        first = np.ones(count, bool)
        np.not_equal(keys[1:], keys[:-1], out=first[1:])
        starts = first.nonzero()[0]
        distinct = columns.take(order.take(starts), axis=1)
        merges = len(starts) < count
        stage = Stage(
            self._intern(distinct.astype(np.min_scalar_type(max(highest)), copy=False)),
            narrow(left.take(order)),
            None if right is None else narrow(right.take(order)),
            narrow(starts) if merges else None,
            int(group_sizes(starts, count).max()) if merges else 1,
        )
        return stage, order

    def _intern(self, columns: Array) -> Support:
        content = columns.tobytes()
        key = columns.shape, content
        support = self._known.get(key)
        if support is None:
            # The matrix shares the key's bytes.
            shared = np.frombuffer(content, columns.dtype).reshape(columns.shape)
            support = self._known[key] = Support(shared)
            if support.rows >= LARGE_ROWS:
                ledger.enter(support, len(content))
        return support


def pack(columns: Array, highest: Sequence[int]) -> Array:
    """One integer for each row, ordered as the rows are."""
    weights, span = [], 1
    for high in reversed(highest):
        weights.append(span)
        span *= high + 1
    # One product is quickest for few rows; for many, it would copy the matrix at 64 bits.
    if span < 1 << 63 and columns.shape[1] < _SMALL:
        return np.asarray(np.array(weights[::-1], np.int64) @ columns)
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
