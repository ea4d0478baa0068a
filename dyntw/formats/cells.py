"""The cells of a table as attributes, each read in the light of its column."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from dyntw.formats.files import excerpt
from dyntw.formats.rows import SPACE, Row
from dyntw.formats.values import (
    decimal_marks,
    is_measure,
    parse_local_value,
    shown_mark,
    two_readings,
)

_MISSING = {"na", "n/a", "#n/a", "nan", "null", "none", "-"}


def read_attributes(
    rows: list[Row],
    names: Sequence[str],
    keys: Sequence[int],
    delimiter: str,
    marks: Mapping[str, str] | None = None,
) -> Iterator[dict[str, object]]:
    """The attributes of each row, from all named columns but the `keys`.

    `marks` holds the decimal marks that the caller has set, and is None if it cannot set any.
    """
    texts = [_texts(row, names, keys, delimiter) for row in rows]
    columns = defaultdict(set)
    for cells in texts:
        for name, text in cells.items():
            columns[name].add(text)
    usual = shown_mark(text for column in columns.values() for text in column)
    if usual is None and delimiter == ";" and any("," in t for c in columns.values() for t in c):
        usual = ","

    values: dict[str, dict[str, object]] = {}
    for name, column in columns.items():
        mark = (marks or {}).get(name) or shown_mark(column) or usual
        words = {text for text in column if not is_measure(text)}
        measured = len(words) < len(column) and all(word.lower() in _MISSING for word in words)
        values[name] = {}
        for text in column - words if measured else column:
            # Among other words, NO is Norway.
            literal = not measured and text.lower() in ("yes", "no")
            values[name][text] = text if literal else parse_local_value(text, mark)
            # Those who save with semicolons often group digits with points.
            if mark is None and delimiter == ";" and "." in text and decimal_marks(text) == ".,":
                values[name][text] = None

    for row, cells in zip(rows, texts, strict=True):
        found = {name: values[name][text] for name, text in cells.items() if text in values[name]}
        for name, value in found.items():
            if value is None:
                flag = f", or list the column in --columns as {name}:comma or {name}:point"
                flag = "" if marks is None else f"{flag} to give its decimal mark"
                raise row.line.error(f"{two_readings(cells[name])}; write it as one of them{flag}")
        yield found | row.literals


def _texts(row: Row, names: Sequence[str], keys: Sequence[int], delimiter: str) -> dict[str, str]:
    if len(row.cells) > len(names):
        culprit = {SPACE: "a name with a space", ",": "a cell with a comma"}
        raise row.line.error(
            f"{excerpt(row.line.text)} has {len(row.cells)} cells, but the table has "
            f"{len(names)} columns; {culprit.get(delimiter, 'a cell with the delimiter')} "
            "needs quotes"
        )
    named = enumerate(zip(names, row.cells, strict=False))
    return {name: cell for i, (name, cell) in named if name and cell and i not in keys} | row.pairs


def refuse_repeats(header: Row, names: Sequence[str]) -> None:
    seen = set()
    for name in filter(None, names):
        if name in seen:
            raise header.line.error(f"two columns are named {excerpt(name)}")
        seen.add(name)
