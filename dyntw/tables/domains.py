"""The types of fields and parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dyntw.tables.numbers import exact


class Rejected(Exception):
    """Raised inside a rule to drop the partial solution."""


class Domain:
    def values(self) -> Sequence[Any]:
        """Every value, for the domains that can be listed."""
        raise TypeError(f"{self} cannot be listed")

    def fit(self, value: Any) -> Any:
        """What a field holds after a rule assigns this value to it."""
        return value

    def read(self, value: object) -> Any:
        """A caller's value in this domain's terms. A ValueError says what was expected."""
        raise NotImplementedError


@dataclass(frozen=True)
class Number(Domain):
    def read(self, value: object) -> Any:
        if isinstance(value, bool):
            raise ValueError("a number")
        return exact(value)

    def __str__(self) -> str:
        return "number"


@dataclass(frozen=True)
class Int(Domain):
    def read(self, value: object) -> int:
        try:
            number = exact(value)
        except ValueError:
            raise ValueError("a whole number") from None
        if not isinstance(number, int):
            raise ValueError("a whole number")
        return number

    def __str__(self) -> str:
        return "int"


@dataclass(frozen=True)
class Bool(Domain):
    def values(self) -> Sequence[bool]:
        return False, True

    def fit(self, value: Any) -> bool:
        return bool(value)

    def read(self, value: object) -> bool:
        if isinstance(value, int | float | np.number | np.bool_) and value in (0, 1):
            return bool(value)
        raise ValueError("true or false")

    def __str__(self) -> str:
        return "bool"


class Choice(Domain):
    def __init__(self, *names: str) -> None:
        self.names = names

    def values(self) -> Sequence[str]:
        return self.names

    def read(self, value: object) -> str:
        if isinstance(value, str) and value in self.names:
            return str(value)
        raise ValueError(f"one of {', '.join(self.names)}")

    def __str__(self) -> str:
        return "{" + ", ".join(self.names) + "}"


@dataclass(frozen=True)
class Range(Domain):
    """Leaving the range rejects the partial solution."""

    low: int
    high: int

    def values(self) -> range:
        return range(self.low, self.high + 1)

    def fit(self, value: Any) -> int:
        if not self.low <= value <= self.high:
            raise Rejected(f"{value} is outside {self}")
        return int(value)

    def read(self, value: object) -> int:
        number = Int().read(value)
        if not self.low <= number <= self.high:
            raise ValueError(f"a whole number from {self.low} to {self.high}")
        return number

    def __str__(self) -> str:
        return f"{self.low}..{self.high}"


class Saturating(Range):
    """Values past either end stay at that end."""

    def fit(self, value: Any) -> int:
        return super().fit(max(self.low, min(self.high, value)))

    def __str__(self) -> str:
        return f"saturating {self.low}..{self.high}"


@dataclass(frozen=True)
class Mod(Domain):
    modulus: int

    def __post_init__(self) -> None:
        if self.modulus < 1:
            raise ArithmeticError(f"a modulus must be 1 or more, not {self.modulus}")

    def values(self) -> range:
        return range(self.modulus)

    def fit(self, value: Any) -> int:
        return int(value) % self.modulus

    def read(self, value: object) -> int:
        return self.fit(Int().read(value))

    def __str__(self) -> str:
        return f"mod {self.modulus}"
