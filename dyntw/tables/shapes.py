"""A node's shape, which says all that the node does to a support, and the plan that runs it."""

from dataclasses import dataclass
from typing import Any

from dyntw.tables.supports import Array, Support, Tariff

INTRODUCE, EDGE, FORGET, JOIN, ACCEPT = "introduce", "edge", "forget", "join", "accept"

#: A method of `Steps`, and its arguments after the support.
Operation = tuple[Any, ...]
#: The left child's support, then the operations of one node.
Shape = tuple[Any, ...]


@dataclass(eq=False, slots=True)
class Plan:
    """A node's stages as one: a gather from each child, an addition and a `reduceat`.

    The fields are those of a `Stage`, but a charge also says which operation of the shape makes it.
    """

    support: Support
    left: Array
    right: Array | None
    starts: Array | None
    fan_in: int
    charges: tuple[tuple[int, Tariff, Array], ...]

    @property
    def nbytes(self) -> int:
        gathers = 1 + (self.right is not None) + len(self.charges)
        support = self.support.columns.nbytes + 8 * self.support.rows
        return 800 + support + gathers * self.left.nbytes
