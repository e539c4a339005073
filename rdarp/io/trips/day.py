"""A service day: bookings and settings as an instance."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rdarp.io.phrases import counted, some
from rdarp.io.sources import Sources
from rdarp.io.table import Table
from rdarp.io.trips.bookings import Booking
from rdarp.io.trips.export import read_export
from rdarp.io.trips.settings import Settings
from rdarp.io.trips.travel import Legs, read_legs, require_positions
from rdarp.io.trips.values import Place
from rdarp.model.agency.reporting import Reporting
from rdarp.model.arrays import Floats
from rdarp.model.fleet import Depot, VehicleType
from rdarp.model.instance import Instance


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ServiceDay(Instance):
    """An instance that keeps the planner's own words, for the manifests.

    `bookings` are its requests; `will_call` are set aside, and `cancelled` holds ids. `date` is
    empty if the file has none.
    """

    bookings: tuple[Booking, ...]
    depot: Place
    will_call: tuple[Booking, ...] = ()
    cancelled: tuple[str, ...] = ()
    date: str = ""
    reporting: Reporting | None = None


def read_day(table: Table, options: Mapping[str, Any], sources: Sources) -> ServiceDay:
    export = read_export(table, options, sources)
    bookings, settings = export.bookings, export.settings
    if not settings.matrix:
        require_positions(table.path, settings)
    legs = read_legs(table.path, bookings, settings, sources)
    if not settings.fleet and (seated := sum(booking.wheelchairs > 0 for booking in bookings)):
        logging.getLogger("rdarp").warning(
            "%s: a wheelchair takes one seat in any vehicle (%s); to state wheelchair places, "
            "write `fleet: [{count: %d, seats: %d, wheelchairs: 1, seats_per_wheelchair: 2}]`, "
            "with your own figures, in place of `vehicles` and `capacity`",
            *(table.path, counted(seated, "booking"), settings.vehicles, settings.capacity),
        )
    lying = sum(booking.stretchers > 0 for booking in bookings)
    if lying and not any(kind.vehicle.stretchers for kind in settings.fleet):
        logging.getLogger("rdarp").warning(
            "%s: no vehicle takes a stretcher (%s); give a type under `fleet` its places for them, "
            "as in `- {name: Ambulance, seats: 1, stretchers: 1}`",
            *(table.path, counted(lying, "booking")),
        )
    earliest, latest, booked = _times(bookings, settings)
    riders = [booking.rider for booking in bookings]
    direct = _direct_times(legs, settings.stop_time)
    return ServiceDay(
        name=table.path.stem,
        travel=legs.travel,
        allowed_arcs=legs.allowed,
        earliest=earliest,
        latest=latest,
        booked=booked,
        service=np.pad(np.tile([booking.service for booking in bookings], 2), 1),
        stop_time=settings.stop_time,
        places=legs.labels,
        load=np.array([booking.party for booking in bookings]),
        wheelchairs=np.array([booking.wheelchairs for booking in bookings]),
        stretchers=np.array([booking.stretchers for booking in bookings]),
        ride_alone=np.array([booking.ride_alone for booking in bookings]),
        linked=riders if any(riders) else None,
        order=_order(table, bookings) if any(riders) else None,
        risk=np.array([booking.risk for booking in bookings]),
        max_ride=_applied([booking.max_ride for booking in bookings], direct),
        max_duration=settings.max_duration,
        vehicles=settings.vehicles,
        capacity=settings.capacity,  # type: ignore[arg-type]
        fleet=_fleet(settings, legs),
        vehicle_cost=0.0 if settings.fleet else settings.cost,
        cost_per_hour=settings.cost_per_hour,
        cost_per_driving_hour=settings.cost_per_driving_hour,
        outside_cost=_applied([booking.outside_cost for booking in bookings], direct),
        ids=[booking.id for booking in bookings],
        coordinates=legs.points,
        geographic=legs.points is not None,
        clock_times=True,
        bookings=bookings,
        depot=settings.depot,
        will_call=export.will_call,
        cancelled=export.cancelled,
        date=export.date,
        reporting=Reporting(
            distance_unit=legs.distance_unit,
            roads=legs.roads,
            thresholds=settings.warn,
            pickup_window=settings.window.pickup[1] - settings.window.pickup[0],
        ),
    )


def _order(table: Table, bookings: Sequence[Booking]) -> list[tuple[str, float] | None]:
    """A rider's bookings are made in the order of their booked times."""
    order = [(booking.rider, booking.wanted) if booking.rider else None for booking in bookings]
    alike = Counter(filter(None, order))
    if tied := [
        b.id for b, entry in zip(bookings, order, strict=True) if entry and alike[entry] > 1
    ]:
        logging.getLogger("rdarp").warning(
            "%s: bookings of one rider have the same time (%s), so they are not put in order and "
            "may overlap; is one booked twice?",
            *(table.path, some(tied)),
        )
    return order


def _fleet(settings: Settings, legs: Legs) -> list[VehicleType]:
    return [
        replace(
            kind.vehicle,
            depot=_depot(legs, kind.start, kind.end),
            shift=None if kind.shift == settings.shift else kind.shift,
        )
        for kind in settings.fleet
    ]


def _depot(legs: Legs, start: Place, end: Place) -> Depot | None:
    first, last = legs.depots[start], legs.depots[end]
    if start == end:
        return None if start == next(iter(legs.depots)) else first
    return replace(
        first,
        inbound=last.inbound,
        end_name=last.name,
        end_place=last.place,
        end_coordinates=last.coordinates,
    )


def _direct_times(legs: Legs, stop_time: float) -> Floats:
    origins, destinations = np.split(np.array(legs.labels[1:-1]), 2)
    n = len(origins)
    return legs.travel.diagonal(n)[1 : n + 1] + stop_time * (origins != destinations)


def _applied(rules: Sequence[tuple[float, float]], direct: Floats) -> Floats:
    """Each rule is a factor on the direct time, and a constant."""
    factor, constant = np.array(rules).T
    return factor * direct + constant


def _times(bookings: Sequence[Booking], settings: Settings) -> tuple[Floats, Floats, Floats]:
    """Each node's earliest, latest and booked time.

    An end of a window that nothing states is open through every shift. A window is not cut to the
    shifts, so that one outside them reaches the solver, which names it.
    """
    n, (start, end) = len(bookings), settings.shift
    times = np.tile([start, end, np.nan], (2 * n + 2, 1))
    for request, booking in enumerate(bookings, 1):
        stops = zip((request, n + request), booking.windows(settings.window), strict=True)
        for node, (opens, closes) in stops:
            if opens is not None:
                times[node, :2] = opens, max(opens, end)
            if closes is not None:
                times[node, :2] = min(start, closes) if opens is None else opens, closes
        if booking.pickup_time is not None:
            times[request, 2] = booking.pickup_time
        elif booking.arrival_time is not None:
            times[n + request, 2] = booking.arrival_time
    return times[:, 0], times[:, 1], times[:, 2]
