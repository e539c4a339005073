"""The pickup-and-delivery format of Li and Lim (2003): no ride limits, and pairs in any order."""

from pathlib import Path
from typing import Any

import numpy as np

from rdarp.io.nodes import Blame, require, require_sound_nodes
from rdarp.io.number_lines import Fields, has_shape, number_rows, row_values
from rdarp.io.numerals import count, decimal_mark, signed
from rdarp.io.sources import require_size
from rdarp.model.arrays import Floats, Ints
from rdarp.model.distances import euclidean
from rdarp.model.errors import InputError
from rdarp.model.instance import Instance

# The published costs take no account of the speed, which some copies give as 0.
_HEAD: Fields = (("vehicles", count), ("capacity", count), ("speed", signed))
NODE: Fields = tuple(
    (name, signed)
    for name in ("id", "x", "y", "load", "earliest", "latest", "service", "pick-up", "delivery")
)


def is_li_lim(text: str) -> bool:
    return has_shape(text, len(_HEAD) - 1, len(_HEAD), len(NODE))


def read_li_lim(path: Path, text: str, vehicles: int | None = None) -> Instance:
    head, *rows = number_rows(text, len(_HEAD) - 1)
    require_size(path, (len(rows) - 1) // 2)
    mark = decimal_mark(cell for row in rows for cell in row.cells)
    fleet, capacity, _ = row_values(path, head, _HEAD, mark)
    table = np.array([row_values(path, row, NODE, mark) for row in rows])

    def blame(row: int, cause: str) -> InputError:
        return InputError(f"{path}, line {rows[row].number}: {cause}")

    order, requests = paired_requests(path, table, blame)
    points = table[order, 1:3]
    return Instance(
        **requests,
        travel=euclidean(points),
        coordinates=points,
        vehicles=int(fleet) if vehicles is None else vehicles,
        capacity=int(capacity),
    )


def paired_requests(path: Path, table: Floats, blame: Blame) -> tuple[Ints, dict[str, Any]]:
    """The row of each node, and the fields of an instance that rows of `NODE` give."""
    if len(table) < 2:
        raise InputError(f"{path}: no stops follow the depot; is the file cut short?")
    order = _node_order(table, blame)
    pickups = slice(1, len(order) // 2)
    load, earliest, latest, service = table[order, 3:7].T
    require_sound_nodes(load, service, earliest, latest, lambda at, why: blame(order[at], why))
    return order, {
        "name": path.stem,
        "earliest": earliest,
        "latest": latest,
        "service": service,
        "load": load[pickups].astype(np.int64),
        "ids": [str(row) for row in order[pickups]],
    }


def _node_order(table: Floats, blame: Blame) -> Ints:
    """The rows of the depot, the pick-ups, their deliveries and the depot again."""
    ids, pickup, delivery = table[:, 0], table[:, -2], table[:, -1]
    require(ids == np.arange(len(ids)), blame, lambda at: f"node {at} is due, not {ids[at]:g}")
    require(
        ((pickup == 0) != (delivery == 0))[1:],
        blame,
        lambda _: "a stop names either its pick-up or its delivery, and 0 for the other",
        first=1,
    )
    named = pickup + delivery
    require(
        np.isin(named, ids),
        blame,
        lambda at: f"there is no node {named[at]:g}; is the file cut short?",
    )
    partner = named.astype(np.int64)
    require(
        (np.where(pickup == 0, pickup[partner], delivery[partner]) == ids)[1:],
        blame,
        lambda at: f"node {at} is paired with node {partner[at]}, but not that one with it",
        first=1,
    )
    pickups = np.flatnonzero(delivery[1:]) + 1
    return np.concatenate(([0], pickups, partner[pickups], [0]))
