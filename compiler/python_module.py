"""A program in the intermediate form, as the text of a Python module."""

import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import jinja2

from compiler import ir
from compiler.names import Names, escaped, quoted
from compiler.python_code import Line, Writer
from compiler.python_formula import formula_lines, weighted_depth
from dsl.errors import LimitError, printable
from dsl.limits import LOWERED_DEPTH

#: The version of `dyntw.runtime` that the modules are written for.
RUNTIME_VERSION = 1

# Parts a rendered line from the number of its source line. Users' text is escaped, so it has none.
_MARK = "\0"
_DOMAINS = {"enum": "Choice"}


@dataclass(frozen=True)
class Function:
    name: str
    arguments: list[str]
    #: The source that it came from, to be shown above it.
    excerpt: list[str]
    body: list[Line]


@dataclass(frozen=True)
class Scheme:
    #: What its functions' names end in.
    suffix: str
    declarations: list[Line]
    excerpt: list[str]
    functions: list[Function]


def write_module(program: ir.Program) -> str:
    attributes = Names(field.name for field in program.fields)
    params = [field for field in program.fields if field.role == "param"]
    writer = Writer(attributes, ir.Rule(("v",)), params="param")
    versions = {"": program, "_for_counting": program.for_counting}
    context = {
        "program": program,
        "version": RUNTIME_VERSION,
        "has_formulas": any(version and version.formulas for version in versions.values()),
        "params": [declaration(param, writer, attributes) for param in params],
        "params_excerpt": excerpt(program, params),
        "schemes": [_scheme(version, suffix) for suffix, version in versions.items() if version],
    }
    return render("table.py.jinja", context)


def _scheme(program: ir.Program, suffix: str) -> Scheme:
    attributes = Names(field.name for field in program.fields)
    fields = [field for field in program.fields if field.role != "param"]
    writer = Writer(attributes, ir.Rule(("v",)), params="param")
    declarations = [
        *(declaration(field, writer, attributes) for field in fields),
        *(_partition(partition, writer) for partition in program.partitions),
        *(line for satisfy in program.formulas for line in _satisfy(satisfy, program.file)),
    ]
    shown = excerpt(program, [*fields, *program.partitions, *program.formulas])
    return Scheme(suffix, declarations, shown, list(_functions(program, attributes)))


def render(name: str, context: dict[str, Any]) -> str:
    """Fills a template in, with the map from its `traced` lines to the source's as `origin`."""
    template = _environment().get_template(name)
    # The origin map stands below every line that it speaks of, so filling it in moves none of them.
    draft = template.render(context, origin=[]).split("\n")
    pairs = [f"{n}:{line.partition(_MARK)[2]}," for n, line in enumerate(draft, 1) if _MARK in line]
    origin = [row.replace(":", ": ") for row in textwrap.wrap(" ".join(pairs), 72)]
    text = template.render(context, origin=origin)
    return "\n".join(line.partition(_MARK)[0] for line in text.split("\n"))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("compiler"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(quoted=quoted, escaped=escaped, traced=_traced)
    return environment


def _traced(line: Line) -> str:
    return f"{line.text}{_MARK}{line.origin[0]}" if line.origin else line.text


def excerpt(program: ir.Program, parts: Iterable[ir.Located]) -> list[str]:
    numbers = sorted({number for part in parts for number in part.lines})
    text = "\n".join(program.source_lines[number - 1].expandtabs(4) for number in numbers)
    width = len(str(len(program.source_lines)))
    return [
        f"{number:>{width}} | {printable(line)}".rstrip()
        for number, line in zip(numbers, textwrap.dedent(text).split("\n"), strict=False)
    ]


def declaration(field: ir.Field, writer: Writer, attributes: Names) -> Line:
    kind = _DOMAINS.get(field.domain.kind, field.domain.kind.title())
    arguments = [quoted(field.name), f"runtime.{kind}({writer.listed(field.domain.arguments)})"]
    if field.role == "param":
        arguments.append("None" if field.value is None else writer.expression(field.value))
    else:
        arguments.insert(0, quoted(field.owner))
    if field.role == "input" and field.value is not None:
        arguments.append(f"default={writer.expression(field.value)}")
    if not field.shown:
        arguments.append("shown=False")
    if attributes[field.name] != field.name:
        arguments.append(f"alias={quoted(attributes[field.name])}")
    return Line(f"runtime.{field.role.title()}({', '.join(arguments)}),", field.lines)


def _partition(partition: ir.Partition, writer: Writer) -> Line:
    arguments = [quoted(partition.name), f"over=lambda v: {writer.expression(partition.over)}"]
    arguments += ["connected=True"] * partition.connected + ["acyclic=True"] * partition.acyclic
    return Line(f"runtime.Partition({', '.join(arguments)}),", partition.lines)


def _satisfy(satisfy: ir.Satisfy, file: str) -> Iterator[Line]:
    if weighted_depth(satisfy.formula) > LOWERED_DEPTH:
        raise LimitError(
            f"{printable(file)}:{satisfy.lines.start or 1}: the formula is more than "
            f"{LOWERED_DEPTH} levels deep once it is simplified, counting three for each "
            "quantified name; say it with fewer quantifiers inside one another"
        )
    yield Line("runtime.Satisfy(", satisfy.lines)
    yield from (Line(f"    {line}", range(0)) for line in formula_lines(satisfy.formula))
    yield Line("),", range(0))


def _functions(program: ir.Program, attributes: Names) -> Iterator[Function]:
    for name, rule in _rules(program).items():
        if not rule.body:
            continue
        writer = Writer(attributes, rule)
        arguments = list(writer.records)
        if name == "edge" and len(arguments) == 2:
            arguments.append(writer.variables.fresh("e"))
        shown = excerpt(program, [rule, *rule.body])
        yield Function(name, [*arguments, "step"], shown, list(writer.block(rule.body)))


def _rules(program: ir.Program) -> dict[str, ir.Rule]:
    """The runtime's rules, with the states' first values and join operators written out."""
    states = [field for field in program.fields if field.role == "state"]
    of_vertices = [state for state in states if state.owner == "vertex"]
    of_graph = [state for state in states if state.owner == "global"]
    introduce, join = program.introduce, program.join
    return {
        "start": ir.Rule((), _first_values(of_graph)),
        "introduce": replace(introduce, body=_first_values(of_vertices) + introduce.body),
        "edge": program.edge,
        "forget": program.forget,
        "join": replace(join, body=_joins(of_vertices, *join.records[1:]) + join.body),
        "join_globals": ir.Rule(("left", "right"), _joins(of_graph, "left", "right")),
        "accept": ir.Rule((), program.accept),
    }


def _assign(state: ir.Field, value: ir.Expression) -> ir.Assign:
    target = ir.Global(state.name) if state.owner == "global" else ir.Attribute(None, state.name)
    return ir.Assign(target, value, lines=state.lines)


def _first_values(states: list[ir.Field]) -> ir.Block:
    return tuple(_assign(state, state.value) for state in states if state.value is not None)


def _joins(states: list[ir.Field], *sides: str) -> ir.Block:
    joins = []
    for state in states:
        if state.join is not None:
            combine = ir.Call if state.join in ("min", "max") else ir.Operation
            operands = tuple(ir.Attribute(side, state.name) for side in sides)
            joins.append(_assign(state, combine(state.join, operands)))
    return tuple(joins)
