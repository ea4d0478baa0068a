import json
from pathlib import Path

import networkx as nx
import pytest

from dyntw import read_graph
from dyntw.errors import InputError, LimitError

PATH = "c a path, and a vertex apart: café\np tw 4 2\n1 2\n2 3\n"


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        file = tmp_path / "g.gr"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_graph(file, "gr", **options)

    return read


@pytest.mark.parametrize(
    "content",
    [
        PATH,
        PATH.rstrip(),
        PATH.replace("\n", "\r\n"),
        PATH.replace("\n", "\r"),
        PATH.replace("\n", " \n\n  ").replace(" ", "\t"),
        PATH.replace("tw", "ds"),
        PATH.upper(),
        *(PATH.encode(name) for name in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
    ],
)
@pytest.mark.filterwarnings("ignore:.*Windows-1252")
def test_one_graph_however_it_is_saved(read, content):
    graph = read(content)
    assert (list(graph), list(graph.edges)) == ([1, 2, 3, 4], [(1, 2), (2, 3)])


def test_empty_graph(read):
    assert len(read("p tw 0 0")) == 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "g.gr: found no header"),
        ("1 2\n", "g.gr:1: expected the header"),
        ("p tw 3\n", "g.gr:1: expected the header"),
        ("c\np tw 3 2\n1 2\n", "g.gr:2: the header declares 2 edges, but the file lists 1"),
        ("p tw 3 1\n1 2\n2 3\n", "declares 1 edge, but the file lists 2"),
        ("p tw 3 1\n\n0 3\n", "g.gr:3: both 0 and 3 occur"),
        ("p tw 3 1\n1 4\n", "g.gr:2: there is no vertex 4"),
        ("p tw 3 1\n1 2 7\n", "g.gr:2: expected an edge"),
        ("p tw 30 1\n1 1_0\n", "g.gr:2: expected a number"),
        ("p tw 3 1\n1 " + "9" * 5000, "g.gr:2: expected a number"),
        ("p tw 3 0\np tw 3 0\n", "g.gr:2: a second header"),
        (b"PK\3\4\0\0", "not a text file"),
        (PATH.encode("utf-16")[:-1], "save it as UTF-8"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_faults_have_a_place_and_a_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_vertex_limit(read):
    with pytest.raises(LimitError, match="1,000,000,000,000 vertices"):
        read("p tw 1000000000000 0")


@pytest.mark.parametrize("declared", [1, 3])
def test_loops_and_repeats_get_one_note(read, declared):
    with pytest.warns(UserWarning) as caught:
        graph = read(f"p tw 2 {declared}\n1 2\n2 1\n2 2\n")
    notes = [str(warning.message) for warning in caught]
    assert list(graph.edges) == [(1, 2)]
    assert [note.split(": ")[-1] for note in notes] == ["dropped 1 loop and merged 1 repeated edge"]


def test_missing_file_and_folder(tmp_path):
    for path in (tmp_path / "absent.gr", tmp_path):
        with pytest.raises(InputError, match="cannot read"):
            read_graph(path)


def test_the_example_is_the_graph_that_networkx_ships():
    graph = read_graph(Path(__file__).parents[2] / "examples" / "karate.gr")
    assert {(u - 1, v - 1) for u, v in graph.edges} == set(nx.karate_club_graph().edges)


def test_reference_graphs(data):
    for file, known in json.loads((data / "answers.json").read_text()).items():
        graph = read_graph(data / "graphs" / file)
        assert (len(graph), graph.size()) == (known["n"], known["m"])
        assert nx.number_connected_components(graph) == known["components"]
