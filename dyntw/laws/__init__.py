"""The laws that make a table program's answer the same on every decomposition."""

from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

from dsl.errors import Diagnostic
from dyntw.laws.breaches import first_breach
from dyntw.laws.listing import Listing
from dyntw.laws.messages import LawError, explain
from dyntw.laws.space import Space
from dyntw.laws.useless import useless_parts
from dyntw.tables.rules import Rules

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


# A scheme does not hash, so its `declare` function stands for it.
_reports: WeakKeyDictionary[Any, dict[tuple[Any, ...], Report]] = WeakKeyDictionary()


def check_laws(rules: Rules, text: str | None = None) -> Report:
    """Raises a LawError if the rules break a law. Asking again costs a look-up.

    Without `text`, messages quote the excerpts of it that the generated module holds.
    """
    known = _reports.setdefault(rules.scheme.declare, {})
    params = tuple(rules.params.values())
    if params not in known:
        known[params] = _check(rules, Listing(rules.scheme, text))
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
    warnings = tuple(useless_parts(space, listing))
    return Report(warnings, tuple(notes), states, exhaustive, space.work)
