"""The values beside a support: optimal costs, counts, both, or nothing.

A vector is a tuple that starts with an array. It also carries enough about its size to move to a
wider type before anything overflows, so most nodes use machine numbers and every result is right.
"""

import decimal
import math
import sys
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol

import numpy as np

from dyntw.errors import InputError
from dyntw.tables.goals import Goal
from dyntw.tables.numbers import Exact, evaluate
from dyntw.tables.supports import Array, Tariff, group_sizes

Vector = Any
#: A vector, and which of its entries each candidate takes.
Part = tuple[Vector, Array]


class Semiring(Protocol):
    #: The vector of the empty graph.
    one: Vector
    #: The answer where there is no solution.
    nothing: Any

    def charge(self, tariff: Tariff, numbers: Sequence[Exact]) -> Vector | None:
        """The tariff's entries for these inputs; None if they change nothing."""

    def combine(self, parts: Sequence[Part], starts: Array | None, fan_in: int) -> Vector:
        """Multiply the parts for each candidate, then add up each group of candidates."""

    def concatenate(self, vectors: Sequence[Vector]) -> Vector:
        """The vectors of the slices of one join, end to end."""

    def value(self, vector: Vector, row: int) -> Any: ...

    def difference(self, old: Vector, new: Vector) -> Exact | None:
        """The cost that turns every entry of one vector into the other's, if there is one."""
        return None

    def shifted(self, vector: Vector, shift: Exact) -> Vector:
        """The vector with a cost added to every entry; None if its entries are rounded."""
        return None

    def by_merit(self, vector: Vector, rows: int) -> Array:
        """The rows, best first."""
        return np.arange(rows)

    def ways(self, parts: Sequence[Part]) -> list[int]:
        """For the candidates of one row, how many wanted solutions each leads to.

        A semiring that does not count gives 1 for some and 0 for none.
        """

    def multiplicity(self, vector: Vector, row: int) -> int:
        """What `ways` adds up to for this row."""


class Existence(Semiring):
    """A row's presence says it all."""

    one: Vector = None
    nothing: Any = False

    def charge(self, tariff: Tariff, numbers: Sequence[Exact]) -> None:
        return None

    def combine(self, parts: Sequence[Part], starts: Array | None, fan_in: int) -> Vector:
        return None

    def concatenate(self, vectors: Sequence[Vector]) -> Vector:
        return None

    def value(self, vector: Vector, row: int) -> Any:
        return True

    def difference(self, old: Vector, new: Vector) -> int:
        return 0

    def ways(self, parts: Sequence[Part]) -> list[int]:
        return [1] * len(parts[0][1])

    def multiplicity(self, vector: Vector, row: int) -> int:
        return 1


_INT32, _INT64 = 1 << 31, 1 << 63
#: Costs are whole multiples of 1/scale up to this scale. Scale 0 stands for floats.
LARGEST_SCALE = 10**24


