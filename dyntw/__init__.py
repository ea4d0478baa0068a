"""Dynamic programs over tree decompositions, kept current while the graph changes."""

from dyntw.answer import Answer
from dyntw.automata.nondeterministic import Nondeterministic
from dyntw.decomposition import Decomposition
from dyntw.errors import (
    DyntwError,
    GraphChangedError,
    InputError,
    LimitError,
    ProgramError,
    TreewidthTooLarge,
    UpdateError,
)
from dyntw.formats.reading import read_decomposition, read_graph
from dyntw.graph import DynamicGraph, solve
from dyntw.minors import Minor
from dyntw.program import Program, compile_cmso, compile_tda, library, load
from dyntw.sizes import limits
from dyntw.subscriptions import PrefixRebuildingUpdate
from dyntw.table import Table

__all__ = [
    "Answer",
    "Decomposition",
    "DynamicGraph",
    "DyntwError",
    "GraphChangedError",
    "InputError",
    "LimitError",
    "Minor",
    "Nondeterministic",
    "PrefixRebuildingUpdate",
    "Program",
    "ProgramError",
    "Table",
    "TreewidthTooLarge",
    "UpdateError",
    "compile_cmso",
    "compile_tda",
    "library",
    "limits",
    "load",
    "read_decomposition",
    "read_graph",
    "solve",
]
