"""Edge lists, CSV and TSV: one edge on each row, with attributes in further columns."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from dyntw.errors import InputError, LimitError
from dyntw.formats.cells import read_attributes, refuse_repeats
from dyntw.formats.files import excerpt
from dyntw.formats.headers import Layout, column_name, find_layout, known_ends, likely_ends
from dyntw.formats.lookalikes import find_counts, refuse_adjacency_list, refuse_matrix
from dyntw.formats.rows import SPACE, Row, Sheet, read_sheet, take_pairs
from dyntw.formats.values import is_measure, parse_name, whole_float
from dyntw.formats.vertex_table import read_vertex_table
from dyntw.sizes import limits

if TYPE_CHECKING:
    from dyntw.formats.builder import GraphBuilder

__all__ = ["read_table", "read_vertex_table"]

_MARKS = {"comma": ",", "point": "."}


def read_table(
    text: str,
    builder: GraphBuilder,
    *,
    header: bool | None = None,
    columns: Sequence[str] | None = None,
    delimiter: str | None = None,
) -> None:
    """Give the builder the table's edges. Options that are None are worked out from the text."""
    sheet = read_sheet(text, builder.file, delimiter)
    if columns is None and not any(known_ends(row.cells) for row in sheet.rows[:3]):
        refuse_matrix(sheet.rows)
    if counts := find_counts(sheet, header):
        if counts.vertices.stop - counts.vertices.start > limits.declared_vertices:
            raise LimitError(
                f"{sheet.rows[0].line.place}: this line declares more than "
                f"{limits.declared_vertices:,} vertices, the limit declared_vertices"
            )
        for vertex in counts.vertices:
            builder.vertex(vertex, {})
        layout = Layout([], None, [], sheet.rows[counts.rows :])
    else:
        layout = find_layout(sheet, header)
    for title in layout.titles:
        builder.note(f"line {title.line.number} is read as a title: {excerpt(title.line.text)}")
    for row in layout.body:
        take_pairs(row, max(2, len(layout.names)))

    marks: dict[str, str] = {}
    if columns is not None:
        names, marks = _given_names(columns, builder.file)
    elif layout.header is not None:
        names = _header_names(layout.header, layout, builder)
    else:
        names = _default_names(layout.body, builder)
    ends = known_ends(names) or likely_ends(names)
    if delimiter is None:
        _refuse_other_delimiters(sheet, layout.body)
    _refuse_hidden_rows(sheet, layout.body, ends)

    named = _vertex_names(layout.body, ends, builder)
    attributes = read_attributes(layout.body, names, ends, sheet.delimiter, marks)
    for row, found in zip(layout.body, attributes, strict=True):
        vertices = [named[row.cell(end)] for end in ends if row.cell(end)]
        if len(vertices) == 2:
            builder.edge(vertices[0], vertices[1], found)
        elif len(row.cells) == 1 and row.cells[0]:
            builder.vertex(vertices[0] if vertices else parse_name(row.cells[0]), found)
        elif vertices and not found:
            builder.vertex(vertices[0], {})
        elif found:
            raise row.line.error(f"{excerpt(row.line.text)} has attributes, but lacks an end")


def _vertex_names(
    body: list[Row], ends: tuple[int, int], builder: GraphBuilder
) -> Mapping[str, int | str]:
    named = {text: parse_name(text) for text in {row.cell(end) for row in body for end in ends}}
    rest = {text: whole_float(text) for text, name in named.items() if text and name == text}
    floats = {text: number for text, number in rest.items() if number is not None}
    # pandas turns a column of integers into floats as soon as one cell is empty.
    if floats and len(floats) == len(rest):
        example = min(floats)
        builder.note(f"names such as {excerpt(example)} are read as integers ({floats[example]})")
        named.update(floats)
    return named


def _given_names(columns: Sequence[str], file: str) -> tuple[list[str], dict[str, str]]:
    names, marks = [], {}
    for column in map(column_name, columns):
        name, _, mark = column.rpartition(":")
        if mark in _MARKS and name:
            marks[name] = _MARKS[mark]
            column = name
        names.append("" if column in ("-", "_") else column)
    named = [name for name in names if name]
    if len(named) < 2 or len(set(named)) < len(named):
        raise InputError(
            f"{file}: --columns takes two or more different names, as in source,target,weight"
        )
    return names, marks


