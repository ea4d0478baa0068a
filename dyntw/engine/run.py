"""Runs of tree decomposition automata (Appendix A): maintained, or evaluated once."""

from collections.abc import Callable
from heapq import heappop, heappush
from typing import Any, Protocol, runtime_checkable

from dyntw.engine.tree import AnnotatedDecomposition
from dyntw.engine.update import NO_NODE, Bag, Edge, PrefixRebuildingUpdate

Progress = Callable[[int, int], object]
PROGRESS_STEP = 4


class Automaton(Protocol):
    def initial(self, bag: Bag, adhesion: Bag, edges: tuple[Edge, ...], /) -> Any:
        """The state of a leaf."""

    def transition(
        self,
        bag: Bag,
        adhesion: Bag,
        left_adhesion: Bag,
        right_adhesion: Bag,
        edges: tuple[Edge, ...],
        left: Any,
        right: Any,
        /,
    ) -> Any:
        """The state of an inner node. With one child, `right` is None and its adhesion empty."""


@runtime_checkable
class Shifting(Protocol):
    """An automaton whose states can differ by a constant, which then passes up to the root."""

    def difference(self, old: Any, new: Any, /) -> Any:
        """The number that shifts one state into the other, or None."""

    def shifted(self, state: Any, shift: Any, /) -> Any: ...


class TreeSource(Protocol):
    @property
    def tree(self) -> AnnotatedDecomposition: ...

    @property
    def is_built(self) -> bool: ...


class Run:
    """An automaton's state at every node, brought up to date when it is read.

    A read recomputes the changed nodes, lowest first, and each passes the work on to its parent.
    Once a state comes out as it was, up to a constant, the nodes above it only owe that shift.
    A node counts as changed until all that is done, so a read may be interrupted anywhere.
    """

    def __init__(self, source: TreeSource, automaton: Automaton, states_per_vertex: float) -> None:
        self.automaton = automaton
        self.states_per_vertex = states_per_vertex
        self.nodes_computed = 0
        self._source = source
        self._tree: AnnotatedDecomposition | None = None  # The tree that the states belong to.
        self._states: list[Any] = []
        self._changed: set[int] = set()
        self._shifting = automaton if isinstance(automaton, Shifting) else None
        #: The shifts that stored states have yet to be given.
        self._owed: dict[int, Any] = {}
        self._is_reading = False

    def root_state(self, progress: Progress | None = None) -> Any:
        tree = self._own_tree()
        if self._is_reading:  # The last read was interrupted, perhaps halfway through a shift.
            self._changed.update(self.stale_nodes())
        self._is_reading = True
        states, changed, owed, shifting = self._states, self._changed, self._owed, self._shifting
        automaton, parent, height, state = self.automaton, tree.parent, tree.height, self.state
        queue = sorted([height[node] << 32 | node for node in changed])
        done = 0
        while queue:
            if progress is not None and done % PROGRESS_STEP == 0:
                progress(done, done + len(queue))
            node = heappop(queue) & 0xFFFFFFFF
            old, above = states[node], parent[node]
            states[node] = new = _state_of(node, tree, automaton, state)
            debt = owed.pop(node, 0)
            if above != NO_NODE and above not in changed:
                shift = shifting.difference(old, new) if shifting and old is not None else None
                if shift is None:
                    changed.add(above)
                    heappush(queue, height[above] << 32 | above)
                elif shift := shift - debt:
                    while above != NO_NODE and above not in changed:
                        owed[above] = owed.get(above, 0) + shift
                        above = parent[above]
            changed.remove(node)
            done += 1
        changed.clear()  # An emptied set keeps its size.
        self._is_reading = False
        self.nodes_computed += done
        if progress is not None and done:
            progress(done, done)
        return state(tree.root)

    def state(self, node: int) -> Any:
        """A node's state as of the last `root_state()`."""
        if node in self._owed and self._shifting:
            return self._shifting.shifted(self._states[node], self._owed[node])
        return self._states[node]

    def stale_nodes(self) -> set[int]:
        """The prefix that the next read brings up to date: changed nodes and their ancestors."""
        parent = self._own_tree().parent
        stale: set[int] = set()
        for node in self._changed:
            while node != NO_NODE and node not in stale:
                stale.add(node)
                node = parent[node]
        return stale

    def stale_vertex(self, vertex: int, everywhere: bool) -> None:
        """Recompute the node that forgets the vertex, or every node that holds it."""
        tree = self._tree
        if tree is not None and self._source.is_built:
            self._changed.update(tree.nodes_holding(vertex) if everywhere else [tree.top[vertex]])

    def stale_edge(self, u: int, v: int) -> None:
        """Recompute the node that stores the edge."""
        tree = self._tree
        if tree is not None and self._source.is_built:
            self._changed.add(tree.node_of_edge(u, v))

    def follow(self, tree: AnnotatedDecomposition, update: PrefixRebuildingUpdate) -> None:
        """Take note of an update that was just applied to the tree."""
        if tree is not self._tree:
            return
        if missing := len(tree.bag) - len(self._states):
            self._states.extend([None] * missing)
        for node in update.dropped_nodes():
            self._states[node] = None
            self._changed.discard(node)
        edges = update.new_prefix if update.edges is None else update.edges
        self._changed.update(update.children, update.bags, edges)

    def reset(self) -> None:
        """Drop every state; the next read starts afresh."""
        self._tree = None
        self._states = []

    def _own_tree(self) -> AnnotatedDecomposition:
        tree = self._source.tree
        if tree is not self._tree:
            self._states, self._owed = [None] * len(tree.bag), {}
            self._changed = set(tree.nodes())
            self._tree = tree
        return tree


def evaluate(
    tree: AnnotatedDecomposition, automaton: Automaton, progress: Progress | None = None
) -> Any:
    """The root's state, keeping only the states that a parent still needs.

    If the automaton has `is_final(state)` and says so of a state, that state stands for the root's.
    """
    is_final = getattr(automaton, "is_final", lambda state: False)
    # Finishing the larger child first leaves at most log2(size) states waiting.
    nodes, stack = [], [tree.root]
    while stack:
        node = stack.pop()
        nodes.append(node)
        left, right = tree.left[node], tree.right[node]
        if right != NO_NODE:
            stack += (left, right) if tree.size[left] >= tree.size[right] else (right, left)
        elif left != NO_NODE:
            stack.append(left)

    states: dict[int, Any] = {}
    for done, node in enumerate(reversed(nodes)):
        if progress is not None and done % PROGRESS_STEP == 0:
            progress(done, len(nodes))
        states[node] = _state_of(node, tree, automaton, states.get)
        if is_final(states[node]):
            return states[node]
        states.pop(tree.left[node], None)
        states.pop(tree.right[node], None)
    if progress is not None:
        progress(len(nodes), len(nodes))
    return states[tree.root]


def _state_of(
    node: int,
    tree: AnnotatedDecomposition,
    automaton: Automaton,
    state: Callable[[int], Any],
) -> Any:
    left, right, adhesion = tree.left[node], tree.right[node], tree.adhesion
    if left == NO_NODE:
        return automaton.initial(tree.bag[node], adhesion[node], tree.edges[node])
    return automaton.transition(
        tree.bag[node],
        adhesion[node],
        adhesion[left],
        () if right == NO_NODE else adhesion[right],
        tree.edges[node],
        state(left),
        None if right == NO_NODE else state(right),
    )
