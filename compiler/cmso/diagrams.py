"""Boolean functions as reduced ordered decision diagrams: equal functions are equal numbers."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Generic, TypeVar

Variable = TypeVar("Variable", bound=Hashable)
Function = int

FALSE, TRUE = 0, 1

# Steps between two calls of `refuel`, and tests on one path, which bounds the recursion.
_MOST_STEPS = 150_000
_MOST_TESTS = 100
_LAST = 1 << 60


class NotLocal(Exception):
    """The formula has no local lowering, or none of a reasonable size."""


class Diagrams(Generic[Variable]):
    def __init__(self) -> None:
        self._variables: list[Variable] = []
        self._ranks: dict[Variable, int] = {}
        #: For each function: its first variable's rank, and its values if that is true and false.
        self._nodes = [(_LAST, FALSE, FALSE), (_LAST, TRUE, TRUE)]
        self._heights = [0, 0]
        self._numbers: dict[tuple[int, Function, Function], Function] = {}
        self.refuel()

    def refuel(self) -> None:
        self._fuel = _MOST_STEPS
        self._choices: dict[tuple[Function, Function, Function], Function] = {}

    def spend(self, steps: int = 1) -> None:
        self._fuel -= steps
        if self._fuel < 0:
            raise NotLocal

    def test(self, variable: Variable) -> Function:
        if variable not in self._ranks:
            self._ranks[variable] = len(self._variables)
            self._variables.append(variable)
        return self._node(self._ranks[variable], TRUE, FALSE)

    def _node(self, rank: int, then: Function, otherwise: Function) -> Function:
        if then == otherwise:
            return then
        node = rank, then, otherwise
        if node not in self._numbers:
            height = 1 + max(self._heights[then], self._heights[otherwise])
            if height > _MOST_TESTS:
                raise NotLocal
            self._numbers[node] = len(self._nodes)
            self._nodes.append(node)
            self._heights.append(height)
        return self._numbers[node]

    def _branches(self, *functions: Function) -> tuple[int, list[Function], list[Function]]:
        nodes = [self._nodes[function] for function in functions]
        rank = min(nodes)[0]
        pairs = list(zip(functions, nodes, strict=True))
        return (
            rank,
            [node[1] if node[0] == rank else function for function, node in pairs],
            [node[2] if node[0] == rank else function for function, node in pairs],
        )

    def choose(self, condition: Function, then: Function, otherwise: Function) -> Function:
        if condition == TRUE or then == otherwise:
            return then
        if condition == FALSE:
            return otherwise
        if (then, otherwise) == (TRUE, FALSE):
            return condition
        key = condition, then, otherwise
        if key not in self._choices:
            self.spend()
            rank, high, low = self._branches(*key)
            self._choices[key] = self._node(rank, self.choose(*high), self.choose(*low))
        return self._choices[key]

    def negate(self, function: Function) -> Function:
        return self.choose(function, FALSE, TRUE)

    def all(self, *functions: Function) -> Function:
        result = TRUE
        for function in functions:
            result = self.choose(result, function, FALSE)
        return result

    def any(self, *functions: Function) -> Function:
        result = FALSE
        for function in functions:
            result = self.choose(result, TRUE, function)
        return result

    def same(self, one: Function, other: Function) -> Function:
        return self.choose(one, other, self.negate(other))

    def without(self, function: Function, excluded: Function) -> Function:
        return self.choose(excluded, FALSE, function)

    def variables(self, *functions: Function) -> list[Variable]:
        """Those that the functions depend on, oldest first."""
        seen, pending = {FALSE, TRUE}, list(functions)
        ranks = set()
        while pending:
            if (function := pending.pop()) not in seen:
                seen.add(function)
                rank, *branches = self._nodes[function]
                ranks.add(rank)
                pending += branches
        return [self._variables[rank] for rank in sorted(ranks)]

    def substitute(self, function: Function, values: Mapping[Variable, Function]) -> Function:
        done = {FALSE: FALSE, TRUE: TRUE}

        def visit(node: Function) -> Function:
            if node not in done:
                self.spend()
                rank, then, otherwise = self._nodes[node]
                value = values.get(self._variables[rank], self._node(rank, TRUE, FALSE))
                if value in (FALSE, TRUE):
                    done[node] = visit(then if value else otherwise)
                else:
                    done[node] = self.choose(value, visit(then), visit(otherwise))
            return done[node]

        return visit(function)

    def fix(self, function: Function, variables: Iterable[Variable], value: Function) -> Function:
        return self.substitute(function, dict.fromkeys(variables, value))

    def cases(
        self, function: Function, outer: Callable[[Variable], bool]
    ) -> dict[Function, Function]:
        """What is left of the function once the outer variables are known -> when that is left."""
        cases = {function: TRUE}
        for variable in filter(outer, self.variables(function)):
            test, before, cases = self.test(variable), cases, {}
            for rest, condition in before.items():
                for value, literal in (TRUE, test), (FALSE, self.negate(test)):
                    left = self.fix(rest, [variable], value)
                    cases[left] = self.any(cases.get(left, FALSE), self.all(condition, literal))
        cases.pop(FALSE, None)
        return cases

    def cover(self, function: Function, care: Function) -> list[dict[Variable, bool]]:
        """An irredundant `or` of `and`s that equals the function wherever `care` holds."""
        return self._cover(self.all(function, care), self.choose(care, function, TRUE))[0]

    def _cover(self, low: Function, high: Function) -> tuple[list[dict[Variable, bool]], Function]:
        """Minato and Morreale's recursion, for some function between the two."""
        if low == FALSE:
            return [], FALSE
        if high == TRUE:
            return [{}], TRUE
        self.spend(20)
        rank, (low_1, high_1), (low_0, high_0) = self._branches(low, high)
        with_true, then = self._cover(self.without(low_1, high_0), high_1)
        with_false, otherwise = self._cover(self.without(low_0, high_1), high_0)
        missed = self.any(self.without(low_1, then), self.without(low_0, otherwise))
        with_either, rest = self._cover(missed, self.all(high_1, high_0))
        variable = self._variables[rank]
        terms = [{variable: True, **term} for term in with_true]
        terms += [{variable: False, **term} for term in with_false]
        return terms + with_either, self.any(self._node(rank, then, otherwise), rest)
