"""The numbers that we compare with. Only tables and figures read them, never the solver.

published.csv holds the figures of Guo, Dayarian, Li and Qian's tables, one cell a line, under the
names of our columns. A cell that they left blank has no line. Each plan has a status: `feasible`
is a plan held at the time limit, and `unknown` a time-out without one.
"""

import csv
import io
import math
from collections import defaultdict
from pathlib import Path
from typing import Any, get_args

from rdarp.io.sources import Sources, decode
from rdarp.model.errors import InputError
from rdarp.model.result import Status
from rdarp.study.names import published_name
from rdarp.study.shipped import PUBLISHED

Cells = dict[str, Any]
NO_GAP = "no gap"
_HEADER = ["table", "row", "column", "value"]


def read_published(path: Path = PUBLISHED) -> dict[str, dict[str, Cells]]:
    """Cells by table, row and column."""
    tables: dict[str, dict[str, Cells]] = defaultdict(lambda: defaultdict(dict))
    lines = csv.reader(io.StringIO(decode(path, Sources().read(path), None), newline=""))
    if [cell.strip().lower() for cell in next(lines, [])] != _HEADER:
        raise InputError(f"{path}: the first line must be {','.join(_HEADER)}")
    for cells in filter(any, ([cell.strip() for cell in line] for line in lines)):
        try:
            if len(cells) != len(_HEADER):
                raise ValueError(f"{len(cells)} cells, not {len(_HEADER)}")
            table, row, column, text = cells
            if column in tables[table][row]:
                raise ValueError("this cell stands twice")
            tables[table][row][column] = _value(column, text)
        except ValueError as error:
            raise InputError(f"{path}, line {lines.line_num}: {error}") from None
    return {name: dict(rows) for name, rows in tables.items()}


class Reference:
    """The published counterpart of one table or figure; empty if its spec names none."""

    def __init__(self, spec: dict[str, Any]) -> None:
        self.name: str = spec.get("reference", {}).get("name", "")
        self._rows: dict[str, Cells] = {}
        if "published" in spec:
            path = Path(spec["reference"].get("file", PUBLISHED))
            tables = read_published(path)
            if spec["published"] not in tables:
                raise InputError(
                    f"{path} has no table {spec['published']!r}, only {', '.join(tables)}"
                )
            self._rows = tables[spec["published"]]

    def row(self, instance: str) -> Cells:
        return self._rows.get(published_name(instance), {})


def number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _value(column: str, text: str) -> float | str:
    value = number_or_text(text)
    if column.endswith("_status"):
        if value not in get_args(Status):
            raise ValueError(f"{text!r} is not {' or '.join(get_args(Status))}")
    elif value != NO_GAP and (isinstance(value, str) or not math.isfinite(value)):
        raise ValueError(f"{text!r} is not a number")
    return value
