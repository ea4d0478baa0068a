"""nauty's graph6 and sparse6: one graph on each line."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import networkx as nx

from dyntw.formats.builder import GraphBuilder
from dyntw.formats.files import excerpt, split_lines
from dyntw.formats.numbered import check_declared

_LINE = re.compile(
    r"(>>(graph|sparse)6<<)?(?P<code>(?P<sparse>:?)"
    r"(?P<size>[?-}]|~[?-}][?-~]{2}|~~[?-~]{6})(?P<edges>[?-~]*))"
)


def is_graph6(text: str) -> bool:
    """Whether a line has the right characters and, unless it is sparse6, the right length."""
    match = _LINE.fullmatch(text)
    if match is None:
        return False
    pairs = _size(match) * (_size(match) - 1) // 2
    return bool(match["sparse"]) or len(match["edges"]) == (pairs + 5) // 6


def parse(text: str, file: str) -> Iterator[GraphBuilder]:
    for line in split_lines(text, file):
        match = _LINE.fullmatch(line.text)
        if match is None:
            raise line.error(f"expected graph6 or sparse6, found {excerpt(line.text)}")
        check_declared(line, _size(match))
        if not is_graph6(line.text):
            raise line.error(f"this line has the wrong length for {_size(match)} vertices")
        decode: Any = nx.from_sparse6_bytes if match["sparse"] else nx.from_graph6_bytes
        graph = decode(match["code"].encode())
        builder = GraphBuilder(file)
        for v in graph:
            builder.vertex(v)
        for u, v in graph.edges():
            builder.edge(u, v)
        yield builder


def _size(match: re.Match[str]) -> int:
    digits = match["size"][{1: 0, 4: 1, 8: 2}[len(match["size"])] :]
    return sum((ord(digit) - 63) << 6 * place for place, digit in enumerate(reversed(digits)))
