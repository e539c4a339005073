"""Turns an `Instance` into the solver's `Fleet`."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Flags, Floats, Ints
from rdarp.model.fleet import Depot, VehicleType
from rdarp.model.instance import Instance
from rdarp.solver.core.fleet import Fleet
from rdarp.solver.core.legs import DRIVING, HOME, OUT, TRAVEL, depot_legs_of
from rdarp.solver.core.loads import Load, loads_of, packed
from rdarp.solver.core.problem import Problem, read_only
from rdarp.solver.core.units import Units, units_for
from rdarp.solver.core.vehicle import Vehicle


class _Roads(NamedTuple):
    """The legs as the types of one depot see them."""

    travel: Floats
    driving: Floats
    depot_legs: Floats
    allowed: Flags


def prepare(
    instance: Instance, units: Units | None = None, caps: Mapping[str, float] | None = None
) -> Fleet:
    """The day with no caps but these, in the given units or else in those that suit it."""
    units, kinds, n = units or units_for(instance), instance.vehicle_types, instance.requests
    shared = _roads(instance, units)
    depots = {kind.depot for kind in kinds}
    roads = {at: _from_depot(instance, shared, at, units) if at else shared for at in depots}
    horizon = _horizon(instance, list(roads.values()), units)
    types = tuple(_problem(instance, kind, roads[kind.depot], horizon, units) for kind in kinds)
    required = np.zeros(n + 1, dtype=np.bool_)
    types = with_loads(types, loads_of(instance))
    fleet = Fleet(types, units, _groups(instance), required, order=_order(instance))
    for quantity, cap in (caps or {}).items():
        fleet = fleet.capped(quantity, cap / units.of(quantity))
    return fleet


def with_loads(types: tuple[Problem, ...], loads: list[Load]) -> tuple[Problem, ...]:
    demand, rooms, guards = packed(loads)
    return tuple(
        problem._replace(demand=_signed(demand)).with_vehicle(
            capacity=persons, room=room, guards=guards
        )
        for problem, persons, room in zip(types, loads[0].most.tolist(), rooms, strict=True)
    )


def _problem(
    instance: Instance, kind: VehicleType, roads: _Roads, horizon: float, units: Units
) -> Problem:
    """All but its loads."""
    n = instance.requests
    earliest, latest = instance.earliest / units.time, instance.latest / units.time
    if kind.shift:
        earliest[[0, -1]], latest[[0, -1]] = (end / units.time for end in kind.shift)
    latest[np.isinf(latest)] = horizon
    return Problem(
        requests=n,
        vehicles=min(kind.count, n),
        vehicle=_vehicle(kind, earliest, latest, units),
        stop_travel=roads.travel,
        stop_driving=roads.driving,
        depot_legs=roads.depot_legs,
        allowed=roads.allowed,
        service=instance.service / units.time,
        earliest=earliest,
        latest=latest,
        load=_signed(instance.load),
        demand=np.zeros(2 * n + 2, dtype=np.int64),
        risk=_signed(instance.risk / units.score),
        max_span=np.append(0.0, instance.max_ride + instance.service[1 : n + 1]) / units.time,
        detour_base=np.append(1.0, instance.detour_base * units.of("detour") / units.time),
        outside_cost=np.append(math.inf, instance.outside_cost / units.of("cost")),
        max_cumulative=instance.max_cumulative_risk / units.of("risk"),
        max_risk=math.inf,
        max_shared=math.inf,
    )


def _vehicle(kind: VehicleType, earliest: Floats, latest: Floats, units: Units) -> Vehicle:
    assert kind.max_duration is not None
    assert kind.cost_per_hour is not None and kind.cost_per_driving_hour is not None
    rest = kind.driver_break
    minutes, opens, closes = (rest.minutes, *rest.between) if rest else (0.0, 0.0, 0.0)
    return Vehicle(
        capacity=0,
        room=0,
        guards=0,
        fixed_cost=kind.cost / units.of("cost"),
        cost_per_driving_minute=kind.cost_per_driving_hour / 60 / units.rate,
        cost_per_minute=kind.cost_per_hour / 60 / units.rate,
        start_opens=float(earliest[0]),
        start_closes=float(latest[0]),
        end_opens=float(earliest[-1]),
        end_closes=float(latest[-1]),
        max_duration=kind.max_duration / units.time,
        break_minutes=minutes / units.time,
        break_opens=opens / units.time,
        break_closes=closes / units.time,
    )


def _roads(instance: Instance, units: Units) -> _Roads:
    """Shares the instance's matrix where it can, as a large day's takes hundreds of megabytes."""
    travel = driving = instance.travel if units.time == 1 else instance.travel / units.time
    if instance.stop_time:
        travel = np.where(_arrivals(instance), instance.stop_time / units.time, 0.0)
        travel += driving
    if instance.allowed_arcs is None:
        allowed = np.ones(driving.shape, dtype=np.bool_)
    else:
        allowed = instance.allowed_arcs.copy()
    return _Roads(read_only(travel), read_only(driving), depot_legs_of(travel, driving), allowed)


def _arrivals(instance: Instance) -> Flags:
    """The legs that reach a pick-up or a drop-off from another place."""
    if instance.places is None:
        moves = instance.travel > 0
    else:
        numbers = np.unique(np.array(instance.places), return_inverse=True)[1]
        moves = numbers[:, None] != numbers
    moves[:, [0, -1]] = False
    return moves


def _from_depot(instance: Instance, roads: _Roads, depot: Depot, units: Units) -> _Roads:
    minutes, allowed = np.array([depot.outbound, depot.inbound]), roads.allowed
    exists = np.isfinite(minutes)
    if not np.array_equal(exists, [allowed[0], allowed[:, -1]]):
        allowed = allowed.copy()
        allowed[0], allowed[:, -1] = exists[OUT], exists[HOME]
    legs = np.empty_like(roads.depot_legs)
    legs[:, TRAVEL] = legs[:, DRIVING] = np.where(exists, minutes, 0.0)
    moves = legs[OUT, DRIVING] > 0
    if instance.places is not None and depot.place is not None:
        moves = np.array(instance.places) != depot.place
    legs[OUT, TRAVEL, 1:-1] += instance.stop_time * moves[1:-1]
    return roads._replace(depot_legs=legs / units.time, allowed=allowed)


def _horizon(instance: Instance, roads: list[_Roads], units: Units) -> float:
    """No schedule needs to run later than this, and kernels need finite windows."""
    breaks = [kind.driver_break for kind in instance.fleet if kind.driver_break]
    opening = max(
        [instance.earliest.max()]
        + [kind.shift[0] for kind in instance.fleet if kind.shift]
        + [rest.between[0] for rest in breaks]
    )
    standing = instance.service.sum() + max((rest.minutes for rest in breaks), default=0.0)
    longest = roads[0].travel.max(axis=1)
    out, home = np.max([road.depot_legs[:, TRAVEL] for road in roads], axis=0)
    driving = out.max() + np.maximum(longest, home)[1:].sum()
    return float((opening + standing) / units.time + driving)


def _signed(by_request: np.ndarray) -> np.ndarray:
    return np.pad(np.concatenate((by_request, -by_request)), 1)


def _groups(instance: Instance) -> Ints:
    """Each request's group is the first request that is linked to it, perhaps itself."""
    first: dict[str, int] = {}
    riders = instance.linked or [""] * instance.requests
    groups = [first.setdefault(rider, i) if rider else i for i, rider in enumerate(riders, 1)]
    return np.array([0, *groups])


def _order(instance: Instance) -> Ints | None:
    if instance.order is None:
        return None
    riders, numbers = zip(*(entry or ("", 0.0) for entry in (None, *instance.order)), strict=True)
    columns = np.array(riders, dtype=object), np.array(numbers)
    return np.column_stack([np.unique(column, return_inverse=True)[1] for column in columns])
