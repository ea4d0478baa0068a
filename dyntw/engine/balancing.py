"""Trading width for height: a second elimination, inside a narrow order's completion."""

from collections.abc import Collection, Iterable
from heapq import heapify, heappop, heappush

from dyntw.engine.cost import BagCost
from dyntw.engine.torso import Elimination, Torso

# A wider order must make the costliest path this much cheaper to be taken.
WORTHWHILE_GAIN = 1.15
# A gain that no narrower limit is going to match.
DECISIVE_GAIN = 10
# Where tables are large, balancing may multiply their total cost by at most this.
TOTAL_COST_FACTOR = 2


def balance(torso: Torso, narrow: Elimination, cost: BagCost, limits: Iterable[int]) -> Elimination:
    """The best of the narrow order and one balanced order for each limit on the bags.

    The greedy pass is short-sighted: under a limit too low for real balance it widens every bag
    and gains nothing. So its results are only candidates.
    """
    large = cost.is_large(narrow.largest_bag)
    candidates: list[Elimination] = []
    for limit in sorted(set(limits), reverse=True):
        if candidates and limit >= candidates[-1].largest_bag:
            continue
        found = cheapest_path_first(torso, narrow, cost, limit)
        if large and found.total_cost > TOTAL_COST_FACTOR * narrow.total_cost:
            continue
        if found.path_cost * DECISIVE_GAIN < narrow.path_cost:
            return found
        candidates.append(found)

    best = narrow
    for found in reversed(candidates):
        gain = WORTHWHILE_GAIN if found.largest_bag > best.largest_bag else 1
        if found.path_cost * gain < best.path_cost:
            best = found
    return best


def cheapest_path_first(
    torso: Torso, narrow: Elimination, cost: BagCost, limit: int
) -> Elimination:
    """Always eliminate the vertex whose subtree would have the cheapest costliest path.

    Elimination keeps a graph chordal, so a simplicial vertex is always left, and a limit of at
    least the narrow order's largest bag can always be kept.
    """
    neighbours = {vertex: set(around) for vertex, around in narrow.later.items()}
    for vertex, later_ones in narrow.later.items():
        for neighbour in later_ones:
            if neighbour in neighbours:
                neighbours[neighbour].add(vertex)

    below = torso.cost_below()
    queue = [
        (below[vertex] + cost[len(around) + 1], vertex)
        for vertex, around in neighbours.items()
        if len(around) < limit
    ]
    heapify(queue)
    # An entry may promise too little, and is queued again when it comes up. Only a path that gets
    # cheaper needs a new entry at once.
    promised = {vertex: path for path, vertex in queue}
    later: dict[int, Collection[int]] = {}
    largest_bag, path_cost, total_cost = 0, 0.0, 0.0
    while neighbours:
        promise, vertex = heappop(queue)
        if promised.get(vertex) != promise:
            continue
        around = neighbours[vertex]
        size = len(around) + 1
        path = below[vertex] + cost[size]
        if path > promise and size <= limit:
            promised[vertex] = path
            heappush(queue, (path, vertex))
            continue
        del promised[vertex]
        if size > limit:
            continue

        del neighbours[vertex]
        later[vertex] = tuple(around)
        largest_bag, path_cost = max(largest_bag, size), max(path_cost, path)
        total_cost += cost[size]
        for neighbour in around:
            beside = neighbours.get(neighbour)
            if beside is None:
                continue
            beside |= around
            beside.remove(neighbour)
            beside.remove(vertex)
            if below[neighbour] < path:
                below[neighbour] = path
            if len(beside) < limit:
                promise = below[neighbour] + cost[len(beside) + 1]
                if neighbour not in promised or promise < promised[neighbour]:
                    promised[neighbour] = promise
                    heappush(queue, (promise, neighbour))
    return Elimination(later, largest_bag, path_cost, total_cost)
