"""Run dyntw beside its peers, check that the answers agree, and write the table and plot in docs/.

It takes about a quarter of an hour and wants an idle machine. Naming comparisons runs only those,
and writes nothing. The exit status is 1 if a target is missed.
"""

import argparse
import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from benchmarks.comparisons import COMPARISONS, ROOT
from benchmarks.measuring import Row

PAGE = ROOT / "docs" / "speed.md"
_TABLE = re.compile(r"(?<=<!-- table -->\n).*(?=<!-- end -->)", re.DOTALL)


def table_line(row: Row) -> str:
    verdict = {None: "", True: ": met", False: ": **missed**"}[row.met]
    return f"| {row.work} | {row.measured} | {row.figure} | {row.target}{verdict} |"


def write_page(rows: list[Row]) -> None:
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "ortools", "graphillion"))
    lines = [
        "| Work | Measured | Figure | Target |",
        "|---|---|---|---|",
        *map(table_line, rows),
        "",
        f"Measured on {platform.system()} {platform.machine()} with {os.cpu_count()} cores, Python "
        f"{platform.python_version()}, {packages}.",
    ]
    PAGE.write_text(_TABLE.sub(lambda _: "\n".join(lines) + "\n", PAGE.read_text("utf-8")), "utf-8")


def write_plot(rows: list[Row]) -> None:
    from matplotlib.figure import Figure

    bars = {row.work.replace("`", ""): row.speed_up for row in reversed(rows) if row.speed_up}
    figure = Figure(figsize=(10, 1 + 0.33 * len(bars)), layout="constrained")
    axes = figure.subplots()
    colours = ["#2a6f97" if ratio > 1 else "#c8553d" for ratio in bars.values()]
    axes.barh(list(bars), [ratio - 1 for ratio in bars.values()], left=1, color=colours)
    peers = "networkx for connected, Graphillion for counting, else CP-SAT"
    axes.set(xscale="log", xlabel=f"times faster than the peer (left of 1: slower)\n{peers}")
    axes.axvline(1, color="black", linewidth=0.8)
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(PAGE.with_suffix(".png"), dpi=110)


def main() -> int:
    names = {comparison.__name__: comparison for comparison in COMPARISONS}
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("only", nargs="*", help=f"any of {', '.join(names)}")
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data")
    options = parser.parse_args()
    if unknown := set(options.only).difference(names):
        parser.error(f"no comparison is called {min(unknown)}")
    if not options.data.is_dir():
        print(f"{options.data} is absent, so the real graphs are left out and nothing is written.")
    results: dict[str, list[Row]] = {}
    for name in options.only or names:
        for row in names[name](options.data):
            print(table_line(row), flush=True)
            results.setdefault(name, []).append(row)
    rows = [row for name in reversed(results) for row in results[name]]
    if not options.only and options.data.is_dir():
        write_page(rows)
        write_plot(rows)
    return any(row.met is False for row in rows)


if __name__ == "__main__":
    raise SystemExit(main())
