"""The rules that one vehicle must keep: loads, windows, legs and the length of its run."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from rdarp.model.checker.legs import is_forbidden, leg_time, site
from rdarp.model.checker.tolerance import Tolerance, over
from rdarp.model.fleet import VehicleType
from rdarp.model.instance import Instance
from rdarp.model.result import Route


def route_violations(
    instance: Instance, kind: VehicleType, route: Route, tolerance: Tolerance
) -> Iterator[str]:
    yield from _load_violations(instance, kind, route)
    yield from _window_violations(instance, kind, route, tolerance)
    yield from _leg_violations(instance, kind, route, tolerance)
    duration = route.stops[-1].time - route.stops[0].time
    yield from over("duration", duration, kind.max_duration, tolerance.time)
    n, time = instance.requests, {stop.node: stop.time for stop in route.stops[1:-1]}
    risk = sum(instance.risk[i - 1] * (time[i + n] - time[i]) for i in time if i <= n)
    yield from over("cumulative risk", risk, instance.max_cumulative_risk, tolerance.risk)


def violations_ahead(
    instance: Instance, kind: VehicleType, route: Route, fixed: int, tolerance: Tolerance
) -> Iterator[str]:
    """The rules that no plan can break, after the `fixed` stops that have happened."""
    yield from _load_violations(instance, kind, route, fixed)
    ahead = replace(route, stops=route.stops[max(0, fixed - 1) :])
    yield from _leg_violations(instance, kind, ahead, tolerance)


def _load_violations(
    instance: Instance, kind: VehicleType, route: Route, fixed: int = 0
) -> Iterator[str]:
    n, aboard = instance.requests, set[int]()
    for place, stop in enumerate(route.stops[1:-1], 1):
        aboard ^= {(stop.node - 1) % n}
        if stop.node <= n and place >= fixed:
            after = f"after {instance.describe_node(stop.node)}"
            yield from _crowding(instance, kind, sorted(aboard), after)


def _crowding(
    instance: Instance, kind: VehicleType, aboard: list[int], after: str
) -> Iterator[str]:
    persons, wheelchairs, stretchers = (
        by[aboard].sum() for by in (instance.load, instance.wheelchairs, instance.stretchers)
    )
    seats = persons - stretchers + (kind.seats_per_wheelchair - 1) * wheelchairs
    if instance.fleet and wheelchairs > kind.wheelchairs:
        yield f"{wheelchairs} wheelchairs are aboard {after}, with room for {kind.wheelchairs}"
    if stretchers > kind.stretchers:
        yield f"{stretchers} stretchers are aboard {after}, with room for {kind.stretchers}"
    if seats > kind.seats and instance.fleet:
        yield f"{seats} seats are taken {after}, of {kind.seats}"
    elif seats > kind.seats:
        yield f"{persons} are aboard {after}, over the capacity {instance.capacity}"
    for name, by in instance.loads.items():
        if (taken := by[aboard].sum()) > (most := kind.capacities.get(name, 0)):
            yield f"the load of {name} is {taken} {after}, over the capacity {most}"
    for request in aboard if len(aboard) > 1 else ():
        if instance.ride_alone[request]:
            yield f"request {instance.ids[request]} is to ride alone, but has company {after}"


def _window_violations(
    instance: Instance, kind: VehicleType, route: Route, tolerance: Tolerance
) -> Iterator[str]:
    at = instance.describe_time
    for stop in route.stops:
        limit, span = "its window", (instance.earliest[stop.node], instance.latest[stop.node])
        if kind.shift and stop.node in (0, 2 * instance.requests + 1):
            limit, span = "the shift", kind.shift
        if not span[0] - tolerance.time <= stop.time <= span[1] + tolerance.time:
            yield (
                f"{instance.describe_node(stop.node)} is served at {at(stop.time)}, "
                f"outside {limit} {at(span[0])}-{at(span[1])}"
            )


def _leg_violations(
    instance: Instance, kind: VehicleType, route: Route, tolerance: Tolerance
) -> Iterator[str]:
    at = instance.describe_time
    for start, end in pairwise(route.stops):
        if is_forbidden(instance, kind.depot, site(start), site(end)):
            yield f"the arc from node {start.node} to node {end.node} is forbidden"
            continue
        ready = start.time + instance.service[start.node]
        arrival = ready + leg_time(instance, kind.depot, site(start), site(end))
        if end.time < arrival - tolerance.time:
            yield (
                f"{instance.describe_node(end.node)} is served at {at(end.time)}, "
                f"before the vehicle can arrive at {at(arrival)}"
            )
