"""Cuts CMSO2 text into tokens."""

import re
from collections.abc import Iterator

from dsl.source import Source, Span
from dsl.tokens import MINUS_SIGNS, Token

_TOKEN = re.compile(
    r"""
      (?P<BLANK>\s+|\#.*|\\\s*$)
    | (?P<NUMBER>[0-9]+(\.[0-9]+)?)
    | (?P<NAME>not\s+in\b|[^\W\d]\w*)
    | (?P<SYMBOL><->|<=>|->|=>|&&|\|\||<>|[:=!<>]=|.)
    """,
    re.VERBOSE,
)
_ASCII = {
    "∀": "forall",
    "∃": "exists",
    "¬": "not",
    "∧": "and",
    "\N{LOGICAL OR}": "or",
    "→": "->",
    "↔": "<->",
    "∈": "in",
    "∉": "notin",
    "⊆": "subset",
    "≠": "!=",
    "≤": "<=",
    "≥": ">=",
}


def tokenize(source: Source, within: Span | None = None) -> Iterator[Token]:
    """The tokens of the whole source, or of a stretch that ends with a line. END comes last."""
    first, last = (within.line, within.end_line) if within else (1, len(source.lines))
    start = within.column if within else 1
    span = Span(first, start, first, start)
    for number in range(first, last + 1):
        line = source.lines[number - 1].translate(MINUS_SIGNS)
        for match in _TOKEN.finditer(line, start - 1):
            if match.lastgroup != "BLANK":
                span = Span(number, match.start() + 1, number, match.end() + 1)
                text = "".join(match.group().split())  # `not in` is `notin`.
                yield Token(str(match.lastgroup), _ASCII.get(text, text), span)
        start = 1
    yield Token("END", "", Span(span.line, span.end_column, span.line, span.end_column))
