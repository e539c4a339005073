"""A table: rows of values by key, and how each column is shown."""

import csv
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from rdarp.io.results import load
from rdarp.model.errors import InputError
from rdarp.model.result import Front, Result
from rdarp.study.names import MASKED, PARATRANSIT, table_path

Row = dict[str, Any]
Spec = dict[str, Any]
_NAMES = ("instance", "table")  # text, even where it reads as a number
MEASURE_SYMBOLS = {"risk": "H̄", "detour": "D̄"}
MEASURE_NOTES = {
    "risk": "H̄: the largest exposure of any rider.",
    "detour": "D̄: the largest detour rate of any rider.",
}
READING_NOTES = {
    "masked": "Masked reading: only the arcs in the mask that comes with each paratransit file "
    "exist, and a request whose own direct arc is masked rides alone.",
    "plain": "Plain reading: every arc exists; the mask of arcs that comes with each paratransit "
    "file is not used.",
}
TIME_NOTE = "MP, SP, Total: seconds in the master problem, in pricing, and in all."
UNPROVED, NO_PLAN, INFEASIBLE = "†", "–", "∅"
MARK_NOTES = {
    UNPROVED: "not proved optimal within the time limit.",
    INFEASIBLE: "proved infeasible.",
    NO_PLAN: "no value.",
}


class Column(NamedTuple):
    """Without a label, a column is in the CSV only. `status` is the key of its plan's status.

    A column added to a released table is `last_in_csv`, so that the others keep their places.
    """

    key: str
    label: str = ""
    group: str = ""
    digits: int | None = 2
    status: str = ""
    last_in_csv: bool = False


@dataclass
class Table:
    """An `overview` stands above it. With `sections`, the first column heads runs of rows."""

    title: str
    columns: list[Column]
    rows: list[Row]
    summary: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    overview: "Table | None" = None
    sections: bool = False


def read_rows(spec: Spec, name: str) -> list[Row]:
    """The rows of a table that was written earlier, without their empty cells."""
    lines = Path(spec["results"], table_path(name)).read_text(encoding="utf-8").splitlines()
    return [
        {key: text if key in _NAMES else _number_or_text(text) for key, text in row.items() if text}
        for row in csv.DictReader(lines)
    ]


def load_result(spec: Spec, path: str) -> Result:
    result = load(Path(spec["results"], path))
    if not isinstance(result, Result):
        raise InputError(f"{path} holds a front, not a single result")
    return result


def load_front(spec: Spec, path: str) -> Front:
    front = load(Path(spec["results"], path))
    if not isinstance(front, Front):
        raise InputError(f"{path} holds a single result, not a front")
    return front


def reading_of(spec: Spec) -> str | None:
    """How a table or figure reads its paratransit files; None if it is not known to have any."""
    instances = spec.get("instances") or [spec.get("instance", "")]
    if spec.get("masked") or all(name.endswith(MASKED) for name in instances):
        return "masked"
    return "plain" if "logs" in spec or any(map(PARATRANSIT.fullmatch, instances)) else None


def reading_notes(*specs: Spec) -> list[str]:
    readings = set(map(reading_of, specs))
    return [note for reading, note in READING_NOTES.items() if reading in readings]


def time_cells(prefix: str, seconds: dict[str, float]) -> Row:
    return {
        f"{prefix}_master_seconds": seconds.get("master"),
        f"{prefix}_pricing_seconds": seconds.get("pricing"),
        f"{prefix}_seconds": seconds.get("total"),
    }


def time_columns(prefix: str, group: str) -> list[Column]:
    labels = ("MP", "SP", "Total")
    return [
        Column(key, label, group) for key, label in zip(time_cells(prefix, {}), labels, strict=True)
    ]


def percent_change(base: float | None, value: float | None) -> float | None:
    return None if not base or value is None else 100 * (value - base) / base


def _number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
