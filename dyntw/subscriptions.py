"""Prefix-rebuilding updates for users who keep a structure of their own."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from dyntw.engine import update as engine_update
from dyntw.engine.dynamic import DynamicDecomposition
from dyntw.engine.tree import AnnotatedDecomposition
from dyntw.store import Store


@dataclass(frozen=True)
class PrefixRebuildingUpdate:
    """The nodes of `old_prefix` leave the tree, and those of `new_prefix` take their place.

    Nodes are integers, and one may be in both prefixes. The mappings cover the new prefix.
    """

    old_prefix: frozenset[int]
    #: Children before parents, so it ends in the root.
    new_prefix: tuple[int, ...]
    #: A child outside the new prefix is an appendix, which keeps its subtree and its adhesion.
    children: dict[int, tuple[int, ...]]
    bags: dict[int, frozenset[Any]]
    edges: dict[int, list[tuple[Any, Any]]]

    @property
    def root(self) -> int:
        return self.new_prefix[-1]


Subscriber = Callable[[PrefixRebuildingUpdate], object]


class Subscription:
    """Updates are noted as the engine makes them, and delivered once the graph is whole again."""

    def __init__(self, subscriber: Subscriber, engine: DynamicDecomposition, store: Store) -> None:
        self._subscriber, self._engine, self._store = subscriber, engine, store
        self._pending: deque[PrefixRebuildingUpdate] = deque()
        self._tree: AnnotatedDecomposition | None = None
        self._nodes: set[int] = set()
        self.is_active = True
        engine.observers.append(self._observe)

    def cancel(self) -> None:
        """Stop receiving updates."""
        if self.is_active:
            self.is_active = False
            self._engine.observers.remove(self._observe)

    def _deliver(self) -> None:
        if (tree := self._engine.tree) is not self._tree:
            self._note(tree, frozenset(self._nodes), tree.nodes()[::-1])
        while self._pending and self.is_active:
            self._subscriber(self._labelled(self._pending.popleft()))

    def _labelled(self, update: PrefixRebuildingUpdate) -> PrefixRebuildingUpdate:
        label = self._store.label
        return replace(
            update,
            bags={node: frozenset(map(label, bag)) for node, bag in update.bags.items()},
            edges={node: list(map(label, edges)) for node, edges in update.edges.items()},
        )

    def _observe(
        self, tree: AnnotatedDecomposition, update: engine_update.PrefixRebuildingUpdate
    ) -> None:
        # A tree that was built anew is sent whole, when the change is over.
        if tree is self._tree:
            self._note(tree, frozenset(update.old_prefix), list(update.new_prefix))

    def _note(self, tree: AnnotatedDecomposition, old: frozenset[int], new: list[int]) -> None:
        update = PrefixRebuildingUpdate(
            old,
            tuple(new),
            {node: tree.children(node) for node in new},
            {node: frozenset(tree.bag[node]) for node in new},
            {node: list(tree.edges[node]) for node in new},
        )
        self._pending.append(update)
        self._nodes -= old
        self._nodes.update(new)
        self._tree = tree
