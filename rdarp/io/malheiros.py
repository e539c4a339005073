"""The format of Malheiros et al. (2021): four kinds of rider, and a mixed fleet."""

from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from rdarp.io.benchmark_fleet import with_four_depots
from rdarp.io.nodes import Blame, require, require_pairs, require_sound_nodes
from rdarp.io.number_lines import Fields, has_shape, number_rows, row_values
from rdarp.io.numerals import DecimalMark, count, decimal_mark, number, signed
from rdarp.io.sources import require_size
from rdarp.io.table import Row
from rdarp.model.arrays import Floats
from rdarp.model.distances import euclidean
from rdarp.model.errors import InputError
from rdarp.model.fleet import VehicleType
from rdarp.model.instance import Instance

_RIDERS = ("companions", "seated patients", "stretchers", "wheelchairs")
_PLACES = ("staff seats", "patient seats", "stretcher places", "wheelchair places")
_HEAD: Fields = (("vehicles", count), ("requests", count))
_VEHICLE: Fields = (
    ("route duration", number),
    *((name, lambda cell, mark: count(cell, mark, least=0)) for name in _PLACES),
)
_NODE: Fields = (
    *((name, signed) for name in ("id", "x", "y", "service")),
    ("ride limit", number),
    *((name, signed) for name in (*_RIDERS, "earliest", "latest")),
)


def is_malheiros(text: str) -> bool:
    return has_shape(text, len(_HEAD), len(_HEAD), len(_VEHICLE), len(_NODE))


def read_malheiros(
    path: Path, text: str, vehicles: int | None = None, multi_depot: bool = False
) -> Instance:
    head, *rows = number_rows(text, len(_HEAD))
    mark = decimal_mark(cell for row in rows for cell in row.cells)
    listed, n = map(int, row_values(path, head, _HEAD, mark))
    require_size(path, n)
    if len(rows) != (due := listed + 2 * n + 2):
        raise InputError(
            f"{path}: the first line promises {listed} vehicles and {n} requests, which take "
            f"{due} lines, but {len(rows)} follow" + "; is the file cut short?" * (len(rows) < due)
        )
    if vehicles is not None and vehicles not in range(1, listed + 1):
        raise InputError(f"{path}: vehicles must be from 1 to the {listed} listed, not {vehicles}")
    in_order = _vehicles(path, rows[:listed], mark)[: int(vehicles or listed)]
    table = np.array([row_values(path, row, _NODE, mark) for row in rows[listed:]])

    def blame(node: int, cause: str) -> InputError:
        return InputError(f"{path}, line {rows[listed + node].number}: {cause}")

    instance = Instance(
        name=path.stem,
        **_requests(table, blame),
        fleet=[replace(kind, count=in_order.count(kind)) for kind in dict.fromkeys(in_order)],
    )
    if not multi_depot:
        return instance
    runs = [replace(kind, count=len(list(alike))) for kind, alike in groupby(in_order)]
    return with_four_depots(instance, runs)


def _nested(companion: Any, patient: Any, stretcher: Any) -> tuple[Any, dict[str, Any]]:
    """Riders or places as sums, each of which must fit.

    A companion may take any of the three places, and a seated patient that of a stretcher.
    """
    narrower = {"stretcher places": stretcher, "patient places": patient + stretcher}
    return companion + patient + stretcher, narrower


def _vehicles(path: Path, rows: list[Row], mark: DecimalMark) -> list[VehicleType]:
    types: dict[tuple[float, ...], VehicleType] = {}
    vehicles = []
    for row in rows:
        duration, *places, wheelchairs = values = tuple(row_values(path, row, _VEHICLE, mark))
        if not any(places) and not wheelchairs:
            raise InputError(f"{path}, line {row.number}: the vehicle has no place for anybody")
        seats, capacities = _nested(*places)
        kind = VehicleType(
            name=f"type {len(types) + 1}",
            seats=seats,
            wheelchairs=int(wheelchairs),
            capacities=capacities,
            max_duration=duration,
        )
        vehicles.append(types.setdefault(values, kind))
    return vehicles


def _requests(table: Floats, blame: Blame) -> dict[str, Any]:
    ids, points, riders = table[:, 0], table[:, 1:3], table[:, 5:9]
    service, max_ride, earliest, latest = table[:, [3, 4, 9, 10]].T
    require(ids == np.arange(len(ids)), blame, lambda at: f"node {at} is due, not {ids[at]:g}")
    pickups = slice(1, len(table) // 2)
    require(
        ((riders >= 0) & (riders % 1 == 0)).all(axis=1)[pickups],
        blame,
        lambda _: "each load of a pick-up must be a whole number from 0",
        first=1,
    )
    for name, column in zip(_RIDERS, riders.T, strict=True):
        require_pairs(name, column, blame)
    require_sound_nodes(riders.sum(axis=1), service, earliest, latest, blame)
    *others, wheelchairs = riders[pickups].astype(np.int64).T
    seated, loads = _nested(*others)
    return {
        "travel": euclidean(points),
        "coordinates": points,
        "earliest": earliest,
        "latest": latest,
        "service": service,
        "max_ride": max_ride[pickups],
        "load": seated + wheelchairs,
        "wheelchairs": wheelchairs,
        "loads": loads,
    }
