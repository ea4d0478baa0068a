"""The records and globals that a program can reach, and which of them can still be accepted."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable
from typing import Any

from dyntw.errors import LimitError, ProgramError
from dyntw.laws.sampling import MOST_CASES, Group, Sampler
from dyntw.tables.numbers import Symbol
from dyntw.tables.rules import Outcome, Record, Rejection, Rules
from dyntw.tables.scheme import Input

Result = Outcome | Rejection

_MOST_WORK = 50_000
_MOST_CLIMBS = 16


class Monoid:
    """The values that one kind of join combines: vertex records, or the globals.

    Values are joined only within a *family*, those that agree on their inputs and guesses.
    """

    def __init__(self, what: str, fixed: int, join: Callable[[Record, Record], Result]) -> None:
        self.what, self.fixed, self._join = what, fixed, join
        #: Each family's first value.
        self.fresh: dict[Record, Record] = {}
        #: What one edge, or one forgotten vertex, makes of a family's first value.
        self.contributions: defaultdict[Record, dict[Record, None]] = defaultdict(dict)
        #: Each value that has been reached, with the values that lead to it in one step.
        self.sources: dict[Record, set[Record]] = {}
        #: The values from which acceptance can be reached. The others are *doomed*.
        self.live: set[Record] = set()
        self.pairs: list[tuple[Record, ...]] = []
        self._joined: dict[tuple[Record, Record], Record | Rejection] = {}

    def begin(self, value: Record) -> None:
        self.fresh[value[: self.fixed]] = value
        self.sources[value] = set()

    def reach(self, value: Record, source: Record) -> None:
        self.sources.setdefault(value, set()).add(source)

    def contribute(self, value: Record) -> None:
        self.contributions[value[: self.fixed]][value] = None

    def first(self, value: Record) -> Record:
        return self.fresh[value[: self.fixed]]

    def join(self, left: Record | Rejection, right: Record | Rejection) -> Record | Rejection:
        if isinstance(left, Rejection):
            return left
        if isinstance(right, Rejection):
            return right
        value = self._joined.get((left, right))
        if value is None:
            result = self._join(left, right)
            if isinstance(result, Rejection):
                value = result
            else:
                value = result.records[0] if result.records else result.globals
                self.sources.setdefault(value, set()).update((left, right))
            self._joined[left, right] = value
        return value

    def families(self) -> dict[Record, list[Record]]:
        families = defaultdict(list)
        for value in sorted(self.sources):
            families[value[: self.fixed]].append(value)
        return families

    def walk(self) -> None:
        """Add contributions one at a time, which finds all of a lawful program's values cheaply."""
        steps = [step for family in self.contributions.values() for step in family]
        for step in steps[:_MOST_CLIMBS]:
            self._climb(step)
        queue, left = list(self.fresh.values()), MOST_CASES
        seen = set(queue)
        for value in queue:
            for step in self.contributions[value[: self.fixed]]:
                if step == self.first(step):
                    continue
                if (left := left - 1) < 0:
                    return
                joined = self.join(value, step)
                if not isinstance(joined, Rejection) and joined not in seen:
                    seen.add(joined)
                    queue.append(joined)

    def _climb(self, step: Record) -> None:
        """Reach the far end of a counter's range by doubling, however far it is."""
        powers = [step]
        while len(powers) < 64:
            double = self.join(powers[-1], powers[-1])
            if isinstance(double, Rejection) or double in powers:
                break
            powers.append(double)
        top = powers.pop()
        for power in reversed(powers):
            if not isinstance(higher := self.join(top, power), Rejection):
                top = higher

    def find_live(self, accepted: Iterable[Record], exhaustive: bool) -> None:
        self.live = set(accepted)
        if not self.live and not exhaustive:
            # The sample missed every accepted value. Calling all doomed would check nothing, and
            # calling all live would refuse an early rejection, so trust the first two steps.
            steps = [step for family in self.contributions.values() for step in family]
            doubles = (self.join(step, step) for step in steps)
            self.live = {*self.fresh.values(), *steps}
            self.live.update(value for value in doubles if not isinstance(value, Rejection))
        pending = list(self.live)
        while pending:
            new = self.sources[pending.pop()] - self.live
            self.live |= new
            pending += new


