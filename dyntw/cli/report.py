"""How `run` prints an answer: as a sentence, as a row of a table, or as JSON."""

import json
from collections.abc import Mapping, Set
from dataclasses import dataclass
from decimal import Decimal

_QUANTITY = {"minimize": "minimum", "maximize": "maximum", "count": "count"}
_ROW = "{:>4}  {:<22}  {:>10}  {:>8}  {:>6}  {:>5}  {:>6}"


@dataclass(frozen=True)
class Step:
    """The answer after some number of updates, and the graph that it is about."""

    number: int
    update: str
    goal: str | None
    value: object
    vertices: int
    edges: int
    width: int
    height: int

    @property
    def status(self) -> str:
        return "infeasible" if self.value is None else "ok"

    @property
    def quantity(self) -> str:
        return _QUANTITY.get(self.goal or "", "answer")

    @property
    def result(self) -> str:
        return self.status if self.value is None else to_json(self.value)


def as_summary(step: Step) -> str:
    return (
        f"{step.quantity}: {step.result}\n"
        f"vertices {step.vertices}, edges {step.edges}, width {step.width}, height {step.height}"
    )


def as_row(step: Step) -> str:
    """A row, under the heading if it is the first. Widths are fixed: later rows are not known."""
    row = _ROW.format(
        step.number, step.update, step.result, step.vertices, step.edges, step.width, step.height
    )
    if step.number > 0:
        return row
    heading = _ROW.format("step", "update", step.quantity, "vertices", "edges", "width", "height")
    return f"{heading}\n{row}"


def as_json(step: Step) -> str:
    fields = {
        "step": step.number,
        "status": step.status,
        "value": step.value,
        "vertices": step.vertices,
        "edges": step.edges,
        "width": step.width,
        "height": step.height,
    }
    return "{" + ", ".join(f'"{key}": {to_json(value)}' for key, value in fields.items()) + "}"


def to_json(value: object) -> str:
    """JSON with numbers in full (`json` refuses long ones), sets as lists and maps as pairs."""
    from dyntw.tables.numbers import digits

    if isinstance(value, int) and not isinstance(value, bool):
        return digits(value)
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, Mapping):
        value = list(value.items())
    if isinstance(value, Set):
        return f"[{', '.join(sorted(map(to_json, value), key=lambda text: (len(text), text)))}]"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(to_json, value))}]"
    return json.dumps(value, default=str)
