"""The one place where the vertices and edges that a file lists become a simple graph."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx

from dyntw.formats.files import counted


class GraphBuilder:
    """Drops loops and merges repeated edges, and says so in one note."""

    def __init__(self, file: str) -> None:
        self.file = file
        #: A reader sets this where the file says that its edges have a direction.
        self.directed = False
        self.graph: nx.Graph[Any] = nx.Graph()
        self._notes: list[str] = []
        self._loops = self._repeats = 0
        self._differing: set[str] = set()

    def vertex(self, name: Hashable, attributes: Mapping[str, Any] | None = None) -> None:
        self.graph.add_node(name)
        if attributes:
            self.graph.nodes[name].update(attributes)

    def edge(self, u: Hashable, v: Hashable, attributes: Mapping[str, Any] | None = None) -> None:
        if u == v:
            self._loops += 1
            self.graph.add_node(u)
        elif self.graph.has_edge(u, v):
            self._repeats += 1
            self._merge(self.graph.edges[u, v], attributes or {})
        else:
            self.graph.add_edge(u, v)
            if attributes:
                self.graph.edges[u, v].update(attributes)

    def note(self, text: str) -> None:
        """Something to tell the user if the file reads, after the file's name."""
        if text not in self._notes:
            self._notes.append(text)

    def finish(self) -> nx.Graph[Any]:
        changes = ["ignored the directions of edges"] if self.directed else []
        if self._loops:
            changes.append(f"dropped {counted(self._loops, 'loop')}")
        if self._repeats:
            changes.append(f"merged {counted(self._repeats, 'repeated edge')}{self._kept()}")
        for text in [*self._notes, *([" and ".join(changes)] if changes else [])]:
            warnings.warn(f"{self.file}: {text}", stacklevel=2)
        return self.graph

    def _merge(self, kept: dict[str, Any], other: Mapping[str, Any]) -> None:
        """The lighter edge stands for both, or else the earlier; the other fills its gaps."""
        self._differing.update(name for name in other if kept.get(name, other[name]) != other[name])
        old, new = kept.get("weight"), other.get("weight")
        if isinstance(new, int | float) and (not isinstance(old, int | float) or new < old):
            kept.update(other)
        else:
            kept.update({name: value for name, value in other.items() if name not in kept})

    def _kept(self) -> str:
        if "weight" in self._differing:
            return ", keeping the smallest weight where weights differed"
        if self._differing:
            names = ", ".join(map(repr, sorted(self._differing)[:5]))
            return f", keeping one edge's values of {names}"
        return ""
