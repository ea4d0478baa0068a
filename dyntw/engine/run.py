"""Runs of tree decomposition automata (Appendix A): maintained, or evaluated once."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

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


class TreeSource(Protocol):
    @property
    def tree(self) -> AnnotatedDecomposition: ...

    @property
    def is_built(self) -> bool: ...


class Run:
    """An automaton's state at every node, brought up to date when it is read.

    The stale nodes always form a prefix, and a node stops being stale only once its new state is
    stored, so a read may be interrupted anywhere.
    """

    def __init__(self, source: TreeSource, automaton: Automaton, states_per_vertex: float) -> None:
        self.automaton = automaton
        self.states_per_vertex = states_per_vertex
        self.nodes_computed = 0
        self._source = source
        self._tree: AnnotatedDecomposition | None = None  # The tree that the states belong to.
        self._states: list[Any] = []
        self._stale = bytearray()

    def root_state(self, progress: Progress | None = None) -> Any:
        tree = self._source.tree
        if tree is not self._tree:
            self._states = [None] * len(tree.bag)
            self._stale = bytearray(b"\1") * len(tree.bag)
            self._tree = tree
        states, stale, left, right = self._states, self._stale, tree.left, tree.right

        nodes = [tree.root] if stale[tree.root] else []
        for node in nodes:
            child = left[node]
            if child != NO_NODE:
                if stale[child]:
                    nodes.append(child)
                child = right[node]
                if child != NO_NODE and stale[child]:
                    nodes.append(child)

        automaton = self.automaton
        for done, node in enumerate(reversed(nodes)):
            if progress is not None and done % PROGRESS_STEP == 0:
                progress(done, len(nodes))
            states[node] = _state_of(node, tree, automaton, states)
            stale[node] = False
            self.nodes_computed += 1
        if progress is not None and nodes:
            progress(len(nodes), len(nodes))
        return states[tree.root]

    def state(self, node: int) -> Any:
        """A node's state as of the last `root_state()`."""
        return self._states[node]

    def states(self) -> Sequence[Any]:
        """Every node's state, up to date. They hold for the present tree until its next update."""
        self.root_state()
        return self._states

    def stale_vertex(self, vertex: int, everywhere: bool) -> None:
        """Recompute the node that forgets the vertex, or every node that holds it."""
        tree = self._tree
        if tree is not None and self._source.is_built:
            self._mark(tree.root_path(tree.top[vertex])[::-1])
            if everywhere:
                self._mark(tree.nodes_holding(vertex))

    def stale_edge(self, u: int, v: int) -> None:
        """Recompute the node that stores the edge."""
        tree = self._tree
        if tree is not None and self._source.is_built:
            self._mark(tree.root_path(tree.node_of_edge(u, v))[::-1])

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
        self._mark(update.new_prefix)

    def reset(self) -> None:
        """Drop every state; the next read starts afresh."""
        self._tree = None
        self._states = []

    def _mark(self, nodes: Sequence[int]) -> None:
        stale = self._stale
        for node in nodes:
            stale[node] = True


def evaluate(
    tree: AnnotatedDecomposition, automaton: Automaton, progress: Progress | None = None
) -> Any:
    """The root's state, keeping only the states that a parent still needs."""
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
        states[node] = _state_of(node, tree, automaton, states)
        states.pop(tree.left[node], None)
        states.pop(tree.right[node], None)
    if progress is not None:
        progress(len(nodes), len(nodes))
    return states[tree.root]


def _state_of(
    node: int,
    tree: AnnotatedDecomposition,
    automaton: Automaton,
    states: list[Any] | dict[int, Any],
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
        states[left],
        None if right == NO_NODE else states[right],
    )
