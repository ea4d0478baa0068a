"""Deciding how to reorder: each method returns an update and leaves the tree as it is."""

from math import log2
from sys import maxsize

from dyntw.engine.assembly import assemble_below, assemble_whole
from dyntw.engine.balancing import balance
from dyntw.engine.cost import VISITS_PER_REBUILT_VERTEX, BagCost
from dyntw.engine.edits import insert_in_order
from dyntw.engine.ordering import min_fill
from dyntw.engine.region import Region
from dyntw.engine.torso import Elimination, Torso, eliminate
from dyntw.engine.tree import AnnotatedDecomposition
from dyntw.engine.update import Edge, PrefixRebuildingUpdate

# Heights are compared with slope * log2(size), the slope being what proved attainable.
LEAST_SLOPE = 2.0
HEIGHT_TOLERANCE = 1.4
HEIGHT_MARGIN = 6
# However small the tables, a region that came out too wide may grow to this many nodes.
LEAST_WIDENING = 256
# A new bag that costs more visits than this is worth a second try, even if others are as wide.
COSTLY_BAG = 15


class Refiner:
    """Keeps the decomposition near the width and height that a fresh build reached."""

    def __init__(self, balanced: bool, ceiling: int | None) -> None:
        self.ceiling_bag = maxsize if ceiling is None else ceiling + 1
        self.balanced = balanced
        self.cost = BagCost()
        self.fresh_bag = 0
        self.slope = LEAST_SLOPE

    @property
    def tolerated_bag(self) -> int:
        return min(self.fresh_bag + 1, self.ceiling_bag)

    def fresh_order(self, torso: Torso, order: Elimination) -> Elimination:
        """Balance a narrow order of a whole graph, and take the result as the standard to keep."""
        shallow = LEAST_SLOPE * log2(len(torso.vertices) + 1) + HEIGHT_MARGIN
        if self.balanced and order.path_cost > shallow:
            order = self._balance_freely(torso, order)
        self.fresh_bag = order.largest_bag
        return order

    def rebuild(
        self, tree: AnnotatedDecomposition, torso: Torso, order: Elimination
    ) -> PrefixRebuildingUpdate:
        return assemble_whole(tree, torso, order.later)

    def add_vertex(self, tree: AnnotatedDecomposition, vertex: int) -> PrefixRebuildingUpdate:
        region = Region.among_components(tree)
        torso = region.torso()._replace(vertices=[vertex])
        return assemble_below(tree, region.anchor, region.opened, torso, [vertex])

    def remove_isolated(self, tree: AnnotatedDecomposition, vertex: int) -> PrefixRebuildingUpdate:
        region = Region.around(tree, vertex)
        torso = region.torso()._replace(vertices=[])
        return assemble_below(tree, region.anchor, region.opened, torso, [])

    def insert(self, tree: AnnotatedDecomposition, edge: Edge) -> PrefixRebuildingUpdate:
        update = insert_in_order(tree, edge, self.cost, self.tolerated_bag)
        if update is not None:
            return update

        region = Region.between(tree, *edge)
        region.open_false_cliques()
        bag_before = region.largest_bag()
        torso = region.torso([edge])
        order = min_fill(torso, self.cost)
        if self._is_too_wide(tree, order, bag_before):
            region, torso, order = self._widen(region, torso, order, edge, bag_before)
        if self.balanced and order.path_cost > tree.height[region.anchor] - 1:
            limit = max(order.largest_bag, bag_before, self.fresh_bag)
            limit = min(limit, self._balancing_limit(order.largest_bag))
            order = balance(torso, order, self.cost, [limit])
        return assemble_below(tree, region.anchor, region.opened, torso, order.later)

    def is_too_tall(self, tree: AnnotatedDecomposition) -> bool:
        usual = self.slope * log2(tree.size[tree.root])
        return self.balanced and tree.height[tree.root] > HEIGHT_TOLERANCE * usual + HEIGHT_MARGIN

    def improve_height(self, tree: AnnotatedDecomposition) -> PrefixRebuildingUpdate:
        """Refine the prefix of nodes that are too tall for their size."""
        region = Region(tree, tree.root)
        region.open_while(lambda node: tree.height[node] > self.slope * log2(tree.size[node] + 1))
        region.open_false_cliques()
        torso = region.torso()
        order = min_fill(torso, self.cost)
        order = eliminate(torso, region.present_order(), self.cost, order.largest_bag - 1) or order
        order = self._balance_freely(torso, order)
        return assemble_below(tree, region.anchor, region.opened, torso, order.later)

    def accept_height(self, tree: AnnotatedDecomposition, margin: int = 0) -> None:
        """Take the present height as attainable, so that no work is spent on beating it."""
        slope = (tree.height[tree.root] - margin) / log2(tree.size[tree.root] + 1)
        self.slope = max(LEAST_SLOPE, slope)

    def _balance_freely(self, torso: Torso, narrow: Elimination) -> Elimination:
        bag = narrow.largest_bag
        widest = self._balancing_limit(bag)
        return balance(torso, narrow, self.cost, [bag, min(bag + 1, widest), widest])

    def _balancing_limit(self, narrow: int) -> int:
        return max(narrow, min(self.cost.balancing_limit(narrow), self.ceiling_bag))

    def _is_too_wide(self, tree: AnnotatedDecomposition, order: Elimination, before: int) -> bool:
        bag = order.largest_bag
        if bag > max(self.tolerated_bag, tree.width + 1):
            return True
        return bag > before and self.cost[bag] > COSTLY_BAG

    def _widen(
        self, region: Region, torso: Torso, order: Elimination, edge: Edge, bag_before: int
    ) -> tuple[Region, Torso, Elimination]:
        """Open more and more around the widest bags, while the tables at stake pay for it."""
        tree = region.tree
        best = region, torso, order
        budget = LEAST_WIDENING + self.cost[order.largest_bag] / VISITS_PER_REBUILT_VERTEX
        while len(region.opened) < budget and self._is_too_wide(tree, best[2], bag_before):
            size_before = len(region.opened)
            region = _grown(region, order)
            if len(region.opened) == size_before:
                break
            torso = region.torso([edge])
            order = min_fill(torso, self.cost)
            if order.largest_bag < best[2].largest_bag:
                best = region, torso, order
        return best


def _grown(region: Region, order: Elimination) -> Region:
    """About twice the region: up to the root, and into the appendices at the widest bags."""
    crowded: set[int] = set()
    for vertex, around in order.later.items():
        if len(around) + 1 == order.largest_bag:
            crowded.update(around, [vertex])
    adhesion = region.tree.adhesion
    grown = Region(region.tree, region.anchor, region.opened)
    grown.open_to_root()
    grown.open_while(
        lambda node: len(crowded.intersection(adhesion[node])) > 1, 2 * len(grown.opened)
    )
    grown.open_false_cliques()
    return grown
