"""Files that look like edge lists and are not: matrices, adjacency lists and lines of counts."""

from dataclasses import dataclass

from dyntw.formats.files import excerpt
from dyntw.formats.headers import SETTLE
from dyntw.formats.rows import Row, Sheet
from dyntw.formats.values import is_measure, parse_local_value, parse_name

_REMEDY = (
    "save the graph with one edge on each line, or, if it is saved so, "
    "name the columns, as in --columns source,target,weight"
)


@dataclass
class Counts:
    rows: int  # that the counts take up
    vertices: range


def refuse_matrix(rows: list[Row]) -> None:
    for start in range(min(3, len(rows))):  # There may be titles.
        rest = rows[start:]
        if _is_labelled_matrix(rest) or (
            _is_matrix(rest) and not any(is_measure(row.cell(0)) for row in rows[:start])
        ):
            raise rest[0].line.error(f"this looks like an adjacency matrix; {_REMEDY}")


def _is_labelled_matrix(rows: list[Row]) -> bool:
    top, *body = rows
    labels = [row.cell(0) for row in body]
    if len(labels) < 2 or top.cells[-len(labels) :] != labels or len(top.cells) > len(rows):
        return False
    entries = [cell for row in body for cell in row.cells[1:] if cell]
    if len(labels) > 3 or not top.cells[0]:
        return True
    return all(map(is_measure, entries)) and all(
        len(row.cells) == len(rows) and row.cells[i] == "0" for i, row in enumerate(body, 1)
    )


def _is_matrix(rows: list[Row]) -> bool:
    size = len(rows)
    if size < 3 or any(len(row.cells) != size for row in rows):
        return False
    if not all(is_measure(cell) for row in rows for cell in row.cells):
        return False
    matrix = [[parse_local_value(cell, ".") for cell in row.cells] for row in rows]
    return (
        size > 4
        or all(matrix[i][i] == 0 for i in range(size))
        or all(entry in (0, 1) for line in matrix for entry in line)
        or (size > 3 and all(matrix[i][j] == matrix[j][i] for i in range(size) for j in range(i)))
    )


def refuse_adjacency_list(rows: list[Row]) -> None:
    long = next((row for row in rows if len(row.cells) > 2), None)
    if rows and all(row.cell(0).endswith(":") or row.cell(1) == ":" for row in rows):
        raise rows[0].line.error(f"this looks like an adjacency list; {_REMEDY}")
    neighbours = {row.cell(0): set(row.cells[1:]) for row in rows}
    if long is None or len(neighbours) < len(rows):
        return
    widths = {len(row.cells) for row in rows}
    names = {cell for row in rows for cell in row.cells[:2]}
    ragged = len(widths) > 1 and (
        max(widths) > 3 or all(cell in names for row in rows for cell in row.cells[2:])
    )
    symmetric = all(
        u != v and u in neighbours.get(v, ()) for u, others in neighbours.items() for v in others
    )
    if ragged or symmetric:
        raise long.line.error(
            f"{excerpt(long.line.text)} may be an edge with attributes "
            f"or a row of an adjacency list; {_REMEDY}"
        )


def find_counts(sheet: Sheet, header: bool | None) -> Counts | None:
    """The counts `n`, `n m` or Matrix Market's `n n m` that open the file, if they do."""
    rows = sheet.rows
    if header is False or len(rows) < 2:
        return None
    taken = 2 if len(rows[0].cells) == len(rows[1].cells) == 1 else 1
    first, body = rows[0], rows[taken:]
    names = [parse_name(cell) for row in rows[:taken] for cell in row.cells]
    counts = [name for name in names if isinstance(name, int) and name >= 0]
    if len(counts) < len(names) or not 0 < len(counts) <= 3 or len(set(counts[:-1])) > 1:
        return None
    if not body or any(len(row.cells) < 2 for row in body) or first.pairs or first.literals:
        return None

    size = counts[0]
    ends = {parse_name(cell) for row in body for cell in row.cells[:2]}
    vertices = range(size) if 0 in ends else range(1, size + 1)
    numbered = all(isinstance(end, int) and end in vertices for end in ends)
    distinct = len({frozenset(row.cells[:2]) for row in body})  # Edges may be listed both ways.
    agrees = len(counts) == 1 or counts[-1] in (len(body), distinct)
    if not numbered and not (agrees and len(ends) == size and all(type(e) is str for e in ends)):
        return None
    banner = any(line.text.lower().startswith("%%matrixmarket") for line in sheet.comments)
    narrower = len(counts) == 2 and all(len(row.cells) > 2 for row in body)
    if not agrees:
        if header or banner or narrower:
            raise first.line.error(
                f"this line declares {counts[-1]} edges, but {len(body)} follow; "
                "pass --no-header if it is an edge"
            )
        return None
    if header or banner or narrower or len(counts) == 3 or taken == 2:
        return Counts(taken, vertices if numbered else range(0))
    if len(counts) == 1:
        if len(ends) == size and size in ends:
            return None  # Both readings give the same graph.
        raise first.line.error(
            f"{size} may be the number of vertices or an isolated vertex; "
            "pass --header if it is the number, or --no-header if it is a vertex"
        )
    raise first.line.error(
        f"{excerpt(first.line.text)} may count the vertices and edges or be an edge; {SETTLE}"
    )
