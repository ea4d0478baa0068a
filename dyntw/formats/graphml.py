"""GraphML, through expat. networkx's reader expands entities and leaves defaults unapplied."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from dyntw.errors import InputError
from dyntw.formats.builder import GraphBuilder
from dyntw.formats.files import excerpt
from dyntw.formats.labelled import LabelledGraph, check_depth, vertex_name
from dyntw.formats.values import parse_integer, parse_value

_PLACE = " place"  # No XML attribute can have this name.
_TRUTH = {"true": True, "1": True, "false": False, "0": False}


class Key(NamedTuple):
    name: str
    type: str | None


def parse(text: str, file: str) -> Iterator[GraphBuilder]:
    root = _document(text, file)
    if root.tag != "graphml":
        raise _error(root, f"this is XML with the root {excerpt(root.tag)}, not GraphML")
    keys: dict[str, Key] = {}
    defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
    for element in root.findall("key"):
        identifier = _required(element, "id")
        key = keys[identifier] = Key(element.get("attr.name", identifier), element.get("attr.type"))
        default = element.find("default")
        for owner, values in defaults.items():
            if default is not None and element.get("for", "all") in (owner, "all"):
                values.update(_value(default, key))

    for whole in root.findall("graph"):
        graph = LabelledGraph(file)
        for element in whole.iter():  # A graph inside a node is part of the whole.
            place = element.attrib[_PLACE]
            if element.tag == "node":
                attributes = defaults["node"] | _attributes(element, keys)
                graph.vertex(place, _vertex(element, "id"), attributes)
            elif element.tag == "edge":
                ends = _vertex(element, "source"), _vertex(element, "target")
                graph.edge(place, *ends, defaults["edge"] | _attributes(element, keys))
            elif element.tag in ("hyperedge", "locator"):
                raise _error(element, f"a <{element.tag}> cannot be read; list plain edges")
            if element.get("edgedefault") == "directed" or element.get("directed") == "true":
                graph.builder.directed = True
        yield graph.build("label")


def _document(text: str, file: str) -> Element:
    """The elements without their namespaces, each with its place."""
    parser, tree, depth = expat.ParserCreate(), TreeBuilder(), 0
    content = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(content))

    def place() -> str:
        return f"{file}:{parser.CurrentLineNumber + skipped}"

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        check_depth(depth, place())
        tree.start(tag.rpartition(":")[2], attributes | {_PLACE: place()})

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        tree.end(tag.rpartition(":")[2])

    def refuse_entity(name: str, *_: object) -> None:
        raise InputError(f"{place()}: the entity {excerpt(name)} is not expanded; write it out")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = tree.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        raise InputError(f"{place()}: bad XML: {expat.ErrorString(error.code)}") from None
    return tree.close()


def _attributes(owner: Element, keys: dict[str, Key]) -> dict[str, Any]:
    attributes: dict[str, Any] = {}
    for data in owner.findall("data"):
        identifier = _required(data, "key")
        if len(data) == 0:
            # Gephi uses keys that it does not declare.
            attributes.update(_value(data, keys.get(identifier, Key(identifier, None))))
        elif label := data.findtext(".//NodeLabel", "").strip():  # yEd
            attributes.setdefault("label", label)
    return attributes


def _value(element: Element, key: Key) -> dict[str, Any]:
    """The attribute, or nothing where the element is empty."""
    text = (element.text or "").strip()
    if not text:
        return {}
    value: Any = text if key.type or key.name == "label" else parse_value(text)
    if key.type == "boolean":
        value = _TRUTH.get(text.lower())
    elif key.type in ("int", "integer", "long"):
        value = parse_integer(text)
    elif key.type in ("float", "double"):
        try:
            value = float(text)
        except ValueError:
            value = None
    if value is None:
        raise _error(element, f"{excerpt(key.name)} has the type {key.type}, found {excerpt(text)}")
    return {key.name: value}


def _vertex(element: Element, name: str) -> Hashable:
    return vertex_name(_required(element, name))


def _required(element: Element, name: str) -> str:
    if name not in element.attrib:
        raise _error(element, f"this <{element.tag}> has no {name}")
    return element.attrib[name]


def _error(element: Element, cause: str) -> InputError:
    return InputError(f"{element.attrib[_PLACE]}: {cause}")
