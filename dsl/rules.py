"""Checks the statements of one rule."""

from dsl import syntax, types
from dsl.expressions import Scope
from dsl.source import suggest
from dsl.symbols import Symbols, describe

# For each rule: how it is written, and the owners of the records it may name.
_HEADERS: dict[str, tuple[str, list[tuple[str, ...]]]] = {
    "introduce": ("`introduce v:`", [("vertex",)]),
    "edge": (
        "`edge u, v:` or `edge u, v, e:`",
        [("vertex", "vertex"), ("vertex", "vertex", "edge")],
    ),
    "forget": ("`forget v:`", [("vertex",)]),
    "join": ("`join v, left, right:`", [("vertex", "vertex", "vertex")]),
}
_RUN_ONCE = "move it to `forget` or `edge`, which run once for each vertex or edge"


def check_rule(rule: syntax.Rule, symbols: Symbols) -> set[syntax.Field]:
    """Checks the rule, and returns the fields that it mentions."""
    known = len(symbols.meanings)
    checker = _RuleChecker(rule, symbols)
    checker.block(rule.body, both_ways=False)
    checker.report_unread_variables()
    meanings = list(symbols.meanings.values())[known:]
    return {meaning for meaning in meanings if isinstance(meaning, syntax.Field)}


def _records(rule: syntax.Rule, symbols: Symbols) -> dict[str, str]:
    usage, shapes = _HEADERS[rule.keyword]
    names = [record.text for record in rule.records]
    for owners in shapes:
        if len(owners) == len(names) == len(set(names)):
            return dict(zip(names, owners, strict=True))
    repeats = len(set(names)) < len(names)
    raise symbols.source.error(
        rule.records[0].span.through(rule.records[-1].span),
        "a name is repeated" if repeats else f"`{rule.keyword}` has the wrong number of names",
        f"write {usage}",
    )


