"""One validated dial-a-ride instance."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rdarp.model.arrays import Flags, Floats, Ints
from rdarp.model.errors import InputError
from rdarp.model.fleet import RATES, VehicleType, completed
from rdarp.model.sizes import Sizes, settled
from rdarp.model.times import clock_with_seconds
from rdarp.model.validation import (
    LARGEST_RISK,
    LARGEST_VALUE,
    LATEST_OPENING,
    assign,
    counts,
    floats,
    frozen,
    mask,
    named,
    numbers,
)

SHORTEST_DETOUR_BASE = 15.0


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Instance:
    """Requests and a fleet. Times are minutes, and by default a leg costs its travel time.

    With n requests there are 2n + 2 nodes: 0 and 2n + 1 are the depot, i is the pick-up and
    n + i the drop-off of request i. `travel` and `allowed_arcs` are square over the nodes;
    `earliest`, `latest`, `service` and `coordinates` have one row a node; `load`, `risk`,
    `max_ride` and `ids` have one entry a request. One number stands for all nodes or requests.
    `risk` defaults to `load`. With `geographic`, coordinates are longitude and latitude; with
    `clock_times`, times are minutes after midnight.

    With a `fleet`, `vehicles` reads as its total count, and `capacity` is the seats of a type that
    gives none, or else reads as the largest. `wheelchairs` and `stretchers` are part of a
    request's `load`. `loads` names further things that each request takes, which the types'
    `capacities` limit. No other request is aboard with one that is to `ride_alone`.
    `stop_time` is added to the time, not the cost, of a leg that reaches a pick-up or drop-off
    from another place: `places` labels the nodes, and without it a leg of 0 stays in one place.
    Requests with the same non-empty text in `linked` are served all or none. `booked` is the time
    asked for at each node, or NaN; it only chooses among equally good schedules.

    `order` gives each request its rider and a number, such as its booked time, or None. A rider
    boards only after alighting from each of her trips that has a lower number.

    `cost_per_hour` and `cost_per_driving_hour` hold for each type that gives none. Without a
    fleet, each run also costs `vehicle_cost`. A request may be handed to a taxi for its
    `outside_cost`; at infinity the fleet must carry it.
    """

    travel: Floats
    earliest: Floats
    latest: Floats
    vehicles: int = None  # type: ignore[assignment]
    capacity: int = None  # type: ignore[assignment]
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
    fleet: Sequence[VehicleType] = ()
    wheelchairs: Ints = 0  # type: ignore[assignment]
    stop_time: float = 0.0
    places: Sequence[str] | None = None
    linked: Sequence[str] | None = None
    booked: Floats | None = None
    order: Sequence[tuple[str, float] | None] | None = None
    vehicle_cost: float = 0.0
    cost_per_hour: float = 0.0
    cost_per_driving_hour: float = 60.0
    outside_cost: Floats = math.inf  # type: ignore[assignment]
    stretchers: Ints = 0  # type: ignore[assignment]
    ride_alone: Flags = False  # type: ignore[assignment]
    loads: Mapping[str, Ints] = field(default_factory=dict)
    # `dataclasses.replace` hands this on, which shows what it was asked to change.
    _sizes: Sizes | None = None

    def __post_init__(self) -> None:
        assign(self, self._clean_requests())
        assign(self, self._clean_loads())
        assign(self, self._clean_costs())
        assign(self, self._clean_fleet())
        self._require_sound_requests()
        for kind in self.vehicle_types:
            self._require_sound_type(kind)

    def __setstate__(self, state: Any) -> None:
        """numpy hands back writeable arrays from a pickle or a deep copy."""
        # A subclass with slots has its state in two parts.
        for part in state if isinstance(state, tuple) else (state,):
            assign(self, part or {})
        Instance.__post_init__(self)

    def _clean_requests(self) -> dict[str, Any]:
        nodes = _node_count(self.travel)
        requests = nodes // 2 - 1
        risk = self.load if self.risk is None else self.risk
        clean: dict[str, Any] = {
            "travel": numbers("travel", self.travel, (nodes, nodes)),
            "earliest": numbers(
                "earliest", self.earliest, (nodes,), -LATEST_OPENING, LATEST_OPENING
            ),
            "latest": numbers("latest", self.latest, (nodes,), -LARGEST_VALUE, unlimited=True),
            "service": numbers("service", self.service, (nodes,)),
            "load": counts("load", self.load, (requests,)),
            "risk": numbers("risk", risk, (requests,), most=LARGEST_RISK),
            "max_ride": numbers("max_ride", self.max_ride, (requests,), unlimited=True),
            "wheelchairs": counts("wheelchairs", self.wheelchairs, (requests,), least=0),
            "stop_time": float(numbers("stop_time", self.stop_time, (), most=LATEST_OPENING)),
            "ids": _ids(self.ids, requests),
        }
        if np.ndim(self.service) == 0:
            clean["service"] = frozen(np.pad(clean["service"][1:-1], 1))
        # A cumulative risk is a time multiplied by a score.
        for limit, score in (("max_duration", 1.0), ("max_cumulative_risk", LARGEST_RISK)):
            given, most = getattr(self, limit), LARGEST_VALUE * score
            clean[limit] = float(numbers(limit, given, (), most=most, unlimited=True))
        if self.allowed_arcs is not None:
            clean["allowed_arcs"] = mask("allowed_arcs", self.allowed_arcs, (nodes, nodes))
        if self.coordinates is not None:
            clean["coordinates"] = numbers(
                "coordinates", self.coordinates, (nodes, 2), least=-LARGEST_VALUE
            )
        if self.places is not None:
            clean["places"] = _labels("places", self.places, nodes, "node")
        if self.linked is not None:
            clean["linked"] = _labels("linked", self.linked, requests, "request")
        if self.order is not None:
            clean["order"] = _order(self.order, requests)
        if self.booked is not None:
            clean["booked"] = numbers(
                "booked", self.booked, (nodes,), -LARGEST_VALUE, optional=True
            )
        return clean

    def _clean_loads(self) -> dict[str, Any]:
        shape = (self.requests,)
        stretchers, alone = (_unless_all(key, self, 0) for key in ("stretchers", "ride_alone"))
        loads = named("loads", self.loads).items()
        return {
            "stretchers": counts("stretchers", stretchers, shape, least=0),
            "ride_alone": mask("ride_alone", alone if alone.ndim else np.full(shape, alone), shape),
            "loads": {name: counts(f"loads[{name!r}]", by, shape, least=0) for name, by in loads},
        }

    def _clean_fleet(self) -> dict[str, Any]:
        limits = self.max_duration, self.cost_per_hour, self.cost_per_driving_hour
        sizes = settled(Sizes(self.fleet, self.vehicles, self.capacity, *limits), self._sizes)
        filled_in = {key: getattr(sizes, key) for key in ("fleet", "vehicles", "capacity")}
        return filled_in | {"_sizes": sizes}

    def _clean_costs(self) -> dict[str, Any]:
        clean: dict[str, Any] = {
            key: float(numbers(key, getattr(self, key), ())) for key in ("vehicle_cost", *RATES)
        }
        if self.fleet and clean["vehicle_cost"]:
            raise InputError("vehicle_cost holds only without a fleet; give each type its cost")
        given = _unless_all("outside_cost", self, math.inf)
        prices = numbers("outside_cost", given, (self.requests,), unlimited=True)
        return clean | {"outside_cost": prices}

    def _require_sound_requests(self) -> None:
        for node in np.flatnonzero(self.earliest > self.latest):
            raise InputError(
                f"the window of {self.describe_node(int(node))} opens at "
                f"{self.earliest[node]:g}, after it closes at {self.latest[node]:g}"
            )
        for request in np.flatnonzero(self.wheelchairs + self.stretchers > self.load).tolist():
            aids = {"wheelchairs": self.wheelchairs, "stretchers": self.stretchers}
            listed = " and ".join(f"{by[request]} {aid}" for aid, by in aids.items() if by[request])
            raise InputError(
                f"request {self.ids[request]} has {listed}, "
                f"more than its load of {self.load[request]}, of which they are part"
            )
        for name in self.loads:
            if not any(name in kind.capacities for kind in self.fleet):
                raise InputError(f"loads has {name!r}, but no vehicle type's capacities name it")

    def _require_sound_type(self, kind: VehicleType) -> None:
        for key in ("outbound", "inbound") if kind.depot else ():
            if (entries := len(getattr(kind.depot, key))) != len(self.travel):
                raise InputError(
                    f"vehicle type {kind.name}: depot: {key} has {entries} entries, "
                    f"but there are {len(self.travel)} nodes"
                )
        if rest := kind.driver_break:
            (first, last), at = rest.between, self.describe_time
            start, end = kind.shift or (self.earliest[0], self.latest[-1])
            if max(first, start) > min(last, end - rest.minutes):
                raise InputError(
                    f"vehicle type {kind.name}: break: {rest.minutes:g} minutes starting between "
                    f"{at(first)} and {at(last)} lie outside the shift {at(start)}-{at(end)}"
                )

    @property
    def requests(self) -> int:
        return len(self.load)

    @property
    def vehicle_types(self) -> tuple[VehicleType, ...]:
        """The fleet, with each name, seats, longest run and rate filled in.

        Without a fleet there is one type, in which a wheelchair takes one seat and no
        stretcher fits.
        """
        fleet = self.fleet or [
            VehicleType(
                count=self.vehicles,
                wheelchairs=self.capacity,
                seats_per_wheelchair=1,
                cost=self.vehicle_cost,
            )
        ]
        defaults = {key: getattr(self, key) for key in ("max_duration", *RATES)}
        return tuple(
            completed(kind, number, seats=self.capacity, **defaults)
            for number, kind in enumerate(fleet, 1)
        )

    @property
    def direct_time(self) -> Floats:
        """The time from each request's pick-up straight to its drop-off, with `stop_time`."""
        pickups = np.arange(1, self.requests + 1)
        driving = self.travel[pickups, pickups + self.requests]
        if self.places is None:
            return driving + self.stop_time * (driving > 0)
        origins, destinations = np.split(np.array(self.places[1:-1]), 2)
        return driving + self.stop_time * (origins != destinations)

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
        return clock_with_seconds(minutes).removesuffix(":00")

    def __repr__(self) -> str:
        return f"Instance({self.name!r}, {self.requests} requests, {self.vehicles} vehicles)"


