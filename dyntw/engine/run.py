"""Runs of tree decomposition automata (Appendix A): maintained, or evaluated once."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol, runtime_checkable

from dyntw.engine.tree import AnnotatedDecomposition
from dyntw.engine.update import NO_NODE, Bag, Edge, PrefixRebuildingUpdate

Progress = Callable[[int, int], object]
PROGRESS_STEP = 4

# A stale node has changed itself, or only lies above one that has.
CURRENT, ABOVE, CHANGED = range(3)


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

    The stale nodes always form a prefix, and a node stops being stale only once its new state is
    stored, so a read may be interrupted anywhere. Once a state comes out as it was, up to a
    constant, the unchanged nodes above it are shifted rather than recomputed.
    """

    def __init__(self, source: TreeSource, automaton: Automaton, states_per_vertex: float) -> None:
        self.automaton = automaton
        self.states_per_vertex = states_per_vertex
        self.nodes_computed = 0
        self._source = source
        self._tree: AnnotatedDecomposition | None = None  # The tree that the states belong to.
        self._states: list[Any] = []
        self._stale = bytearray()
        self._shifting = automaton if isinstance(automaton, Shifting) else None
        #: The shifts that stored states have yet to be given.
        self._owed: dict[int, Any] = {}
        self._is_reading = False

    def root_state(self, progress: Progress | None = None) -> Any:
        nodes = self.stale_nodes()
        tree, states, stale, owed = self._source.tree, self._states, self._stale, self._owed
        automaton, parent, state = self.automaton, tree.parent, self.state
        # The shifts of an interrupted read are lost, so the next one recomputes every stale node.
        if self._is_reading:
            self._mark(nodes, CHANGED)
        self._is_reading = True
        shifts: dict[int, Any] = {}
        for done, node in enumerate(reversed(nodes)):
            if progress is not None and done % PROGRESS_STEP == 0:
                progress(done, len(nodes))
            above = parent[node]
            if stale[node] == CHANGED:
                old, shift = states[node], None
                states[node] = new = _state_of(node, tree, automaton, state)
                debt = owed.pop(node, 0)
                self.nodes_computed += 1
                if above != NO_NODE and stale[above] != CHANGED:
                    if old is not None and self._shifting:
                        shift = self._shifting.difference(old, new)
                    if shift is None:
                        stale[above] = CHANGED
                    else:
                        shift -= debt
            elif shift := shifts.get(node):
                owed[node] = owed.get(node, 0) + shift
            if shift:
                shifts[above] = shifts.get(above, 0) + shift
            stale[node] = CURRENT
        self._is_reading = False
        if progress is not None and nodes:
            progress(len(nodes), len(nodes))
        return state(tree.root)

    def stale_nodes(self) -> list[int]:
        """The prefix that the next read brings up to date, parents before children."""
        tree = self._source.tree
        if tree is not self._tree:
            self._states = [None] * len(tree.bag)
            self._stale = bytearray([CHANGED]) * len(tree.bag)
            self._owed = {}
            self._tree = tree
        stale, left, right = self._stale, tree.left, tree.right
        nodes = [tree.root] if stale[tree.root] else []
        for node in nodes:
            child = left[node]
            if child != NO_NODE:
                if stale[child]:
                    nodes.append(child)
                child = right[node]
                if child != NO_NODE and stale[child]:
                    nodes.append(child)
        return nodes

    def state(self, node: int) -> Any:
        """A node's state as of the last `root_state()`."""
        if node in self._owed and self._shifting:
            return self._shifting.shifted(self._states[node], self._owed[node])
        return self._states[node]

    def stale_vertex(self, vertex: int, everywhere: bool) -> None:
        """Recompute the node that forgets the vertex, or every node that holds it."""
        tree = self._tree
        if tree is not None and self._source.is_built:
            top = tree.top[vertex]
            self._mark(tree.root_path(top)[::-1], ABOVE)
            self._mark(tree.nodes_holding(vertex) if everywhere else [top], CHANGED)

    def stale_edge(self, u: int, v: int) -> None:
        """Recompute the node that stores the edge."""
        tree = self._tree
        if tree is not None and self._source.is_built:
            node = tree.node_of_edge(u, v)
            self._mark(tree.root_path(node)[::-1], ABOVE)
            self._mark([node], CHANGED)

    def follow(self, tree: AnnotatedDecomposition, update: PrefixRebuildingUpdate) -> None:
        """Take note of an update that was just applied to the tree."""
        if tree is not self._tree:
            return
        missing = len(tree.bag) - len(self._states)
        if missing:
            self._states.extend([None] * missing)
            self._stale.extend(bytes(missing))
        for node in update.dropped_nodes():
            self._states[node] = None
        self._mark(update.new_prefix, ABOVE)
        edges = update.new_prefix if update.edges is None else update.edges
        self._mark((*update.children, *update.bags, *edges), CHANGED)

    def reset(self) -> None:
        """Drop every state; the next read starts afresh."""
        self._tree = None
        self._states = []

    def _mark(self, nodes: Sequence[int], level: int) -> None:
        stale = self._stale
        for node in nodes:
            if stale[node] < level:
                stale[node] = level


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
