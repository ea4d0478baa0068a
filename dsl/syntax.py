"""The syntax tree. Nodes compare by identity, so later stages can keep tables about them."""

from dataclasses import dataclass
from typing import dataclass_transform

from dsl.source import Span


@dataclass_transform(frozen_default=True, eq_default=False)
class _Frozen:
    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, eq=False)(cls)


class Node(_Frozen):
    span: Span


class Name(Node):
    text: str


class Number(Node):
    #: As written, without underscores.
    text: str


class Attribute(Node):
    record: Name
    field: Name


class Unary(Node):
    operator: str
    operand: "Expression"


class Binary(Node):
    operator: str
    left: "Expression"
    right: "Expression"


class Logical(Node):
    operator: str
    operands: tuple["Expression", ...]


class Comparison(Node):
    """A chain such as `a < b <= c`, with one operand more than operators."""

    operators: tuple[str, ...]
    operands: tuple["Expression", ...]


class Conditional(Node):
    condition: "Expression"
    then: "Expression"
    otherwise: "Expression"


class Call(Node):
    function: Name
    arguments: tuple["Expression", ...]


class SetDisplay(Node):
    members: tuple["Expression", ...]


Expression = (
    Name | Number | Attribute | Unary | Binary | Logical | Comparison | Conditional | Call
    | SetDisplay
)  # fmt: skip


class Assignment(Node):
    target: Name | Attribute
    #: "" for `=`, "+" for `+=`, and so on.
    operator: str
    value: Expression


class Action(Node):
    #: require, cost or factor.
    keyword: str
    value: Expression


class Link(Node):
    partition: Name
    ends: tuple[Name, Name]


class Pass(Node):
    pass


class Branch(Node):
    #: None for `else`.
    condition: Expression | None
    body: "Block"


class If(Node):
    branches: tuple[Branch, ...]


class BothWays(Node):
    body: "Block"


Statement = Assignment | Action | Link | Pass | If | BothWays
Block = tuple[Statement, ...]


class Domain(Node):
    #: bool, int, number, enum, range, saturating or mod.
    kind: str
    bounds: tuple[Expression, ...] = ()
    values: tuple[Name, ...] = ()


class Goal(Node):
    name: Name


class Field(Node):
    #: param, input, guess or state.
    role: str
    #: vertex, edge or global. A param is global.
    owner: str
    name: Name
    domain: Domain
    #: The default, or a state's first value.
    value: Expression | None
    join: Name | None


class Partition(Node):
    name: Name
    #: None for `over all`.
    over: Expression | None
    constraints: tuple[Name, ...]


class Accept(Node):
    condition: Expression


class Satisfy(Node):
    #: Where its text stands.
    formula: Span


class Rule(Node):
    #: introduce, edge, forget or join.
    keyword: str
    records: tuple[Name, ...]
    body: Block


Member = Goal | Field | Partition | Accept | Satisfy | Rule


class Automaton(Node):
    name: Name
    members: tuple[Member, ...]
