"""A route as its driver lives it: where to be, when, and what to do there."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from rdarp.io.manifests.trips import Trip
from rdarp.io.trips.day import ServiceDay
from rdarp.io.trips.values import Place
from rdarp.model.checker.legs import leg_time, route_driving
from rdarp.model.fleet import VehicleType
from rdarp.model.instance import Instance
from rdarp.model.result import BreakTaken, Route

Action = Literal["leave", "pick up", "drop off", "break", "return"]
_SAME_MINUTE = 0.5


@dataclass(frozen=True, kw_only=True)
class Visit:
    """The vehicle is there at `arrival`, waits until `start`, and is done at `departure`.

    `aboard` counts those who ride on. `position` is latitude and longitude.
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


@dataclass(frozen=True, kw_only=True)
class Run:
    vehicle: int
    vehicle_type: str | None
    visits: list[Visit]
    driving: float

    @property
    def trips(self) -> list[Trip]:
        return [visit.trip for visit in self.visits if visit.trip and visit.action == "pick up"]

    @property
    def wheelchairs(self) -> int:
        return sum(trip.wheelchairs for trip in self.trips)

    @property
    def rest(self) -> Visit | None:
        return next((visit for visit in self.visits if visit.action == "break"), None)

    @property
    def span(self) -> tuple[float, float]:
        """From leaving the depot to being back there."""
        stops = [visit for visit in self.visits if visit.action != "break"]
        return stops[0].departure, stops[-1].arrival


def runs_of(instance: Instance, routes: Sequence[Route], trips: Sequence[Trip]) -> Iterator[Run]:
    types = {kind.name if instance.fleet else None: kind for kind in instance.vehicle_types}
    for vehicle, route in enumerate(routes, 1):
        kind = types[route.vehicle_type]
        visits = list(_visits(instance, kind, route, trips))
        if route.driver_break:
            between = kind.driver_break.between if kind.driver_break else None
            visits = _with_break(visits, route.driver_break, between)
        driving = route_driving(instance, kind.depot, route)
        yield Run(vehicle=vehicle, vehicle_type=route.vehicle_type, visits=visits, driving=driving)


def _visits(
    instance: Instance, kind: VehicleType, route: Route, trips: Sequence[Trip]
) -> Iterator[Visit]:
    n, aboard, ready = instance.requests, 0, 0.0
    for before, stop in zip((None, *route.stops), route.stops, strict=False):
        node, trip, arrival = stop.node, None, stop.time
        if before:
            arrival = min(stop.time, ready + leg_time(instance, kind.depot, before.node, node))
        ready = stop.time + float(instance.service[node])
        action: Action
        if node in (0, 2 * n + 1):
            action, place = "return" if node else "leave", _depot(instance, kind, node)
        else:
            trip = trips[(node - 1) % n]
            action = "pick up" if node <= n else "drop off"
            place = trip.origin if node <= n else trip.destination
            aboard += trip.party if node <= n else -trip.party
        yield Visit(
            action=action,
            place=place,
            position=_position(instance, kind, node),
            arrival=arrival,
            start=stop.time,
            departure=ready,
            window=_window(instance, kind, node),
            trip=trip,
            aboard=aboard,
        )


def _with_break(
    visits: list[Visit], taken: BreakTaken, between: tuple[float, float] | None
) -> list[Visit]:
    """The break stands where the vehicle is when it starts, and puts off the next arrival."""
    before, after = visits[: taken.after + 1], visits[taken.after + 1 :]
    start, end = taken.start, taken.start + taken.minutes
    arrival, spot = start, (before[-1] if before else after[0])
    if before and after:
        ahead = after[0]
        if start > ahead.arrival - _SAME_MINUTE:
            arrival, spot = min(start, ahead.arrival), ahead
        elif start > before[-1].departure + _SAME_MINUTE:
            spot = replace(ahead, place=Place("on the way"), position=None)
        after[0] = replace(ahead, arrival=min(ahead.start, max(ahead.arrival + taken.minutes, end)))
    rest = Visit(
        action="break",
        place=spot.place,
        position=spot.position,
        arrival=arrival,
        start=start,
        departure=end,
        window=between,
    )
    return [*before, rest, *after]


def _depot(instance: Instance, kind: VehicleType, node: int) -> Place:
    if kind.depot:
        return Place(kind.depot.name or "depot")
    if isinstance(instance, ServiceDay):
        return Place(instance.depot.name or "depot")
    return Place(f"node {node}")


def _position(instance: Instance, kind: VehicleType, node: int) -> tuple[float, float] | None:
    if instance.coordinates is None or not instance.geographic:
        return None
    point = instance.coordinates[node].tolist()
    if kind.depot and node in (0, 2 * instance.requests + 1):
        point = kind.depot.coordinates
    return (point[1], point[0]) if point else None


def _window(instance: Instance, kind: VehicleType, node: int) -> tuple[float, float] | None:
    """None where the stop is free all day."""
    if kind.shift and node in (0, 2 * instance.requests + 1):
        return None
    window = float(instance.earliest[node]), float(instance.latest[node])
    return None if window == (instance.earliest[0], instance.latest[0]) else window
