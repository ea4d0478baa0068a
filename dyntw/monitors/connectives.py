"""The automata of `and` and `<->`: products of their parts'."""

from collections.abc import Callable, Sequence
from functools import reduce
from operator import getitem, or_
from typing import Any

from dsl import logic
from dyntw.monitors.recognizer import FALSE, OPEN, TRUE, Event, Memory, Overlap, Recognizer


class Product(Recognizer):
    def __init__(
        self, formula: logic.Formula, parts: Sequence[Recognizer], negated: bool, memory: Memory
    ) -> None:
        super().__init__(formula, reduce(or_, (part.free for part in parts), 0), negated, memory)
        self.parts = parts
        self.start = self._state(tuple(part.start for part in parts))

    def decide(self, states: tuple[int, ...]) -> int:
        """`yes`, `no` or OPEN."""
        raise NotImplementedError

    def _state(self, states: tuple[int, ...]) -> int:
        verdict = self.decide(states)
        return self.number(states, len(states)) if verdict == OPEN else verdict

    def step(self, event: Event) -> Callable[[Any], int]:
        steppers = [part.stepper(event) for part in self.parts]
        return lambda states: self._state(tuple(map(getitem, steppers, states)))

    def join(self, overlap: Overlap) -> Callable[[Any, Any], int]:
        joiners = [part.joiners[overlap] for part in self.parts]
        return lambda left, right: self._state(
            tuple(map(getitem, joiners, zip(left, right, strict=True)))
        )

    def final(self, content: Any) -> bool:
        values = (int(part.holds(state)) for part, state in zip(self.parts, content, strict=True))
        return self.decide(tuple(values)) == self.yes

    def outlook(self, content: Any, sets: int) -> int:
        return self.decide(
            tuple(map(getitem, [part.without(sets) for part in self.parts], content))
        )


class Conjunction(Product):
    def decide(self, states: tuple[int, ...]) -> int:
        if FALSE in states:
            return self.no
        return self.yes if states.count(TRUE) == len(states) else OPEN

    def weaker(self, one: Any, other: Any) -> bool:
        return all(part.implies[a, b] for part, a, b in zip(self.parts, one, other, strict=True))


class Equivalence(Product):
    def decide(self, states: tuple[int, ...]) -> int:
        if max(states) > TRUE:
            return OPEN
        return self.yes if states[0] == states[1] else self.no
