"""Node-link JSON, as networkx and d3 write it."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterator
from typing import Any, cast

from dyntw.errors import InputError
from dyntw.formats.builder import GraphBuilder
from dyntw.formats.labelled import LabelledGraph, check_depth


def parse(text: str, file: str) -> Iterator[GraphBuilder]:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{file}:{error.lineno}: bad JSON: {error.msg}") from None
    except ValueError:
        raise InputError(f"{file}: a number has too many digits") from None
    level, depth = [document], 0
    while level := [value for value in level if isinstance(value, dict | list)]:
        depth += 1
        check_depth(depth, file)
        level = [x for value in level for x in (value.values() if type(value) is dict else value)]
    for whole in document if isinstance(document, list) else [document]:
        yield _graph(whole, file)


def _graph(whole: Any, file: str) -> GraphBuilder:
    lists = [key for key in ("links", "edges") if isinstance(whole, dict) and key in whole]
    if not lists or "nodes" not in whole:
        raise InputError(f"{file}: expected an object with 'nodes', and 'links' or 'edges'")
    if len(lists) == 2 and whole["links"] and whole["edges"] and whole["links"] != whole["edges"]:
        raise InputError(f"{file}: 'links' and 'edges' differ; remove the one that is not meant")
    graph = LabelledGraph(file)
    graph.builder.directed = whole.get("directed") is True

    nodes = list(_items(whole, "nodes", file))
    # Early d3 gives nodes no id, and its links count positions.
    has_ids = any(not isinstance(node, dict) or "id" in node for _, node in nodes)
    for position, (place, node) in enumerate(nodes):
        attributes = node if isinstance(node, dict) else {"id": node}
        identifier = _take(attributes, "id", place) if has_ids else position
        graph.vertex(place, identifier, _present(attributes))
    for place, edge in _items(whole, lists[0] if whole[lists[0]] else lists[-1], file):
        if isinstance(edge, list) and len(edge) == 2:
            edge = {"source": edge[0], "target": edge[1]}
        if not isinstance(edge, dict):
            raise InputError(f"{place}: expected an object with 'source' and 'target'")
        graph.edge(
            place, _take(edge, "source", place), _take(edge, "target", place), _present(edge)
        )
    if has_ids:
        return graph.build(None)
    if graph.edges and all(isinstance(u, str) for _, u, _, _ in graph.edges):
        return _by_name(graph, [place for place, _ in nodes]).build(None)
    return graph.build("name")


def _by_name(graph: LabelledGraph, places: list[str]) -> LabelledGraph:
    """The links hold the nodes' names instead of their positions."""
    nodes, graph.vertices = graph.vertices.values(), {}
    for place, attributes in zip(places, nodes, strict=True):
        graph.vertex(place, _take(attributes, "name", place), attributes)
    return graph


def _items(whole: dict[str, Any], key: str, file: str) -> Iterator[tuple[str, Any]]:
    if not isinstance(whole[key], list):
        raise InputError(f"{file}: {key!r} must be a list")
    return ((f"{file}: {key}[{position}]", item) for position, item in enumerate(whole[key]))


def _take(item: dict[str, Any], key: str, place: str) -> Hashable:
    value = item.pop(key, None)
    if isinstance(value, dict):  # d3 replaces the ends of a link by the nodes themselves.
        value = value.get("id")
    if value is None:
        raise InputError(f"{place}: this has no {key!r}")
    return _name(value, place)


def _name(value: Any, place: str) -> Hashable:
    if isinstance(value, list):
        return tuple(_name(part, place) for part in value)
    if isinstance(value, dict) or value != value:
        raise InputError(f"{place}: an id is a string, a number or a list of those")
    return cast(Hashable, value)


def _present(attributes: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in attributes.items() if value is not None}
