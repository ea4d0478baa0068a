"""What the names of a program mean."""

from dataclasses import dataclass, field
from typing import Literal

from dsl import logic, syntax
from dsl.errors import Diagnostic
from dsl.source import Source

Meaning = syntax.Field | Literal["bool", "enum value", "local"]


@dataclass
class Symbols:
    """A program's declarations, and what the checks have found out about its names."""

    source: Source
    #: Owner -> name -> declaration. Params and globals share the owner "global".
    fields: dict[str, dict[str, syntax.Field]] = field(
        default_factory=lambda: {"vertex": {}, "edge": {}, "global": {}}
    )
    enum_values: set[str] = field(default_factory=set)
    partitions: dict[str, syntax.Partition] = field(default_factory=dict)
    rules: dict[str, syntax.Rule] = field(default_factory=dict)
    formulas: dict[syntax.Satisfy, logic.Formula] = field(default_factory=dict)
    meanings: dict[syntax.Name | syntax.Attribute, Meaning] = field(default_factory=dict)
    #: The fields that are read and the partitions that are linked.
    used: set[syntax.Field | syntax.Partition] = field(default_factory=set)
    warnings: list[Diagnostic] = field(default_factory=list)

    def warn(self, node: syntax.Node, message: str, hint: str) -> None:
        self.warnings.append(self.source.diagnostic(node.span, message, hint))


def describe(declared: syntax.Field) -> str:
    """For example, "the vertex guess `chosen`"."""
    if declared.owner == "global":
        kind = "param" if declared.role == "param" else "global"
    else:
        kind = f"{declared.owner} {declared.role}"
    return f"the {kind} `{declared.name.text}`"
