"""What to say when CMSO2 text does not parse."""

from collections.abc import Sequence, Set

from dsl.errors import SourceError
from dsl.source import Source, either, suggest
from dsl.tokens import Token

SORTS = ("vertex", "edge", "vertexset", "edgeset")
#: The other keywords are names wherever the grammar does not expect them.
RESERVED = frozenset(
    {*SORTS, "exists", "forall", "not", "and", "or", "in", "notin", "subset", "true", "false"}
)

_OPENERS = ("exists", "forall", "def", "input", "count", "minimize", "maximize")
_INSTEAD = {
    "==": "=",
    "<>": "!=",
    "&&": "and",
    "&": "and",
    "||": "or",
    "!": "not",
    "~": "not",
    "=>": "->",
    "⇒": "->",
    "<=>": "<->",
    "⇔": "<->",
    "%": "mod",
    "⊂": "subset",
    "[": "(",
    "{": "(",
}
_QUOTES = frozenset("\"'\u2018\u2019\u201c\u201d\u201e")
_WORDS = {"NAME": "a name", "NUMBER": "a number", "$END": "the end"}


def explain(
    source: Source,
    tokens: Sequence[Token],
    index: int,
    expected: Set[str],
    brackets: Sequence[Token],
) -> SourceError:
    """The error for a token that the parser cannot take, after these open brackets."""
    token = tokens[index]
    text = token.text
    previous = tokens[index - 1] if index else token
    found = "the end" if token.kind == "END" else f"`{text}`"

    def error(message: str, hint: str, at: Token = token) -> SourceError:
        return source.error(at.span, message, hint)

    if text in _QUOTES:
        return error("a formula has no quotation marks", "remove them; a comment starts with `#`")

    if text == "{" and previous.text in ("|", "in", "notin", "subset", "="):
        hint = "name the set, as in `exists edgeset F: (forall edge e: e in F <-> ...) and ...`"
        return error("a set cannot be written out", hint)
    if text == "," and expected == {":"}:
        hint = "start another quantifier, as in `exists vertex u in X: exists vertex v: ...`"
        return error("a bound ends the list of names", hint)
    if text in _INSTEAD:
        return error(f"`{text}` means nothing in a formula", f"write `{_INSTEAD[text]}`")
    if "vertex" in expected and "NAME" not in expected:
        sets = previous.text in ("count", "over", "input")
        sorts = SORTS[2:] if sets else SORTS
        hint = f"write {either(sorts)} before the name"
        if token.kind == "NAME" and tokens[index + 1].kind == "NAME":
            hint = suggest(text, sorts, hint) if tokens[index + 1].text not in RESERVED else hint
        return error(f"expected a sort, found {found}", hint)
    if previous.kind == "NAME" and previous.text not in (*RESERVED, *_OPENERS) and text in SORTS:
        hint = suggest(previous.text, _OPENERS, "")
        if hint:
            return error(f"unknown word `{previous.text}`", hint, previous)
    if "forall" in expected and "and" not in expected:
        if text == ")" and not brackets:
            return error("this `)` closes nothing", "remove it")
        hint = "a formula is, for example, `v in X`, `|X| <= 3` or `exists vertex u: adj(u, v)`"
        return error(f"expected a formula, found {found}", hint)
    if "NAME" in expected and text in RESERVED and "forall" not in expected:
        return error(f"expected a name, found the keyword `{text}`", "choose another name")
    if brackets and ")" in expected and (token.kind == "END" or text in _OPENERS[2:]):
        return error("this `(` is never closed", "add the matching `)`", brackets[-1])
    if text == ")" and not brackets:
        return error("this `)` closes nothing", "remove it")
    if expected == {"NUMBER"}:
        hint = "a size is compared with a whole number that is written out, as in `|X| <= 3`"
        return error(f"expected a number, found {found}", hint)
    if ":=" in expected:
        return error(f"expected `:=`, found {found}", "write `def name(vertex v) := formula`")
    if "over" in expected:
        hint = "write the query as in `minimize 2*|X| - weight(F) over vertexset X, edgeset F: ...`"
        return error(f"expected `over`, found {found}", hint)
    if previous.text in SORTS or expected == {"NAME"}:
        return error(f"expected a name, found {found}", "a name starts with a letter")
    if ":" in expected:
        hint = "put `,` between the names, and `:` before the formula"
        return error(f"expected `:`, found {found}", hint)
    if "and" in expected:
        hint = "join formulas with `and`, `or`, `->` or `<->`"
        return error(f"{found} cannot follow `{previous.text}` here", hint)
    choices = ", ".join(sorted(_WORDS.get(word, f"`{word}`") for word in expected))
    return error(f"did not expect {found} here", f"what can come next: {choices}")