class Optimum(Semiring):
    """Vectors are (costs times scale, a bound on their size, scale, a cost that all share)."""

    one: Vector = np.zeros(1, np.int32), 0, 1, 0
    nothing: Any = None

    def __init__(self, largest: bool) -> None:
        self._largest = largest
        self._best = (np.maximum if largest else np.minimum).reduceat

    def charge(self, tariff: Tariff, numbers: Sequence[Exact]) -> Vector | None:
        costs = [evaluate(cost, numbers) for cost, _ in tariff.terms]
        if not any(costs):
            return None
        scale = math.lcm(*[cost.denominator for cost in costs])
        scaled = [int(cost * scale) for cost in costs]
        bound = max(map(abs, scaled))
        vector: Vector = np.array(scaled, _type_for(bound)), bound, scale, 0
        return vector if scale <= LARGEST_SCALE else _rescaled(vector, 0)

    def combine(self, parts: Sequence[Part], starts: Array | None, fan_in: int) -> Vector:
        (costs, bound, scale, shared), gather = parts[0]
        total = costs[gather]
        for (costs, size, own_scale, own_shared), gather in parts[1:]:
            if own_scale != scale:
                return self.combine(_aligned_parts(parts), starts, fan_in)
            bound += size
            shared += own_shared
            if bound >= _INT32:
                total = total.astype(_type_for(bound), copy=False)
            total += costs[gather]
        return total if starts is None else self._best(total, starts), bound, scale, shared

    def concatenate(self, vectors: Sequence[Vector]) -> Vector:
        arrays, bounds, scales, shared = zip(*_aligned(vectors), strict=True)
        return np.concatenate(arrays), max(bounds), scales[0], shared[0]

    def difference(self, old: Vector, new: Vector) -> Exact | None:
        scale = new[2]
        if old[2] != scale or not scale or old[1] + new[1] >= _INT64:
            return None
        before, after = old[0], new[0]
        gap = after.item(0) - before.item(0)
        # Most tables that differ show it in their last row, and most that do not have no gap.
        if after.item(-1) - before.item(-1) != gap:
            return None
        if len(before) > 2:
            if gap or before.dtype != after.dtype:
                before, after = before + np.int64(gap), after.astype(np.int64)
            if before.tobytes() != after.tobytes():
                return None
        shift: Exact = (gap if scale == 1 else Fraction(gap, scale)) + new[3] - old[3]
        return shift

    def shifted(self, vector: Vector, shift: Exact) -> Vector:
        costs, bound, scale, shared = vector
        return (costs, bound, scale, shared + shift) if scale else None

    def value(self, vector: Vector, row: int) -> Any:
        costs, _, scale, shared = vector
        if scale == 0:
            return float(costs[row]) + shared
        if scale == 1 and shared.denominator == 1:
            return int(costs.item(row)) + int(shared)
        ratio = Fraction(int(costs[row]), scale) + shared
        # Past 2^53 a float has no fractional digits to offer, and may not exist.
        return float(ratio) if abs(ratio) < 1 << 53 else _long_decimal(ratio)

    def by_merit(self, vector: Vector, rows: int) -> Array:
        return np.argsort(-vector[0] if self._largest else vector[0], kind="stable")

    def best_of(self, parts: Sequence[Part], starts: Array) -> tuple[Vector, Array]:
        """The combined vector, and which candidates reach their group's optimum."""
        total, *rest = self.combine(parts, None, 1)
        best = self._best(total, starts)
        return (best, *rest), total == best.repeat(group_sizes(starts, len(total)))

    def ways(self, parts: Sequence[Part]) -> list[int]:
        return [int(tight) for tight in self.best_of(parts, np.zeros(1, np.intp))[1]]

    def multiplicity(self, vector: Vector, row: int) -> int:
        return 1


def _type_for(bound: int) -> type:
    return np.int32 if bound < _INT32 else np.int64 if bound < _INT64 else object


def _aligned(vectors: Sequence[Vector]) -> list[Vector]:
    scale = math.lcm(*[vector[2] for vector in vectors])
    return [_rescaled(vector, scale if scale <= LARGEST_SCALE else 0) for vector in vectors]


def _aligned_parts(parts: Sequence[Part]) -> list[Part]:
    vectors, gathers = zip(*parts, strict=True)
    return list(zip(_aligned(vectors), gathers, strict=True))


def _rescaled(vector: Vector, scale: int) -> Vector:
    costs, bound, old, shared = vector
    if scale == old:
        return vector
    if scale == 0:
        if bound // old > 1e290:
            raise InputError("the costs differ too much in size to be added as floats")
        return (costs.astype(object) / old).astype(float), 0, 0, shared
    ratio = scale // old
    bound = max(bound, 1) * ratio
    return costs.astype(_type_for(bound)) * ratio, bound, scale, shared


def _long_decimal(ratio: Fraction) -> Decimal:
    context = _WIDE.copy()
    context.prec = ratio.numerator.bit_length() // 3 + 30
    return context.divide(ratio.numerator, ratio.denominator)


_SMALL_INT, _BIG_INT, _FLOAT, _DECIMAL = range(4)
# Floats reach 2^±1022. The margin is for sums that cancel.
_FLOAT_BITS = 700
_WIDE = decimal.Context(prec=28, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[])
_to_decimal = np.frompyfunc(_WIDE.create_decimal, 1, 1)


