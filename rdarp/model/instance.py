"""One validated dial-a-ride instance."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rdarp.model.arrays import Flags, Floats, Ints
from rdarp.model.errors import InputError

SHORTEST_DETOUR_BASE = 15.0
LARGEST_VALUE = 1e7
# Beyond these, rounding error nears the solver's tolerance, and a proof could be false.
LATEST_OPENING, LARGEST_RISK = 1e5, 1e4


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Instance:
    """Requests and a fleet. Times are minutes, and a leg costs its travel time.

    With n requests there are 2n + 2 nodes: 0 and 2n + 1 are the depot, i is the pick-up and
    n + i the drop-off of request i. `travel` and `allowed_arcs` are square over the nodes;
    `earliest`, `latest`, `service` and `coordinates` have one row a node; `load`, `risk`,
    `max_ride` and `ids` have one entry a request. One number stands for all nodes or requests.
    `risk` defaults to `load`. With `geographic`, coordinates are longitude and latitude; with
    `clock_times`, times are minutes after midnight.
    """

    travel: Floats
    earliest: Floats
    latest: Floats
    vehicles: int
    capacity: int
    service: Floats = 0.0  # type: ignore[assignment]
    load: Ints = 1  # type: ignore[assignment]
    risk: Floats = None  # type: ignore[assignment]
    max_ride: Floats = math.inf  # type: ignore[assignment]
    max_duration: float = math.inf
    max_cumulative_risk: float = math.inf
    allowed_arcs: Flags | None = None
    name: str = "instance"
    ids: Sequence[str] = ()
    coordinates: Floats | None = None
    geographic: bool = False
    clock_times: bool = False
    source: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        nodes = _node_count(self.travel)
        requests = nodes // 2 - 1
        risk = self.load if self.risk is None else self.risk
        clean: dict[str, Any] = {
            "travel": _numbers("travel", self.travel, (nodes, nodes)),
            "earliest": _numbers(
                "earliest", self.earliest, (nodes,), -LATEST_OPENING, LATEST_OPENING
            ),
            "latest": _numbers("latest", self.latest, (nodes,), -LARGEST_VALUE, unlimited=True),
            "service": _numbers("service", self.service, (nodes,)),
            "load": _counts("load", self.load, (requests,)),
            "risk": _numbers("risk", risk, (requests,), most=LARGEST_RISK),
            "max_ride": _numbers("max_ride", self.max_ride, (requests,), unlimited=True),
            "vehicles": int(_counts("vehicles", self.vehicles, ())),
            "capacity": int(_counts("capacity", self.capacity, ())),
            "ids": _ids(self.ids, requests),
        }
        if np.ndim(self.service) == 0:
            clean["service"] = _frozen(np.pad(clean["service"][1:-1], 1))
        for limit in ("max_duration", "max_cumulative_risk"):
            clean[limit] = float(_numbers(limit, getattr(self, limit), (), unlimited=True))
        if self.allowed_arcs is not None:
            clean["allowed_arcs"] = _mask(self.allowed_arcs, nodes)
        if self.coordinates is not None:
            clean["coordinates"] = _numbers(
                "coordinates", self.coordinates, (nodes, 2), least=-LARGEST_VALUE
            )
        for key, value in clean.items():
            object.__setattr__(self, key, value)
        for node in np.flatnonzero(self.earliest > self.latest):
            raise InputError(
                f"the window of {self.describe_node(int(node))} opens at "
                f"{self.earliest[node]:g}, after it closes at {self.latest[node]:g}"
            )

    @property
    def requests(self) -> int:
        return len(self.load)

    @property
    def direct_time(self) -> Floats:
        """The travel time from each request's pick-up straight to its drop-off."""
        pickups = np.arange(1, self.requests + 1)
        return self.travel[pickups, pickups + self.requests]

    @property
    def detour_base(self) -> Floats:
        """What each ride is divided by to give its detour; floored so short trips do not rule."""
        return np.maximum(SHORTEST_DETOUR_BASE, self.direct_time)

    def describe_node(self, node: int) -> str:
        if node in (0, 2 * self.requests + 1):
            return f"the depot (node {node})"
        kind = "pick-up" if node <= self.requests else "drop-off"
        return f"the {kind} of request {self.ids[(node - 1) % self.requests]} (node {node})"

    def describe_time(self, minutes: float) -> str:
        if not self.clock_times or not 0 <= minutes < math.inf:
            return f"{minutes:.4f}".rstrip("0").rstrip(".")
        seconds = round(minutes * 60)
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}".removesuffix(":00")

    def __repr__(self) -> str:
        return f"Instance({self.name!r}, {self.requests} requests, {self.vehicles} vehicles)"


def _node_count(travel: Any) -> int:
    try:
        shape = np.shape(travel)
    except ValueError:
        raise InputError("travel has rows of unequal length") from None
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] < 4 or shape[0] % 2:
        raise InputError(f"travel must be square over 2n + 2 nodes, n >= 1; its shape is {shape}")
    return shape[0]


def _frozen(array: np.ndarray) -> Any:
    array.flags.writeable = False
    return array


def _numbers(
    name: str,
    given: Any,
    shape: tuple[int, ...],
    least: float = 0.0,
    most: float = LARGEST_VALUE,
    unlimited: bool = False,
) -> Floats:
    try:
        values = np.asarray(given, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold numbers only") from None
    if values.shape not in (shape, ()):
        raise InputError(f"{name} must have shape {shape}, not {values.shape}")
    valid = (values >= least) & (values <= most)
    if unlimited:
        valid |= values == math.inf
    if not valid.all():
        where = np.unravel_index(np.argmin(valid), values.shape)
        index = str([int(axis) for axis in where]) if where else ""
        raise InputError(
            f"{name}{index} is {values[where]:g}; it must be a number "
            f"from {least:,.0f} to {most:,.0f}"
        )
    # A read-only array is shared, since the matrix of a large day takes hundreds of megabytes.
    if values.shape == shape and not values.flags.writeable and values.flags.c_contiguous:
        return values
    return _frozen(np.array(np.broadcast_to(values, shape), order="C"))


def _counts(name: str, given: Any, shape: tuple[int, ...]) -> Ints:
    values = _numbers(name, given, shape, least=1)
    if np.any(values % 1):
        raise InputError(f"{name} must be whole, not {values[values % 1 > 0].flat[0]:g}")
    return _frozen(np.array(values, dtype=np.int64))


def _mask(given: Any, nodes: int) -> Flags:
    mask = np.asarray(given)
    if mask.shape != (nodes, nodes):
        raise InputError(f"allowed_arcs must have shape {(nodes, nodes)}, not {mask.shape}")
    if mask.dtype != bool and not np.isin(mask, (0, 1)).all():
        raise InputError("allowed_arcs must hold only 0 and 1")
    return _frozen(np.array(mask, dtype=bool, order="C"))


def _ids(given: Sequence[str], requests: int) -> tuple[str, ...]:
    ids = tuple(map(str, given if len(given) else range(1, requests + 1)))
    if len(ids) != requests or len(set(ids)) != requests:
        raise InputError(f"ids must be {requests} different texts, one a request")
    return ids
