"""A route as its driver lives it: where to be, when, and what to do there."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from rdarp.io.manifests.trips import Trip
from rdarp.io.trips.day import ServiceDay
from rdarp.io.trips.values import Place
from rdarp.model.agency.legs import legs_of, settled_until
from rdarp.model.agency.reporting import reporting_of
from rdarp.model.checker.legs import site
from rdarp.model.fleet import VehicleType
from rdarp.model.instance import Instance
from rdarp.model.result import BreakTaken, Result, Route

Action = Literal["leave", "pick up", "drop off", "break", "return", "out of service", "free"]
_SAME_MINUTE = 0.5


@dataclass(frozen=True, kw_only=True)
class Visit:
    """The vehicle is there at `arrival`, waits until `start`, and is done at `departure`.

    `aboard` counts those who ride on, and `drive` the minutes from the visit before. `position` is
    latitude and longitude. In a replanned day, a visit may be `done`, and a rider may be taken
    over `from_run`, which is out of service.
    """

    action: Action
    place: Place
    position: tuple[float, float] | None
    arrival: float
    start: float
    departure: float
    window: tuple[float, float] | None
    trip: Trip | None = None
    aboard: int = 0
    drive: float = 0.0
    done: bool = False
    from_run: int | None = None


@dataclass(frozen=True, kw_only=True)
class Run:
    number: int
    vehicle_type: str | None
    visits: list[Visit]
    driving: float

    @property
    def trips(self) -> list[Trip]:
        return [visit.trip for visit in self.visits if visit.trip and visit.action == "pick up"]

    def count(self, aid: str) -> int:
        """Its wheelchairs or its stretchers."""
        return sum(getattr(trip, aid) for trip in self.trips)

    @property
    def rest(self) -> Visit | None:
        return next((visit for visit in self.visits if visit.action == "break"), None)

    @property
    def span(self) -> tuple[float, float]:
        """From leaving the depot to being back there."""
        stops = [visit for visit in self.visits if visit.action != "break"]
        return stops[0].departure, stops[-1].arrival


def runs_of(instance: Instance, result: Result, trips: Sequence[Trip]) -> Iterator[Run]:
    """In the order of their numbers."""
    types = {kind.name if instance.fleet else None: kind for kind in instance.vehicle_types}
    long_wait = reporting_of(instance).thresholds.wait
    for route in sorted(result.routes, key=lambda route: route.run):
        kind = types[route.vehicle_type]
        visits = list(_visits(instance, kind, route, trips))
        if route.driver_break:
            between = kind.driver_break.between if kind.driver_break else None
            visits = _with_break(visits, route.driver_break, between, long_wait)
        if result.now is not None:
            visits = list(_as_of(visits, result.now, settled_until(result, route.run)))
        assert route.figures
        driving = 60 * route.figures.driving_hours
        yield Run(number=route.run, vehicle_type=route.vehicle_type, visits=visits, driving=driving)


def with_free_time(visits: Sequence[Visit], long_wait: float) -> Iterator[Visit]:
    """An empty vehicle does not wait at a rider's door: its driver is free, and leaves in time."""
    yield visits[0]
    for before, visit in pairwise(visits):
        wait = visit.start - visit.arrival
        if wait < long_wait or before.aboard or visit.done:
            yield visit
            continue
        since = before.departure
        # Rounded down, so that the printed minute is never too late.
        until = math.floor(max(since, visit.start - visit.drive) + 1e-6)
        yield Visit(
            action="free",
            place=before.place,
            position=before.position,
            arrival=since,
            start=since,
            departure=until,
            window=None,
        )
        yield replace(visit, arrival=visit.start)


def _visits(
    instance: Instance, kind: VehicleType, route: Route, trips: Sequence[Trip]
) -> Iterator[Visit]:
    n, aboard = instance.requests, 0
    for leg, stop in zip((None, *legs_of(instance, kind, route)), route.stops, strict=True):
        node, trip = stop.node, None
        action: Action = "out of service" if stop.transfer else "return" if node else "leave"
        if 0 < node <= 2 * n:
            trip = trips[(node - 1) % n]
            action = "pick up" if node <= n else "drop off"
            aboard += trip.party if node <= n else -trip.party
        yield Visit(
            action=action,
            place=_place(instance, kind, site(stop), trips),
            position=_position(instance, kind, site(stop)),
            arrival=min(stop.time, leg.ready + leg.drive) if leg else stop.time,
            start=stop.time,
            departure=stop.time + float(instance.service[node]),
            window=None if stop.transfer else _window(instance, kind, node),
            trip=trip,
            aboard=aboard,
            drive=leg.drive if leg else 0.0,
            from_run=stop.transfer.run if stop.transfer and trip else None,
        )


def _as_of(visits: Sequence[Visit], now: float, settled: float) -> Iterator[Visit]:
    """The time before a settled stop may have been a delay, and no other leg starts before now."""
    for visit in visits:
        if visit.start <= settled:
            over = visit.departure if visit.action == "break" else visit.start
            yield replace(visit, arrival=visit.start, done=over <= now)
        else:
            yield replace(visit, arrival=min(visit.start, max(visit.arrival, now + visit.drive)))


def _with_break(
    visits: list[Visit], taken: BreakTaken, between: tuple[float, float] | None, long_wait: float
) -> list[Visit]:
    """The break stands where the vehicle is when it starts, and puts off the next arrival.

    If a long wait follows, the vehicle drives on only after both.
    """
    before, after = visits[: taken.after + 1], visits[taken.after + 1 :]
    start, end = taken.start, taken.start + taken.minutes
    arrival, spot, driven = start, (before[-1] if before else after[0]), 0.0
    if before and after:
        ahead, ready = after[0], before[-1].departure
        if ahead.start - end - ahead.drive >= long_wait:
            arrival = min(start, ready)
        elif start > ahead.arrival - _SAME_MINUTE:
            arrival, spot, driven = min(start, ahead.arrival), ahead, ahead.drive
        elif start > ready + _SAME_MINUTE:
            spot, driven = replace(ahead, place=Place("on the way"), position=None), start - ready
        left = ahead.drive - driven
        after[0] = replace(ahead, arrival=min(ahead.start, end + left), drive=left)
    rest = Visit(
        action="break",
        place=spot.place,
        position=spot.position,
        arrival=arrival,
        start=start,
        departure=end,
        window=between,
        drive=driven,
    )
    return [*before, rest, *after]


def _place(instance: Instance, kind: VehicleType, node: int, trips: Sequence[Trip]) -> Place:
    if 0 < node <= 2 * (n := instance.requests):
        return trips[node - 1].origin if node <= n else trips[node - n - 1].destination
    if kind.depot:
        return Place(kind.depot.at(is_end=node > 0)[0] or "depot")
    if isinstance(instance, ServiceDay):
        return Place(instance.depot.name or "depot")
    return Place(f"node {node}")


def _position(instance: Instance, kind: VehicleType, node: int) -> tuple[float, float] | None:
    if instance.coordinates is None or not instance.geographic:
        return None
    point = instance.coordinates[node].tolist()
    if kind.depot and node in (0, 2 * instance.requests + 1):
        point = kind.depot.at(is_end=node > 0)[2]
    return (point[1], point[0]) if point else None


def _window(instance: Instance, kind: VehicleType, node: int) -> tuple[float, float] | None:
    """None where the stop is free all day."""
    if kind.shift and node in (0, 2 * instance.requests + 1):
        return None
    window = float(instance.earliest[node]), float(instance.latest[node])
    return None if window == (instance.earliest[0], instance.latest[0]) else window
