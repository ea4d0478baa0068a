"""Edge changes that keep the elimination order and touch one root path."""

from itertools import chain

from dyntw.engine.cost import BagCost
from dyntw.engine.tree import AnnotatedDecomposition
from dyntw.engine.update import NO_NODE, Bag, Edge, PrefixRebuildingUpdate

# Wider bags may add this many visits' worth of table work before a refinement is the better buy.
STRETCH_ALLOWANCE = 20


def insert_in_order(
    tree: AnnotatedDecomposition, edge: Edge, cost: BagCost, limit: int
) -> PrefixRebuildingUpdate | None:
    """Insert the edge by carrying one end down to the other's top.

    None if neither top is above the other, or a bag would pass the limit or cost too much.
    """
    upper, lower = edge
    if tree.height[tree.top[upper]] < tree.height[tree.top[lower]]:
        upper, lower = lower, upper
    home = tree.top[lower]
    path = tree.root_path(home)
    if tree.top[upper] not in path:
        return None

    stretched = []
    extra_cost = 0.0
    for node in path:
        bag = tree.bag[node]
        if upper in bag:
            break
        extra_cost += cost[len(bag) + 1] - cost[len(bag)]
        if len(bag) >= limit or extra_cost > STRETCH_ALLOWANCE:
            return None
        stretched.append(node)

    bags: dict[int, Bag] = {}
    for node in reversed(stretched):
        adhesion = tree.adhesion[node]
        shared = [vertex for vertex in bag if vertex == upper or vertex in adhesion]
        bags[node] = bag = (*shared, *tree.bag[node][len(adhesion) :])
    edges = sorted((*tree.edges[home], edge), key=lambda ends: bag.index(sum(ends) - lower))
    return PrefixRebuildingUpdate(path, path, {}, bags, {home: tuple(edges)})


def delete_in_order(tree: AnnotatedDecomposition, edge: Edge) -> PrefixRebuildingUpdate:
    """Delete the edge, and drop its upper end from the bags that held it for this edge alone."""
    home = tree.node_of_edge(*edge)
    upper = edge[0] if tree.top[edge[1]] == home else edge[1]
    path = tree.root_path(home)
    edges = tuple([other for other in tree.edges[home] if other != edge])

    bags: dict[int, Bag] = {}
    below = NO_NODE
    for node in path:
        left, right = tree.left[node], tree.right[node]
        holders: list[Bag] = [*(edges if node == home else tree.edges[node])]
        if left != below and left != NO_NODE:
            holders.append(tree.adhesion[left])
        if right != below and right != NO_NODE:
            holders.append(tree.adhesion[right])
        if node == tree.top[upper] or upper in chain(*holders):
            break
        bag = tree.bag[node]
        position = bag.index(upper)
        bags[node] = bag[:position] + bag[position + 1 :]
        below = node
    return PrefixRebuildingUpdate(path, path, {}, bags, {home: edges})
