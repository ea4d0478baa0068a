"""A program in the intermediate form, as the text of a .tda program."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from itertools import groupby

from compiler import ir
from dsl import logic

_CONDITIONAL, _OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(10)
_PRECEDENCE = {"or": _OR, "and": _AND, "+": _SUM, "-": _SUM}
_INDENT = "    "
_WIDTH = 92


def write_tda(program: ir.Program) -> str:
    """Text that compiles to the same program, except that .tda cannot hide a guess."""
    if program.goal == "count" and program.for_counting:
        program = program.for_counting  # Hidden guesses would count a solution many times.
    declarations = [f"goal {program.goal}"]
    for shown, fields in groupby(program.fields, lambda field: field.shown):
        lines = list(map(_field, fields))
        if not shown:
            subject = (
                f"next {len(lines)} guesses only certify"
                if lines[1:]
                else "next guess only certifies"
            )
            declarations += [
                f"# The {subject} a solution: left out of the formula's",
                "# witnesses and counts, but not out of this program's.",
            ]
        declarations += lines
    declarations += (_partition(partition, program) for partition in program.partitions)
    rules = {
        "introduce": (program.introduce, ir.Program.introduce),
        "edge": (program.edge, ir.Program.edge),
        "forget": (program.forget, ir.Program.forget),
        "join": (program.join, ir.Program.join),
    }
    sections: list[Iterable[str]] = [
        declarations,
        *(_rule(keyword, rule) for keyword, (rule, absent) in rules.items() if rule != absent),
        *map(_satisfy, program.formulas),
        map(_accept, program.accept),
    ]
    paragraphs = ("".join(f"{_INDENT}{line}\n" for line in section) for section in sections)
    return f"automaton {_identifier(program.name)}:\n" + "\n".join(filter(None, paragraphs))


def _identifier(name: str) -> str:
    """A formula is named after its file, which may be called anything."""
    return re.sub(r"\W|^(?=\d)|^$", "_", name)


def _field(field: ir.Field) -> str:
    role = "param" if field.role == "param" else f"{field.role} {field.owner}"
    text = f"{role} {field.name}: {_domain(field.domain)}"
    if field.value is not None:
        text += f" = {_DECLARATION.expression(field.value)}"
    return f"{text}, join {field.join}" if field.join else text


def _domain(domain: ir.Domain) -> str:
    arguments = [_DECLARATION.expression(argument, _SUM) for argument in domain.arguments]
    match domain.kind:
        case "enum":
            return f"{{{', '.join(arguments)}}}"
        case "range":
            return "..".join(arguments)
    return f"{domain.kind} {'..'.join(arguments)}".rstrip()


def _partition(partition: ir.Partition, program: ir.Program) -> str:
    over = _DECLARATION.expression(partition.over)
    if over == "all":
        over = "all and true"  # A field of that name, which alone would mean every vertex.
    elif over == "true" and all(field.name != "all" for field in program.fields):
        over = "all"
    constraints = ["connected"] * partition.connected + ["acyclic"] * partition.acyclic
    return f"partition {partition.name} over {over}: {', '.join(constraints)}"


def _rule(keyword: str, rule: ir.Rule) -> Iterator[str]:
    return _Writer(rule.records).suite(f"{keyword} {', '.join(rule.records)}:", rule.body)


def _satisfy(satisfy: ir.Satisfy) -> list[str]:
    *most, last = textwrap.wrap(
        f"satisfy {logic.show(satisfy.formula)}",
        _WIDTH,
        subsequent_indent=_INDENT,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return ["# This part needs the general construction.", *(f"{row} \\" for row in most), last]


def _accept(statement: ir.Statement) -> str:
    assert isinstance(statement, ir.Action)
    return f"accept {_DECLARATION.expression(statement.value)}"


class _Writer:
    """Writes inside a rule with these records; with none, in a declaration."""

    def __init__(self, records: tuple[str, ...]) -> None:
        self._records = records

    def suite(self, header: str, body: ir.Block) -> Iterator[str]:
        yield header
        lines = [line for statement in body for line in self._statement(statement)]
        yield from (_INDENT + line for line in lines or ["pass"])

    def _statement(self, node: ir.Statement) -> Iterator[str]:
        match node:
            case ir.Assign(target, value, operator):
                yield f"{self.expression(target)} {operator}= {self.expression(value)}"
            case ir.Action(keyword, value):
                yield f"{keyword} {self.expression(value)}"
            case ir.Link(partition):
                yield f"link {partition}({', '.join(self._records[:2])})"
            case ir.BothWays(body):
                yield from self.suite("both ways:", body)
            case ir.If(branches):
                for position, branch in enumerate(branches):
                    header = "elif" if position else "if"
                    test = branch.condition
                    header = "else:" if test is None else f"{header} {self.expression(test)}:"
                    yield from self.suite(header, branch.body)

    def expression(self, node: ir.Expression, at_least: int = _CONDITIONAL) -> str:
        text, precedence = self._bare(node)
        return text if precedence >= at_least else f"({text})"

    def _bare(self, node: ir.Expression) -> tuple[str, int]:
        match node:
            case ir.Constant(bool(value)):
                return "true" if value else "false", _ATOM
            case ir.Constant(constant) | ir.Decimal(constant):
                return str(constant), _SIGN if str(constant).startswith("-") else _ATOM
            case ir.Param(name) | ir.Global(name) | ir.Local(name):
                return name, _ATOM
            case ir.Attribute(record, name):
                return f"{record or self._records[0]}.{name}" if self._records else name, _ATOM
            case ir.Call(function, arguments):
                return f"{function}({', '.join(map(self.expression, arguments))})", _ATOM
            case ir.Set(members):
                return f"{{{', '.join(map(self.expression, members))}}}", _ATOM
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
        if operator == "not":
            return f"not {self.expression(first, _NOT)}", _NOT
        if operator == "-" and not rest:
            return f"-{self.expression(first, _SIGN)}", _SIGN
        if operator == "**":
            return f"{self.expression(first, _ATOM)} ** {self.expression(rest[0], _SIGN)}", _POWER
        precedence = _PRECEDENCE.get(operator, _PRODUCT)
        # Arithmetic groups to the left; a chain of `and` or `or` is one operation.
        texts = [self.expression(first, precedence + (precedence <= _AND))]
        texts += (self.expression(operand, precedence + 1) for operand in rest)
        return f" {operator} ".join(texts), precedence


_DECLARATION = _Writer(())
