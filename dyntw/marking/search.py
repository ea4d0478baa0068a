"""The search for a smallest graph that shows a fault."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from random import Random
from typing import TYPE_CHECKING, Any

from dyntw.errors import InputError, LimitError
from dyntw.marking.difference import Difference, Role
from dyntw.marking.entrant import Entrant
from dyntw.program import Program, load
from dyntw.sizes import Limits, limits, overriding

if TYPE_CHECKING:
    import networkx as nx

ProgramLike = Program | str | os.PathLike[str]

# In the units of `Entrant.work`.
_SMALL_WORK, _RANDOM_WORK = 60_000, 25_000
_MOST_SKIPPED = 20
# One graph must not take the time of all the others.
_TIGHTER = {"table_rows": 50_000, "raw_steps": 200_000}
_SHRINKING_EFFORT = 4


@dataclass
class Verdict:
    """What was tried, and what it showed."""

    goal: str | None
    difference: Difference | None = None
    #: The graphs that were tried, and those left out because a program hit a limit on them.
    graphs: int = 0
    skipped: int = 0
    #: No graph with this many vertices or fewer was left out. -1 if the empty one was.
    all_up_to: int = -1
    #: Vertices of the largest graph that was tried.
    largest: int = 0
    solutions_compared: bool = False
    #: What may explain a difference.
    hints: list[str] = field(default_factory=list)


def compare(
    program: ProgramLike,
    reference: ProgramLike,
    goal: str | None = None,
    params: Mapping[str, Any] | None = None,
    seed: int = 0,
) -> Difference | None:
    """A small graph on which two programs differ, or None if the search finds none.

    Each parameter goes to the programs that declare it. None is evidence, and no proof.
    """
    if reference is None:
        raise InputError("compare takes a reference: a program, a library name or a path")
    return examine(program, reference, goal, params, seed).difference


def examine(
    program: ProgramLike,
    reference: ProgramLike | None = None,
    goal: str | None = None,
    params: Mapping[str, Any] | None = None,
    seed: int = 0,
) -> Verdict:
    """`compare`, with an account of the search. One program is compared with itself."""
    from dyntw.marking.graphs import attributes_of, overflowing_graphs, random_graphs, small_graphs
    from dyntw.marking.judge import Judge
    from dyntw.marking.shrinking import shrink

    given = [program] if reference is None else [program, reference]
    entrants = enter([p if isinstance(p, Program) else load(p) for p in given], goal, params or {})
    _check_defaults(entrants[0], entrants[-1])
    attributes = attributes_of(each for entrant in entrants for each in entrant.inputs)
    judge, rng = Judge(entrants, seed), Random(seed)
    verdict = Verdict(entrants[0].goal or entrants[-1].goal)
    verdict.solutions_compared = judge.compares_solutions
    refusals: list[LimitError] = []

    def search(graphs: Iterator[nx.Graph[int]], work: int) -> int | None:
        """Gives the size of the first graph that it left out, if there is one."""
        work += sum(entrant.work for entrant in entrants)
        most_skipped, left_out = verdict.skipped + _MOST_SKIPPED, []
        for graph in graphs:
            spent = sum(entrant.work for entrant in entrants) > work
            if verdict.difference or spent or verdict.skipped == most_skipped:
                left_out.append(len(graph))
                break
            try:
                verdict.difference = judge(graph)
            except LimitError as error:
                refusals.append(error.with_traceback(None))
                left_out.append(len(graph))
                verdict.skipped += 1
            else:
                verdict.graphs += 1
                verdict.largest = max(verdict.largest, len(graph))
        return min(left_out, default=None)

    def judge_closely(graph: nx.Graph[int]) -> Difference | None:
        with suppress(LimitError):
            return judge(graph, _SHRINKING_EFFORT)
        return None

    with overriding(_tighter_limits()):
        left_out = search(small_graphs(attributes, rng), _SMALL_WORK)
        verdict.all_up_to = verdict.largest if left_out is None else left_out - 1
        search(random_graphs(attributes, rng), _RANDOM_WORK)
        sizes = [size for entrant in entrants for size in entrant.state_sizes]
        search(overflowing_graphs(attributes, sizes), _RANDOM_WORK)
        if found := verdict.difference:
            found = shrink(judge_closely(found.graph) or found, attributes, judge_closely)
            verdict.difference = judge.explained(found)
            verdict.hints = _unread(entrants, found.graph)
        elif verdict.skipped > verdict.graphs:
            raise LimitError(f"most graphs hit a limit, so there is no verdict: {refusals[0]}")
    return verdict


def enter(programs: list[Program], goal: str | None, params: Mapping[str, Any]) -> list[Entrant]:
    """The program, and the reference if there is one, under one goal."""
    goals = [program.goal for program in programs if program.goal is not None]
    if goal is None and len(set(goals)) > 1:
        raise InputError(
            f"the program's goal is {goals[0]} and the reference's is {goals[1]}; "
            f"correct the goal, or compare both under one, as with --goal {goals[1]}"
        )
    declared = [{param.name for param in p.module.SCHEME.params} for p in programs]
    roles: tuple[Role, Role] = "program", "reference"
    entrants = []
    for role, program, names in zip(roles, programs, declared, strict=False):
        # What suits neither program is passed on, to be refused in the usual words.
        own = {n: x for n, x in params.items() if n in names or n not in set().union(*declared)}
        own_goal = None if goals and program.goal is None else goal or program.goal
        entrants.append(Entrant(role, program, own_goal, own))
    return entrants


def _check_defaults(program: Entrant, reference: Entrant) -> None:
    """Graphs always get the attributes that either requires, so no search would find this."""
    optional = {(f.owner, f.name) for f in reference.inputs if f.default is not None}
    for each in program.inputs:
        if each.default is None and (each.owner, each.name) in optional:
            raise InputError(
                f"the {each.owner} input `{each.name}` has a default in the reference and none in "
                "the program, which therefore fails on graphs without that attribute"
            )


def _unread(entrants: list[Entrant], graph: nx.Graph[int]) -> list[str]:
    present = {("vertex", name) for _, data in graph.nodes(data=True) for name in data}
    present |= {("edge", name) for _, _, data in graph.edges(data=True) for name in data}
    return [
        f"the {entrant.role} does not read the {owner} attribute `{name}`"
        for entrant in entrants
        for owner, name in sorted(present - {(f.owner, f.name) for f in entrant.inputs})
    ]


def _tighter_limits() -> list[tuple[str, int]]:
    """Lower values for the limits that the caller has left at their defaults."""
    defaults = Limits()
    return [
        (name, value)
        for name, value in _TIGHTER.items()
        if getattr(limits, name) == getattr(defaults, name)
    ]
