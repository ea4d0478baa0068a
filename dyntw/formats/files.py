"""The one place where a data file becomes lines of text, and where text becomes a file."""

import codecs
import io
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, cast

from dyntw.errors import InputError

STANDARD_INPUT = "-"

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Line(NamedTuple):
    """A line that is not blank, without the space around it."""

    file: str
    number: int
    text: str

    @property
    def place(self) -> str:
        return f"{self.file}:{self.number}"

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")


def excerpt(text: str, length: int = 60) -> str:
    """Text from a file, quoted and short enough for a message."""
    return repr(text if len(text) <= length else text[:length] + "...")


def file_name(path: str | os.PathLike[str]) -> str:
    return "<stdin>" if path == STANDARD_INPUT else os.fspath(path)


@contextmanager
def open_lines(path: str | os.PathLike[str]) -> Iterator[Iterator[Line]]:
    """The lines of a file, or of standard input for "-", each as soon as it is complete.

    Bytes that are not UTF-8 become lone surrogates, so that they do no harm in a comment and a
    reader can name their line anywhere else.
    """
    if path == STANDARD_INPUT:
        if sys.stdin is None:
            raise InputError("cannot read standard input: it is closed")
        yield _lines(cast(io.BufferedReader, sys.stdin.buffer), file_name(path))
        return
    try:
        stream = open(path, "rb")  # noqa: SIM115 (the caller's own OSErrors must pass through)
    except OSError as error:
        raise InputError(f"cannot read {file_name(path)}: {error.strerror}") from None
    with stream:
        yield _lines(stream, file_name(path))


def _lines(stream: io.BufferedReader, file: str) -> Iterator[Line]:
    text = None
    try:
        text = io.TextIOWrapper(stream, _encoding(stream.peek(4)), errors="surrogateescape")
        for number, raw in enumerate(text, 1):
            # Files that were joined end to end carry byte-order marks in the middle.
            line = Line(file, number, raw.lstrip("\ufeff").strip())
            if "\0" in raw:
                raise line.error("this is not a text file; unpack it if it is compressed")
            if line.text:
                yield line
    except UnicodeError as error:
        raise InputError(f"cannot read {file}: {error}; save it as UTF-8") from None
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from None
    finally:
        if text is not None and not stream.closed:
            text.detach()  # Whoever opened the stream closes it.


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows itself by the zero byte in each ASCII character.
    zeros = [byte == 0 for byte in head[:4]]
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    if zeros == [True, False, True, False]:
        return "utf-16-be"
    return "utf-8"


def write_atomically(path: str | os.PathLike[str], text: str) -> None:
    """Replace a file's content with the whole text, or leave the file as it was."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_text(text, "utf-8")  # A device or a pipe must not be replaced.
        else:
            _replace(Path(os.path.realpath(path)), text)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None


def _replace(target: Path, text: str) -> None:
    draft = target.with_name(f".dyntw-{os.urandom(8).hex()}")
    try:
        with draft.open("x", encoding="utf-8") as stream:
            stream.write(text)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
