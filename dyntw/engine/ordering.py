"""Narrow elimination orders: the engine's own min-fill, and goatd's for large graphs."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from heapq import heapify, heappop, heappush
from typing import Any

from dyntw.engine.cost import BagCost
from dyntw.engine.torso import Elimination, Torso, measure

# Below this many vertices, and with small tables, goatd is not worth importing.
LARGE_GRAPH = 300
MOST_ATTEMPTS = 48
# The search for a better order may cost this share of the predicted table work.
SEARCH_SHARE = 0.3


def narrow_order(torso: Torso, cost: BagCost) -> Elimination:
    """The cheapest order found for a whole graph, with effort in proportion to its cost."""
    size = len(torso.vertices)
    attempts = (measure(torso, later, cost) for later in _goatd_orders(torso))
    best = (next(attempts, None) if size >= LARGE_GRAPH else None) or min_fill(torso, cost)
    attempt_cost = size + len(torso.edges) / 4 + 30
    for done in range(1, MOST_ATTEMPTS):
        if SEARCH_SHARE * (best.total_cost - size) < done * attempt_cost:
            break
        # No order makes tables of such a size fit, so the refusal should come quickly.
        if done > 2 and cost[best.largest_bag] > 1e9:
            break
        other = next(attempts, None)
        if other is None:
            break
        if other.total_cost < best.total_cost:
            best = other
    return best


def min_fill(torso: Torso, cost: BagCost) -> Elimination:
    """Always eliminate the vertex that adds the fewest edges; of equals, the lowest."""
    neighbours = torso.neighbours()
    below = torso.cost_below()
    fill = {}
    for vertex, around in neighbours.items():
        present = 0
        for neighbour in around:
            present += len(around & neighbours[neighbour])
        fill[vertex] = (len(around) * (len(around) - 1) - present) // 2

    # A simplicial vertex is safe at any degree, so only its height counts.
    keys = {v: (fill[v], fill[v] and len(neighbours[v]), below[v], v) for v in torso.vertices}
    queue = list(keys.values())
    heapify(queue)
    later: dict[int, Collection[int]] = {}
    while keys:
        key = heappop(queue)
        vertex = key[3]
        if keys.get(vertex) is not key:
            continue
        del keys[vertex]
        later[vertex] = around = neighbours[vertex]
        changed = _complete(around, neighbours, fill) if key[0] else around
        path = below[vertex] + 1
        for neighbour in around:
            beside = neighbours[neighbour]
            fill[neighbour] -= len(beside) - len(around)
            beside.remove(vertex)
            if below[neighbour] < path:
                below[neighbour] = path
        for v in changed:
            if v in keys:
                keys[v] = key = (fill[v], fill[v] and len(neighbours[v]), below[v], v)
                heappush(queue, key)
    return measure(torso, later, cost)


def _complete(clique: set[int], neighbours: dict[int, set[int]], fill: dict[int, int]) -> set[int]:
    """Add the clique's missing edges; return the vertices whose fill may have changed."""
    changed = set(clique)
    for u in clique:
        around_u = neighbours[u]
        for v in clique - around_u:
            if v != u:
                around_v = neighbours[v]
                common = around_u & around_v
                for witness in common:
                    fill[witness] -= 1
                changed |= common
                fill[u] += len(around_u) - len(common)
                fill[v] += len(around_v) - len(common)
                around_u.add(v)
                around_v.add(u)
    return changed


def order_of_bags(
    bags: Sequence[Sequence[int]], links: Iterable[tuple[int, int]]
) -> dict[int, Collection[int]]:
    """Turn any tree decomposition, or forest of them, into an order that is no wider.

    Leaves are peeled off layer by layer, which hangs each tree from its middle.
    """
    degree = [0] * len(bags)
    linked = [0] * len(bags)  # The xor of a bag's remaining neighbours: at a leaf, its parent.
    for a, b in links:
        degree[a] += 1
        degree[b] += 1
        linked[a] ^= b
        linked[b] ^= a

    later: dict[int, Collection[int]] = {}
    leaves = [index for index, count in enumerate(degree) if count <= 1]
    for leaf in leaves:
        above: Sequence[int] = ()
        if degree[leaf]:
            parent = linked[leaf]
            above = bags[parent]
            linked[parent] ^= leaf
            degree[parent] -= 1
            if degree[parent] == 1:
                leaves.append(parent)
        remaining = list(bags[leaf])
        for vertex in bags[leaf]:
            if vertex not in above:
                remaining.remove(vertex)
                later[vertex] = tuple(remaining)
    return later


def _goatd_orders(torso: Torso) -> Iterator[dict[int, Collection[int]]]:
    """Repeatable attempts at a whole graph; none where goatd is not installed."""
    try:
        import goatd
    except ImportError:
        return
    names, edges = torso.vertices, torso.edges
    has_gaps = names[-1] != len(names) - 1
    if has_gaps:
        index = {vertex: position for position, vertex in enumerate(names)}
        edges = [(index[u], index[v]) for u, v in edges]
    for attempt in range(MOST_ATTEMPTS):
        try:
            found = goatd.decompose(goatd.Graph(len(names), edges), **_settings(attempt))
        except goatd.Error:
            continue
        bags = [[names[i] for i in bag] for bag in found.bags] if has_gaps else found.bags
        yield order_of_bags(bags, found.edges)


def _settings(attempt: int) -> dict[str, Any]:
    if attempt == 0:
        return {"order": "minfill", "seed": 0}
    if attempt % 8 == 5:
        return {"order": "nested-dissection", "seed": attempt}
    order = "mindegree" if attempt % 4 == 2 else "minfill"
    return {"order": order, "seed": attempt, "ties": "sample"}
