"""From a row of a node's table back to the guesses and the children's rows behind it.

The solutions behind a row are numbered from 0 in the order of the stages' candidates, so one
procedure finds a witness (number 0), lists solutions (each number) and samples (a random one).
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from dyntw.tables.arrays import ArrayTables, Move, Table
from dyntw.tables.rules import Record
from dyntw.tables.semirings import Part, Semiring
from dyntw.tables.shapes import ACCEPT, EDGE, Shape
from dyntw.tables.steps import SlicedJoin
from dyntw.tables.supports import Stage


class Choice(NamedTuple):
    """One of the partial solutions behind a row."""

    row: int
    rank: int


class Settled(NamedTuple):
    """The record of a vertex as it is forgotten, or of an edge."""

    element: Any
    is_edge: bool
    record: Record


class Trace(NamedTuple):
    left: Choice
    right: Choice | None
    settled: list[Settled]


class Derivation:
    """How one table came from its children's."""

    def __init__(
        self,
        tables: ArrayTables,
        shape: Shape,
        elements: Sequence[Any],
        left: Table,
        right: Table | None,
    ) -> None:
        self._tables = tables
        self.moves: list[Move] = []
        self.support, self.values = tables.run_stages(shape, elements, left, right, self.moves)

    @classmethod
    def of_node(
        cls,
        tables: ArrayTables,
        bag: Sequence[Any],
        adhesion: Sequence[Any],
        edges: Sequence[Any],
        left: Table | None,
        right: Table | None,
    ) -> "Derivation":
        left = left or tables.empty
        shape, elements, _ = tables.shape(bag, adhesion, edges, left, right)
        return cls(tables, shape, elements, left, right)

    @classmethod
    def of_answer(cls, tables: ArrayTables, root: Table) -> "Derivation":
        """Its one row, if it has one, stands for all accepted solutions."""
        return cls(tables, (root.support, (ACCEPT,)), (None, None), root, None)

    def trace(self, choice: Choice) -> Trace:
        row, rank = choice
        semiring, lookups = self._tables.semiring, self._tables.planner.steps.lookups
        right, settled = None, []
        for move in reversed(self.moves):
            stage, parts = move.stage, move.parts
            if isinstance(stage, SlicedJoin):
                parts = _pairs_behind(move, stage, row)
                candidate, rank = _pick(semiring, parts, slice(0, len(parts[0][1])), rank)
            else:
                candidate, rank = _pick(semiring, parts, stage.candidates(row), rank)
                if stage.settled is not None:
                    is_edge = move.operation[0] == EDGE
                    records = lookups.edge_records if is_edge else lookups.records
                    record = records.items[stage.settled[candidate]]
                    settled.append(Settled(move.element, is_edge, record))
            if not isinstance(stage, Stage) or stage.right is not None:
                values, rights = parts[1]
                right_row = int(rights[candidate])
                rank, right_rank = divmod(rank, semiring.multiplicity(values, right_row))
                right = Choice(right_row, right_rank)
            row = int(parts[0][1][candidate])
        return Trace(Choice(row, rank), right, settled)


def _pick(semiring: Semiring, parts: list[Part], group: slice, rank: int) -> tuple[int, int]:
    """The candidate that holds a row's solution of this rank, and its rank there."""
    if group.stop - group.start == 1:
        return group.start, rank
    ways = semiring.ways([(vector, gather[group]) for vector, gather in parts])
    for candidate, count in enumerate(ways, group.start):
        if rank < count:
            return candidate, rank
        rank -= count
    raise AssertionError("a row has fewer solutions than it counts")


def _pairs_behind(move: Move, join: SlicedJoin, row: int) -> list[Part]:
    """A sliced join keeps no plan, so its slices are made again and searched for the row."""
    wanted = move.support.columns[:, row, None]
    lefts, rights = [], []
    for stage in join.slices():
        assert stage.right is not None
        for found in (stage.support.columns == wanted).all(axis=0).nonzero()[0]:
            lefts.append(stage.left[stage.candidates(found)])
            rights.append(stage.right[stage.candidates(found)])
    (left, _), (right, _) = move.parts
    return [(left, np.concatenate(lefts)), (right, np.concatenate(rights))]