class Count(Semiring):
    """Vectors are (counts, a bound on |log2| of those that are not zero, kind of number)."""

    one: Vector = np.ones(1, np.int64), 0, _SMALL_INT
    nothing: Any = 0

    def __init__(self, weighted: bool) -> None:
        self._weighted = weighted

    def charge(self, tariff: Tariff, numbers: Sequence[Exact]) -> Vector | None:
        if not self._weighted:
            return None
        factors = [evaluate(factor, numbers) for _, factor in tariff.terms]
        if all(factor == 1 for factor in factors):
            return None
        bits = max(abs(f.numerator.bit_length() - f.denominator.bit_length()) for f in factors) + 1
        if all(factor.denominator == 1 for factor in factors):
            kind = _SMALL_INT if bits < 63 else _BIG_INT
            return np.array(list(map(int, factors)), object if kind else np.int64), bits, kind
        if bits < _FLOAT_BITS:
            return np.array(list(map(float, factors))), bits, _FLOAT
        return np.array([_WIDE.divide(f.numerator, f.denominator) for f in factors]), bits, _DECIMAL

    def combine(self, parts: Sequence[Part], starts: Array | None, fan_in: int) -> Vector:
        vectors = [vector for vector, _ in parts]
        kind = max([vector[2] for vector in vectors])
        growth = (fan_in - 1).bit_length()
        bits = growth + sum([vector[1] for vector in vectors])
        room = 63 if kind == _SMALL_INT else _FLOAT_BITS
        if kind in (_SMALL_INT, _FLOAT) and bits >= room:
            bits = growth + sum(map(_measured_bits, vectors))
            kind += bits >= room
        columns = [_as_kind(vector, kind).take(gather) for vector, gather in parts]
        if kind != _DECIMAL:
            return _sum_of_products(columns, starts), bits, kind
        with decimal.localcontext(_WIDE):
            return _sum_of_products(columns, starts), bits, kind

    def concatenate(self, vectors: Sequence[Vector]) -> Vector:
        kind = max(vector[2] for vector in vectors)
        arrays = [_as_kind(vector, kind) for vector in vectors]
        return np.concatenate(arrays), max(vector[1] for vector in vectors), kind

    def value(self, vector: Vector, row: int) -> Any:
        counts, _, kind = vector
        if kind < _FLOAT:
            return int(counts[row])
        number = float(counts[row])
        fits = sys.float_info.min <= abs(number) < math.inf or not counts[row]
        return number if fits or kind == _FLOAT else counts[row]

    def ways(self, parts: Sequence[Part]) -> list[int]:
        if self._weighted:
            return [1] * len(parts[0][1])
        return list(self.combine(parts, None, 1)[0].tolist())

    def multiplicity(self, vector: Vector, row: int) -> int:
        return 1 if self._weighted else int(vector[0][row])


def _sum_of_products(columns: list[Array], starts: Array | None) -> Array:
    total = columns[0]
    for column in columns[1:]:
        total *= column
    return total if starts is None else np.add.reduceat(total, starts)


def _measured_bits(vector: Vector) -> int:
    counts, _, kind = vector
    if kind == _FLOAT:
        return int(np.abs(np.frexp(counts)[1]).max(initial=0)) + 1
    return int(np.abs(counts).max(initial=0)).bit_length()


def _as_kind(vector: Vector, kind: int) -> Array:
    counts: Array = vector[0]
    if vector[2] == kind:
        return counts
    if kind == _DECIMAL:
        return np.asarray(_to_decimal(counts.astype(object)))
    return counts.astype(float if kind == _FLOAT else object)


_MASK: Vector = np.array([0, 1]), 0, _SMALL_INT


class CountOptimal(Semiring):
    """Vectors are (optimal costs, how many partial solutions reach them)."""

    one: Vector = Optimum.one, Count.one
    nothing: Any = None

    def __init__(self, largest: bool) -> None:
        self._optimum, self._count = Optimum(largest), Count(weighted=False)

    def charge(self, tariff: Tariff, numbers: Sequence[Exact]) -> Vector | None:
        costs = self._optimum.charge(tariff, numbers)
        return None if costs is None else (costs, None)

    def combine(self, parts: Sequence[Part], starts: Array | None, fan_in: int) -> Vector:
        costs, counts = self._split(parts)
        if starts is None:
            best = self._optimum.combine(costs, None, 1)
        else:
            best, tight = self._optimum.best_of(costs, starts)
            counts.append((_MASK, tight.astype(np.intp)))
        return best, self._count.combine(counts, starts, fan_in)

    def concatenate(self, vectors: Sequence[Vector]) -> Vector:
        costs, counts = zip(*vectors, strict=True)
        return self._optimum.concatenate(costs), self._count.concatenate(counts)

    def value(self, vector: Vector, row: int) -> Any:
        return self._optimum.value(vector[0], row), self._count.value(vector[1], row)

    def ways(self, parts: Sequence[Part]) -> list[int]:
        costs, counts = self._split(parts)
        pairs = zip(self._optimum.ways(costs), self._count.ways(counts), strict=True)
        return [tight * count for tight, count in pairs]

    def multiplicity(self, vector: Vector, row: int) -> int:
        return self._count.multiplicity(vector[1], row)

    @staticmethod
    def _split(parts: Sequence[Part]) -> tuple[list[Part], list[Part]]:
        costs = [(vector[0], gather) for vector, gather in parts]
        return costs, [(vector[1], gather) for vector, gather in parts if vector[1] is not None]


def semiring_for(goal: Goal) -> Semiring:
    if goal.name == "decide":
        return Existence()
    if goal.name == "count":
        return Count(goal.weighted)
    return CountOptimal(goal.largest) if goal.name == "count_optimal" else Optimum(goal.largest)
