"""Update streams: one change to the graph on each line.

+ u v [name=value ...]    - u v    set u v name=value ...
+ v [name=value ...]      - v      set v name=value ...
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from dyntw.formats.files import Line, excerpt
from dyntw.formats.values import Value, parse_integer, parse_value

if TYPE_CHECKING:
    from dyntw import DynamicGraph

# The method of the graph for each action and number of vertices.
_METHODS = {
    ("+", 1): "add_node",
    ("+", 2): "add_edge",
    ("-", 1): "remove_node",
    ("-", 2): "remove_edge",
    ("set", 1): "set_node_attributes",
    ("set", 2): "set_edge_attributes",
}

_CLOSING_QUOTE = {'"': '"', "'": "'", "\u201c": "\u201d", "\u2018": "\u2019"}
_QUOTED = "|".join(f"{left}[^{right}]*{right}" for left, right in _CLOSING_QUOTE.items())
_WORD = rf"{_QUOTED}|[^\s=#{''.join(_CLOSING_QUOTE)}][^\s=#]*"
_ITEM = re.compile(rf"\s*({_WORD})(?:\s*=\s*({_WORD}))?(?=\s|$)")
_END = re.compile(r"\s*(#|$)")
_LONGEST_NUMBER = 600  # Longer names stay text, since Python may refuse to print such integers.
_UNDECODED = re.compile("[\udc80-\udcff]")


class Word(NamedTuple):
    text: str
    quoted: bool


@dataclass(frozen=True)
class Update:
    line: Line
    text: str  # as written, without its comment
    action: str
    vertices: tuple[Hashable, ...]
    attributes: dict[str, Value]

    def apply(self, graph: DynamicGraph) -> None:
        change = getattr(graph, _METHODS[self.action, len(self.vertices)])
        change(*self.vertices, **self.attributes)


def read_updates(lines: Iterable[Line], graph: DynamicGraph) -> Iterator[Update]:
    """The updates, read one at a time, with names looked up in the graph as it then is."""
    # A stream adds only integers and text, so vertices of other types are all here already.
    printed = {str(v): v for v in graph.nodes if not isinstance(v, int | str)}

    def vertex(word: Word) -> Hashable:
        integer = parse_integer(word.text) if len(word.text) <= _LONGEST_NUMBER else None
        readings: list[Hashable] = [word.text]
        if integer is not None:
            # Where both 1 and "1" exist, quotes choose the text; "01" never prints as 1.
            plain = word.text == (word.text.lstrip("+0") or "0")
            readings.insert(0 if plain and not word.quoted else 1, integer)
        if word.text in printed:
            readings.append(printed[word.text])
        new = word.text if integer is None else integer
        return next((reading for reading in readings if reading in graph), new)

    for line in lines:
        items, text = _split(line)
        if items:
            action, names, attributes = _parse(line, items)
            yield Update(line, text, action, tuple(map(vertex, names)), attributes)


def _split(line: Line) -> tuple[list[tuple[Word, Word | None]], str]:
    """The items of a line, each `word` or `word=word`, and the text that they cover."""
    items = []
    position = 0
    while not _END.match(line.text, position):
        match = _ITEM.match(line.text, position)
        if not match:
            raise line.error(
                f"cannot read {excerpt(line.text[position:].strip())}: an attribute is "
                "name=value, quotes come in pairs, and a name with a space, # or = needs them"
            )
        items.append((_word(match[1]), None if match[2] is None else _word(match[2])))
        position = match.end()
    if _UNDECODED.search(line.text, 0, position):
        raise line.error("this line is not UTF-8; save the file as UTF-8")
    return items, line.text[:position]


def _word(text: str) -> Word:
    return Word(text[1:-1], True) if text[0] in _CLOSING_QUOTE else Word(text, False)


def _parse(
    line: Line, items: list[tuple[Word, Word | None]]
) -> tuple[str, list[Word], dict[str, Value]]:
    (first, first_value), *rest = items
    action = first.text.lower()
    if (action, 1) not in _METHODS or first_value is not None:
        raise line.error(
            f"an update starts with +, - or set and a space, as in '+ 1 2'; "
            f"found {excerpt(line.text)}"
        )

    names: list[Word] = []
    attributes: dict[str, Value] = {}
    for word, value in rest:
        if value is not None:
            if word.text in attributes:
                raise line.error(f"the attribute {excerpt(word.text)} is given twice")
            attributes[word.text] = value.text if value.quoted else parse_value(value.text)
        elif attributes:
            raise line.error(f"{excerpt(word.text)} follows an attribute; vertices come first")
        elif not word.quoted and ("," in word.text or ";" in word.text):
            raise line.error(
                f"separate vertices with spaces, or quote {excerpt(word.text)} if it is one name"
            )
        else:
            names.append(word)

    if (action, len(names)) not in _METHODS:
        hint = "; write a value as weight=3, and quote a name with spaces" if names else ""
        raise line.error(f"'{action}' takes one vertex or two, found {len(names)}{hint}")
    if action == "-" and attributes:
        raise line.error("a removal takes no attributes")
    if action == "set" and not attributes:
        raise line.error("'set' needs an attribute, as in 'set 1 weight=3'")
    return action, names, attributes
