"""What GML, GraphML and JSON share: vertices declared by id, often with a label for people."""

from __future__ import annotations

import re
from collections.abc import Hashable
from typing import Any

from dyntw.errors import InputError, LimitError
from dyntw.formats.builder import GraphBuilder
from dyntw.formats.files import excerpt
from dyntw.sizes import limits

_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")


def vertex_name(text: str) -> Hashable:
    """An integer where that prints as the text, so that 7 and 007 stay two vertices."""
    return int(text) if _PLAIN_INTEGER.fullmatch(text) else text


def check_depth(depth: int, place: str) -> None:
    if depth > limits.nesting_depth:
        raise LimitError(
            f"{place}: nested more than {limits.nesting_depth} deep, the limit nesting_depth"
        )


class LabelledGraph:
    """Holds everything back until all labels are known. An edge may precede its ends."""

    def __init__(self, file: str) -> None:
        self.builder = GraphBuilder(file)
        self.vertices: dict[Hashable, dict[str, Any]] = {}
        self.edges: list[tuple[str, Hashable, Hashable, dict[str, Any]]] = []

    def vertex(self, place: str, identifier: Hashable, attributes: dict[str, Any]) -> None:
        if identifier in self.vertices:
            raise InputError(f"{place}: two nodes have the id {excerpt(str(identifier))}")
        self.vertices[identifier] = attributes

    def edge(self, place: str, u: Hashable, v: Hashable, attributes: dict[str, Any]) -> None:
        self.edges.append((place, u, v, attributes))

    def build(self, label: str | None) -> GraphBuilder:
        """Vertices are named by the attribute `label` if it tells them all apart, else by id."""
        names = {v: v for v in self.vertices} if label is None else self._names(label)
        for v, attributes in self.vertices.items():
            self.builder.vertex(names[v], attributes)
        for place, u, v, attributes in self.edges:
            for end in (u, v):
                if end not in names:
                    raise InputError(f"{place}: no node has the id {excerpt(str(end))}")
            self.builder.edge(names[u], names[v], attributes)
        return self.builder

    def _names(self, label: str) -> dict[Hashable, Hashable]:
        names: dict[Hashable, Hashable] = {}
        for v, attributes in self.vertices.items():
            text = attributes.get(label)
            if isinstance(text, str | int | float) and text != "":
                names[v] = vertex_name(text) if isinstance(text, str) else text
        if len(set(names.values())) == len(self.vertices):
            return names
        if names:
            fault = "repeat" if len(names) == len(self.vertices) else "are missing"
            self.builder.note(
                f"some labels {fault}, so vertices are named by id; "
                f"the attribute {label!r} keeps the labels"
            )
        return {v: v for v in self.vertices}
