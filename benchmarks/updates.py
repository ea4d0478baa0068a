"""How much faster is an update with its answer than solving from scratch?

Run it as `python -m benchmarks.updates`. The exit status is 1 if the maintained answer differs
from a fresh one, or if a run with the default settings misses the target.
"""

import argparse
import random
from statistics import mean, median
from time import perf_counter

import dyntw
from benchmarks.measuring import time_update
from benchmarks.workloads import FAMILIES, KINDS, add_random_weights, mixed_updates

TARGET = 1000


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.updates", description=__doc__)
    parser.add_argument("--vertices", type=int, default=100_000)
    parser.add_argument("--updates", type=int, default=900)
    parser.add_argument("--family", choices=FAMILIES, default="partial-3-tree")
    parser.add_argument("--program", default="dominating_set")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if not len(KINDS) <= options.updates <= options.vertices:
        parser.error(f"--updates must be at least {len(KINDS)}, and at most --vertices")

    rng = random.Random(options.seed)
    first = FAMILIES[options.family](options.vertices, rng)
    add_random_weights(first, rng)
    updates, last = mixed_updates(first, options.updates, rng)
    program = dyntw.load(options.program)
    print(f"{options.program}, {options.family}: {len(first):,} vertices, {first.size():,} edges")

    # The first solve also pays for imports and empty caches, which would flatter the ratio.
    solves = []
    for _ in range(2):
        start = perf_counter()
        first_value = dyntw.solve(program, first).value
        solves.append(perf_counter() - start)
    scratch = min(solves)
    print(f"solve from scratch    {scratch:8.2f} s    the faster of two")

    start = perf_counter()
    graph = dyntw.DynamicGraph(first)
    answer = graph.track(program)
    agree = answer.value == first_value
    print(f"build for updates     {perf_counter() - start:8.2f} s    {_shape(graph)}")

    times = [time_update(graph, answer, update) for update in updates]
    print(f"median update         {median(times) * 1e3:8.2f} ms   {_shape(graph)} at the end")
    for kind in KINDS:
        own = [time for time, update in zip(times, updates, strict=True) if update.kind == kind]
        print(f"  {kind:<20}{median(own) * 1e3:8.2f} ms   {len(own)} of them")
    print(f"mean update           {mean(times) * 1e3:8.2f} ms")
    print(f"slowest update        {max(times) * 1e3:8.2f} ms")

    fresh = dyntw.DynamicGraph(last, balance=False)
    print(f"A fresh decomposition of the final graph has width {fresh.decomposition.width}.")
    if not agree or answer.value != fresh.track(program).value:
        print("WRONG: the maintained answer differs from a fresh one")
        return 1
    ratio = scratch / median(times)
    print(f"The answers agree, and the median update is {ratio:,.0f} times faster than solving.")
    if options == parser.parse_args([]):
        print(f"The target of {TARGET:,} times is {'met' if ratio >= TARGET else 'MISSED'}.")
        return 0 if ratio >= TARGET else 1
    return 0


def _shape(graph: dyntw.DynamicGraph) -> str:
    return f"width {graph.decomposition.width}, height {graph.decomposition.height}"


if __name__ == "__main__":
    raise SystemExit(main())
