"""The self-contained page that steps through a run and replays updates."""

import os
from collections.abc import Iterable, Mapping
from importlib import resources
from itertools import islice
from typing import Any

import jinja2
import networkx as nx

import compiler
from dyntw.display.drawing import place_graph
from dyntw.explain.frames import MOST_VERTICES, frame
from dyntw.explain.listing import listing
from dyntw.formats.files import Line
from dyntw.formats.updates import read_updates
from dyntw.graph import DynamicGraph
from dyntw.program import Program, compile_tda, load
from dyntw.tables.goals import Goal

MOST_UPDATES = 30


def explain_page(
    program: Program | str | os.PathLike[str],
    graph: "nx.Graph[Any]",
    updates: Iterable[str] = (),
    *,
    goal: str | None = None,
    params: Mapping[str, Any] | None = None,
    decomposition: "nx.Graph[Any] | None" = None,
) -> str:
    """The HTML that `dyntw explain` writes. Updates are lines such as "+ 1 2"."""
    texts = updates.splitlines() if isinstance(updates, str) else updates
    lines = [Line("<updates>", number, str(text).strip()) for number, text in enumerate(texts, 1)]
    changing = DynamicGraph(graph, decomposition=decomposition, balance=bool(lines))
    compiled = program if isinstance(program, Program) else load(program)
    return write_page(compiled, changing, lines, goal, params or {})


def write_page(
    program: Program,
    graph: DynamicGraph,
    lines: Iterable[Line],
    goal: str | None,
    params: Mapping[str, Any],
) -> str:
    automaton = _automaton(program, goal)
    answer = graph.track(automaton, goal, params)
    frames = [frame(answer._tracking, None)]
    updates = read_updates(lines, graph, [name for _, name in answer.inputs])
    for update in islice(updates, MOST_UPDATES):
        with update.line.blamed():
            update.apply(graph)
            frames.append(frame(answer._tracking, update.text, update.vertices))
    is_cut = next(updates, None) is not None
    _place_vertices(frames)

    files = resources.files("dyntw.explain")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    page = environment.from_string((files / "page.html.jinja").read_text("utf-8")).render(
        name=program.name,
        goal=answer.goal,
        params=params,
        formula=listing(program.text, "mso") if program.language == "mso" else None,
        source=listing(automaton.text, "tda"),
        frames=frames,
        most_updates=MOST_UPDATES if is_cut else None,
        style=(files / "page.css").read_text("utf-8"),
        script=(files / "page.js").read_text("utf-8"),
    )
    return page.encode("utf-8", "replace").decode()


def _automaton(program: Program, goal: str | None) -> Program:
    """A formula runs as the .tda that it lowers to, so that each step has lines to point at."""
    if program.language == "tda" or program.goal is None:
        return program
    if Goal.choose(goal, program.goal).counts and program.module.SCHEME.for_counting:
        lowered = compiler.compile_cmso(program.text, program.name).ir
        assert lowered is not None
        return compile_tda(compiler.write_tda(lowered.for_counting or lowered), program.name)
    return compile_tda(program.tda, program.name)


def _place_vertices(frames: list[dict[str, Any]]) -> None:
    """A vertex keeps its place from update to update, if all that are ever drawn fit together."""
    graphs: list[nx.Graph[Any]] = []
    for each in frames:
        keys = {vertex["id"]: (vertex["id"], vertex["name"]) for vertex in each["vertices"]}
        ends = (edge["ends"] for edge in each["edges"])
        graphs.append(nx.Graph([(keys[u], keys[v]) for u, v in ends]))
        graphs[-1].add_nodes_from(keys.values())
    union = nx.compose_all(graphs)
    shared = place_graph(union) if len(union) <= MOST_VERTICES else None
    for each, graph in zip(frames, graphs, strict=True):
        places = shared or place_graph(graph)
        for vertex in each["vertices"]:
            vertex["place"] = places[vertex["id"], vertex["name"]]
