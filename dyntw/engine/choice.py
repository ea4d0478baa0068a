"""The engine that a graph gets, with or without a bound on its treewidth."""

from numbers import Integral
from typing import TYPE_CHECKING, TypeAlias

from dyntw.engine.dynamic import DynamicDecomposition
from dyntw.engine.update import Edge
from dyntw.errors import InputError

if TYPE_CHECKING:
    from dyntw.engine.bounds import BoundedDecomposition

Engine: TypeAlias = "Unbounded | BoundedDecomposition"


class Unbounded(DynamicDecomposition):
    """Takes every edge at once, so the marker never shows."""

    k = None
    too_large = False

    def is_waiting(self, u: int, v: int) -> bool:
        return False


def make_engine(size: int, edges: list[Edge], k: int | None, exact: bool, balance: bool) -> Engine:
    if k is None:
        if exact:
            raise InputError("exact says whether the treewidth is above k, so it needs k")
        return Unbounded(size, edges, balance=balance)
    if isinstance(k, bool) or not isinstance(k, Integral) or k < 0:
        raise InputError(f"k must be a whole number from 0 up, not {k!r}")
    from dyntw.engine.bounds import BoundedDecomposition

    return BoundedDecomposition(size, edges, k=int(k), exact=exact, balance=balance)
