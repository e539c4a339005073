"""The numbers that we compare with. Only tables and figures read them, never the solver.

published.csv holds the figures of Guo, Dayarian, Li and Qian's tables, one cell a line, under the
names of our columns. A cell that they left blank has no line. Each plan has a status: `feasible`
is a plan held at the time limit, and `unknown` a time-out without one.
"""

import csv
from collections import defaultdict
from pathlib import Path
from typing import Any

from rdarp.model.errors import InputError
from rdarp.study.names import published_name
from rdarp.study.shipped import PUBLISHED

Cells = dict[str, Any]
_HEADER = ["table", "row", "column", "value"]


def read_published(path: Path = PUBLISHED) -> dict[str, dict[str, Cells]]:
    """Cells by table, row and column."""
    tables: dict[str, dict[str, Cells]] = defaultdict(lambda: defaultdict(dict))
    with path.open(newline="", encoding="utf-8-sig", errors="replace") as file:
        lines = csv.reader(file)
        if next(lines, None) != _HEADER:
            raise InputError(f"{path}: the first line must be {','.join(_HEADER)}")
        for cells in filter(None, lines):
            if len(cells) != len(_HEADER):
                raise InputError(f"{path}, line {lines.line_num}: {len(cells)} cells, not 4")
            table, row, column, value = cells
            tables[table][row][column] = number_or_text(value)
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