def _header_names(header: Row, layout: Layout, builder: GraphBuilder) -> list[str]:
    names = layout.names
    if names[-3:] == ["0", "1", "2"] or names[-2:] == ["0", "1"]:  # pandas, with unnamed columns
        return [{"0": "source", "1": "target", "2": "weight"}.get(name, name) for name in names]
    if len(names) < 2:
        return _default_names(layout.body, builder)
    if known_ends(names):
        refuse_repeats(header, names)
        return ["" if name == "unnamed: 0" else name for name in names]
    u, v = likely_ends(names)
    refuse_repeats(header, [name for i, name in enumerate(names) if i != v])
    if lone := {"source", "target", "from", "to"}.intersection(names):
        raise header.line.error(
            f"the column {excerpt(min(lone))} holds one end of each edge, but which holds the "
            "other is unclear; name the columns, as in --columns source,target,weight"
        )
    if names[v] in ("neighbors", "neighbours", "adjacent", "adjacency"):
        raise header.line.error(
            "this looks like an adjacency list; save the graph with one edge on each line, "
            "or, if it is saved so, pass --columns source,target"
        )
    builder.note(
        f"line {header.line.number} is read as a header, with the ends of each edge under "
        f"{excerpt(names[u])} and {excerpt(names[v])}; --columns or --no-header says otherwise"
    )
    return names


def _default_names(body: list[Row], builder: GraphBuilder) -> list[str]:
    refuse_adjacency_list(body)
    for row in body:
        if row.cell(2) and not is_measure(row.cells[2]):
            raise row.line.error(
                f"without a header the third column is the weight, but {excerpt(row.cells[2])} is "
                "not a number; quote a name that holds the delimiter, or name the columns, as in "
                "--columns source,target,label"
            )
    wide = [row for row in body if len(row.cells) > 3]
    if wide and any(2 <= len(row.cells) != len(wide[0].cells) for row in body):
        raise wide[0].line.error(
            f"this row has {len(wide[0].cells)} cells, unlike others, and no header names them; "
            "quote a cell that holds the delimiter, or name the columns with --columns"
        )
    extra = [f"column{i}" for i in range(4, len(wide[0].cells) + 1)] if wide else []
    if extra:
        builder.note(
            "there is no header, so the columns are read as source, target, weight, column4 "
            "and so on; --columns names them"
        )
    return ["source", "target", "weight", *extra]


def _refuse_other_delimiters(sheet: Sheet, body: list[Row]) -> None:
    """A row that is split in another way than the rest must not pass for one long name."""
    for row in body:
        text = row.line.text
        if len(row.cells) != 1 or text[0] in "\"'(\u201c\u2018":
            continue
        if re.search(r"[,;|\s]|--|->", row.cells[0]) and (
            sheet.delimiter == SPACE
            or sheet.delimiter not in text
            or len(body) == 1
            or all(len(other.cells) == 1 for other in body[:20])
        ):
            raise row.line.error(
                f"{excerpt(text)} may be one vertex or an edge with another delimiter; "
                "quote it if it is one name, or pass --delimiter"
            )
    if body and all(re.fullmatch(r"\([^()]*,[^()]*\),?", row.line.text) for row in body):
        raise body[0].line.error("write each edge without its brackets, as in 1,2")
    joined = (re.fullmatch(r"\w+[-:]\w+", row.line.text) for row in body)
    if sheet.delimiter == SPACE and body and all(joined):
        raise body[0].line.error(
            f"{excerpt(body[0].line.text)} may be one vertex or an edge; pass --delimiter"
        )


def _refuse_hidden_rows(sheet: Sheet, body: list[Row], ends: tuple[int, int]) -> None:
    """Where names such as #python occur, a line that starts with one may not be a comment."""
    if sheet.delimiter == SPACE or not any(row.cell(ends[1]).startswith("#") for row in body):
        return
    for line in sheet.comments:
        if re.match(r"#\w", line.text) and sheet.delimiter in line.text:
            raise line.error(
                f"{excerpt(line.text)} may be a comment or an edge; quote a name that starts "
                "with #, or put a space after the # of a comment"
            )
