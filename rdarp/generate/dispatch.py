"""Books each request at a time when a vehicle can carry it alone, as a call centre would."""

import math
from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Flags, Floats
from rdarp.model.result import Route, Stop


class Dispatch(NamedTuple):
    """Each request's booked time, and routes that meet every one of them to the minute."""

    booked: Floats
    routes: tuple[Route, ...]

    @property
    def finish(self) -> float:
        return max(route.stops[-1].time for route in self.routes)


def dispatch(
    travel: Floats,
    service: Floats,
    wished: Floats,
    by_arrival: Flags,
    *,
    vehicles: int | None,
    start: float,
    grid: int,
) -> Dispatch:
    """Give each request in turn to the nearest vehicle that is free in time, or to a new one.

    When a fleet of `vehicles` is all busy, the request is put off. Booked times are multiples of
    `grid`, and are times of arrival where `by_arrival`.
    """
    n = len(wished)
    solo_ride = service[1 : n + 1] + travel.diagonal(n)[1 : n + 1]
    lead = np.where(by_arrival, solo_ride, 0.0)
    free_at, position = np.full(vehicles or n, float(start)), np.zeros(vehicles or n, dtype=int)
    stops: list[list[Stop]] = []
    booked = np.empty(n)
    for index in np.argsort(wished - lead, kind="stable").tolist():
        pickup, dropoff = index + 1, index + 1 + n
        approach = travel[position, pickup]
        soonest = free_at + approach + lead[index]
        booked[index] = math.ceil(max(wished[index], soonest.min()) / grid) * grid
        in_time = np.flatnonzero(soonest <= max(booked[index], soonest.min()))
        already_out = in_time[in_time < len(stops)]
        vehicle = already_out[approach[already_out].argmin()] if len(already_out) else len(stops)
        boards = float(booked[index] - lead[index])
        alights = float(boards + solo_ride[index])
        if vehicle == len(stops):
            stops.append([Stop(0, boards - float(approach[vehicle]))])
        stops[vehicle] += [Stop(pickup, boards), Stop(dropoff, alights)]
        free_at[vehicle], position[vehicle] = alights + service[dropoff], dropoff
    home = free_at + travel[position, -1]
    routes = (Route((*day, Stop(2 * n + 1, float(home[at])))) for at, day in enumerate(stops))
    return Dispatch(booked, tuple(routes))


def windows(booked: Floats, by_arrival: Flags, width: float, closes: float) -> Floats:
    """Each node's opening and closing time: narrow at the booked end of a trip, else all day."""
    n = len(booked)
    spans = np.tile([0.0, closes], (2 * n + 2, 1))
    opens = booked - width * by_arrival
    spans[np.arange(1, n + 1) + n * by_arrival] = np.column_stack([opens, opens + width])
    return spans.clip(0.0, closes)
