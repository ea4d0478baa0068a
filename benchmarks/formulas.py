"""How much slower is a formula than a hand-written automaton?

Run it as `python -m benchmarks.formulas [GRAPH.gr ...]`. Each time is the best of three solves from
scratch, with a newly compiled program, so nothing is cached. The exit status is 1 if two answers
differ or a target is missed.
"""

from __future__ import annotations

import argparse
import random
from pathlib import Path

import networkx as nx

import dyntw
from benchmarks.measuring import solve_afresh
from benchmarks.workloads import partial_k_tree

TWINS = ("vertex_cover", "dominating_set", "coloring", "connected_dominating_set")
SPELT_OUT = str(Path(__file__).parents[1] / "examples" / "connected_domination_spelt_out.mso")
#: A formula, the automaton that it is measured against, and the ratio not to pass.
PAIRS = [
    *((f"{name}.mso", name, 1.5) for name in TWINS),
    (SPELT_OUT, "dominating_set", 50),
    ("distance_2_dominating_set", "dominating_set", 50),
]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.formulas", description=__doc__)
    parser.add_argument("graphs", nargs="*", help="by default, a random partial 4-tree")
    graphs = {Path(file).name: dyntw.read_graph(file) for file in parser.parse_args().graphs}
    failed = False
    for title, graph in (graphs or {"partial 4-tree": _generated()}).items():
        print(f"{title}: {len(graph):,} vertices")
        for formula, automaton, target in PAIRS:
            # Alternating the two spreads any drift of the machine over both.
            runs = [[solve_afresh(name, graph) for name in (formula, automaton)] for _ in range(3)]
            own, other = (min(run[side][0] for run in runs) for side in (0, 1))
            (_, value), (_, twin_value) = runs[0]
            wrong = formula == f"{automaton}.mso" and value != twin_value
            verdict = "WRONG" if wrong else "MISSED" if own > target * other else "met"
            failed |= verdict != "met"
            print(
                f"  {Path(formula).name:<36}{value!s:>6} {own:7.3f} s"
                f"{own / other:7.2f} x {automaton:<25} target {target}: {verdict}"
            )
    return failed


def _generated() -> nx.Graph[int]:
    graph = partial_k_tree(3000, random.Random(0), k=4, keep=0.6)
    return graph.subgraph(max(nx.connected_components(graph), key=len)).copy()


if __name__ == "__main__":
    raise SystemExit(main())
