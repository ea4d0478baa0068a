"""CMSO2 text to a syntax tree, by Lark's LALR parser."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cache
from typing import Any

import lark

import grammars
from dsl import limits
from dsl.errors import SourceError
from dsl.mso.mistakes import RESERVED, explain
from dsl.mso.tokens import tokenize
from dsl.source import Source, Span
from dsl.tokens import Token


@dataclass(frozen=True, eq=False, repr=False)
class Node:
    """A match of one rule of mso.lark."""

    rule: str
    #: Its tokens and nodes, in order.
    parts: tuple[Any, ...]
    #: None if it matched no text.
    place: Span | None
    #: The connectives and quantifiers on the way to its deepest atom.
    depth: int

    @property
    def span(self) -> Span:
        assert self.place is not None
        return self.place


_NESTING = frozenset({"connective", "disjunction", "conjunction", "negation", "quantifier"})


class _TooDeep(Exception):
    pass


class _Callbacks:
    """Builds nodes bottom-up, so that depth is known before anything recurses."""

    def __getattr__(self, rule: str) -> Callable[[list[Any]], Node]:
        if rule.startswith("_") or rule.isupper():
            raise AttributeError(rule)
        return lambda parts: _node(str(rule), parts)


def _node(rule: str, matched: list[Any]) -> Node:
    parts = tuple(part.value if isinstance(part, lark.Token) else part for part in matched)
    spans = [part.span for part in parts if isinstance(part, Token) or part.place]
    depth = max((part.depth for part in parts if isinstance(part, Node)), default=0)
    node = Node(
        rule, parts, spans[0].through(spans[-1]) if spans else None, depth + (rule in _NESTING)
    )
    if node.depth > limits.nesting_depth:
        raise _TooDeep(node.span)
    return node


@cache
def _parser() -> tuple[lark.Lark, dict[str, str]]:
    """The parser, and the terminal of each keyword and symbol."""
    parser = lark.Lark(
        grammars.read("mso"),
        start=["start", "formula"],
        parser="lalr",
        lexer="basic",
        keep_all_tokens=True,
        transformer=_Callbacks(),
    )
    return parser, {terminal.pattern.value: terminal.name for terminal in parser.terminals}


def too_deep(source: Source, span: Span, when: str = "") -> SourceError:
    return source.limit(
        span,
        f"this formula is more than {limits.nesting_depth} levels deep{when}",
        "each quantified name, `not` and `->` is a level; a chain of `and` or of `or` is only one",
    )


def parse(source: Source, within: Span | None = None) -> Node:
    """The tree of a whole .mso file, or of the one formula in a stretch of the source."""
    parser, terminals = _parser()
    run = parser.parse_interactive("", start="formula" if within else "start")
    tokens = _with_empty_arguments(list(tokenize(source, within)))
    brackets: list[Token] = []
    for index, token in enumerate(tokens):
        choices = run.choices()  # type: ignore[no-untyped-call]
        try:
            tree: Node = run.feed_token(lark.Token(_terminal(token, terminals, choices), token))
        except lark.UnexpectedToken as error:
            spelling = {name: text for text, name in terminals.items()}
            expected = {spelling.get(name, name) for name in error.expected}
            raise explain(source, tokens, index, expected, brackets) from None
        except _TooDeep as error:
            raise too_deep(source, error.args[0]) from None
        if token.text == "(":
            brackets.append(token)
            if len(brackets) > limits.nesting_depth:
                message = f"brackets are nested more than {limits.nesting_depth} deep"
                raise source.limit(token.span, message, "remove those that change nothing")
        elif token.text == ")":
            brackets.pop()
    return tree


def _with_empty_arguments(tokens: list[Token]) -> list[Token]:
    """A `(` on a new line is no argument list of a definition that takes no arguments."""
    texts = [token.text for token in tokens]
    plain = {
        texts[index + 1]
        for index, text in enumerate(texts)
        if text == "def" and ":=" in texts[index + 2 : index + 5]
    }
    result = tokens[:1]
    for index in range(1, len(tokens)):
        name, token = tokens[index - 1 : index + 1]
        opens = token.text == "(" and texts[index + 1] != ")" and token.span.line > name.span.line
        if opens and name.text in plain:
            result += Token("SYMBOL", "(", name.span), Token("SYMBOL", ")", name.span)
        result.append(token)
    return result


def _terminal(token: Token, terminals: dict[str, str], expected: Collection[str]) -> str:
    if token.kind == "END":
        return "$END"
    terminal = terminals.get(token.text, token.kind)
    if token.kind == "NAME" and token.text not in RESERVED and terminal not in expected:
        return "NAME"
    return terminal
