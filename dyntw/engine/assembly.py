"""From an elimination order to the prefix-rebuilding update that installs it."""

from collections.abc import Collection, Iterable, Iterator
from heapq import heapify, heappop, heapreplace
from itertools import count

from dyntw.engine.torso import Torso
from dyntw.engine.tree import AnnotatedDecomposition
from dyntw.engine.update import NO_NODE, Bag, Edge, PrefixRebuildingUpdate

Subtree = tuple[int, int, Bag]  # Height, node and adhesion, as in an Appendix.


def assemble_below(
    tree: AnnotatedDecomposition,
    anchor: int,
    opened: Collection[int],
    torso: Torso,
    order: Iterable[int],
) -> PrefixRebuildingUpdate:
    """Replace the opened nodes below the anchor. Its root path keeps its bags and its names."""
    assembly = _Assembly(torso, order, tree.unused_nodes(), tree)
    assembly.children[anchor] = assembly.build()
    path = tree.root_path(anchor)
    old_prefix = [node for node in opened if node not in assembly.kept] + path
    new_prefix = [*assembly.bags, *path]
    return PrefixRebuildingUpdate(
        old_prefix, new_prefix, assembly.children, assembly.bags, assembly.edges
    )


def assemble_whole(
    tree: AnnotatedDecomposition, torso: Torso, order: Iterable[int]
) -> PrefixRebuildingUpdate:
    """Replace every node, naming the new ones from 0."""
    assembly = _Assembly(torso, order, count(), None)
    assembly.add_node((), (), *assembly.build())
    return PrefixRebuildingUpdate(
        tree.nodes(), list(assembly.bags), assembly.children, assembly.bags, assembly.edges
    )


class _Assembly:
    """Builds the elimination forest bottom up, made binary by join nodes.

    Bags list their vertices from the root down, so the forgotten one is last. Nodes of one shape
    then look alike to the tables, whatever their vertices are called.
    """

    def __init__(
        self,
        torso: Torso,
        order: Iterable[int],
        names: Iterator[int],
        old: AnnotatedDecomposition | None,
    ) -> None:
        self.torso, self.names, self.old = torso, names, old
        self.downwards = [*torso.boundary, *reversed(list(order))]
        self.position = {vertex: index for index, vertex in enumerate(self.downwards)}
        self.children: dict[int, tuple[int, int]] = {}
        self.bags: dict[int, Bag] = {}
        self.edges: dict[int, tuple[Edge, ...]] = {}
        self.kept: set[int] = set()

    def build(self) -> tuple[int, int]:
        """Make the nodes, and return the children of the node that holds the boundary."""
        position, downwards = self.position, self.downwards
        place = position.__getitem__
        edges_at: dict[int, dict[int, Edge]] = {}
        for edge in self.torso.edges:
            u, v = edge
            if position[u] > position[v]:
                u, v = v, u
            if v in edges_at:
                edges_at[v][u] = edge
            else:
                edges_at[v] = {u: edge}

        # A subtree waits for the first vertex of its adhesion to be eliminated.
        waiting: dict[int, list[Subtree]] = {}
        for height, node, adhesion in self.torso.appendices:
            adhesion = tuple(sorted(adhesion, key=place))
            waiting.setdefault(adhesion[-1] if adhesion else -1, []).append(
                (height, node, adhesion)
            )

        no_edges: dict[int, Edge] = {}
        for vertex in reversed(downwards[len(self.torso.boundary) :]):
            edge_to = edges_at.pop(vertex, no_edges)
            members = {vertex, *edge_to}
            left = right = NO_NODE
            height = 0
            if vertex in waiting:
                subtrees = self._interface_trees(waiting.pop(vertex))
                height, left, adhesion = subtrees[0]
                members.update(adhesion)
                if len(subtrees) == 2:
                    _, right, adhesion = subtrees[1]
                    members.update(adhesion)
            bag = tuple(sorted(members, key=place))
            edges = tuple([edge_to[other] for other in bag if other in edge_to])
            node = self._node(bag, edges, left, right, vertex)
            adhesion = bag[:-1]
            waiting.setdefault(adhesion[-1] if adhesion else -1, []).append(
                (height + 1, node, adhesion)
            )

        subtrees = self._interface_trees([each for rest in waiting.values() for each in rest])
        left, right, *_ = [node for _, node, _ in subtrees] + [NO_NODE, NO_NODE]
        return left, right

    def add_node(self, bag: Bag, edges: tuple[Edge, ...], left: int, right: int) -> int:
        node = next(self.names)
        self.bags[node], self.edges[node], self.children[node] = bag, edges, (left, right)
        return node

    def _node(
        self, bag: Bag, edges: tuple[Edge, ...], left: int, right: int, forgotten: int | None
    ) -> int:
        """The old node if it comes out the same, so that its states survive; else a new one."""
        old = self.old
        if old is None or left in self.bags or right in self.bags:
            return self.add_node(bag, edges, left, right)
        if forgotten is None:
            node = old.parent[left]
        else:
            node = old.top[forgotten] if forgotten < len(old.top) else NO_NODE
        if (
            node != NO_NODE
            and (old.left[node], old.right[node]) in ((left, right), (right, left))
            and len(old.adhesion[node]) == len(bag) - (forgotten is not None)
            and set(old.bag[node]) == set(bag)
            and set(old.edges[node]) == set(edges)
            and node != old.root
        ):
            self.kept.add(node)
            return node
        return self.add_node(bag, edges, left, right)

    def _interface_trees(self, subtrees: list[Subtree]) -> list[Subtree]:
        """Join subtrees until a node can take them; the taller comes first.

        Equal adhesions go together first, into the paper's interface trees. Such a join is a
        clique of every later torso, so a refinement need not open the joins below a vertex of
        high degree.
        """
        if len(subtrees) > 2:
            groups: dict[Bag, list[Subtree]] = {}
            for subtree in subtrees:
                groups.setdefault(subtree[2], []).append(subtree)
            if len(groups) > 1:
                subtrees = [self._join(group, 1)[0] for group in groups.values()]
            subtrees = self._join(subtrees, 2)
        subtrees.sort(reverse=True)
        return subtrees

    def _join(self, subtrees: list[Subtree], most: int) -> list[Subtree]:
        """Always joining the two lowest subtrees gives the least height."""
        heapify(subtrees)
        while len(subtrees) > most:
            _, right, other = heappop(subtrees)
            height, left, bag = subtrees[0]
            if other != bag:
                bag = tuple(sorted({*bag, *other}, key=self.position.__getitem__))
            heapreplace(subtrees, (height + 1, self._node(bag, (), left, right, None), bag))
        return subtrees