class _RuleChecker:
    def __init__(self, rule: syntax.Rule, symbols: Symbols) -> None:
        self.rule = rule
        self.symbols = symbols
        # How often these two run depends on the decomposition.
        self.repeats = rule.keyword in ("introduce", "join")
        self.scope = Scope(
            symbols,
            f"`{rule.keyword}`",
            lambda field: not (self.repeats and field.owner == "global" and field.role == "state"),
            "test a global in `accept`, when all of it has been gathered",
            _records(rule, symbols),
        )
        self.error = self.scope.error
        self.assigned: dict[str, syntax.Name] = {}

    def block(self, body: syntax.Block, both_ways: bool) -> None:
        for statement in body:
            match statement:
                case syntax.Assignment():
                    self.assignment(statement)
                case syntax.Action(keyword="require"):
                    self.scope.condition(statement.value)
                case syntax.Action():
                    self.refuse_if_repeated(statement, f"`{statement.keyword}`")
                    self.scope.numeric(statement.value)
                case syntax.Link():
                    self.link(statement, both_ways)
                case syntax.If():
                    self.branches(statement, both_ways)
                case syntax.BothWays():
                    self.both_ways(statement, both_ways)

    def refuse_if_repeated(self, node: syntax.Node, what: str) -> None:
        if self.repeats:
            raise self.error(
                node,
                f"{what} is not allowed in `{self.rule.keyword}`, "
                "which may run many times for one vertex",
                _RUN_ONCE,
            )

    def assignment(self, node: syntax.Assignment) -> None:
        target, value = node.target, node.value
        if node.operator:
            value = syntax.Binary(node.span, node.operator, target, value)
        if isinstance(target, syntax.Attribute):
            declared = self.scope.field_of(target)
        elif target.text in self.symbols.fields["global"]:
            declared = self.symbols.meanings[target] = self.symbols.fields["global"][target.text]
        else:
            if node.operator and target.text not in self.scope.variables:
                self.refuse_assigned_keyword(target)
            self.variable(target, value)
            return
        if declared.role != "state":
            hint = "declare a `state` for what the rules change, or test this with `require`"
            raise self.error(target, f"{describe(declared)} is read-only", hint)
        if isinstance(target, syntax.Name):
            self.refuse_if_repeated(target, "writing a global")
        elif self.rule.keyword == "join" and target.record.text != self.rule.records[0].text:
            raise self.error(
                target,
                f"`{target.record.text}` is one side of the join, and is read-only",
                f"assign to `{self.rule.records[0].text}.{target.field.text}`",
            )
        self.scope.check_fits(value, self.scope.type_of(value), declared)

    def variable(self, target: syntax.Name, value: syntax.Expression) -> None:
        name = target.text
        if name in (*self.scope.records, *self.symbols.enum_values, "true", "false", "not"):
            raise self.error(
                target,
                f"`{name}` already has a meaning, and cannot be assigned",
                "assign to a field, or choose another name for the variable",
            )
        self.scope.variables[name] = self.scope.type_of(value)
        self.symbols.meanings[target] = "local"
        self.assigned.setdefault(name, target)

    def refuse_assigned_keyword(self, target: syntax.Name) -> None:
        if target.text in ("cost", "factor", "require"):
            raise self.error(
                target,
                f"`{target.text}` is a statement, and is not assigned to",
                f"write `{target.text} x`, with no `=`",
            )

    def report_unread_variables(self) -> None:
        states = {
            name: name if owner == "global" else f"{self.rule.records[0].text}.{name}"
            for owner, fields in self.symbols.fields.items()
            for name, field in fields.items()
            if field.role == "state"
        }
        for name, target in self.assigned.items():
            if name in self.scope.variables_read:
                continue
            self.refuse_assigned_keyword(target)
            message = f"this sets a local variable `{name}`, which is never read"
            if name in states:
                raise self.error(target, message, f"write `{states[name]}` to set the state")
            self.symbols.warn(target, message, suggest(name, states.values(), "remove it"))

    def link(self, node: syntax.Link, both_ways: bool) -> None:
        name = node.partition.text
        if self.rule.keyword != "edge":
            raise self.error(node, "`link` joins the ends of an edge", "move it to `edge u, v:`")
        if both_ways:
            raise self.error(
                node,
                "`link` inside `both ways` would link the ends twice",
                "move it out of `both ways`: a link has no direction",
            )
        if name not in self.symbols.partitions:
            hint = f"declare it, as in `partition {name} over all: connected`"
            hint = suggest(name, self.symbols.partitions, hint)
            raise self.error(node.partition, f"unknown partition `{name}`", hint)
        ends = [record.text for record in self.rule.records[:2]]
        if {end.text for end in node.ends} != set(ends):
            raise self.error(
                node, "`link` takes the edge's two ends", f"write `link {name}({', '.join(ends)})`"
            )
        self.symbols.used.add(self.symbols.partitions[name])

    def branches(self, node: syntax.If, both_ways: bool) -> None:
        before = self.scope.variables
        outcomes = [] if node.branches[-1].condition is None else [before]
        for branch in node.branches:
            self.scope.variables = dict(before)
            if branch.condition is not None:
                self.scope.condition(branch.condition)
            self.block(branch.body, both_ways)
            outcomes.append(self.scope.variables)
        merged = dict(outcomes[0])
        for outcome in outcomes[1:]:
            for name in {**merged, **outcome}:
                one, other = merged.get(name), outcome.get(name)
                merged[name] = types.common(one, other) if one and other else None
        self.scope.variables = merged

    def both_ways(self, node: syntax.BothWays, nested: bool) -> None:
        if self.rule.keyword != "edge":
            raise self.error(
                node, "`both ways` swaps the ends of an edge", "move it to `edge u, v:`"
            )
        if nested:
            raise self.error(node, "this is already inside `both ways`", "remove the inner one")
        # The second run sees the variables that the first one left.
        self.block(node.body, both_ways=True)
        self.block(node.body, both_ways=True)
