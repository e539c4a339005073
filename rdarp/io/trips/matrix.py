"""The planner's own travel times: places along the top and down the side, minutes between."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from rdarp.io.clock import duration
from rdarp.io.distances import shared
from rdarp.io.sources import LARGEST_MATRIX_FILE, Sources
from rdarp.io.table import Row, Table, any_table
from rdarp.model.arrays import Floats, Ints
from rdarp.model.errors import InputError
from rdarp.model.instance import LARGEST_VALUE

_NO_TRAVEL = ("", "-", "–", "—", "x", "X")


def read_matrix(
    path: Path, places: Sequence[str], user_of: Callable[[int], str], sources: Sources
) -> Floats:
    """Times between the nodes at `places`; `user_of` says where a node's place was asked for.

    Each row goes straight to its nodes, so the file's own matrix is never built.
    """
    nodes_at: dict[str, list[int]] = {}
    for node, name in enumerate(places):
        nodes_at.setdefault(_key(name), []).append(node)

    def absent(key: str, kind: str, present: Sequence[str]) -> InputError:
        node = nodes_at[key][0]
        close = get_close_matches(places[node], present, n=1, cutoff=0.8)
        hint = f"; did you mean {close[0]!r}?" if close else ""
        return InputError(f"{path}: no {kind} for {places[node]!r}, {user_of(node)}{hint}")

    def score(cells: Sequence[str]) -> int:
        return len(nodes_at.keys() & map(_key, cells[1:]))

    table = any_table(path, sources.read(path, LARGEST_MATRIX_FILE), score, sources.encoding)
    if table is None:
        raise InputError(f"{path}: no header names the places, such as {places[1]!r}, {user_of(1)}")
    column_of: dict[str, int] = {}
    for column, name in enumerate(table.header.cells[1:], 1):
        if name and column_of.setdefault(_key(name), column) != column:
            raise table.error(table.header, f"{name!r} heads two columns")
    for key in nodes_at:
        if key not in column_of:
            if key == _key(table.header.cells[0]):
                raise table.error(table.header, "the first column must name the rows, not a place")
            raise absent(key, "column", table.header.cells[1:])
    columns = np.array([column_of[_key(name)] for name in places])
    travel = np.empty((len(places), len(places)))
    seen: dict[str, str] = {}
    for row in table.rows:
        if not row.cells[0]:
            raise table.error(row, "the first cell must name the place of departure")
        if (key := _key(row.cells[0])) in seen:
            raise table.error(row, f"{row.cells[0]!r} has a row already")
        seen[key] = row.cells[0]
        if key in nodes_at:
            if row.cells[column_of[key]] in _NO_TRAVEL:
                row.cells[column_of[key]] = "0"
            travel[nodes_at[key]] = _minutes(table, row, columns)
    for key in nodes_at:
        if key not in seen:
            raise absent(key, "row", list(seen.values()))
    np.fill_diagonal(travel, 0.0)
    travel[0, -1] = travel[-1, 0] = 0.0
    return shared(travel)


def _key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _minutes(table: Table, row: Row, columns: Ints) -> Floats:
    """The row's entries in `columns`: at once if all are plain numbers, and else one by one."""
    text = ";".join(row.cells[1:])
    if not re.search(rf"[^0-9;{table.mark}]", text):
        try:
            entries = np.array(text.replace(",", ".").split(";"), dtype=np.float64)
            if len(entries) == len(row.cells) - 1 and entries.max() <= LARGEST_VALUE:
                return entries[columns - 1]
        except ValueError:
            pass
    return np.array([table.value(row, column, duration) for column in columns])
