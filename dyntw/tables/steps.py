"""What introduce, edge, forget and join do to a support, whatever the weights.

A support's columns are: the globals; for each partition, whether its one block is finished; the
state of each formula's automaton; then for each vertex, its record and its block in each partition.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from dyntw.monitors.recognizer import FALSE, Memo
from dyntw.tables import partitions, watching
from dyntw.tables.lookups import REJECTED, Lookups
from dyntw.tables.room import check_room
from dyntw.tables.rules import Record, Rules
from dyntw.tables.supports import (
    Array,
    Charge,
    Stage,
    Support,
    Supports,
    Tariff,
    expand,
    holds,
    narrow,
    pack,
)

#: A join with more pairs of rows than this runs in slices of this size.
SLICE = 1 << 19
# Up to here, comparing every key with every other is quicker than sorting them.
_FEW_PAIRS = 1 << 14
_NO_OUTCOMES = np.zeros((5, 0), np.int32)


class Steps:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.lookups = Lookups(rules)
        self.supports = Supports()
        self.stride = 1 + len(rules.partitions)
        self.head = self.stride + len(rules.monitors)
        #: The columns of the formulas' states.
        self.watched = slice(self.stride, self.head)
        self._tariffs: dict[tuple[int, ...], Tariff] = {}
        states = [monitor.start for monitor in rules.monitors]
        start = [] if FALSE in states else self.lookups.start()
        columns = np.zeros((self.head, len(start)), np.int32)
        columns[0] = start
        columns[self.watched] = np.array(states)[:, None]
        #: The support of the empty graph.
        self.empty = self.supports.group(columns, np.arange(len(start)))[0].support

    def introduce(self, support: Support, inputs: Record) -> Stage:
        fresh = self.lookups.fresh(inputs)
        ways = fresh.shape[1]
        check_room(support.rows * ways, len(support.columns) + self.stride)
        old = len(support.columns)
        columns = np.empty((old + self.stride, support.rows, ways), self._type())
        columns[:old] = support.columns[:, :, None]
        columns[old:] = fresh[:, None, :]
        columns = columns.reshape(len(columns), support.rows * ways)
        position, records = self._positions(support), self.lookups.records.items
        columns[old + 1 :] *= position + 1
        alive = self._watch(
            columns,
            self._connectable(columns),
            [columns[old]],
            lambda monitor, v: monitor.introduce(position, records[v]),
        )
        return self._finish(columns, alive, np.arange(support.rows).repeat(ways))

    def edge(self, support: Support, u: int, v: int, inputs: Record) -> Stage:
        old = support.columns
        at_u, at_v = self._record(u), self._record(v)
        edges = [self.lookups.edge_records(inputs + guess) for guess in self.rules.edge_guesses]
        check_room(support.rows * len(edges), len(old) + 7)
        outputs = [self.lookups.edge(e)(old[at_u], old[at_v], old[0]) for e in edges]
        outcomes = outputs[0] if len(outputs) == 1 else np.hstack([_NO_OUTCOMES, *outputs])
        allowed = source = (outcomes[0] != REJECTED).nonzero()[0]
        taken = None
        if self.rules.edges.guesses or self.rules.monitors:
            guess, source = np.divmod(allowed, max(support.rows, 1))
            taken = np.array(edges, np.int32)[guess]
        columns = old.take(source, 1).astype(self._type(), copy=False)
        charges, columns[at_u], columns[at_v], columns[0], links = outcomes.take(allowed, 1)
        alive = self._link(columns, u, v, links) if self.rules.partitions else None
        records, edge_records = self.lookups.records.items, self.lookups.edge_records.items
        alive = self._watch(
            columns,
            alive,
            [columns[at_u], columns[at_v], taken],
            lambda monitor, a, b, e: monitor.edge(u, v, records[a], records[b], edge_records[e]),
        )
        settled = taken if self.rules.edges.guesses else None
        return self._finish(columns, alive, source, charges=charges, settled=settled)

    def forget(self, support: Support, v: int, late: Record) -> Stage:
        at = self._record(v)
        settled = support.columns[at]
        charges, gathered = self.lookups.forget(late)(settled, support.columns[0])
        columns = support.columns.astype(self._type())
        columns[0] = gathered
        for index, partition in enumerate(self.rules.partitions):
            ends = partitions.leave(self._blocks(columns, index), v)
            if partition.connected:
                columns[1 + index] |= ends
        columns = np.concatenate((columns[:at], columns[at + self.stride :]))
        records = self.lookups.records.items
        alive = self._watch(
            columns,
            _both(charges != REJECTED, self._connectable(columns)),
            [settled],
            lambda monitor, record: monitor.forget(v, records[record]),
        )
        source = np.arange(support.rows)
        return self._finish(columns, alive, source, charges=charges, settled=settled)

    def accept(self, support: Support) -> Stage:
        """Merge the rows that the program accepts into one."""
        (verdicts,) = self.lookups.accept(support.columns[0])
        alive = verdicts != REJECTED
        for monitor, states in zip(self.rules.monitors, support.columns[self.watched], strict=True):
            alive &= np.array([monitor.holds(state) for state in states.tolist()], bool)
        return self._finish(np.zeros((1, support.rows), np.uint8), alive, np.arange(support.rows))

    def join(self, left: Support, right: Support, places: tuple[int, ...]) -> "Stage | SlicedJoin":
        """Position p of the right side is `places[p]` of the result, which extends the left."""
        keys = self._matching_keys(left, right, places)
        if left.rows * right.rows <= min(_FEW_PAIRS, SLICE):
            return self.join_pairs(left, right, places, *np.equal.outer(*keys).nonzero())
        join = SlicedJoin(self, left, right, places, *keys)
        return join if join.pairs > SLICE else next(join.slices())

    def _matching_keys(
        self, left: Support, right: Support, places: tuple[int, ...]
    ) -> tuple[Array, Array]:
        """Two rows can be joined only if their keys, made of the shared guesses, are equal."""
        own, other, _ = _join_lines(self.head, self.stride, self._positions(left), places)
        records = np.concatenate((left.columns.take(own, 0), right.columns.take(other, 0)), axis=1)
        fixed_parts = self.lookups.fixed_parts()
        keys = pack(fixed_parts.take(records), len(fixed_parts))
        return keys[: left.rows], keys[left.rows :]

    def join_pairs(
        self, left: Support, right: Support, places: tuple[int, ...], lefts: Array, rights: Array
    ) -> Stage:
        """The stage that joins row `lefts[i]` with row `rights[i]`, for every i."""
        count = self._positions(left)
        own, other, fresh = _join_lines(self.head, self.stride, count, places)
        ones, others = left.columns.take(lefts, 1), right.columns.take(rights, 1)
        written: list[tuple[Any, Array]] = []
        if len(own) and self.rules.vertices.states:
            written.append((own, self.lookups.join(ones.take(own, 0), others.take(other, 0))[0]))
        if self.rules.globals.states:
            written.append(([0], self.lookups.join_globals(ones[0], others[0])))
        columns = np.empty((self._record(count + len(fresh)), len(lefts)), self._type())
        columns[: len(ones)] = ones
        if len(fresh):
            columns[len(ones) :: self.stride] = others.take(fresh, 0)
        alive = None
        for lines, values in written:
            columns[lines] = values
            if holds(values, REJECTED):
                alive = _both(alive, values.min(axis=0) != REJECTED)
        if alive is not None:
            kept = alive.nonzero()[0]
            columns, others = columns.take(kept, 1), others.take(kept, 1)
            lefts, rights = lefts.take(kept), rights.take(kept)
        fits = None
        if self.rules.partitions:
            fits = self._overlay(columns, count, others, places)
        if monitors := self.rules.monitors:
            states = columns[self.watched], others[self.watched]
            fits = _both(fits, watching.join(monitors, *states, count, places))
        return self._finish(columns, fits, lefts, rights)

    def _watch(
        self, columns: Array, alive: Array | None, keys: list[Any], stepper: Callable[..., Memo]
    ) -> Array | None:
        """Step the formulas' automata, and add the rows that they reject to the dead."""
        if not self.rules.monitors:
            return alive
        states = columns[self.watched]
        if alive is not None:
            states[:, ~alive] = FALSE
        return watching.advance(self.rules.monitors, states, keys, stepper)

    def _link(self, columns: Array, u: int, v: int, links: Array) -> Array:
        alive = np.ones(columns.shape[1], bool)
        for index, partition in enumerate(self.rules.partitions):
            times = np.array([item.count(index) for item in self.lookups.links.items]).take(links)
            blocks = self._blocks(columns, index)
            fits = (blocks[u] != 0) & (blocks[v] != 0)
            if partition.acyclic:
                fits &= (blocks[u] != blocks[v]) & (times == 1)
            alive &= fits | (times == 0)
            partitions.link(blocks, blocks[u], np.where(fits & (times > 0), blocks[v], blocks[u]))
        return alive

    def _overlay(
        self, columns: Array, count: int, others: Array, places: tuple[int, ...]
    ) -> Array | None:
        alive = np.ones(columns.shape[1], bool)
        for index, partition in enumerate(self.rules.partitions):
            blocks, other_blocks = self._blocks(columns, index), self._blocks(others, index)
            for position, place in enumerate(places):
                if place >= count:
                    blocks[place] = (other_blocks[position] != 0) * (place + 1)
            cyclic = partitions.overlay(blocks, other_blocks, places)
            if partition.acyclic:
                alive &= ~cyclic
            alive &= (columns[1 + index] & others[1 + index]) == 0
            columns[1 + index] |= others[1 + index]
        return _both(alive, self._connectable(columns))

    def _connectable(self, columns: Array) -> Array | None:
        """Once a connected partition's block is finished, no other vertex may take part."""
        alive = None
        for index, partition in enumerate(self.rules.partitions):
            if partition.connected:
                fine = (columns[1 + index] == 0) | ~self._blocks(columns, index).any(axis=0)
                alive = _both(alive, fine)
        return alive

    def _finish(
        self,
        columns: Array,
        alive: Array | None,
        lefts: Array,
        rights: Array | None = None,
        *,
        charges: Array | None = None,
        settled: Array | None = None,
    ) -> Stage:
        kept = None if alive is None else alive.nonzero()[0]
        if kept is not None:
            columns, lefts = columns.take(kept, 1), lefts.take(kept)
            rights = None if rights is None else rights.take(kept)
        bound = None if self.rules.monitors else max(self._numbers_in_use(), len(columns))
        stage, order = self.supports.group(columns, lefts, rights, bound)
        if kept is not None:
            order = kept.take(order)
        if settled is not None:
            stage.settled = settled.take(order)
        if charges is not None and np.count_nonzero(charges := charges.take(order)):
            stage.charges = (self._charge(charges),)
        return stage

    def _charge(self, charges: Array) -> Charge:
        used = np.bincount(charges).nonzero()[0]
        key = tuple(used.tolist())
        if key not in self._tariffs:
            self._tariffs[key] = Tariff(tuple(self.lookups.charges.items[item] for item in key))
        return Charge(self._tariffs[key], narrow(used.searchsorted(charges)))

    def _type(self) -> type[np.integer]:
        """A type for the columns that holds every number given out so far."""
        is_small = self._numbers_in_use() < 1 << 15 and not self.rules.monitors
        return np.int16 if is_small else np.int32

    def _numbers_in_use(self) -> int:
        return max(len(self.lookups.records.items), len(self.lookups.globals.items))

    def _record(self, position: int) -> int:
        return self.head + position * self.stride

    def _positions(self, support: Support) -> int:
        return (len(support.columns) - self.head) // self.stride

    def _blocks(self, columns: Array, partition: int) -> Array:
        return columns[self.head + 1 + partition :: self.stride]


