"""How many nodes does an update rebuild, as the graph grows?

Run it as `python -m benchmarks.rebuilt`. It counts the new prefixes of the engine's updates, so
the figures are the same on every machine. No table is computed.
"""

import argparse
from random import Random
from statistics import mean, median
from typing import Any

from benchmarks.workloads import FAMILIES, KINDS, mixed_updates
from dyntw.engine.dynamic import DynamicDecomposition

SMALLEST = 1000


class Idle:
    """An automaton that only tells the engine what bags would cost."""

    def initial(self, *node: Any) -> None:
        return None

    transition = initial


def measure(family: str, vertices: int, count: int, states: float, seed: int) -> str:
    random = Random(seed)
    graph = FAMILIES[family](vertices, random)
    updates = mixed_updates(graph, count, random)[0]
    engine = DynamicDecomposition(len(graph), graph.edges)
    del graph
    engine.attach(Idle(), states)
    first_width = engine.tree.width

    rebuilt = []
    for kind, u, v in updates:
        before = engine.nodes_rebuilt
        (engine.remove_edge if kind == "deletion" else engine.add_edge)(u, v)
        rebuilt.append(engine.nodes_rebuilt - before)
    tree = engine.tree
    return (
        f"{vertices:>10,}{median(rebuilt):>8.0f}{mean(rebuilt):>8.1f}{max(rebuilt):>9,}"
        f"{tree.height[tree.root]:>8}   {first_width} to {tree.width}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.rebuilt", description=__doc__)
    parser.add_argument("--vertices", type=int, default=1_000_000, help="the largest size")
    parser.add_argument("--updates", type=int, default=900)
    parser.add_argument("--family", choices=FAMILIES, default="partial-3-tree")
    parser.add_argument("--states", type=float, default=3, help="states per vertex; 1 for none")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if not len(KINDS) <= options.updates <= SMALLEST <= options.vertices:
        parser.error(f"{len(KINDS)} <= --updates <= {SMALLEST} <= --vertices must hold")

    print(f"Nodes rebuilt per update: {options.family}, {options.states:g} states per vertex")
    print("  vertices  median    mean  largest  height   width")
    vertices = SMALLEST
    while vertices <= options.vertices:
        row = measure(options.family, vertices, options.updates, options.states, options.seed)
        print(row, flush=True)
        vertices *= 10


if __name__ == "__main__":
    main()
