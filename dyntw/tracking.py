"""One program's run on one graph."""

from collections.abc import Iterable
from typing import Any

from dyntw.automata.binding import Binding
from dyntw.engine.dynamic import DynamicDecomposition
from dyntw.store import Element, Store, owner_of


class Tracking:
    def __init__(self, binding: Binding, engine: DynamicDecomposition, store: Store) -> None:
        self.binding, self.engine, self.store = binding, engine, store
        self.run = engine.attach(binding, binding.states_per_vertex)

    def value(self) -> Any:
        return self.binding.answer(self.run.root_state())

    def attributes_change(self, element: Element, names: Iterable[str]) -> None:
        """Mark the states that read these attributes as stale."""
        read = [name for name in names if self.binding.reads(owner_of(element), name)]
        if read and isinstance(element, int):
            self.run.stale_vertex(element, any(map(self.binding.reads_in_every_bag, read)))
        elif read and isinstance(element, tuple):
            self.run.stale_edge(*element)

    def stop(self) -> None:
        self.engine.detach(self.run)
