"""The types of expressions."""

from dataclasses import dataclass

from dsl import syntax


@dataclass(frozen=True)
class Type:
    description: str
    #: The values that an enum may take; empty for every other type.
    values: frozenset[str] = frozenset()

    def __str__(self) -> str:
        if self.values:
            names = ", ".join(sorted(self.values))
            return f"one of {{{names}}}" if len(self.values) > 1 else f"the enum value `{names}`"
        return self.description


BOOL = Type("a bool")
INTEGER = Type("an integer")
#: Exact, and known while a rule runs.
FRACTION = Type("a number that may not be whole")
#: Depends on a `number` input, so it is known only after the rules have run.
WEIGHT = Type("a `number` input")

# Each of these may stand where a later one is wanted.
_NUMERIC = (BOOL, INTEGER, FRACTION, WEIGHT)


def enum(*values: str) -> Type:
    return Type("an enum", frozenset(values))


def common(one: Type, other: Type) -> Type | None:
    """The narrowest type that holds both, if there is one."""
    if one.values and other.values:
        return enum(*one.values, *other.values)
    if one.values or other.values:
        return None
    return widest(one, other)


def widest(*numeric: Type) -> Type:
    return max(numeric, key=_NUMERIC.index)


def of_field(field: syntax.Field) -> Type:
    match field.domain.kind:
        case "bool":
            return BOOL
        case "enum":
            return enum(*(value.text for value in field.domain.values))
        case "number":
            return WEIGHT if field.role == "input" else FRACTION
        case _:
            return INTEGER
