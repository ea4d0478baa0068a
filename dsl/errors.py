"""The root of every error that bad input can cause."""

from dataclasses import dataclass

# Characters shown on each side of a fault in a long line.
_EXCERPT = 90


class DyntwError(Exception):
    """Something given to dyntw is wrong. The message says where and why."""


class LimitError(DyntwError):
    """The work asked for would pass a limit on size or time."""


@dataclass(frozen=True)
class Diagnostic:
    """A remark on one place in a program. Lines and columns count from 1."""

    message: str
    hint: str
    file: str
    line: int
    column: int
    source_line: str
    width: int = 1

    def __str__(self) -> str:
        start = self.column - 1
        before = _shown(self.source_line[:start]).lstrip(" ")
        marked = _shown(self.source_line[start : start + self.width])
        after = _shown(self.source_line[start + self.width :])
        if len(before) > _EXCERPT:
            before = "..." + before[-_EXCERPT:]
        rest = marked + after
        if len(rest) > _EXCERPT:
            rest = rest[:_EXCERPT] + "..."
        caret = " " * len(before) + "^" * max(1, min(len(marked), _EXCERPT))
        return (
            f"{printable(self.file)}:{self.line}:{self.column}: {printable(self.message)}\n"
            f"    {(before + rest).rstrip()}\n"
            f"    {caret}\n"
            f"hint: {printable(self.hint)}"
        )


class SourceError(DyntwError):
    """A fault in a program's text, with its place and how to mend it."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic
        self.message = diagnostic.message
        self.hint = diagnostic.hint
        self.file = diagnostic.file
        self.line = diagnostic.line
        self.column = diagnostic.column
        self.source_line = diagnostic.source_line


class SourceLimitError(SourceError, LimitError):
    """A place in a program's text that passes a limit."""


def printable(text: str) -> str:
    """The text with every control character spelt out, so that it stays one inert line."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def _shown(text: str) -> str:
    return printable(text.replace("\t", " ").replace("\xa0", " "))
