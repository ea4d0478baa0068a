"""Dropping rows that no optimum needs: the rank-based approach of Bodlaender et al. (2015).

Take rows that differ only in how a connected partition groups the boundary. Give each the vector,
over GF(2), of the cuts of the boundary that split none of its blocks. If a row's vector is a sum of
those of rows that cost no more, then whatever completes it to one block completes one of those.
Counting needs every row, so this serves only values and single witnesses.
"""

import numpy as np

from dyntw.tables.steps import Steps
from dyntw.tables.supports import Array, Stage, Support, pack

#: Smaller tables are quicker to keep whole, since their plans recur.
LEAST_ROWS = 2000
# A vector has a bit for each subset of the boundary.
_MOST_POSITIONS = 16


def represent(steps: Steps, support: Support, by_merit: Array) -> Stage | None:
    """The stage that keeps a representative set, if that is smaller. `by_merit` lists all rows."""
    index, partition = next(item for item in enumerate(steps.rules.partitions) if item[1].connected)
    columns = support.columns.take(by_merit, axis=1)
    at = slice(steps.head + 1 + index, None, steps.stride)
    blocks = columns[at].copy()
    if not 3 < len(blocks) <= _MOST_POSITIONS:
        return None
    bits = 1 << np.arange(len(blocks))
    masks = np.array([bits @ (blocks == name) for name in range(1, len(blocks) + 1)])
    columns[at] = 0
    if partition.acyclic:
        # Given one block in the end, the number of blocks here settles whether a cycle closes.
        columns[at][0] = np.count_nonzero(masks, axis=0)
    groups = pack(columns)

    bases: dict[int, dict[int, int]] = {}
    kept = []
    for row, group, own in zip(by_merit.tolist(), groups.tolist(), masks.T.tolist(), strict=True):
        vector = 1
        for mask in [mask for mask in own if mask][1:]:
            vector |= vector << mask
        basis = bases.setdefault(group, {})
        while (pivot := vector.bit_length()) in basis:
            vector ^= basis[pivot]
        if vector:
            basis[pivot] = vector
            kept.append(row)
    if len(kept) == support.rows:
        return None
    rows = np.array(kept)
    return steps.supports.group(support.columns.take(rows, axis=1), rows)[0]
