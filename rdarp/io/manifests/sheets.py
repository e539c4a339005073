"""What a planner takes away: a manifest for each vehicle, the riders' sheet, the unserved list."""

from collections.abc import Iterator
from typing import NamedTuple

from rdarp.io.clock import clock
from rdarp.io.spreadsheet import csv_bytes, workbook_bytes
from rdarp.io.trips.day import ServiceDay
from rdarp.model.instance import Instance
from rdarp.model.result import Result, Route

_STOP_COLUMNS = (
    *("vehicle", "time", "action", "id", "place", "party", "aboard"),
    *("window_opens", "window_closes", "wait_minutes"),
)
_BOOKING_COLUMNS = ("id", "party", "origin", "destination", "wanted_pickup", "wanted_arrival")
_RIDER_COLUMNS = (
    *("vehicle", "pickup", "dropoff", "ride_minutes", "direct_minutes", "max_ride_minutes"),
    *("detour", "exposure", "risk"),
)


class Sheet(NamedTuple):
    header: list[str]
    rows: list[list[object]]


def manifest_files(instance: Instance, result: Result) -> dict[str, bytes]:
    """Each file's content by its name.

    plan.xlsx repeats the rest, since CSV cannot stop a spreadsheet from reading the id 007 as 7.
    """
    position = ["lat", "lon"] if instance.geographic else []
    header = [*_STOP_COLUMNS, *position, *_note_columns(instance)]
    digits = max(2, len(str(len(result.routes))))
    vehicles = {
        f"vehicle-{vehicle:0{digits}}": Sheet(header, list(_stops(instance, vehicle, route)))
        for vehicle, route in enumerate(result.routes, 1)
    }
    lists = {"riders": _riders(instance, result), "unserved": _unserved(instance, result)}
    stops = Sheet(header, [row for sheet in vehicles.values() for row in sheet.rows])
    files = {f"{name}.csv": csv_bytes(*sheet) for name, sheet in (vehicles | lists).items()}
    return files | {"plan.xlsx": workbook_bytes({"stops": stops} | lists)}


def _stops(instance: Instance, vehicle: int, route: Route) -> Iterator[list[object]]:
    n, aboard = instance.requests, 0
    for before, stop in zip((None, *route.stops), route.stops, strict=False):
        node, wait = stop.node, 0.0
        if before:
            arrival = before.time + instance.service[before.node]
            wait = max(0.0, stop.time - arrival - float(instance.travel[before.node, node]))
        window = [instance.earliest[node], instance.latest[node]]
        all_day = window == [instance.earliest[0], instance.latest[0]]
        if node in (0, 2 * n + 1):
            action, request_id, party = "return" if node else "leave", None, None
            notes = [""] * len(_note_columns(instance))
        else:
            index = (node - 1) % n
            action = "pick up" if node <= n else "drop off"
            request_id, party = instance.ids[index], int(instance.load[index])
            aboard += party if node <= n else -party
            notes = _notes(instance, index)
        yield [
            *(vehicle, _time(instance, stop.time), action, request_id, _place(instance, node)),
            *(party, aboard, *(None if all_day else _time(instance, edge) for edge in window)),
            *(round(float(wait), 1), *_position(instance, node), *notes),
        ]


def _riders(instance: Instance, result: Result) -> Sheet:
    rows = [
        [
            *_booking(instance, rider.request),
            *(rider.vehicle, _time(instance, rider.pickup), _time(instance, rider.dropoff)),
            *map(_rounded, (rider.ride, rider.direct, instance.max_ride[rider.request - 1])),
            *map(_rounded, (rider.detour, rider.exposure, rider.risk)),
            *_notes(instance, rider.request - 1),
        ]
        for rider in sorted(result.riders, key=lambda rider: rider.request)
    ]
    return Sheet([*_BOOKING_COLUMNS, *_RIDER_COLUMNS, *_note_columns(instance)], rows)


def _unserved(instance: Instance, result: Result) -> Sheet:
    rows = [
        [
            *_booking(instance, left.request),
            *(left.cause, left.reason, *_notes(instance, left.request - 1)),
        ]
        for left in result.unserved
    ]
    return Sheet([*_BOOKING_COLUMNS, "cause", "reason", *_note_columns(instance)], rows)


def _booking(instance: Instance, request: int) -> list[object]:
    wanted: list[object] = [None, None]
    if isinstance(instance, ServiceDay):
        booking = instance.bookings[request - 1]
        wanted[booking.by_arrival] = clock(booking.wanted)
    ends = (_place(instance, node) for node in (request, request + instance.requests))
    return [instance.ids[request - 1], int(instance.load[request - 1]), *ends, *wanted]


def _place(instance: Instance, node: int) -> str:
    n = instance.requests
    if not isinstance(instance, ServiceDay):
        return f"node {node}"
    if node in (0, 2 * n + 1):
        return instance.depot.name or "depot"
    booking = instance.bookings[(node - 1) % n]
    return str(booking.origin if node <= n else booking.destination)


def _position(instance: Instance, node: int) -> list[float]:
    if instance.coordinates is None or not instance.geographic:
        return []
    return instance.coordinates[node, ::-1].tolist()


def _note_columns(instance: Instance) -> list[str]:
    return list(instance.bookings[0].notes) if isinstance(instance, ServiceDay) else []


def _notes(instance: Instance, index: int) -> list[str]:
    return list(instance.bookings[index].notes.values()) if isinstance(instance, ServiceDay) else []


def _time(instance: Instance, minutes: float) -> object:
    return clock(max(0.0, minutes)) if instance.clock_times else _rounded(minutes)


def _rounded(value: float) -> float:
    return round(float(value), 2) + 0.0  # adding zero turns -0.0 into 0.0
