"""Resolves the names in an expression and finds its type."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from dsl import syntax, types
from dsl.constants import constant
from dsl.errors import SourceError
from dsl.source import suggest
from dsl.symbols import Meaning, Symbols, describe
from dsl.types import BOOL, FRACTION, INTEGER, WEIGHT, Type

_FUNCTIONS = ("min", "max", "abs")


@dataclass
class Scope:
    """One place in a program, and what an expression there may read."""

    symbols: Symbols
    #: Completes "... cannot be read in".
    place: str
    may_read: Callable[[syntax.Field], bool]
    #: The hint for a field that may not be read.
    advice: str
    #: Record name -> owner.
    records: Mapping[str, str] = field(default_factory=dict)
    #: Whether a vertex's fields are bare names, as they are in declarations.
    bare_fields: bool = False
    #: None for a variable that some path leaves without a value.
    variables: dict[str, Type | None] = field(default_factory=dict)
    variables_read: set[str] = field(default_factory=set)

    def error(self, node: syntax.Node, message: str, hint: str) -> SourceError:
        return self.symbols.source.error(node.span, message, hint)

    def type_of(self, node: syntax.Expression) -> Type:
        match node:
            case syntax.Number():
                return INTEGER if node.text.isdigit() else FRACTION
            case syntax.Name():
                return self._name(node)
            case syntax.Attribute():
                return self._read(node, self.field_of(node))
            case syntax.Unary(operator="not"):
                return self.condition(node.operand)
            case syntax.Unary():
                return types.widest(INTEGER, self.numeric(node.operand))
            case syntax.Binary():
                return self._binary(node)
            case syntax.Logical():
                for operand in node.operands:
                    self.condition(operand)
                return BOOL
            case syntax.Comparison():
                return self._comparison(node)
            case syntax.Conditional():
                return self._conditional(node)
            case syntax.Call():
                return self._call(node)
            case syntax.SetDisplay():
                raise self.error(
                    node, "a set can only follow `in` or `not in`", "write `x in {a, b}`"
                )

    def finite(self, node: syntax.Expression) -> Type:
        """The type of a value that must be known while the rule runs."""
        found = self.type_of(node)
        if found == WEIGHT:
            raise self._weight_error(node)
        return found

    def condition(self, node: syntax.Expression) -> Type:
        found = self.finite(node)
        if found != BOOL:
            test = f"== {min(found.values)}" if found.values else "!= 0"
            raise self.error(
                node,
                f"a condition must be a bool, but this is {found}",
                f"compare it with something, as in `... {test}`",
            )
        return BOOL

    def numeric(self, node: syntax.Expression) -> Type:
        found = self.type_of(node)
        if found.values:
            raise self.error(
                node,
                f"a number is needed here, but this is {found}",
                "test an enum with `==` or `in`, or declare a range such as `0..2` instead",
            )
        return found

    def check_fits(self, node: syntax.Expression, found: Type, target: syntax.Field) -> None:
        """Refuses a value whose type the field cannot hold."""
        wanted = FRACTION if target.domain.kind == "number" else types.of_field(target)
        if found == WEIGHT:
            raise self._weight_error(node)
        if types.common(found, wanted) == wanted:
            return
        if wanted.values:
            hint = f"give it {wanted}"
        elif wanted == BOOL:
            hint = "give it `true`, `false` or a comparison, or declare a range such as `0..2`"
        else:
            hint = "give it a number" if found.values else "use whole numbers, and `//` to divide"
        holds = "a number" if wanted == FRACTION else wanted
        raise self.error(node, f"{describe(target)} holds {holds}, but this is {found}", hint)

    def field_of(self, node: syntax.Attribute) -> syntax.Field:
        record, name = node.record.text, node.field.text
        if record not in self.records:
            raise self._unknown_record(node)
        owner = self.records[record]
        fields = self.symbols.fields
        if name in fields[owner]:
            self.symbols.meanings[node] = fields[owner][name]
            return fields[owner][name]
        hint = self._respelling(name) or suggest(
            name, fields[owner], f"declare it, as in `guess {owner} {name}: bool`"
        )
        if owner == "edge" and name == "weight":
            hint = "declare it, as in `input edge weight: number = 1`"
        raise self.error(node.field, f"no {owner} field is called `{name}`", hint)

    def _unknown_record(self, node: syntax.Attribute) -> SourceError:
        if self.records:
            hint = "this rule names " + ", ".join(f"`{name}`" for name in self.records)
            if list(self.records.values()) == ["vertex", "vertex"]:
                hint += f"; to name the edge too, write `edge {', '.join(self.records)}, e:`"
        else:
            hint = f"write just `{node.field.text}`" if self.bare_fields else self.advice
        return self.error(
            node.record, f"no vertex or edge is called `{node.record.text}` here", hint
        )

    def _respelling(self, name: str) -> str | None:
        """How to reach a field that exists, but not where it was looked for."""
        for owner, fields in self.symbols.fields.items():
            if name not in fields:
                continue
            what = describe(fields[name])
            if owner == "global":
                return f"write just `{name}` for {what}"
            records = [record for record, kind in self.records.items() if kind == owner]
            if records:
                return f"write `{records[0]}.{name}` for {what}"
            if owner == "edge":
                return f"read {what} as `e.{name}`, in `edge u, v, e:`"
            return self.advice
        return None

    def _name(self, node: syntax.Name) -> Type:
        name, symbols = node.text, self.symbols
        own = symbols.fields["vertex"].get(name) if self.bare_fields else None
        shared = symbols.fields["global"].get(name)
        if name in ("true", "false"):
            return self._means(node, "bool", BOOL)
        if own and self.may_read(own):
            if name in symbols.enum_values or (shared and self.may_read(shared)):
                other = describe(shared) if shared else "an enum value"
                raise self.error(
                    node, f"this could be {describe(own)} or {other}", "rename one of the two"
                )
            return self._read(node, own)
        if name in symbols.enum_values:
            return self._means(node, "enum value", types.enum(name))
        if declared := shared or own:
            return self._read(node, declared)
        if name in self.variables:
            found = self.variables[name]
            if found is None:
                raise self.error(
                    node,
                    f"`{name}` does not have a value of one type on every path to here",
                    "give it a value before the `if`, of the same type as in the branches",
                )
            self.variables_read.add(name)
            return self._means(node, "local", found)
        if name in self.records:
            raise self.error(
                node,
                f"`{name}` is a whole {self.records[name]}, not a value",
                f"read one of its fields, as `{name}.field`",
            )
        known = ["true", "false", *symbols.enum_values, *symbols.fields["global"], *self.variables]
        known += symbols.fields["vertex"] if self.bare_fields else ()
        hint = self._respelling(name) or suggest(
            name, known, f"declare it, as in `param {name}: int = 1`"
        )
        raise self.error(node, f"unknown name `{name}`", hint)

    def _means(self, node: syntax.Name, meaning: Meaning, found: Type) -> Type:
        self.symbols.meanings[node] = meaning
        return found

    def _read(self, node: syntax.Name | syntax.Attribute, declared: syntax.Field) -> Type:
        if not self.may_read(declared):
            raise self.error(
                node, f"{describe(declared)} cannot be read in {self.place}", self.advice
            )
        self.symbols.meanings[node] = declared
        self.symbols.used.add(declared)
        return types.of_field(declared)

    def _binary(self, node: syntax.Binary) -> Type:
        left, right = self.numeric(node.left), self.numeric(node.right)
        if node.operator in ("//", "%", "**") and WEIGHT in (left, right):
            raise self.error(
                node,
                f"`{node.operator}` does not apply to a `number` input",
                "use `+`, `-`, `*`, `/`, `min`, `max` or `abs`, or declare the input as `int`",
            )
        if node.operator == "**" and right == FRACTION:
            raise self.error(
                node.right,
                "an exponent must be an integer",
                "use whole numbers, and `//` to divide",
            )
        if node.operator == "**" and (constant(node.right, self.symbols.source) or 0) < 0:
            left = FRACTION
        constant(node, self.symbols.source)
        if node.operator == "//":
            return INTEGER
        return types.widest(FRACTION if node.operator == "/" else INTEGER, left, right)

    def _comparison(self, node: syntax.Comparison) -> Type:
        for operator, (left, right) in zip(node.operators, pairwise(node.operands), strict=True):
            if operator not in ("in", "not in"):
                others: tuple[syntax.Expression, ...] = (right,)
            elif isinstance(right, syntax.SetDisplay) and right.members:
                others = right.members
                if len(node.operators) > 1:
                    raise self.error(
                        node, f"`{operator}` cannot be chained", "join the tests with `and`"
                    )
            else:
                raise self.error(
                    right,
                    f"`{operator}` needs a set of one or more values",
                    "list them in braces, as in `{a, b}`",
                )
            one = self._compared(left, operator)
            for each in others:
                other = self._compared(each, operator)
                if (one.values or other.values) and not one.values & other.values:
                    raise self.error(
                        each,
                        f"{other} can never equal {one}",
                        "compare an enum with its own values, and a number with numbers",
                    )
        return BOOL

    def _compared(self, node: syntax.Expression, operator: str) -> Type:
        found = self.finite(node)
        if found.values and operator in ("<", "<=", ">", ">="):
            raise self.error(
                node,
                "the values of an enum have no order",
                "use `==`, `!=` or `in`, or declare a range such as `0..2` instead",
            )
        return found

    def _conditional(self, node: syntax.Conditional) -> Type:
        then = self.type_of(node.then)
        self.condition(node.condition)
        otherwise = self.type_of(node.otherwise)
        found = types.common(then, otherwise)
        if found is None:
            raise self.error(
                node,
                f"one branch is {then} and the other is {otherwise}",
                "give both branches the same type",
            )
        return found

    def _call(self, node: syntax.Call) -> Type:
        name = node.function.text
        if name not in _FUNCTIONS:
            hint = "the functions are `min`, `max` and `abs`; a bool counts as 0 or 1 by itself"
            raise self.error(
                node.function, f"unknown function `{name}`", suggest(name, _FUNCTIONS, hint)
            )
        if name == "abs" and len(node.arguments) != 1:
            raise self.error(node, "`abs` takes one value", "write `abs(x)`")
        if name != "abs" and len(node.arguments) < 2:
            raise self.error(node, f"`{name}` takes two or more values", f"write `{name}(a, b)`")
        found = [self.numeric(argument) for argument in node.arguments]
        return types.widest(INTEGER if name == "abs" else BOOL, *found)

    def _weight_error(self, node: syntax.Expression) -> SourceError:
        return self.error(
            node,
            "a `number` input can flow only into `cost` and `factor`",
            "to test or store it, declare the input as `int`, `bool` or a range such as `0..9`",
        )
