"""Stages and whole-node plans, cached by shape within a budget of bytes."""

from functools import cached_property

import numpy as np

from dyntw.sizes import limits
from dyntw.tables.codes import Coder
from dyntw.tables.reach import states_per_vertex
from dyntw.tables.rules import Rules
from dyntw.tables.shapes import EDGE, JOIN, Operation, Plan, Shape
from dyntw.tables.steps import SlicedJoin, Steps
from dyntw.tables.supports import Charge, Stage, Support, expand, narrow

# Fusing costs about as much as running a node this many times.
_USES_BEFORE_FUSING = 4
# Up to here a fused stage is quicker than its parts even if it has many more candidates.
_CHEAP_CANDIDATES = 2000


class Planner:
    """Shared by every run of one program with the same parameters, on any graph."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.steps = Steps(rules)
        self.plans: dict[Shape, Plan] = {}
        self.bytes = 0
        self._stages: dict[tuple[Support, Operation], Stage] = {}
        self._uses: dict[Shape, int] = {}
        self._coder: Coder | None = None
        self._only_guesses = not (rules.vertices.states or rules.globals.states)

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

    def plan_by_codes(self, shape: Shape) -> Plan | None:
        """A plan for a shape that has none, if the program and the node are small enough."""
        if self._coder is None or self._coder.is_outdated():
            self._coder = Coder(self.steps) if Coder.suits(self.steps) else None
        if self._coder is None or len(shape) == 1:
            return None
        if self._only_guesses and len(shape) > 2 and shape[1][0] == JOIN:
            plan = self._plan_in_halves(shape)
        else:
            plan = self._coder.plan(shape)
        if plan is not None and self._make_room(100 * len(shape) + plan.nbytes):
            self.plans[shape] = plan
        return plan

    def _plan_in_halves(self, shape: Shape) -> Plan | None:
        """Without states a join merges no rows, so its plan and that of the rest compose at once.

        The halves recur far more often than the whole, the more so with the edges in one order.
        """
        join = self.plans.get(shape[:2]) or self.plan_by_codes(shape[:2])
        if join is None or join.right is None:
            return None
        end = 2
        while end < len(shape) and shape[end][0] == EDGE:
            end += 1
        order = [*sorted(range(2, end), key=shape.__getitem__), *range(end, len(shape))]
        half = (join.support, *map(shape.__getitem__, order))
        rest = self.plans.get(half) or self.plan_by_codes(half)
        if rest is None:
            return None
        charges = tuple([(order[by - 1], tariff, index) for by, tariff, index in rest.charges])
        lefts, rights = join.left[rest.left], join.right[rest.left]
        return Plan(rest.support, lefts, rights, rest.starts, rest.fan_in, charges)

    def note_use(self, shape: Shape, stages: list[Stage]) -> None:
        """Count a node that ran stage by stage, and fuse the stages of a shape that recurs."""
        uses = self._uses.get(shape, 0) + 1
        if uses == 1:
            self._make_room(100 * len(shape))
        self._uses[shape] = uses
        if uses == _USES_BEFORE_FUSING and (fused := _fuse(stages)):
            payers = [index for index, stage in enumerate(stages, 1) if stage.charges]
            charges = tuple([(by, *paid) for by, paid in zip(payers, fused.charges, strict=True)])
            plan = Plan(fused.support, fused.left, fused.right, fused.starts, fused.fan_in, charges)
            if self._make_room(plan.nbytes):
                self.plans[shape] = plan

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
