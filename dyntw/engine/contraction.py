"""Bodlaender and Hagerup's balancing: logarithmic height for three times the bag."""

from dyntw.engine.cost import BagCost
from dyntw.engine.torso import Elimination, Torso, eliminate


def contracted(torso: Torso, narrow: Elimination, cost: BagCost, stretch: int = 1) -> Elimination:
    """Contract the narrow order's tree of bags; a vertex goes with the last bag that holds it.

    A bag is contracted when it has at most two neighbours left, and those three bags hold every
    new one: width w becomes at most 3w + 2. A round contracts a maximal independent set of such
    bags, at least a sixth of all, and adds at most w + 1 vertices to a root path.

    Before the rounds, runs of fewer than `stretch` bags are contracted one after the other. That
    adds their length to the height, but needs only two bags' worth of vertices at a time.
    The torso has no boundary.
    """
    later = narrow.later
    position = {vertex: index for index, vertex in enumerate(later)}
    parent = {v: min(around, key=position.__getitem__) for v, around in later.items() if around}
    links: dict[int, set[int]] = {vertex: set() for vertex in later}
    for child, above in parent.items():
        links[child].add(above)
        links[above].add(child)

    gone: list[int] = []

    def contract(bag: int) -> set[int]:
        ends = links.pop(bag)
        for end in ends:
            links[end].remove(bag)
            links[end] |= ends - {end}
        gone.append(bag)
        return ends

    run = dict.fromkeys(later, 1)
    for bag, above in parent.items():
        if run[bag] < stretch and len(links[bag]) <= 2:
            run[above] = max(run[above], run[bag] + 1)
            contract(bag)
    while links:
        resting: set[int] = set()
        for bag in [bag for bag, ends in links.items() if len(ends) <= 2]:
            if bag not in resting:
                resting |= contract(bag)

    latest_first = dict.fromkeys(v for bag in reversed(gone) for v in (*later[bag], bag))
    order = eliminate(torso, reversed(latest_first), cost)
    assert order is not None
    return order