@lru_cache(1 << 12)
def _join_lines(head: int, stride: int, count: int, places: tuple[int, ...]) -> tuple[Array, ...]:
    """The lines of the shared records on the left and on the right, and of the right's others."""
    own = [place for place in places if place < count]
    other = [position for position, place in enumerate(places) if place < count]
    fresh = sorted(set(range(len(places))).difference(other), key=places.__getitem__)
    return tuple(head + stride * np.array(some, np.intp) for some in (own, other, fresh))


def _both(one: Array | None, other: Array | None) -> Array | None:
    """Masks of the rows alive, where None stands for all."""
    return other if one is None else one if other is None else one & other


class SlicedJoin:
    """A join whose pairs of rows are made a slice at a time. Rows are matched by sorting."""

    def __init__(
        self,
        steps: Steps,
        left: Support,
        right: Support,
        places: tuple[int, ...],
        left_keys: Array,
        right_keys: Array,
    ) -> None:
        self._steps, self._sides = steps, (left, right, places)
        # With the left rows in key order too, candidates that merge tend to share a slice.
        self._lefts = left_keys.argsort(kind="stable")
        self._rights = right_keys.argsort(kind="stable")
        left_keys, right_keys = left_keys.take(self._lefts), right_keys.take(self._rights)
        self._firsts = right_keys.searchsorted(left_keys, "left")
        self._counts = right_keys.searchsorted(left_keys, "right") - self._firsts
        self.pairs = int(self._counts.sum())

    def slices(self) -> Iterator[Stage]:
        cuts = self._counts.cumsum().searchsorted(np.arange(SLICE, self.pairs, SLICE)).tolist()
        for start, end in pairwise([0, *cuts, len(self._counts)]):
            outer, inner = expand(self._firsts[start:end], self._counts[start:end])
            lefts, rights = self._lefts[start:end].take(outer), self._rights.take(inner)
            yield self._steps.join_pairs(*self._sides, lefts, rights)
