"""A program made ready for one graph, one goal and one choice of parameters."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from dyntw.automata.tabular import TableBinding
from dyntw.engine.run import Automaton
from dyntw.errors import InputError
from dyntw.program import Program, load
from dyntw.store import Store
from dyntw.tables.scheme import Input, Scheme


class Binding(Automaton, Protocol):
    name: str
    #: None for an automaton that computes its own answer.
    goal_name: str | None
    #: The attributes that are checked before the graph takes them.
    inputs: Sequence[Input]
    states_per_vertex: float

    def answer(self, state: Any, /) -> Any: ...

    def reads(self, owner: str, name: str) -> bool: ...

    def reads_in_every_bag(self, name: str) -> bool:
        """False for a vertex attribute that matters only where the vertex is forgotten."""


def bind(program: Any, goal: str | None, params: Mapping[str, Any], store: Store) -> Binding:
    if isinstance(program, str) or hasattr(program, "__fspath__"):
        program = load(program)
    module = program.module if isinstance(program, Program) else program
    if isinstance(getattr(module, "SCHEME", None), Scheme):
        return TableBinding.of(module, goal, params, store)
    raise InputError(f"expected a program, not {type(program).__name__}")
