"""One node's table, in the program's and the user's names."""

from collections.abc import Iterator
from typing import Any

from dyntw.store import Store
from dyntw.tables import arrays
from dyntw.tables.rules import Rules


class Table:
    """The partial solutions below a node, as its adhesion sees them. Iterating gives the rows.

    It is a snapshot: later updates leave it as it is.
    """

    def __init__(
        self, node: int, table: arrays.Table, tables: arrays.ArrayTables, store: Store
    ) -> None:
        self.node = node
        #: The adhesion.
        self.vertices = [store.labels[v] for v in table.vertices]
        self._table, self._tables = table, tables
        rules = tables.planner.rules
        of_vertex = vertex_columns(rules)
        self.columns = [
            *(f"{v}.{name}" for v in self.vertices for name in of_vertex),
            *(field.name for field in rules.globals.fields),
            *(f"{item.name} finished" for item in rules.partitions if item.connected),
            *(f"state of formula {number}" for number in range(1, len(rules.monitors) + 1)),
            tables.goal.name,
        ]

    def __len__(self) -> int:
        return self._table.support.rows

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, row: int) -> tuple[Any, ...]:
        """A block of a partition is shown as its first vertex, and None means no block."""
        steps = self._tables.planner.steps
        lookups, partitions, names = steps.lookups, steps.rules.partitions, [None, *self.vertices]
        cells = self._table.support.columns[:, row].tolist()
        shown: list[Any] = []
        for at in range(steps.head, len(cells), steps.stride):
            shown += lookups.records.items[cells[at]]
            shown += [names[block] for block in cells[at + 1 : at + steps.stride]]
        shown += lookups.globals.items[cells[0]]
        shown += [bool(cells[at]) for at, item in enumerate(partitions, 1) if item.connected]
        shown += cells[steps.watched]
        return *shown, self._tables.semiring.value(self._table.values, row)

    def __repr__(self) -> str:
        return f"<table of node {self.node}: {len(self):,} rows over {self.vertices}>"

    def _repr_html_(self) -> str:
        from dyntw.display.notebook import table_html

        return table_html(f"The table of node {self.node}.", self.columns, self, len(self))


def vertex_columns(rules: Rules) -> list[str]:
    """The names of the columns that each vertex has."""
    return [*(field.name for field in rules.vertices.fields), *(p.name for p in rules.partitions)]
