"""Stages and whole-node plans, cached by shape within a budget of bytes."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from dyntw.sizes import limits
from dyntw.tables.reach import states_per_vertex
from dyntw.tables.rules import Rules
from dyntw.tables.steps import SlicedJoin, Steps
from dyntw.tables.supports import Array, Charge, Stage, Support, Tariff, expand, narrow

INTRODUCE, EDGE, FORGET, JOIN, ACCEPT = "introduce", "edge", "forget", "join", "accept"

#: A method of `Steps`, and its arguments after the support.
Operation = tuple[Any, ...]
#: The left child's support, then the operations of one node.
Shape = tuple[Any, ...]

# Fusing costs about as much as running a node this many times.
_USES_BEFORE_FUSING = 4
# Up to here a fused stage is quicker than its parts even if it has many more candidates.
_CHEAP_CANDIDATES = 2000


class Plan(NamedTuple):
    """A node's stages fused into one: a gather from each child, an addition and a `reduceat`."""

    stage: Stage
    #: The stage's charges, each after the index in the shape of the operation that makes it.
    payers: tuple[tuple[int, Tariff, Array], ...]


class Planner:
    """Shared by every run of one program with the same parameters, on any graph."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.steps = Steps(rules)
        self.plans: dict[Shape, Plan] = {}
        self.bytes = 0
        self._stages: dict[tuple[Support, Operation], Stage] = {}
        self._uses: dict[Shape, int] = {}

    @cached_property
    def states_per_vertex(self) -> float:
        return states_per_vertex(self.rules)

    def stage(self, support: Support, operation: Operation) -> Stage | SlicedJoin:
        stage: Stage | SlicedJoin | None = self._stages.get((support, operation))
        if stage is None:
            stage = getattr(self.steps, operation[0])(support, *operation[1:])
            if isinstance(stage, Stage) and self._make_room(stage.nbytes):
                self._stages[support, operation] = stage
        return stage

    def note_use(self, shape: Shape, stages: list[Stage]) -> None:
        """Count a node that ran stage by stage, and fuse the stages of a shape that recurs."""
        uses = self._uses.get(shape, 0) + 1
        if uses == 1:
            self._make_room(100 * len(shape))
        self._uses[shape] = uses
        if uses == _USES_BEFORE_FUSING and (fused := _fuse(stages)):
            indices = [index for index, stage in enumerate(stages, 1) if stage.charges]
            payers = tuple((i, *charge) for i, charge in zip(indices, fused.charges, strict=True))
            if self._make_room(fused.nbytes):
                self.plans[shape] = Plan(fused, payers)

    def _make_room(self, size: int) -> bool:
        if size > limits.cache_bytes // 4:
            return False
        if self.bytes + size > limits.cache_bytes:
            for cache in self.plans, self._stages, self._uses:
                cache.clear()
            self.bytes = 0
        self.bytes += size
        return True


def _fuse(stages: list[Stage]) -> Stage | None:
    """One stage that does the work of all, unless it would be slower than they are."""
    budget = _CHEAP_CANDIDATES + sum(len(stage.left) for stage in stages)
    fused = stages[0]
    for stage in stages[1:]:
        firsts = np.arange(len(fused.left)) if fused.starts is None else fused.starts
        counts = fused.sizes().take(stage.left)
        if counts.sum() > budget:
            return None
        outer, inner = expand(firsts.take(stage.left), counts)
        starts = counts.cumsum() - counts
        if stage.starts is not None:
            starts = starts.take(stage.starts)
        charges = [Charge(tariff, index.take(inner)) for tariff, index in fused.charges]
        charges += [Charge(tariff, index.take(outer)) for tariff, index in stage.charges]
        fused = Stage(
            stage.support,
            fused.left.take(inner),
            None if fused.right is None else fused.right.take(inner),
            narrow(starts) if len(starts) < len(inner) else None,
            fused.fan_in * stage.fan_in,
            tuple(charges),
        )
    return fused
