"""What can be asked about a program's solutions."""

from dataclasses import dataclass

from dyntw.errors import InputError

GOALS = ("decide", "minimize", "maximize", "count", "count_optimal")


@dataclass(frozen=True)
class Goal:
    name: str
    #: Whether the optimum, where one is sought, is the largest cost.
    largest: bool = False
    #: Whether a count multiplies in the program's factors.
    weighted: bool = True

    @classmethod
    def choose(cls, asked: str | None, own: str) -> "Goal":
        """The caller's goal for a program whose own goal is `own`."""
        name = own if asked is None else asked
        if name not in GOALS:
            raise InputError(f"unknown goal {name!r}; choose one of {', '.join(GOALS)}")
        return cls(name, largest=(own if name == "count_optimal" else name) == "maximize")

    @property
    def optimizes(self) -> bool:
        return self.name not in ("decide", "count")

    @property
    def counts(self) -> bool:
        return self.name in ("count", "count_optimal")

    def counting(self) -> "Goal":
        """The goal that counts the solutions this one ranges over, each once."""
        if self.optimizes:
            return Goal("count_optimal", self.largest)
        return Goal("count", weighted=False)
