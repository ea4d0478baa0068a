"""What introduce, edge, forget and join do to a support, whatever the weights.

A support's columns are: the globals; for each partition, whether its one block is finished; the
state of each formula's automaton; then for each vertex, its record and its block in each partition.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise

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
    narrow,
    pack,
)

#: A join with more pairs of rows than this runs in slices of this size.
SLICE = 1 << 19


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
        outcomes = np.concatenate(outputs, axis=1) if outputs else np.zeros((5, 0), np.int32)
        allowed = (outcomes[0] != REJECTED).nonzero()[0]
        guess, source = np.divmod(allowed, max(support.rows, 1))
        columns = old.take(source, axis=1).astype(self._type(), copy=False)
        charges, columns[at_u], columns[at_v], columns[0], links = outcomes.take(allowed, axis=1)
        alive = self._link(columns, u, v, links) if self.rules.partitions else None
        taken = np.array(edges, np.int32)[guess]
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
        join = SlicedJoin(self, left, right, places)
        return join if join.pairs > SLICE else next(join.slices())

    def matching_keys(
        self, left: Support, right: Support, places: tuple[int, ...]
    ) -> tuple[Array, Array]:
        """Two rows can be joined only if their keys, made of the shared guesses, are equal."""
        count = self._positions(left)
        shared = [(place, position) for position, place in enumerate(places) if place < count]
        records = np.concatenate(
            (
                left.columns[[self._record(place) for place, _ in shared]],
                right.columns[[self._record(position) for _, position in shared]],
            ),
            axis=1,
        )
        fixed = self.lookups.fixed_part(records.ravel()).reshape(records.shape)
        keys = pack(fixed, fixed.max(axis=1, initial=0).tolist())
        return keys[: left.rows], keys[left.rows :]

    def join_pairs(
        self, left: Support, right: Support, places: tuple[int, ...], lefts: Array, rights: Array
    ) -> Stage:
        """The stage that joins row `lefts[i]` with row `rights[i]`, for every i."""
        count = self._positions(left)
        alive = np.ones(len(lefts), bool)
        records = right.columns[self.head :: self.stride].take(rights, axis=1)
        written = {self._record(place): records[p] for p, place in enumerate(places)}
        shared = [position for position, place in enumerate(places) if place < count]
        if shared and self.rules.vertices.states:
            lines = [self._record(places[position]) for position in shared]
            own = left.columns[lines].take(lefts, axis=1)
            joined = self.lookups.join(own.ravel(), records[shared].ravel()).reshape(own.shape)
            alive = joined.min(axis=0) != REJECTED
            written.update(zip(lines, joined, strict=True))
        if self.rules.globals.states:
            (written[0],) = self.lookups.join_globals(
                left.columns[0].take(lefts), right.columns[0].take(rights)
            )
            alive &= written[0] != REJECTED
        kept = alive.nonzero()[0]
        lefts, rights = lefts.take(kept), rights.take(kept)
        positions = max(count, max(places, default=-1) + 1)
        columns = np.empty((self._record(positions), len(kept)), self._type())
        columns[: len(left.columns)] = left.columns.take(lefts, axis=1)
        for at, values in written.items():
            columns[at] = values.take(kept)
        fits = None
        if self.rules.partitions:
            fits = self._overlay(columns, count, right.columns.take(rights, axis=1), places)
        if monitors := self.rules.monitors:
            others = right.columns[self.watched].take(rights, axis=1)
            fits = _both(
                fits, watching.join(monitors, columns[self.watched], others, count, places)
            )
        return self._finish(columns, fits, lefts, rights)

    def _watch(
        self, columns: Array, alive: Array | None, keys: list[Array], stepper: Callable[..., Memo]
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
        kept = None if alive is None or alive.all() else alive.nonzero()[0]
        if kept is not None:
            columns, lefts = columns.take(kept, axis=1), lefts.take(kept)
            rights = None if rights is None else rights.take(kept)
        stage, order = self.supports.group(columns, lefts, rights)
        if kept is not None:
            order = kept.take(order)
        if settled is not None:
            stage.settled = settled.take(order)
        if charges is not None and (charges := charges.take(order)).any():
            stage.charges = (self._charge(charges),)
        return stage

    def _charge(self, charges: Array) -> Charge:
        used = np.bincount(charges) > 0
        key = tuple(used.nonzero()[0].tolist())
        if key not in self._tariffs:
            self._tariffs[key] = Tariff(tuple(self.lookups.charges.items[item] for item in key))
        return Charge(self._tariffs[key], narrow((used.cumsum() - 1).take(charges)))

    def _type(self) -> type[np.integer]:
        """A type for the columns that holds every number given out so far."""
        highest = max(len(self.lookups.records.items), len(self.lookups.globals.items))
        return np.int16 if highest < 1 << 15 and not self.rules.monitors else np.int32

    def _record(self, position: int) -> int:
        return self.head + position * self.stride

    def _positions(self, support: Support) -> int:
        return (len(support.columns) - self.head) // self.stride

    def _blocks(self, columns: Array, partition: int) -> Array:
        return columns[self.head + 1 + partition :: self.stride]


def _both(one: Array | None, other: Array | None) -> Array | None:
    """Masks of the rows alive, where None stands for all."""
    return other if one is None else one if other is None else one & other


class SlicedJoin:
    """A join whose pairs of rows are made a slice at a time. Rows are matched by sorting."""

    def __init__(self, steps: Steps, left: Support, right: Support, places: tuple[int, ...]):
        self._steps, self._sides = steps, (left, right, places)
        left_keys, right_keys = steps.matching_keys(left, right, places)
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
