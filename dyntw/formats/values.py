"""What the text of an attribute or a parameter stands for."""

import re
from decimal import Decimal

Value = bool | int | float | str

_INTEGER = re.compile(r"[+-]?[0-9]+")
_DECIMAL = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_TRUTH = {"true": True, "false": False}


def parse_integer(text: str) -> int | None:
    # Decimal has no limit on the number of digits, as int has.
    return int(Decimal(text)) if _INTEGER.fullmatch(text) else None


def parse_value(text: str) -> Value:
    """A truth value, an integer or a decimal number where the text is one, and else the text."""
    if (integer := parse_integer(text)) is not None:
        return integer
    if _DECIMAL.fullmatch(text):
        return float(text)
    return _TRUTH.get(text.lower(), text)
