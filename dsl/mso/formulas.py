"""Checks the names and sorts of a formula, and writes its definitions out."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from dsl import limits, logic
from dsl.errors import SourceError
from dsl.mso.mistakes import SORTS
from dsl.mso.parser import Node, too_deep
from dsl.mso.renaming import renamed, unique
from dsl.source import Source, Span, suggest
from dsl.tokens import Token

SETS = ("vertexset", "edgeset")
PREDICATES = {"adj": 2, "inc": 2, "connected": 1, "acyclic": 1}
A_SORT = {
    "vertex": "a vertex",
    "edge": "an edge",
    "vertexset": "a vertex set",
    "edgeset": "an edge set",
}


@dataclass(frozen=True)
class Variable:
    sort: logic.Sort
    #: Its name in the checked formula.
    name: str


@dataclass(frozen=True)
class Definition:
    parameters: tuple[Variable, ...]
    body: logic.Formula
    #: As in `dominated(vertex v, vertexset D)`.
    signature: str
    size: int


Scope = Mapping[str, Variable]


class FormulaChecker:
    """Makes formulas whose bound variables have names from `unique`."""

    def __init__(self, source: Source, unbound_hint: str) -> None:
        self.source = source
        self.definitions: dict[str, Definition] = {}
        #: The message and hint for each name that is declared, but that no formula can use.
        self.refusals: dict[str, tuple[str, str]] = {}
        self._unbound_hint = unbound_hint
        self._numbers = count()
        self._inlined = 0

    def error(self, at: Token | Node, message: str, hint: str) -> SourceError:
        return self.source.error(at.span, message, hint)

    def check(self, node: Node, scope: Scope) -> logic.Formula:
        formula = self._formula(node, scope)
        level: Sequence[logic.Formula] = [formula]
        for _ in range(limits.nesting_depth):
            level = [child for part in level for child in logic.children(part)]
        if level:
            raise too_deep(self.source, node.span, " when it is written out")
        return formula

    def declared(self, variables: Node) -> list[tuple[logic.Sort, Token]]:
        """The names in a list such as `vertex u, v, edge e`, with their sorts."""
        found: dict[str, tuple[logic.Sort, Token]] = {}
        for token in variables.parts:
            if token.text in SORTS:
                sort = token.text
            elif token.text in found:
                raise self.error(token, f"`{token.text}` is listed twice", "rename one of the two")
            elif token.text != ",":
                found[token.text] = sort, token
        return list(found.values())

    def fresh(self, sort: logic.Sort, name: Token) -> Variable:
        return Variable(sort, unique(name.text, next(self._numbers)))

    def number(self, token: Token) -> int:
        if len(token.text) > limits.DIGITS:
            message = f"this number has more than {limits.DIGITS} digits"
            raise self.source.limit(token.span, message, "write a smaller one")
        if not token.text.isdigit():
            raise self.error(token, f"{token.text} is not an integer", "write a whole number")
        return int(token.text)

    def variable(
        self, token: Token, scope: Scope, sorts: Sequence[str] = SORTS, hint: str = ""
    ) -> Variable:
        """The variable of this name, which must have one of these sorts."""
        name = token.text
        if name not in scope:
            if name in self.refusals:
                raise self.error(token, *self.refusals[name])
            if name in self.definitions:
                hint = f"use it as a formula: `{self.definitions[name].signature}`"
                raise self.error(token, f"`{name}` is a definition, not a variable", hint)
            fitting = [other for other, variable in scope.items() if variable.sort in sorts]
            hint = self._unbound_hint.format(sort=sorts[0], name=name)
            raise self.error(token, f"`{name}` is not bound here", suggest(name, fitting, hint))
        if scope[name].sort not in sorts:
            wanted = " or ".join(A_SORT[sort] for sort in sorts)
            message = f"`{name}` is {A_SORT[scope[name].sort]}, but {wanted} is needed here"
            raise self.error(token, message, hint)
        return scope[name]

    def measured(self, size: Node, scope: Scope) -> str:
        return self.variable(size.parts[1], scope, SETS, "only a set has a size").name

    def _formula(self, node: Node, scope: Scope) -> logic.Formula:
        while node.rule == "parenthesized":
            node = node.parts[1]
        parts = node.parts
        match node.rule:
            case "truth":
                return logic.Truth(parts[0].text == "true")
            case "negation":
                return logic.Not(self._formula(parts[1], scope))
            case "conjunction" | "disjunction":
                kind = logic.And if node.rule == "conjunction" else logic.Or
                return _chain(kind, [self._formula(part, scope) for part in parts[::2]])
            case "connective":
                left, right = self._formula(parts[0], scope), self._formula(parts[2], scope)
                return _implies(left, right) if parts[1].text == "->" else logic.Iff(left, right)
            case "quantifier":
                return self._quantifier(node, scope)
            case "relation":
                left_name, operator, right_name = parts
                variable = self.variable(left_name, scope)
                return self._relation(left_name, variable, operator.text, right_name, scope)
            case "cardinality":
                members = self.measured(parts[0], scope)
                return _cardinality(members, parts[1].text, self.number(parts[2]))
            case "modulo":
                return self._modulo(node, scope)
        return self._call(node, scope)

    def _quantifier(self, node: Node, scope: Scope) -> logic.Formula:
        word, variables, bound, _, body = node.parts
        bound_here = [(name, self.fresh(sort, name)) for sort, name in self.declared(variables)]
        if bound.parts and len({variable.sort for _, variable in bound_here}) > 1:
            message = "a bound applies to every name before it, and these have different sorts"
            raise self.error(bound, message, "give each sort a quantifier of its own")
        # The bound is read outside, so `exists vertexset X subset X` means what it says.
        guards = [
            self._relation(name, variable, bound.parts[0].text, bound.parts[1], scope)
            for name, variable in bound_here
            if bound.parts
        ]
        inner = {**scope, **{name.text: variable for name, variable in bound_here}}
        formula = self._formula(body, inner)
        for name, variable in reversed(bound_here):
            if word.text == "exists":
                formula = _chain(logic.And, (guards.pop(), formula)) if guards else formula
                formula = logic.Exists(variable.sort, variable.name, formula, name.span.line)
            else:
                formula = _implies(guards.pop(), formula) if guards else formula
                formula = logic.Forall(variable.sort, variable.name, formula, name.span.line)
        return formula

    def _relation(
        self, name: Token, left: Variable, operator: str, other: Token, scope: Scope
    ) -> logic.Formula:
        is_set = left.sort in SETS
        if operator in ("=", "!="):
            hint = f"`{operator}` compares two variables of one sort; `in` tests membership"
            atom: logic.Formula = logic.Equal(
                left.name, self.variable(other, scope, [left.sort], hint).name
            )
        elif is_set != (operator == "subset"):
            message = f"`{name.text}` is {A_SORT[left.sort]}, so `{operator}` does not apply to it"
            hint = f"write `{name.text} {'subset' if is_set else 'in'} {other.text}`"
            raise self.error(name, message, hint)
        else:
            sort = left.sort if is_set else f"{left.sort}set"
            hint = f"`{name.text}` is {A_SORT[left.sort]}; `inc(v, e)` relates vertices to edges"
            members = self.variable(other, scope, [sort], hint).name
            atom = (logic.Subset if is_set else logic.Member)(left.name, members)
        return logic.Not(atom) if operator in ("!=", "notin") else atom

    def _modulo(self, node: Node, scope: Scope) -> logic.Formula:
        size, _, divisor, operator, remainder = node.parts
        members = self.measured(size, scope)
        modulus, residue = self.number(divisor), self.number(remainder)
        if modulus == 0:
            raise self.error(divisor, "a modulus must be at least 1", "write `mod 2` for parity")
        if residue >= modulus:
            message = f"a remainder mod {modulus} is never {residue}"
            raise self.error(remainder, message, f"write {residue % modulus}")
        atom = logic.Modulo(members, modulus, residue)
        return atom if operator.text == "=" else logic.Not(atom)

    def _call(self, node: Node, scope: Scope) -> logic.Formula:
        head, arguments = node.parts[0], node.parts[2:-1:2]
        name = head.text
        if len(node.parts) == 1 and name in scope:
            message = f"`{name}` is {A_SORT[scope[name].sort]}, not a formula"
            hint = "say something of it with `in`, `subset`, `=`, `adj` or `inc`"
            raise self.error(head, message, hint)
        if name in PREDICATES:
            form = {"adj": "adj(u, v)", "inc": "inc(v, e)"}.get(name, f"{name}(X)")
            self._count_arguments(node, PREDICATES[name], f"write `{form}`")
            return self._predicate(name, arguments, scope)
        if name not in self.definitions:
            if name in scope and scope[name].sort in SETS and len(arguments) == 1:
                hint = f"write `{arguments[0].text} in {name}`"
            elif name == "weight":
                hint = "`weight(X)` belongs in the objective of `minimize` or `maximize`"
            else:
                known = [*PREDICATES, *self.definitions, "true", "false"]
                hint = suggest(name, known, f"a .mso file defines it with `def {name}(...) := ...`")
            raise self.error(head, f"`{name}` is not defined", hint)
        definition = self.definitions[name]
        hint = f"it is defined as `{definition.signature}`"
        self._count_arguments(node, len(definition.parameters), hint)
        names = {
            parameter.name: self.variable(argument, scope, [parameter.sort], hint).name
            for parameter, argument in zip(definition.parameters, arguments, strict=True)
        }
        self._spend(definition.size, node.span)
        return renamed(definition.body, names)

    def _count_arguments(self, call: Node, wanted: int, hint: str) -> None:
        given = len(call.parts[2:-1:2])
        if given != wanted:
            takes = f"{wanted} argument{'' if wanted == 1 else 's'}"
            raise self.error(call, f"`{call.parts[0].text}` takes {takes}, not {given}", hint)

    def _predicate(self, name: str, arguments: Sequence[Token], scope: Scope) -> logic.Formula:
        if name == "adj":
            hint = "`adj` takes two vertices; `inc` takes a vertex and an edge"
            u, v = (self.variable(each, scope, ["vertex"], hint).name for each in arguments)
            return logic.Adjacent(u, v)
        if name == "inc":
            hint = "`inc` takes a vertex and an edge; `adj` takes two vertices"
            first = self.variable(arguments[0], scope, ["vertex", "edge"], hint)
            if first.sort == "edge":
                vertex = self.variable(arguments[1], scope, ["vertex"], hint)
                return logic.Incident(vertex.name, first.name)
            edge = self.variable(arguments[1], scope, ["edge"], hint)
            return logic.Incident(first.name, edge.name)
        members = self.variable(arguments[0], scope, SETS, f"`{name}` speaks of a set").name
        return logic.Connected(members) if name == "connected" else logic.Acyclic(members)

    def _spend(self, parts: int, span: Span) -> None:
        self._inlined += parts
        if self._inlined > limits.INLINED_PARTS:
            raise self.source.limit(
                span,
                f"written out, the definitions have more than {limits.INLINED_PARTS:,} parts",
                "each use copies a definition; use a quantifier in place of repeated uses",
            )


def _chain(kind: type[logic.And | logic.Or], parts: Iterable[logic.Formula]) -> logic.Formula:
    groups = (logic.children(part) if isinstance(part, kind) else (part,) for part in parts)
    return kind(tuple(part for group in groups for part in group))


def _implies(premise: logic.Formula, conclusion: logic.Formula) -> logic.Formula:
    return _chain(logic.Or, (logic.Not(premise), conclusion))


def _cardinality(members: str, operator: str, bound: int) -> logic.Formula:
    at_least, more = logic.AtLeast(members, bound), logic.AtLeast(members, bound + 1)
    exactly = logic.And((at_least, logic.Not(more))) if bound else logic.Not(more)
    meanings: dict[str, logic.Formula] = {
        ">=": at_least,
        ">": more,
        "<": logic.Not(at_least),
        "<=": logic.Not(more),
        "=": exactly,
        "!=": logic.Not(exactly) if bound else more,
    }
    return meanings[operator]
