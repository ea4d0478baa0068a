"""Reading solutions off a run, from the root down."""

from functools import lru_cache
from typing import Any

from dyntw.engine.run import Run
from dyntw.engine.tree import AnnotatedDecomposition
from dyntw.engine.update import NO_NODE
from dyntw.store import Store
from dyntw.tables.arrays import ArrayTables
from dyntw.tables.domains import Bool
from dyntw.tables.tracing import Choice, Derivation

#: Each guess's name -> a set if the guess is a bool, else a dictionary.
Solution = dict[str, Any]

_DERIVATIONS_KEPT = 512


class Solutions:
    """The solutions for the graph as it is now, by number.

    Only a run that counts them knows more than number 0.
    """

    def __init__(
        self, tables: ArrayTables, run: Run, tree: AnnotatedDecomposition, store: Store
    ) -> None:
        self._accepted = accepted = Derivation.of_answer(tables, run.root_state())
        # Tracking another program may rebuild the tree, which would renumber the solutions.
        self._tables, self._tree, self._store = tables, tree.copy(), store
        self._states = [run.state(node) for node in range(len(tree.bag))]
        self.count = accepted.support.rows and tables.semiring.multiplicity(accepted.values, 0)
        rules = tables.planner.rules
        self._guesses = [
            [
                (index, guess)
                for index, guess in enumerate(layout.guesses, len(layout.carried))
                if guess.shown
            ]
            for layout in (rules.vertices, rules.edges)
        ]
        # Neighbouring numbers differ in few nodes, so the last solution is kept and amended.
        self._choices: dict[int, Choice] = {}
        self._last: Solution = {
            guess.name: set() if isinstance(guess.domain, Bool) else {}
            for guesses in self._guesses
            for _, guess in guesses
        }
        self._derive = lru_cache(_DERIVATIONS_KEPT)(self._derivation)

    def __getitem__(self, number: int) -> Solution:
        tree = self._tree
        pending = [(tree.root, self._accepted.trace(Choice(0, number)).left)]
        while pending:
            node, choice = pending.pop()
            if self._choices.get(node) == choice:
                continue
            self._choices[node] = choice
            left, right, settled = self._derive(node).trace(choice)
            for element, is_edge, record in settled:
                self._settle(self._store.label(element), is_edge, record)
            if tree.left[node] != NO_NODE:
                pending.append((tree.left[node], left))
            if right is not None:
                pending.append((tree.right[node], right))
        return {name: values.copy() for name, values in self._last.items()}

    def row_at(self, node: int) -> int:
        """The row of the node's table that the last solution made goes through."""
        return self._choices[node].row

    def _derivation(self, node: int) -> Derivation:
        tree = self._tree
        left, right = (
            None if child == NO_NODE else self._states[child]
            for child in (tree.left[node], tree.right[node])
        )
        return Derivation.of_node(
            self._tables, tree.bag[node], tree.adhesion[node], tree.edges[node], left, right
        )

    def _settle(self, label: Any, is_edge: bool, record: tuple[Any, ...]) -> None:
        for index, guess in self._guesses[is_edge]:
            values = self._last[guess.name]
            if isinstance(values, dict):
                values[label] = record[index]
            elif record[index]:
                values.add(label)
            else:
                values.discard(label)
