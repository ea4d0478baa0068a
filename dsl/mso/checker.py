"""Checks a .mso file: its inputs, its definitions and its query."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import PurePath

from dsl import logic
from dsl.errors import SourceError
from dsl.mso.formulas import A_SORT, PREDICATES, SETS, Definition, FormulaChecker, Scope, Variable
from dsl.mso.parser import Node
from dsl.mso.renaming import readable
from dsl.source import Source, Span, suggest
from dsl.tokens import Token

_UNBOUND = "bind it, as in `exists {sort} {name}: ...`; a definition sees its parameters and inputs"
_QUERIES = "a sentence, `count vertexset X: ...` or `minimize |X| over vertexset X: ...`"
_OPENERS = ("def", "input", "count", "minimize", "maximize", "exists", "forall")


def check(tree: Node, source: Source) -> logic.Query:
    """Raises a SourceError for the first fault in names or sorts."""
    return _Checker(source).run(tree)


class _Checker:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.formulas = FormulaChecker(source, _UNBOUND)
        self.error = self.formulas.error
        #: Where each input, definition and query variable is declared.
        self.declarations: dict[str, Token] = {}

    def run(self, tree: Node) -> logic.Query:
        inputs: dict[str, Variable] = {}
        definitions: dict[str, Node] = {}
        queries: list[Node] = []
        for item in tree.parts:
            if item.rule == "input":
                inputs |= self.sets(item.parts[1], "an input")
            elif item.rule == "definition":
                definitions[self.declare(item.parts[1])] = item
            else:
                queries.append(item)
        if len(queries) > 1:
            raise self.second_query(queries, definitions)
        if not queries:
            last = tree.parts[-1].span if tree.parts else Span(1, 1, 1, 1)
            end = Span(last.end_line, last.end_column, last.end_line, last.end_column)
            raise self.source.error(end, "there is no query", f"end with {_QUERIES}")
        for name in self.ordered(definitions):
            self.define(definitions[name], inputs)
        return self.query(queries[0], inputs)

    def second_query(self, queries: list[Node], definitions: dict[str, Node]) -> SourceError:
        # A misspelt keyword reads as a whole query: the use of a definition.
        for query in queries:
            word = query.parts[0]
            if query.rule == "sentence" and word.rule == "call" and len(word.parts) == 1:
                text = word.parts[0].text
                if text not in definitions:
                    hint = suggest(text, _OPENERS, "join formulas with `and`, `or`, `->` or `<->`")
                    return self.error(word, f"unknown word `{text}`", hint)
        message = f"a second query starts here; the first is on line {queries[0].span.line}"
        return self.error(queries[1], message, "keep one, or join two formulas with `and`")

    def declare(self, name: Token) -> str:
        first = self.declarations.setdefault(name.text, name)
        if first is not name:
            message = f"`{name.text}` is also declared on line {first.span.line}"
            raise self.error(name, message, "rename or remove one of the two")
        return name.text

    def sets(self, variables: Node, role: str) -> dict[str, Variable]:
        found = {}
        for sort, name in self.formulas.declared(variables):
            if sort not in SETS:
                hint = f"write `{sort}set {name.text}`; `|{name.text}| = 1` makes it one {sort}"
                raise self.error(name, f"{role} must be a set, not {A_SORT[sort]}", hint)
            found[self.declare(name)] = Variable(sort, name.text)
        return found

    def ordered(self, definitions: dict[str, Node]) -> list[str]:
        """The definitions, each after those that it uses."""
        uses = {
            name: {call.text: call for call in _calls(node) if call.text in definitions}
            for name, node in definitions.items()
        }
        for name in PREDICATES:
            if name in definitions:
                raise self.error(self.declarations[name], f"`{name}` is built in", "rename it")
        try:
            return list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            cycle = error.args[1][::-1]
            path = " -> ".join(cycle if len(cycle) < 8 else [*cycle[:4], "...", cycle[-1]])
            raise self.error(
                uses[cycle[-2]][cycle[-1]],
                f"`{cycle[0]}` is defined in terms of itself: {path}",
                "a definition only abbreviates; say reachability with a set quantifier",
            ) from None

    def define(self, node: Node, inputs: Scope) -> None:
        _, name, parameters, _, body = node.parts
        listed = self.formulas.declared(parameters.parts[1]) if len(parameters.parts) > 2 else []
        scope = {token.text: self.formulas.fresh(sort, token) for sort, token in listed}
        formula = self.formulas.check(body, {**inputs, **scope})
        signature = f"{name.text}({', '.join(f'{sort} {token.text}' for sort, token in listed)})"
        size = sum(1 for _ in logic.subformulas(formula))
        self.formulas.definitions[name.text] = Definition(
            tuple(scope.values()), formula, signature, size
        )

    def query(self, node: Node, inputs: Scope) -> logic.Query:
        is_sentence = node.rule == "sentence"
        variables = {} if is_sentence else self.sets(node.parts[-3], "a query's variable")
        scope = {**inputs, **variables}
        terms = node.parts[1].parts if node.rule == "optimize" else ()
        objective = tuple(self.term(term, scope) for term in terms)
        formula = self.formulas.check(node.parts[-1], scope)
        stem = PurePath(self.source.file).stem
        return logic.Query(
            name=stem if stem and not stem.startswith("<") else "formula",
            goal="decide" if is_sentence else node.parts[0].text,
            # A bound set may become a guess, beside the input `weight`.
            formula=readable(formula, [*scope, "weight"]),
            variables=tuple((each.sort, each.name) for each in variables.values()),
            inputs=tuple((each.sort, each.name) for each in inputs.values()),
            objective=objective,
            file=self.source.file,
            source_lines=self.source.lines,
        )

    def term(self, node: Node, scope: Scope) -> logic.ObjectiveTerm:
        *before, measure = node.parts
        coefficient = -1 if before and before[0].text == "-" else 1
        for token in before:
            if token.kind == "NUMBER":
                coefficient *= self.formulas.number(token)
        if measure.rule == "size":
            return logic.ObjectiveTerm(coefficient, self.formulas.measured(measure, scope), False)
        if measure.parts[0].text != "weight" or len(measure.parts) != 4:
            hint = "an objective adds multiples of `|X|` and `weight(X)`"
            raise self.error(measure, "this is neither a size nor a weight", hint)
        members = self.formulas.variable(measure.parts[2], scope, SETS, "only a set has a weight")
        if "weight" in scope and scope["weight"].sort == members.sort:
            line = self.declarations["weight"].span.line
            message = (
                f"this reads the attribute `weight` as a number, but line {line} makes it a set"
            )
            raise self.error(measure, message, "give the set another name")
        return logic.ObjectiveTerm(coefficient, members.name, True)


def _calls(definition: Node) -> Iterator[Token]:
    pending = [definition]
    while pending:
        node = pending.pop()
        if node.rule == "call":
            yield node.parts[0]
        pending.extend(part for part in node.parts if isinstance(part, Node))
