"""The benchmark format of Cordeau and Laporte (2003) and Cordeau (2006)."""

from pathlib import Path

import numpy as np

from rdarp.io.nodes import require, require_sound_nodes
from rdarp.io.number_lines import Fields, has_shape, number_rows, row_values
from rdarp.io.numerals import count, decimal_mark, number, signed
from rdarp.io.sources import require_size
from rdarp.model.distances import euclidean
from rdarp.model.errors import InputError
from rdarp.model.instance import Instance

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
_FEWEST_NUMBERS = len(_HEAD) - 1  # so that a first line with one bad value is still found


def is_cordeau(text: str) -> bool:
    return has_shape(text, _FEWEST_NUMBERS, len(_HEAD), len(_NODE))


def read_cordeau(
    path: Path, text: str, vehicles: int | None = None, multi_depot: bool = False
) -> Instance:
    rows = number_rows(text, _FEWEST_NUMBERS)
    require_size(path, (len(rows) - 2) // 2)
    mark = decimal_mark(cell for row in rows for cell in row.cells)
    fleet, stops, max_duration, capacity, max_ride = row_values(path, rows.pop(0), _HEAD, mark)
    nodes = [row_values(path, row, _NODE, mark) for row in rows]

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
        nodes.append(_final_depot(nodes, max_duration) if multi_depot else nodes[0])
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


def _final_depot(nodes: list[list[float]], max_duration: float) -> list[float]:
    """With four depots, the day closes at the route duration, as in Braekers et al. (2014).

    That cannot be meant where a request's windows both close later, as in the R set.
    """
    *depot, closes = nodes[0]
    due = np.array(nodes[1:])[:, -1].reshape(2, -1).min(axis=0)
    return [*depot, min(closes, max_duration) if due.max() <= max_duration else closes]
