"""A program made ready for one graph, one goal and one choice of parameters."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from dyntw.errors import InputError
from dyntw.program import Program, load
from dyntw.store import Store
from dyntw.tables.arrays import ArrayTables
from dyntw.tables.goals import Goal
from dyntw.tables.plans import Planner
from dyntw.tables.rules import Rules, read_params

_PLANNERS_KEPT = 4


class TableBinding:
    """The generated `initial`, `transition` and `answer`, with an evaluator filled in."""

    def __init__(self, module: Any, planner: Planner, goal: Goal, store: Store) -> None:
        self.module, self.goal = module, goal
        self.name: str = module.SCHEME.name
        self.tables = ArrayTables(planner, goal, store)
        self.initial = partial(module.initial, tables=self.tables)
        self.transition = partial(module.transition, tables=self.tables)
        self.answer = partial(module.answer, tables=self.tables)
        rules = planner.rules
        self.inputs = rules.vertices.inputs + rules.edges.inputs
        self.states_per_vertex = planner.states_per_vertex

    def reads(self, owner: str, name: str) -> bool:
        return any(field.owner == owner and field.name == name for field in self.inputs)

    def reads_in_every_bag(self, name: str) -> bool:
        """False for a vertex input that matters only where the vertex is forgotten."""
        rules = self.tables.planner.rules
        return any(f.name == name and f.attribute in rules.early for f in rules.vertices.inputs)


def bind(program: Any, goal: str | None, params: Mapping[str, Any], store: Store) -> TableBinding:
    if isinstance(program, str) or hasattr(program, "__fspath__"):
        program = load(program)
    module = program.module if isinstance(program, Program) else program
    if not hasattr(module, "SCHEME"):
        raise InputError(f"expected a program, not {type(program).__name__}")
    chosen = Goal.choose(goal, module.SCHEME.goal)
    return TableBinding(module, _planner(module, params), chosen, store)


def _planner(module: Any, params: Mapping[str, Any]) -> Planner:
    """Plans depend on no graph and no goal, so they stay with the module for the next use."""
    planners: dict[Any, Planner] = vars(module).setdefault("_planners", {})
    key = tuple(read_params(module.SCHEME, params).values())
    planner = planners.pop(key, None) or Planner(Rules(module.SCHEME, params))
    planners[key] = planner
    if len(planners) > _PLANNERS_KEPT:
        del planners[next(iter(planners))]
    return planner
