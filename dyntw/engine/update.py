"""Prefix-rebuilding updates, the only way in which a decomposition changes (Section 3)."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from dyntw.engine.tree import AnnotatedDecomposition

Bag = tuple[int, ...]
Edge = tuple[int, int]
NO_NODE = -1


class PrefixRebuildingUpdate(NamedTuple):
    """The paper's tuple (T_pref, T'_pref, T*, bag*, edges*, pi).

    `new_prefix` lists children before parents, so it ends in the root. `children` is both T* and
    pi: a child outside the new prefix is an appendix, which keeps its subtree and its adhesion.

    A node may be in both prefixes. It then keeps whatever the three mappings leave out (with its
    bag, its adhesion), so a small change deep in the tree has a small description.

    With `edges` None this is a weak description, which `strengthen` completes.
    """

    old_prefix: Sequence[int]
    new_prefix: Sequence[int]
    children: Mapping[int, tuple[int, int]]
    bags: Mapping[int, Bag]
    edges: Mapping[int, tuple[Edge, ...]] | None = None

    def dropped_nodes(self) -> Collection[int]:
        """The nodes that leave the tree."""
        if self.old_prefix is self.new_prefix:
            return ()
        return set(self.old_prefix).difference(self.new_prefix)


def strengthen(
    tree: AnnotatedDecomposition,
    update: PrefixRebuildingUpdate,
    inserted: Iterable[Edge] = (),
    deleted: Iterable[Edge] = (),
) -> PrefixRebuildingUpdate:
    """Work out edges*: each edge of the old prefix goes to the shallowest node with both ends."""
    edges = {edge for node in update.old_prefix for edge in tree.edges[node]}
    edges = edges.union(inserted).difference(deleted)

    # The first node that holds a vertex, from the root down, is its top. An edge belongs to the
    # later of its ends' tops.
    bags = {
        node: update.bags[node] if node in update.bags else tree.bag[node]
        for node in reversed(update.new_prefix)
    }
    tops: dict[int, tuple[int, int]] = {}
    for position, (node, bag) in enumerate(bags.items()):
        for vertex in bag:
            tops.setdefault(vertex, (position, node))

    stored: dict[int, list[Edge]] = {node: [] for node in bags}
    for u, v in sorted(edges):
        node = max(tops[u], tops[v])[1] if u in tops and v in tops else NO_NODE
        if node == NO_NODE or u not in bags[node] or v not in bags[node]:
            raise ValueError(f"no bag of the new prefix holds the edge {u}-{v}")
        stored[node].append((u, v))
    return update._replace(edges={node: tuple(held) for node, held in stored.items()})
