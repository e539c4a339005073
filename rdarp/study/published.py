"""The numbers that we compare with. Only tables and figures read them, never the solver.

published.csv holds the figures of Guo, Dayarian, Li and Qian's tables, one cell a line, under the
names of our columns. A cell that they left blank has no line. Each plan has a status: `feasible`
is a plan held at the time limit, and `unknown` a time-out without one.
"""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any, get_args

from rdarp.io.numerals import DecimalMark, signed
from rdarp.io.sources import Sources
from rdarp.io.table import any_table, fold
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
    lines = any_table(path, Sources().read(path), _header_score, None)
    if lines is None:
        raise InputError(f"{path}: there is no header with {', '.join(_HEADER)}")
    header = [fold(cell) for cell in lines.header.cells]
    *key_columns, value_column = map(header.index, _HEADER)
    for line in lines.rows:
        table, row, column = (line.cells[at] for at in key_columns)
        if column in tables[table][row]:
            raise lines.error(line, "this cell stands twice")
        parse = _status if column.endswith("_status") else _number
        tables[table][row][column] = lines.value(line, value_column, parse)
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


def _header_score(cells: Sequence[str]) -> int:
    return int(set(_HEADER) <= set(map(fold, cells)))


def _status(text: str, _: DecimalMark) -> float | str:
    if text not in get_args(Status):
        raise ValueError(f"{text!r} is not one of {', '.join(get_args(Status))}")
    return text


def _number(text: str, mark: DecimalMark) -> float | str:
    return text if text == NO_GAP else signed(text, mark)