def _unless_all(key: str, instance: Instance, default: float) -> Floats:
    """A field that is unused shrinks to its default, so that `replace` can give other requests."""
    given = floats(key, getattr(instance, key))
    return given if np.any(given != default) else np.array(default)


def _node_count(travel: Any) -> int:
    try:
        shape = np.shape(travel)
    except ValueError:
        raise InputError("travel has rows of unequal length") from None
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] < 4 or shape[0] % 2:
        raise InputError(f"travel must be square over 2n + 2 nodes, n >= 1; its shape is {shape}")
    return shape[0]


def _ids(given: Sequence[str], requests: int) -> tuple[str, ...]:
    ids = tuple(map(str, given if len(given) else range(1, requests + 1)))
    if len(ids) != requests or len(set(ids)) != requests:
        raise InputError(f"ids must be {requests} different texts, one a request")
    return ids


def _labels(name: str, given: Any, size: int, each: str) -> tuple[str, ...]:
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != size:
        raise InputError(f"{name} must be {size} texts, one a {each}")
    # None and NaN are how a table says "empty": as texts they would join strangers.
    return tuple("" if label is None or label != label else str(label) for label in given)


def _order(given: Any, requests: int) -> tuple[tuple[str, float] | None, ...]:
    expected = f"order must be {requests} pairs of a rider and a number, or None, one a request"
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != requests:
        raise InputError(expected)
    entries: list[tuple[str, float] | None] = []
    for index, entry in enumerate(given):
        pair = (None, None) if entry is None else entry
        if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise InputError(f"{expected}; order[{index}] is {entry!r}")
        label, number = pair
        if rider := _labels("order", [label], 1, "request")[0]:
            entries.append((rider, float(numbers(f"order[{index}]", number, (), -1e15, 1e15))))
        else:
            entries.append(None)
    return tuple(entries)
