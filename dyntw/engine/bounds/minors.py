"""Lower bounds from minors: treewidth is at least the least degree of any minor."""

from heapq import heapify, heappop, heappush

from dyntw.engine.bounds.graphs import Graph, edge_of, edges_of, graph_of
from dyntw.engine.update import Edge


class Minor:
    """A graph under contraction that remembers which of the original edges it stands on."""

    def __init__(self, graph: Graph) -> None:
        #: For each edge of the minor, an original edge between the two branch sets.
        self.links = {u: {v: edge_of(u, v) for v in around} for u, around in graph.items()}
        self._contracted: list[tuple[int, int, Edge]] = []

    def contract(self, k: int, size: int = 0) -> bool:
        """Contract down to `size` vertices, stopping with True once every degree is above k.

        A vertex of least degree joins the neighbour with which it shares the fewest others.
        """
        links = self.links
        queue = [(len(around), vertex) for vertex, around in links.items()]
        heapify(queue)
        while queue:
            degree, vertex = heappop(queue)
            around = links.get(vertex)
            if around is None or len(around) != degree:
                continue
            if degree > k:
                return True
            if len(links) <= size:
                break
            del links[vertex]
            if not around:
                continue
            _, _, target = min(
                (len(around.keys() & links[other].keys()), len(links[other]), other)
                for other in around
            )
            self._contracted.append((vertex, target, around[target]))
            merged = links[target]
            for other, edge in around.items():
                del links[other][vertex]
                if other != target and other not in merged:
                    merged[other] = links[other][target] = edge
            for other in around:
                heappush(queue, (len(links[other]), other))
        return False

    def graph(self) -> Graph:
        return {vertex: set(around) for vertex, around in self.links.items()}

    def model(self) -> set[Edge]:
        """Original edges that suffice for this minor, apart from its pendant trees."""
        edges = {edge for around in self.links.values() for edge in around.values()}
        alive = set(self.links)
        for vertex, target, edge in reversed(self._contracted):
            if target in alive:
                alive.add(vertex)
                edges.add(edge)
        return without_pendant_trees(graph_of(edges)) or edges


def dense_minor(graph: Graph, k: int) -> set[Edge] | None:
    """Edges that hold a minor with every degree above k, if greedy contraction finds one."""
    minor = Minor(graph)
    return minor.model() if minor.contract(k) else None


def without_pendant_trees(graph: Graph) -> set[Edge]:
    """The edges of the 2-core, to which the graph is cut down."""
    leaves = [vertex for vertex, around in graph.items() if len(around) == 1]
    for leaf in leaves:
        for neighbour in graph.pop(leaf):
            graph[neighbour].remove(leaf)
            if len(graph[neighbour]) == 1:
                leaves.append(neighbour)
    return set(edges_of(graph))
