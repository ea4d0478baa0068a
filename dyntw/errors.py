"""The errors that users meet. Those that the compiler raises too are defined in `dsl`."""

from dsl.errors import DyntwError, LimitError, SourceError

__all__ = [
    "DyntwError",
    "GraphChangedError",
    "InputError",
    "LimitError",
    "ProgramError",
    "SourceError",
    "TreewidthTooLarge",
    "UpdateError",
]


class InputError(DyntwError):
    """A file, an attribute or an argument cannot be used."""


class UpdateError(DyntwError):
    """An update was refused, and the graph is as it was."""


class TreewidthTooLarge(DyntwError):
    """The paper's marker shows: the treewidth is proven to be above the graph's `k`."""


class GraphChangedError(DyntwError):
    """An iterator over solutions outlived an update."""


class ProgramError(DyntwError):
    """A program failed while it ran."""
