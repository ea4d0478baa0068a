"""Expressions and statements of the intermediate form, as Python."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from compiler import ir
from compiler.names import Names, quoted

_CONDITIONAL, _OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _SIGN, _ATOM = range(9)
_PRECEDENCE = {
    "or": _OR,
    "and": _AND,
    "+": _SUM,
    "-": _SUM,
    "*": _PRODUCT,
    "//": _PRODUCT,
    "%": _PRODUCT,
}
_FUNCTIONS = {
    "/": "runtime.divide",
    "**": "runtime.power",
    "min": "runtime.minimum",
    "max": "runtime.maximum",
    "abs": "abs",
    "require": "runtime.require",
    "cost": "step.cost",
    "factor": "step.factor",
}
# What the body of a rule refers to, besides the user's names.
_RESERVED = ("runtime", "step", "abs")


@dataclass(frozen=True)
class Line:
    text: str
    #: The lines of the source that it came from.
    origin: range


class Writer:
    """Writes the code of one function."""

    def __init__(self, attributes: Names, rule: ir.Rule, params: str = "step.param") -> None:
        self._attributes = attributes
        self._params = params
        self.variables = Names([*rule.records, *_variables(rule.body)], _RESERVED)
        self.records = [self.variables[record] for record in rule.records]

    def block(self, body: ir.Block, last: bool = True) -> Iterator[Line]:
        """`last` says that nothing in the function runs after this block."""
        for position, statement in enumerate(body, start=1):
            yield from self._statement(statement, last and position == len(body))

    def _statement(self, node: ir.Statement, last: bool) -> Iterator[Line]:
        match node:
            case ir.Assign():
                target, value = self.expression(node.target), self.expression(node.value)
                yield Line(f"{target} {node.operator}= {value}", node.lines)
                if isinstance(node.target, ir.Local) and _can_grow(node):
                    yield Line(f"step.check_size({target})", node.lines)
            case ir.Action():
                yield Line(self._call(node.keyword, [node.value]), node.lines)
            case ir.Link():
                yield Line(f"step.link({quoted(node.partition)})", node.lines)
            case ir.If():
                for position, branch in enumerate(node.branches):
                    header = "else:"
                    if branch.condition is not None:
                        header = (
                            f"{'elif' if position else 'if'} {self.expression(branch.condition)}:"
                        )
                    yield from self._suite(Line(header, branch.lines), branch.body, last)
            case ir.BothWays():
                u, v = self.records[:2]
                header = f"for {u}, {v} in ({u}, {v}), ({v}, {u}):"
                yield from self._suite(Line(header, node.lines), node.body, last=False)
                if not last:
                    yield Line(f"{u}, {v} = {v}, {u}  # The loop left them swapped.", node.lines)

    def _suite(self, header: Line, body: ir.Block, last: bool) -> Iterator[Line]:
        yield header
        for line in list(self.block(body, last)) or [Line("pass", header.origin)]:
            yield Line(f"    {line.text}", line.origin)

    def expression(self, node: ir.Expression, at_least: int = _CONDITIONAL) -> str:
        text, precedence = self._bare(node)
        return text if precedence >= at_least else f"({text})"

    def listed(self, nodes: Iterable[ir.Expression]) -> str:
        return ", ".join(map(self.expression, nodes))

    def _call(self, function: str, arguments: Iterable[ir.Expression]) -> str:
        return f"{_FUNCTIONS[function]}({self.listed(arguments)})"

    def _bare(self, node: ir.Expression) -> tuple[str, int]:
        match node:
            case ir.Constant(value):
                return quoted(value) if isinstance(value, str) else repr(value), _ATOM
            case ir.Decimal(text):
                return f"runtime.decimal({quoted(text)})", _ATOM
            case ir.Param(name):
                return f"{self._params}.{self._attributes[name]}", _ATOM
            case ir.Global(name):
                return f"step.globals.{self._attributes[name]}", _ATOM
            case ir.Local(name):
                return self.variables[name], _ATOM
            case ir.Attribute(record, name):
                owner = self.records[0] if record is None else self.variables[record]
                return f"{owner}.{self._attributes[name]}", _ATOM
            case ir.Call(function, arguments):
                return self._call(function, arguments), _ATOM
            case ir.Set(members):
                return f"{{{self.listed(members)}}}", _ATOM
            case ir.Operation():
                return self._operation(node)
            case ir.Comparison(operators, operands):
                first, *rest = (self.expression(operand, _SUM) for operand in operands)
                links = (f" {op} {text}" for op, text in zip(operators, rest, strict=True))
                return first + "".join(links), _COMPARISON
            case ir.Conditional():
                then, test = self.expression(node.then, _OR), self.expression(node.condition, _OR)
                return f"{then} if {test} else {self.expression(node.otherwise)}", _CONDITIONAL

    def _operation(self, node: ir.Operation) -> tuple[str, int]:
        operator, (first, *rest) = node.operator, node.operands
        if operator in _FUNCTIONS:
            return self._call(operator, node.operands), _ATOM
        if operator == "not":
            return f"not {self.expression(first, _NOT)}", _NOT
        if operator == "-" and not rest:
            return f"-{self.expression(first, _SIGN)}", _SIGN
        precedence = _PRECEDENCE[operator]
        texts = [self.expression(first, precedence)]
        texts += (self.expression(operand, precedence + 1) for operand in rest)
        return f" {operator} ".join(texts), precedence


def _can_grow(node: ir.Assign) -> bool:
    """Whether it does arithmetic on a local variable: line after line, that can double a size."""
    pending = [(node.value, False)]
    while pending:
        part, computed = pending.pop()
        match part:
            case ir.Local() if computed:
                return True
            case ir.Operation(operator, operands) if operator not in ("and", "or", "not"):
                pending += ((operand, True) for operand in operands)
            case ir.Call(_, arguments):
                pending += ((argument, True) for argument in arguments)
            case ir.Conditional():
                pending += (part.then, computed), (part.otherwise, computed)
    return bool(node.operator)


def _variables(body: ir.Block) -> Iterator[str]:
    for statement in body:
        match statement:
            case ir.Assign(target=ir.Local(name)):
                yield name
            case ir.If(branches):
                for branch in branches:
                    yield from _variables(branch.body)
            case ir.BothWays(inner):
                yield from _variables(inner)
