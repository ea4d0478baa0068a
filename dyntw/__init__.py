"""Dynamic programs over tree decompositions, kept current while the graph changes."""

from dyntw.answer import Answer
from dyntw.automata.nondeterministic import Nondeterministic
from dyntw.decomposition import Decomposition
from dyntw.errors import DyntwError, InputError, LimitError, ProgramError, UpdateError
from dyntw.graph import DynamicGraph, solve
from dyntw.program import Program, compile_cmso, compile_tda, library, load
from dyntw.sizes import limits

__all__ = [
    "Answer",
    "Decomposition",
    "DynamicGraph",
    "DyntwError",
    "InputError",
    "LimitError",
    "Nondeterministic",
    "Program",
    "ProgramError",
    "UpdateError",
    "compile_cmso",
    "compile_tda",
    "library",
    "limits",
    "load",
    "solve",
]
