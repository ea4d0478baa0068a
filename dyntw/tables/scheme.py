"""What a generated module declares about a table program."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from dsl.logic import Formula
from dyntw.tables.domains import Domain
from dyntw.tables.goals import Goal

Owner = Literal["vertex", "edge", "global"]
Rule = Callable[..., None]


@dataclass(frozen=True)
class Field:
    """One named value of a record."""

    owner: Owner
    name: str
    domain: Domain
    #: How the rules spell it, where `name` would not do as a Python attribute.
    alias: str | None = field(default=None, kw_only=True)

    @property
    def attribute(self) -> str:
        return self.alias or self.name


@dataclass(frozen=True)
class Input(Field):
    """A graph attribute. Without a default, every vertex or edge must have it."""

    default: Any = None


@dataclass(frozen=True)
class Guess(Field):
    """Part of the solution."""

    #: False for a guess that only certifies a solution, and is left out of witnesses.
    shown: bool = True


@dataclass(frozen=True)
class State(Field):
    """A value that the rules derive."""


@dataclass(frozen=True)
class Partition:
    """Connectivity among the vertices for which `over(v)` holds."""

    name: str
    over: Callable[[Any], bool]
    connected: bool = False
    acyclic: bool = False


@dataclass(frozen=True)
class Satisfy:
    """A CMSO2 formula that every solution satisfies. Its free sets are bool guesses and inputs."""

    formula: Formula


@dataclass(frozen=True)
class Param:
    """A constant that the caller may set."""

    name: str
    domain: Domain
    default: Any
    alias: str | None = None


Declaration = Field | Partition | Satisfy


@dataclass(frozen=True)
class Origin:
    """Where generated code came from, so that an error can point at the user's line."""

    file: str
    #: Line of the generated module -> line of the user's file.
    lines: Mapping[int, int]


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """A table program: its fields, and rules that each look at one or two records.

    A rule reads and assigns fields as attributes. Assigning fits the value to the field's domain,
    which may reject the partial solution, as may `require`. The last argument, `step`, offers
    `step.param.NAME`, `step.globals.NAME`, `step.cost(x)`, `step.factor(x)` and `step.link(NAME)`.
    """

    name: str
    goal: str
    origin: Origin
    params: Sequence[Param] = ()
    #: declare(param) lists the fields and partitions, whose domains may depend on parameters.
    declare: Callable[[Any], Sequence[Declaration]]
    #: start(step) gives every global its first value.
    start: Rule | None = None
    #: introduce(v, step) gives every vertex state its first value.
    introduce: Rule | None = None
    #: edge(u, v, e, step)
    edge: Rule | None = None
    #: forget(v, step)
    forget: Rule | None = None
    #: join(v, left, right, step), where v starts as a copy of left.
    join: Rule | None = None
    #: join_globals(left, right, step) sets step.globals, which starts as a copy of left.
    join_globals: Rule | None = None
    #: accept(step) tests step.globals at the root, with `require`.
    accept: Rule | None = None
    #: Where hidden guesses can certify one solution in many ways: a scheme that has each once.
    for_counting: "Scheme | None" = None

    def suited_to(self, goal: Goal) -> "Scheme":
        return self.for_counting if self.for_counting and goal.counts else self
