"""The pickup-and-delivery format of Sartori and Buriol (2020): travel times along real roads."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from rdarp.io.li_lim import NODE, paired_requests
from rdarp.io.nodes import require
from rdarp.io.number_lines import Fields, cells_of, row_values
from rdarp.io.numerals import DecimalMark, count, decimal_mark, number, signed
from rdarp.io.sources import require_size
from rdarp.io.table import Row
from rdarp.model.arrays import Floats
from rdarp.model.errors import InputError
from rdarp.model.instance import Instance

_NODE: Fields = (NODE[0], ("latitude", signed), ("longitude", signed), *NODE[3:])
_KEYS = {"SIZE": count, "CAPACITY": count, "ROUTE-TIME": number}
_SECTIONS = ("NODES", "EDGES", "EOF")
_CHARACTERS_SEARCHED = 4000


class _Parts(NamedTuple):
    keys: dict[str, Row]
    nodes: list[Row]
    edges: list[Row]


def is_sartori(text: str) -> bool:
    lines = text[:_CHARACTERS_SEARCHED].upper().split("\n")
    words = {line.partition(":")[0].strip() for line in lines}
    return len(words & {*_KEYS, "NODES"}) >= 2 and bool(words & {"NODES", "ROUTE-TIME"})


def read_sartori(path: Path, text: str, vehicles: int | None = None) -> Instance:
    """The file gives no fleet size, so by default there is a vehicle for each request."""
    keys, rows, edges = _parts(path, text)
    require_size(path, (len(rows) - 1) // 2)
    mark = decimal_mark(cell for row in rows for cell in row.cells)
    size, capacity, day = (
        row_values(path, keys[key], [(key, parse)], mark)[0] for key, parse in _KEYS.items()
    )
    table = np.array([row_values(path, row, _NODE, mark) for row in rows])
    for section, found in (("NODES", rows), ("EDGES", edges)):
        if len(found) != size:
            advice = "; is the file cut short?" * (len(found) < size)
            raise InputError(
                f"{path}: SIZE is {size}, but {section} has {len(found)} lines{advice}"
            )

    def blame(row: int, cause: str) -> InputError:
        return InputError(f"{path}, line {rows[row].number}: {cause}")

    require(
        (np.abs(table[:, 1:3]) <= (90, 180)).all(axis=1),
        blame,
        lambda at: f"{table[at, 1]:g}, {table[at, 2]:g} is no latitude and longitude",
    )
    if (closes := table[0, 5]) != day:
        raise blame(0, f"the depot closes at {closes:g}, but ROUTE-TIME is {day:g}")
    order, requests = paired_requests(path, table, blame)
    return Instance(
        **requests,
        travel=_travel(path, edges, mark)[np.ix_(order, order)],
        coordinates=table[order][:, [2, 1]],
        geographic=True,
        vehicles=len(order) // 2 - 1 if vehicles is None else vehicles,
        capacity=int(capacity),
    )


def _parts(path: Path, text: str) -> _Parts:
    keys: dict[str, Row] = {}
    sections: dict[str, list[Row]] = {}
    section = None
    for at, line in enumerate(text.split("\n"), 1):
        word, _, value = (part.strip() for part in line.partition(":"))
        word = word.upper()
        if word in keys or word in sections:
            raise InputError(f"{path}, line {at}: {word} stands twice")
        if word in _SECTIONS:
            section = sections[word] = []
        elif section is None and word in _KEYS:
            keys[word] = Row(at, value.split())
        elif section is not None and (cells := cells_of(line)):
            section.append(Row(at, cells))
    for word in (*_KEYS, "NODES", "EDGES"):
        if word not in keys and word not in sections:
            raise InputError(f"{path}: there is no line {word}, which a Sartori file needs")
    # Else a cut inside the last travel time would pass for a shorter time.
    if "EOF" not in sections:
        raise InputError(f"{path}: there is no line EOF; is the file cut short?")
    for row in sections["EOF"]:
        raise InputError(f"{path}, line {row.number}: nothing may follow EOF")
    return _Parts(keys, sections["NODES"], sections["EDGES"])


def _travel(path: Path, rows: list[Row], mark: DecimalMark) -> Floats:
    fields: Fields = [(f"the time to node {node}", number) for node in range(len(rows))]
    for row in rows:
        if len(row.cells) != len(rows):
            raise InputError(
                f"{path}, line {row.number}: {len(row.cells)} travel times where "
                f"{len(rows)} are due"
            )
    return np.array([row_values(path, row, fields, mark) for row in rows])
