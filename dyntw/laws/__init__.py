"""The laws that make a table program's answer the same on every decomposition."""

from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

from dsl.errors import Diagnostic
from dyntw.laws.breaches import first_breach
from dyntw.laws.listing import Listing
from dyntw.laws.messages import LawError, explain
from dyntw.laws.sampling import least_sampled
from dyntw.laws.space import Space
from dyntw.laws.useless import useless_parts
from dyntw.tables.domains import Int
from dyntw.tables.rules import Rules
from dyntw.tables.scheme import Input

__all__ = ["LawError", "Report", "check_laws"]


@dataclass(frozen=True)
class Report:
    """What the checks found in a program that passed them."""

    warnings: tuple[Diagnostic, ...]
    notes: tuple[str, ...]
    #: The records that a vertex can reach, over all its guesses, under one choice of inputs.
    states_per_vertex: int
    #: False if some domain was sampled. The states are then a lower bound.
    exhaustive: bool
    #: How often a rule was run.
    work: int
    #: The least value of each `int` input, by owner and name, whose smaller values break a law.
    least: dict[tuple[str, str], int]


# A scheme does not hash, so its `declare` function stands for it.
_reports: WeakKeyDictionary[Any, dict[tuple[Any, ...], Report]] = WeakKeyDictionary()


def check_laws(rules: Rules, text: str | None = None) -> Report:
    """Raises a LawError if the rules break a law. Asking again costs a look-up.

    From then on, the rules' inputs refuse the values in a graph that would break one.
    Without `text`, messages quote the excerpts of it that the generated module holds.
    """
    known = _reports.setdefault(rules.scheme.declare, {})
    params = tuple(rules.params.values())
    if params not in known:
        rules.vertices.counts_values = rules.globals.counts_values = False
        try:
            known[params] = _check(rules, Listing(rules.scheme, text))
        finally:
            rules.vertices.counts_values = rules.globals.counts_values = True
    for layout in rules.vertices, rules.edges:
        layout.bound_below(known[params].least)
    return known[params]


def _check(rules: Rules, listing: Listing) -> Report:
    space = Space(rules)
    if breach := first_breach(space):
        raise explain(breach, rules, listing)
    exhaustive, states = not space.sampler.sampled, space.states_per_vertex()
    notes = [
        f"states per vertex: {'' if exhaustive else 'at least '}{states:,}"
        + (", not counting partitions" if rules.partitions else ""),
        "the laws hold in every case"
        if exhaustive
        else f"the laws hold on a sample of {'; '.join(space.sampler.sampled)}",
    ]
    if space.oriented:
        notes.append("an edge's guess picks one of its ends, so it depends on which is named first")
    least, work = _lower_bounds(rules)
    notes += (
        f"the {owner} input `{name}` must be {bound} or more: smaller values break the laws"
        for (owner, name), bound in least.items()
    )
    warnings = tuple(useless_parts(space, listing))
    return Report(warnings, tuple(notes), states, exhaustive, space.work + work, least)


def _lower_bounds(rules: Rules) -> tuple[dict[tuple[str, str], int], int]:
    """Lets one `int` input after another go negative. Gives those that cannot, and the work."""
    signed: list[Input] = []
    least: dict[tuple[str, str], int] = {}
    work = 0
    for field in *rules.vertices.inputs, *rules.edges.inputs:
        if isinstance(field.domain, Int):
            space = Space(rules, [*signed, field])
            if first_breach(space):
                least[field.owner, field.name] = least_sampled(field)
            else:
                signed.append(field)
            work += space.work
    return least, work
