"""The bound k of Theorem 1.1: a decomposition of width at most 6k + 5, or a proven marker."""

from dyntw.engine.bounds.automaton import TreewidthAtMost
from dyntw.engine.bounds.bounded import BoundedDecomposition

__all__ = ["BoundedDecomposition", "TreewidthAtMost"]