class Space:
    """Runs the rules on everything they lead to, under any neighbours and any other branch."""

    def __init__(self, rules: Rules, signed: Collection[Input] = ()) -> None:
        self.rules, self.sampler = rules, Sampler(rules, signed)
        #: For each rule, its result on all the arguments that it has been given.
        self.calls: defaultdict[str, dict[tuple[Any, ...], Result]] = defaultdict(dict)
        self.work = 0
        #: Whether a rule raised an error, which a run would report.
        self.failed = False
        #: Whether swapping an edge's ends also renames its guesses.
        self.oriented = False
        of_edge, of_vertex = len(rules.edges.numbers), len(rules.vertices.numbers)
        self.symbols = tuple(map(Symbol, range(of_edge + 2 * of_vertex)))
        self._own_symbols = self.symbols[:of_vertex]
        self.vertices = Monoid(
            "vertex records", rules.vertices.fixed, lambda *sides: self.call("join", *sides)
        )
        self.globals = Monoid("globals", 0, lambda *sides: self.call("join_globals", *sides))
        self.fresh_edges: list[tuple[Record, ...]] = []
        self.edge_cases: list[tuple[Record, ...]] = []
        self.forget_cases: list[tuple[Record, ...]] = []
        self.start: Record = ()
        start = self.call("start")
        if isinstance(start, Outcome):
            self.start = start.globals
            self._seed()
            self._close()
            self._find_live()

    def call(self, rule: str, *arguments: Any) -> Result:
        result = self.calls[rule].get(arguments)
        if result is None:
            self.work += 1
            try:
                result = getattr(self.rules, rule)(*arguments)
            except (ProgramError, LimitError) as error:
                # Only some graphs lead here, and a run on one of those reports it.
                self.failed, result = True, Rejection(None, str(error))
            self.calls[rule][arguments] = result
        return result

    def edge(self, u: Record, v: Record, e: Record, gathered: Record) -> Result:
        result = self.call("edge", u, v, e, gathered, self.symbols)
        if isinstance(result, Outcome):
            self.vertices.reach(result.records[0], u)
            self.vertices.reach(result.records[1], v)
            self.globals.reach(result.globals, gathered)
        return result

    def forget(self, v: Record, late: Record, gathered: Record) -> Result:
        result = self.call("forget", v, late, gathered, self._own_symbols)
        if isinstance(result, Outcome):
            self.globals.reach(result.globals, gathered)
        return result

    def states_per_vertex(self) -> int:
        inputs = len(self.rules.vertices.carried)
        return max(Counter(v[:inputs] for v in self.vertices.sources).values(), default=0)

    def _seed(self) -> None:
        rules, sampler = self.rules, self.sampler
        self.globals.begin(self.start)
        for fixed in sampler.records("vertex values", rules.vertices.carried, rules.vertex_guesses):
            if isinstance(result := self.call("introduce", fixed), Outcome):
                self.vertices.begin(result.records[0])
        self._edges = sampler.records("edge values", rules.edges.carried, rules.edge_guesses)
        self._lates = sampler.records("vertex values", rules.vertices.late, [()])
        fresh = sorted(self.vertices.sources)
        self.fresh_edges = sampler.cases("edges", [(fresh, fresh, self._edges)])
        for u, v, e in self.fresh_edges:
            if isinstance(result := self.edge(u, v, e, self.start), Outcome):
                self.vertices.contribute(result.records[0])
                self.vertices.contribute(result.records[1])
                self.globals.contribute(result.globals)
        self.vertices.walk()
        records = sorted(self.vertices.sources)
        for v, late in sampler.cases("forgotten vertices", [(records, self._lates)]):
            if isinstance(result := self.forget(v, late, self.start), Outcome):
                self.globals.contribute(result.globals)
        self.globals.walk()

    def _close(self) -> None:
        """Run every rule on everything reached, until nothing is new."""
        cases, spent = self.sampler.cases, 0
        for rounds in itertools.count(1):
            size = len(self.vertices.sources), len(self.globals.sources)
            records = sorted(self.vertices.sources)
            self.edge_cases = cases("edges", [(records, records, self._edges, self._seen("edge"))])
            self.forget_cases = cases(
                "forgotten vertices", [(records, self._lates, self._seen("forget"))]
            )
            for monoid in self.vertices, self.globals:
                groups: list[Group] = [(values, values) for values in monoid.families().values()]
                monoid.pairs = cases(f"joins of {monoid.what}", groups)
                for pair in monoid.pairs:
                    monoid.join(*pair)
                spent += len(monoid.pairs)
            for case in self.edge_cases:
                self.edge(*case)
            for case in self.forget_cases:
                self.forget(*case)
            if size == (len(self.vertices.sources), len(self.globals.sources)):
                return
            spent += len(self.edge_cases) + len(self.forget_cases)
            if max(3 * spent, self.work) > _MOST_WORK or (self.sampler.sampled and rounds > 1):
                self.sampler.sampled["the states that can be reached"] = None
                return

    def _seen(self, name: str) -> list[Record]:
        """The globals to run a rule on. One will do if the rule never mentions them."""
        rule = getattr(self.rules.scheme, name)
        if rule is None or "globals" not in rule.__code__.co_names:
            return [self.start]
        return sorted(self.globals.sources)

    def _find_live(self) -> None:
        exhaustive = not self.sampler.sampled
        accepted = [g for g in self.globals.sources if isinstance(self.call("accept", g), Outcome)]
        self.globals.find_live(accepted, exhaustive)
        forgotten = (
            arguments[0]
            for arguments, result in self.calls["forget"].items()
            if isinstance(result, Outcome) and result.globals in self.globals.live
        )
        self.vertices.find_live(forgotten, exhaustive)
