"""Partitions of the boundary, for many rows at once.

`blocks[p][r]` is 0 where the vertex at position p takes no part in row r. Otherwise it names the
vertex's block: one more than the block's first position. These functions change `blocks` in place.
"""

import numpy as np

from dyntw.tables.supports import Array


def link(blocks: Array, one: Array, other: Array) -> None:
    """Merge, in each row, the blocks with these two names."""
    high = np.maximum(one, other)
    blocks -= (blocks == high) * (high - np.minimum(one, other))


def leave(blocks: Array, position: int) -> Array:
    """Name the blocks as they will be without this position. Gives the rows where one ends."""
    name = position + 1
    ends = blocks[position] == name
    heirs = np.zeros(blocks.shape[1], blocks.dtype)
    for later in range(position + 1, len(blocks)):
        orphans = blocks[later] == name
        heirs[orphans & ends] = later + 1
        ends &= ~orphans
        np.copyto(blocks[later], heirs, where=orphans)
    blocks -= blocks > name
    return np.asarray(ends)


def overlay(blocks: Array, others: Array, places: tuple[int, ...]) -> Array:
    """Link whatever `others`, whose position p is `places[p]` here, has in one block.

    Gives the rows in which that closes a cycle.
    """
    rows = blocks.shape[1]
    cyclic = np.zeros(rows, bool)
    every_row = np.arange(rows)
    for position, place in enumerate(places):
        names = others[position]
        follows = (names != 0) & (names != position + 1)
        if follows.any():
            own = blocks[place].copy()
            first = blocks[np.array((place, *places)).take(names), every_row]
            cyclic |= follows & (first == own)
            link(blocks, own, first)
    return cyclic
