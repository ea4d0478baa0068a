"""Trading width for height: a second elimination, inside a narrow order's completion."""

from collections.abc import Collection, Iterable
from heapq import heapify, heappop, heappush

from dyntw.engine.contraction import contracted
from dyntw.engine.cost import BagCost
from dyntw.engine.height import height_target
from dyntw.engine.torso import Elimination, Torso

# A wider order must make the costliest path this much cheaper to be taken.
WORTHWHILE_GAIN = 1.15
# A gain that no narrower limit is going to match.
DECISIVE_GAIN = 10
# Where tables are large, balancing may multiply their total cost by at most this.
TOTAL_COST_FACTOR = 2
# Large tables from much wider bags multiply a build's time and memory, so must gain this much.
EXPENSIVE_GAIN = 3


def balance_whole(torso: Torso, narrow: Elimination, cost: BagCost, ceiling: int) -> Elimination:
    """Balance a torso that has no boundary, widening no bag beyond `ceiling` vertices.

    Where the greedy orders stay too tall, tree contraction is the candidate with a guarantee.
    """
    bag = narrow.largest_bag
    widest = max(bag, min(cost.balancing_limit(bag), ceiling))
    best = balance(torso, narrow, cost, [bag, min(bag + 1, widest), widest])
    if best.path_cost <= height_target(bag, len(torso.vertices)) / 2:
        return best

    gain, stretch = WORTHWHILE_GAIN, 1
    if widest < 3 * bag - 3 and cost.states_per_vertex > 1:
        # Joining two stretches takes three adhesions; within one, an adhesion and a bag will do.
        joining, within = cost[3 * bag - 3], cost[2 * bag - 1]
        if not cost.is_bearable(3 * bag - 3) or best.path_cost < EXPENSIVE_GAIN * joining:
            return best
        gain, stretch = EXPENSIVE_GAIN, int(2 * joining / within)
        widest = min(3 * bag - 3, ceiling)
    found = contracted(torso, narrow, cost, stretch)
    fits = found.largest_bag <= widest
    return found if fits and found.path_cost * gain < best.path_cost else best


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
        # Short of three adhesions, wider bags balance only parts of a graph.
        partial = narrow.largest_bag + 1 < found.largest_bag and limit < 3 * narrow.largest_bag - 3
        expensive = partial and cost.is_large(found.largest_bag)
        if expensive and found.path_cost * EXPENSIVE_GAIN > narrow.path_cost:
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
