"""Files that other tools wrote."""

import json
import re

import pytest

import dyntw

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# The strict validator refuses these for their layout alone.
HARMLESS = {"empty-line-in-gr", "empty-line-in-td", "td-bag-edges-mixed"}
CAUSES = {
    "bag-appears-twice": "listed twice",
    "bag-index-out-of-bounds": "there is no (bag|vertex)",
    "bag-no-index": "a bag needs its number",
    "edge-before-s": "expected the header 's td",
    "edge-label-not-an-integer": "expected a number, found '2notanumber'",
    "edge-labels-out-of-bounds": "there is no bag 7",
    "halfedge": "expected an edge",
    "p-appears-twice": "a second header",
    "p-num-edges-too-large": "declares 5 edges, but the file lists 4",
    "p-num-edges-too-small": "declares 3 edges, but the file lists 4",
    "p-num-vertices-too-small": "there is no vertex 5",
    "p-too-many-arguments": "expected the header 'p tw",
    "s-appears-twice": "a second header",
    "s-line-missing": "header 's td",
    "s-num-bags-too-large": "bags, but the file lists",
    "s-num-bags-too-small": "there is no bag",
    "s-too-many-arguments": "expected the header 's td",
    "s-width-bigger-than-n_graph": "a largest bag",
    "s-width-too-large": "a largest bag",
    "s-width-too-small": "a largest bag",
    "td-halfedge": "expected two bag numbers",
    "td-not-a-tree": "not a tree",
    "td-not-a-tree-2": "not a tree",
    "td-not-a-tree-3-noroot": "not a tree",
    "td-not-a-tree-4-cycle": "not a tree",
    "td-not-all-edges-covered": "no bag holds both ends",
    "td-not-all-vertices-covered": "is in no bag",
    "td-not-connected": "are not connected",
    "td-s-line-wrong-order": "expected the header 's td",
    "td-s-num-vertices-does-not-match-graph": "vertices; the graph has",
    "wrong-order": "expected the header 'p tw",
}


def test_counts(data):
    expected = json.loads((data / "formats" / "expected.json").read_text())
    assert {*expected, "expected.json"} == {path.name for path in (data / "formats").iterdir()}
    for file, known in expected.items():
        graph = dyntw.read_graph(data / "formats" / file)
        assert (len(graph), graph.size()) == (known["n"], known["m"]), file


def test_steiner_instances(data):
    for file in json.loads((data / "steiner" / "optima.json").read_text()):
        text = (data / "steiner" / file).read_text()
        graph = dyntw.read_graph(data / "steiner" / file)
        weights = re.findall(r"(?m)^E \d+ \d+ (\d+)", text)
        assert sorted(w for *_, w in graph.edges(data="weight")) == sorted(map(int, weights))
        terminals = {v for v, terminal in graph.nodes(data="terminal") if terminal}
        assert terminals == set(map(int, re.findall(r"(?m)^T (\d+)", text)))
        assert len(graph.graph["decomposition"]) == text.count("\nb ")


def fault(file):
    try:
        graph = dyntw.read_graph(file)
        if file.with_suffix(".td").exists():
            dyntw.read_decomposition(file.with_suffix(".td"), graph)
    except dyntw.InputError as error:
        return str(error)
    return None


def test_valid_decompositions(data):
    assert {fault(file) for file in data.glob("td-validate/valid/*.gr")} == {None}


def test_invalid_decompositions(data):
    faults = {file.stem: fault(file) for file in data.glob("td-validate/invalid/*.gr")}
    assert {name for name in faults if faults[name] is None} == HARMLESS
    assert set(faults) == HARMLESS | set(CAUSES)
    wrong = [(n, faults[n]) for n, cause in CAUSES.items() if not re.search(cause, faults[n])]
    assert not wrong, str(wrong)
