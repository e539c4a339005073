"""The requests that no type of vehicle can serve, whatever the other riders do."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rdarp.model.fleet import VehicleType
from rdarp.model.instance import Instance
from rdarp.model.result import Unserved
from rdarp.solver.core.fleet import Fleet
from rdarp.solver.core.shortest_legs import Legs, direct_legs, shortest_depot_legs, shortest_rides
from rdarp.solver.core.vehicle import has_room_elementwise
from rdarp.solver.unserved.lone_trip import Breach, LoneTrips
from rdarp.solver.unserved.order import too_soon

_MOST_TYPES_NAMED = 3


def impossible_requests(instance: Instance, fleet: Fleet) -> list[Unserved]:
    """Requests that are proved to be in no plan, and the trips that are linked to them.

    Other riders' stops can be shortcuts, so to fail when riding alone proves nothing. To fail even
    with the shortest path in place of each of the three legs, in every type, does.
    """
    proved = _proved(instance, fleet)
    lost = set(fleet.group[list(proved)].tolist())
    proved |= {i: why for i, why in too_soon(instance, fleet).items() if fleet.group[i] not in lost}
    proved |= linked_to(instance, fleet, list(proved), "cannot be served")
    return [Unserved(i, instance.ids[i - 1], *proved[i]) for i in sorted(proved)]


def failing_alone(instance: Instance, fleet: Fleet) -> dict[int, Breach]:
    """The requests that no type can serve by the direct legs."""
    return _failing(instance, fleet, [direct_legs(problem) for problem in fleet.types])


def linked_to(
    instance: Instance, fleet: Fleet, culprits: list[int], fate: str
) -> dict[int, Breach]:
    """The other trips of the riders of `culprits`."""
    first = {fleet.group[request]: request for request in sorted(culprits, reverse=True)}
    mates = np.setdiff1d(np.flatnonzero(np.isin(fleet.group, list(first))), culprits)
    words = "its rider's trip {} " + fate + ", and a rider's trips are served all or none"
    return {
        request: Breach("linked", words.format(instance.ids[first[fleet.group[request]] - 1]))
        for request in mates.tolist()
    }


def _proved(instance: Instance, fleet: Fleet) -> dict[int, Breach]:
    suspects = sorted(i for i in failing_alone(instance, fleet) if fleet.outside_cost[i] == np.inf)
    if not suspects:
        return {}
    n, first = fleet.requests, fleet.types[0]
    uncapped = np.append(0.0, instance.max_ride + instance.service[1 : n + 1]) / fleet.units.time
    ride = shortest_rides(first._replace(max_span=uncapped), suspects)
    # Some causes need no way to or from a depot, which is the dearest to find.
    no_ways = [Legs(np.zeros(n), ride, np.zeros(n))] * len(fleet.types)
    proved = {
        request: breach
        for request, breach in _failing(instance, fleet, no_ways).items()
        if fleet.outside_cost[request] == np.inf
        and (breach.cause == "ride limit" or not _with_room(fleet, request))
    }
    if others := [request for request in suspects if request not in proved]:
        depots = {id(problem.depot_legs): problem for problem in fleet.types}
        ways = {key: shortest_depot_legs(problem, others) for key, problem in depots.items()}
        shortest = (ways[id(problem.depot_legs)] for problem in fleet.types)
        failing = _failing(instance, fleet, [Legs(out, ride, back) for out, back in shortest])
        proved |= {request: failing[request] for request in others if request in failing}
    return proved


def _failing(instance: Instance, fleet: Fleet, legs: Sequence[Legs]) -> dict[int, Breach]:
    """The requests that every type lacks the room or the time for, by its `legs`."""
    judge, n = LoneTrips(instance, fleet.units), fleet.requests
    breaches = [judge.breaches(*pair) for pair in zip(fleet.types, legs, strict=True)]
    failing = np.ones(n, dtype=np.bool_)
    for problem, breached in zip(fleet.types, breaches, strict=True):
        room = has_room_elementwise(problem.vehicle, problem.demand[1 : n + 1])
        failing &= ~room | np.isin(np.arange(1, n + 1), list(breached))
    names = [kind.name for kind in instance.vehicle_types]
    return {
        request: _verdict(instance, fleet, request, names, [b.get(request) for b in breaches])
        for request in (1 + np.flatnonzero(failing)).tolist()
    }


def _with_room(fleet: Fleet, request: int) -> list[int]:
    """The types that the request's party fits in."""
    return [
        kind
        for kind, problem in enumerate(fleet.types)
        if has_room_elementwise(problem.vehicle, problem.demand[request])
    ]


def _verdict(
    instance: Instance, fleet: Fleet, request: int, names: list[str], by_type: list[Breach | None]
) -> Breach:
    """One cause for all types. It is the lack of room if a type without room has the time."""
    roomy = {kind: breach for kind in _with_room(fleet, request) if (breach := by_type[kind])}
    if not roomy:
        return _no_room(instance, request)
    reasons = [f"{names[kind]}: {breach.reason}" for kind, breach in roomy.items()]
    if len(reasons) > _MOST_TYPES_NAMED:
        reasons[_MOST_TYPES_NAMED:] = [f"and {len(reasons) - _MOST_TYPES_NAMED} more"]
    each = f"({'; '.join(reasons)})"
    if on_time := [t for t, late in zip(instance.vehicle_types, by_type, strict=True) if not late]:
        if lacking := _lacking_place(instance, request, on_time):
            return lacking._replace(reason=f"{lacking.reason} at that hour {each}")
        party = instance.load[request - 1]
        return Breach("capacity", f"no vehicle seats its party of {party} at that hour {each}")
    # Only a window depends on the type; any other cause holds for all.
    breach = next((b for b in roomy.values() if b.cause != "window"), None)
    if breach or len(set(by_type)) == 1:
        return breach or next(iter(roomy.values()))
    return Breach("window", f"no vehicle can serve it in time {each}")


def _no_room(instance: Instance, request: int) -> Breach:
    types, party = instance.vehicle_types, instance.load[request - 1]
    if lacking := _lacking_place(instance, request, types):
        return lacking
    if needs := " and ".join(need.words for need in _needs(instance, request, types)):
        return Breach("capacity", f"no vehicle has the room for a party of {party} with {needs}")
    seats, whose = max(t.seats or 0 for t in types), "the largest" if len(types) > 1 else "a"
    return Breach("capacity", f"its party of {party} is over {whose} vehicle's capacity of {seats}")


class _Need(NamedTuple):
    cause: str
    words: str
    is_met: bool


def _lacking_place(instance: Instance, request: int, types: Sequence[VehicleType]) -> Breach | None:
    unmet = (need for need in _needs(instance, request, types) if not need.is_met)
    return next((Breach(need.cause, f"no vehicle takes {need.words}") for need in unmet), None)


def _needs(instance: Instance, request: int, types: Sequence[VehicleType]) -> Iterator[_Need]:
    """What the request takes other than seats, and whether one of the types has that much."""
    for aid in ("wheelchair", "stretcher") if instance.fleet else ("stretcher",):
        if count := getattr(instance, f"{aid}s")[request - 1]:
            words = f"a {aid}" if count == 1 else f"{count} {aid}s"
            yield _Need(aid, words, any(getattr(t, f"{aid}s") >= count for t in types))
    for name, taken in instance.loads.items():
        if count := taken[request - 1]:
            is_met = any(kind.capacities.get(name, 0) >= count for kind in types)
            yield _Need("capacity", f"{count} of the load {name}", is_met)
