"""The benchmark format of Cordeau and Laporte (2003) and Cordeau (2006)."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from rdarp.io.distances import euclidean
from rdarp.io.nodes import require, require_sound_nodes
from rdarp.io.numerals import DecimalMark, count, decimal_mark, number, signed
from rdarp.io.sources import require_size
from rdarp.io.table import Row
from rdarp.model.errors import InputError
from rdarp.model.instance import Instance

Fields = Sequence[tuple[str, Callable[[str, DecimalMark], float]]]

_HEAD: Fields = (
    ("vehicles", count),
    ("stops", count),
    ("route duration", number),
    ("capacity", count),
    ("ride limit", number),
)
_NODE: Fields = tuple(
    (name, signed) for name in ("id", "x", "y", "service", "load", "earliest", "latest")
)
_NUMERAL = re.compile(r"[-+−]?[\d.,]*\d\.?([eE][-+]?\d+)?")
_CHARACTERS_SEARCHED = 4000


def is_cordeau(text: str) -> bool:
    return _first_line(text) is not None


def read_cordeau(path: Path, text: str, vehicles: int | None = None) -> Instance:
    first = _first_line(text) or 0
    lines = enumerate(text.split("\n")[first:], first + 1)
    rows = [Row(at, cells) for at, line in lines if (cells := _cells(line))]
    require_size(path, (len(rows) - 2) // 2)
    mark = decimal_mark(cell for row in rows for cell in row.cells)
    fleet, stops, max_duration, capacity, max_ride = _values(path, rows.pop(0), _HEAD, mark)
    nodes = [_values(path, row, _NODE, mark) for row in rows]

    def blame(node: int, cause: str) -> InputError:
        return InputError(f"{path}, line {rows[min(node, len(rows) - 1)].number}: {cause}")

    n = (len(nodes) - 1) // 2
    # Copies in circulation give either n or 2n as the number of stops.
    if n < 1 or stops not in (n, 2 * n):
        raise InputError(
            f"{path}: the first line promises {stops} stops, but {max(0, len(nodes) - 1)} rows "
            "follow the depot's; is the file cut short?"
        )
    ids = np.array([node[0] for node in nodes])
    require(ids == np.arange(len(ids)), blame, lambda at: f"node {at} is due, not {ids[at]:g}")
    if len(nodes) % 2:
        nodes.append(nodes[0])
    table = np.array(nodes)
    points, (service, load, earliest, latest) = table[:, 1:3], table[:, 3:].T
    require_sound_nodes(load, service, earliest, latest, blame)
    return Instance(
        name=path.stem,
        travel=euclidean(points),
        coordinates=points,
        earliest=earliest,
        latest=latest,
        service=service,
        load=load[1 : n + 1].astype(np.int64),
        max_ride=np.full(n, max_ride),
        max_duration=max_duration,
        vehicles=int(fleet) if vehicles is None else vehicles,
        capacity=int(capacity),
    )


def _first_line(text: str) -> int | None:
    """The index of the first line of numbers, below any title."""
    for at, line in enumerate(text[:_CHARACTERS_SEARCHED].split("\n")):
        cells = _cells(line)
        if len(list(filter(_NUMERAL.fullmatch, cells))) >= max(4, len(cells) - 1):
            return at
    return None


def _cells(line: str) -> list[str]:
    line = line.partition("#")[0].replace(";", " ").strip().rstrip(",")
    return line.split() if len(line.split()) > 1 else [cell for cell in line.split(",") if cell]


def _values(path: Path, row: Row, fields: Fields, mark: DecimalMark) -> list[float]:
    if len(row.cells) != len(fields):
        raise InputError(
            f"{path}, line {row.number}: {len(row.cells)} values where {len(fields)} are due "
            f"({', '.join(name for name, _ in fields)})"
        )
    values = []
    for cell, (name, parse) in zip(row.cells, fields, strict=True):
        try:
            values.append(parse(cell, mark))
        except ValueError as error:
            raise InputError(f"{path}, line {row.number}, {name}: {error}") from None
    return values
