"""A design as the fields and rules of a table program."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from compiler import ir
from compiler.cmso.design import Counter, Design
from compiler.cmso.diagrams import FALSE, TRUE, Function
from compiler.cmso.facts import OTHER, SELF, Fact, Tally
from compiler.names import Names

BOOL = ir.Domain("bool")

_RECORDS = {SELF: "v", OTHER: "u"}
_BARE = {SELF: None}
Records = Mapping[str, str | None]


def add_rules(program: ir.Program, design: Design, names: Names) -> ir.Program:
    """The program with the design's fields, and with its statements before the program's own."""
    writer = _Writer(design, names)
    return replace(
        program,
        fields=(*program.fields, *writer.fields()),
        partitions=tuple(writer.partitions()),
        introduce=ir.Rule(("v",), writer.require(design.introduce, TRUE)),
        edge=replace(program.edge, body=(*writer.edge(), *program.edge.body)),
        forget=replace(program.forget, body=(*writer.forget(), *program.forget.body)),
        join=replace(program.join, body=writer.hopes()),
        accept=writer.require(design.accept, writer.in_range(design.globals)),
    )


def _is_flag(counter: Counter) -> bool:
    return counter.saturates and counter.top == 1


def _joined(operator: str, operands: Sequence[ir.Expression]) -> ir.Expression:
    if len(operands) <= 1:
        return operands[0] if operands else ir.Constant(operator == "and")
    return ir.Operation(operator, tuple(operands))


class _Writer:
    def __init__(self, design: Design, names: Names) -> None:
        self.design, self.facts = design, design.facts
        self.counters = design.counters | design.globals
        self.claims = {
            key: names.fresh(self._name("claims", claim)) for key, claim in design.claims.items()
        }
        self.states = {
            tally: names.fresh(self._state_name(tally, counter))
            for tally, counter in self.counters.items()
        }
        self.blocks = [names.fresh(f"{blocks.set}_blocks") for blocks in design.partitions]

    def _sets(self, function: Function) -> Iterator[str]:
        for fact in self.facts.variables(function):
            yield from self._sets(fact.tally.condition) if fact.kind == "tally" else [fact.set]

    def _name(self, stem: str, function: Function) -> str:
        return "_".join([stem, *list(dict.fromkeys(self._sets(function)))[:3]])

    def _state_name(self, tally: Tally, counter: Counter) -> str:
        if tally.of == "neighbours":
            stem = "sees" if _is_flag(counter) else "degree"
            stem += "_claim" * bool(self.facts.depth(tally))
        elif _is_flag(counter):
            stem = "some_vertex" if tally.of == "vertices" else "some_edge"
        else:
            stem = tally.of
        return self._name(stem, tally.condition)

    def fields(self) -> Iterator[ir.Field]:
        for name in self.claims.values():
            yield ir.Field("guess", "vertex", name, BOOL, shown=False)
        zero = ir.Constant(0)
        for tally, counter in self.counters.items():
            owner, name = "vertex" if tally.of == "neighbours" else "global", self.states[tally]
            if _is_flag(counter):
                yield ir.Field("state", owner, name, BOOL, ir.Constant(False), "or")
                continue
            kind = "saturating" if counter.saturates else "range"
            domain = ir.Domain(kind, (zero, ir.Constant(counter.top)))
            if tally.modulus:
                domain = ir.Domain("mod", (ir.Constant(tally.modulus),))
            yield ir.Field("state", owner, name, domain, zero, "+")

    def partitions(self) -> Iterator[ir.Partition]:
        for name, blocks in zip(self.blocks, self.design.partitions, strict=True):
            over = self._expression(blocks.over, self.design.introduce, _BARE)
            yield ir.Partition(name, over, blocks.connected, blocks.acyclic)

    def edge(self) -> Iterator[ir.Statement]:
        design = self.design
        yield from self.require(design.edge, design.ends)
        for name, blocks in zip(self.blocks, design.partitions, strict=True):
            yield from self._when(blocks.link, design.passed, ir.Link(name))
        yield from self._steps("edges", design.passed)
        if steps := tuple(self._steps("neighbours", design.passed)):
            yield ir.BothWays(steps + self.hopes())

    def hopes(self) -> ir.Block:
        hopeful = self.facts.all(*(counter.hopeful for counter in self.design.counters.values()))
        return self.require(hopeful, self._reachable())

    def forget(self) -> Iterator[ir.Statement]:
        care = self._reachable()
        yield from self.require(self.design.forget, care)
        yield from self._steps("vertices", self.facts.all(care, self.design.forget))

    def _reachable(self) -> Function:
        return self.facts.all(self.design.introduce, self.in_range(self.design.counters, SELF))

    def in_range(self, counters: Mapping[Tally, Counter], *vertices: str) -> Function:
        """What is true of the facts about these counters, whatever their values."""
        facts, design, true = self.facts, self.design, TRUE
        read = (
            function for item in self.counters.values() for function in (item.step, item.hopeful)
        )
        for tally, bounds in facts.tallies(design.accept, design.forget, *read).items():
            if tally in counters and not tally.modulus:
                lower = TRUE
                for bound in bounds:
                    reached = facts.reaches(tally, bound, *vertices)
                    allowed = lower if bound <= counters[tally].top else FALSE
                    true, lower = facts.all(true, facts.choose(reached, allowed, TRUE)), reached
        return true

    def _steps(self, of: str, care: Function) -> Iterator[ir.Statement]:
        for tally, counter in self.counters.items():
            if tally.of == of:
                step = ir.Assign(self._state(tally), ir.Constant(1), "+")
                if _is_flag(counter):
                    step = ir.Assign(self._state(tally), ir.Constant(True))
                yield from self._when(counter.step, care, step)

    def _state(self, tally: Tally) -> ir.Place:
        name = self.states[tally]
        return ir.Attribute("v", name) if tally.of == "neighbours" else ir.Global(name)

    def _when(self, condition: Function, care: Function, statement: ir.Statement) -> ir.Block:
        test = self._expression(condition, care, _RECORDS)
        if isinstance(test, ir.Constant):
            return (statement,) if test.value else ()
        return (ir.If((ir.Branch(test, (statement,)),)),)

    def require(self, condition: Function, care: Function) -> ir.Block:
        test = self._expression(condition, care, _RECORDS)
        if test == ir.Constant(True):
            return ()
        several = isinstance(test, ir.Operation) and test.operator == "and"
        parts = test.operands if several and isinstance(test, ir.Operation) else (test,)
        return tuple(ir.Action("require", part) for part in parts)

    def _expression(self, function: Function, care: Function, records: Records) -> ir.Expression:
        """The shorter of an `or` of `and`s and an `and` of `or`s, right wherever `care` holds."""
        terms = self.facts.cover(function, care)
        clauses = self.facts.cover(self.facts.negate(function), care)
        negated = sum(map(len, clauses)) <= sum(map(len, terms))
        outer, inner = ("and", "or") if negated else ("or", "and")
        rows = [
            [self._literal(fact, value != negated, records) for fact, value in row.items()]
            for row in (clauses if negated else terms)
        ]
        return _joined(outer, [_joined(inner, row) for row in rows])

    def _literal(self, fact: Fact, value: bool, records: Records) -> ir.Expression:
        test: ir.Expression
        if fact.kind != "tally":
            record = "e" if fact.kind == "label" else records[fact.vertices[0]]
            test = ir.Attribute(record, self.claims.get(fact.set, fact.set))
        elif _is_flag(self.counters[fact.tally]):
            test = self._state(fact.tally)
        else:
            exact = fact.tally.modulus or fact.bound == self.counters[fact.tally].top
            operator = (("<", ">="), ("!=", "=="))[bool(exact)][value]
            return ir.Comparison((operator,), (self._state(fact.tally), ir.Constant(fact.bound)))
        return test if value else ir.Operation("not", (test,))
