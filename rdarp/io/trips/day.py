"""A service day: bookings and settings as an instance."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rdarp.io.distances import great_circle_minutes
from rdarp.io.sources import Sources
from rdarp.io.table import Table
from rdarp.io.trips.bookings import Booking, read_bookings
from rdarp.io.trips.matrix import read_matrix
from rdarp.io.trips.settings import Settings
from rdarp.io.trips.values import Place
from rdarp.model.arrays import Floats
from rdarp.model.errors import InputError
from rdarp.model.instance import Instance

_FAR_KM = 500


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ServiceDay(Instance):
    """An instance that keeps the planner's own words, for the manifests."""

    bookings: tuple[Booking, ...]
    depot: Place


def read_day(table: Table, settings: Settings, sources: Sources) -> ServiceDay:
    bookings = read_bookings(table, settings)
    n, depot = len(bookings), settings.depot
    places = [depot, *(b.origin for b in bookings), *(b.destination for b in bookings), depot]
    points = None
    if all(place.latitude is not None for place in places):
        points = np.array([(place.longitude, place.latitude) for place in places])

    def user_of(node: int) -> str:
        end = "origin" if node <= n else "destination"
        row = bookings[(node - 1) % n].row
        return f"the {end} in row {row} of {table.path}" if node else "the depot"

    if settings.matrix and depot.name:
        travel = read_matrix(settings.matrix, [place.name for place in places], user_of, sources)
    elif settings.speed and points is not None:
        travel = great_circle_minutes(points, settings.speed)
        if len(far := np.flatnonzero(travel[0] * settings.speed / 60 > _FAR_KM)):
            logging.getLogger("rdarp").warning(
                "%d places lie over %d km from the depot, first %s; is a minus sign missing, "
                "or are latitude and longitude swapped?",
                *(len(far), _FAR_KM, user_of(int(far[0]))),
            )
    else:
        due = "its name in the matrix" if settings.matrix else "its latitude, longitude"
        raise InputError(f"{table.path}: the depot is given as {str(depot)!r}; give {due}")
    earliest, latest = _windows(bookings, settings)
    factor, minutes = np.array([booking.max_ride for booking in bookings]).T
    return ServiceDay(
        name=table.path.stem,
        travel=travel,
        earliest=earliest,
        latest=latest,
        service=np.pad(np.full(2 * n, settings.service), 1),
        load=np.array([booking.party for booking in bookings]),
        risk=np.array([booking.risk for booking in bookings]),
        max_ride=factor * travel.diagonal(n)[1 : n + 1] + minutes,
        max_duration=settings.max_duration,
        vehicles=settings.vehicles,
        capacity=settings.capacity,
        ids=[booking.id for booking in bookings],
        coordinates=points,
        geographic=points is not None,
        clock_times=True,
        bookings=bookings,
        depot=depot,
    )


def _windows(bookings: Sequence[Booking], settings: Settings) -> tuple[Floats, Floats]:
    """Nobody is picked up before the time they asked for, or arrives after it.

    A window is not cut to the shift, so that one outside it reaches the solver, which names it.
    """
    n = len(bookings)
    windows = np.tile(np.array(settings.shift, dtype=np.float64), (2 * n + 2, 1))
    for request, booking in enumerate(bookings, 1):
        if booking.by_arrival:
            windows[n + request] = booking.wanted - settings.window, booking.wanted
        else:
            windows[request] = booking.wanted, booking.wanted + settings.window
    return windows[:, 0], windows[:, 1]
