"""What the text of a name, an attribute or a parameter stands for."""

import re
from collections.abc import Iterable
from decimal import Decimal

Value = bool | int | float | str

_INTEGER = re.compile(r"[+-]?[0-9]+")
_DECIMAL = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
# Longer names stay text, since Python may refuse to print such integers.
_INTEGER_NAME = re.compile(r"0|-?[1-9][0-9]{0,599}")
_TRUTH = {"true": True, "false": False, "yes": True, "no": False}

_SPACES = " '\u2019\u00a0\u2009\u202f"  # These group digits whatever the decimal mark.
_WITH_MARK = {
    mark: re.compile(
        rf"[+-]?([0-9]+|[1-9][0-9]{{0,2}}([{group}{_SPACES}][0-9]{{3}})+|(?=[{mark}][0-9]))"
        rf"([{mark}][0-9]*)?([eE][+-]?[0-9]+)?"
    )
    for mark, group in (".,", ",.")
}


def plain_minus(text: str) -> str:
    """The text with a typeset minus or a dash as Python writes it."""
    return text.replace("\u2212", "-").replace("\u2013", "-")


def parse_integer(text: str) -> int | None:
    # Decimal has no limit on the number of digits, as int has.
    return int(Decimal(text)) if _INTEGER.fullmatch(text) else None


def parse_name(text: str) -> int | str:
    """A vertex name: an integer only if it prints as the same text, so 007 and 7 stay apart."""
    return int(text) if _INTEGER_NAME.fullmatch(text) else text


def whole_float(text: str) -> int | None:
    """The integer that NumPy or pandas has written as 7.0 or 7.000e+00."""
    if re.fullmatch(r"-?(0|[1-9][0-9]{0,14})\.0+|-?[0-9]\.[0-9]+e\+0[0-9]", text):
        number = Decimal(text)
        return int(number) if number == int(number) else None
    return None


def parse_value(text: str) -> Value:
    """A truth value, an integer or a decimal number where the text is one, and else the text."""
    number = plain_minus(text)
    if (integer := parse_integer(number)) is not None:
        return integer
    if _DECIMAL.fullmatch(number):
        return float(number)
    return _TRUTH.get(text.lower(), text)


def decimal_marks(text: str) -> str:
    """The decimal marks under which the text is a number: none, ".", "," or both."""
    if text.isascii() and text.isdigit():
        return ".,"
    number = plain_minus(text)
    return "".join(mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(number))


def is_measure(text: str) -> bool:
    """Whether the text is a number or a truth value, as the name of a column never is."""
    return bool(decimal_marks(text)) or text.lower() in _TRUTH


def shown_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark of a column, if its numbers agree on one and rule out the other."""
    shown = {marks for marks in map(decimal_marks, texts) if len(marks) == 1}
    return shown.pop() if len(shown) == 1 else None


def parse_local_value(text: str, mark: str | None) -> Value | None:
    """As `parse_value`, with decimal commas and grouped digits.

    `mark` decides where the text has two readings; without it, 1,234 gives None.
    """
    marks = decimal_marks(text)
    if not marks:
        return parse_value(text)
    if len(marks) == 1:
        mark = marks
    elif mark is None and "," in text:
        return None
    grouping = _SPACES + ("." if mark == "," else ",")
    return parse_value("".join(c for c in text if c not in grouping).replace(",", "."))


def two_readings(text: str) -> str:
    """Why `parse_local_value` gave None."""
    text = text[:60]
    return f"{text} is ambiguous: it may be {text.replace(',', '.')} or {re.sub('[.,]', '', text)}"
