"""The manifests as tables, for spreadsheets and programs.

Programs read these by name or by position, so a column never moves: the fixed ones come first,
then the planner's own, and last those that only some days need.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import NamedTuple

from rdarp.io.manifests.day_plan import DayPlan
from rdarp.io.manifests.revisions import calls
from rdarp.io.manifests.runs import Run, Visit
from rdarp.io.manifests.trips import NEEDS, Trip
from rdarp.model.agency.records import DayFigures
from rdarp.model.result import Rider
from rdarp.model.times import clock

_STOP_COLUMNS = (
    *("vehicle", "time", "action", "id", "place", "party", "aboard"),
    *("window_opens", "window_closes", "wait_minutes"),
)
_BOOKING_COLUMNS = ("id", "party", "origin", "destination", "wanted_pickup", "wanted_arrival")
_RIDER_COLUMNS = (
    *("vehicle", "pickup", "dropoff", "ride_minutes", "direct_minutes", "max_ride_minutes"),
    *("detour", "exposure", "risk"),
)
_TOLD = ("ready_from", "ready_until")

Row = list[object]


class Sheet(NamedTuple):
    header: list[str]
    rows: list[Row]


class Stops(NamedTuple):
    header: list[str]
    by_vehicle: list[list[Row]]


def stops_sheets(plan: DayPlan) -> Stops:
    position = ["lat", "lon"] if plan.instance.geographic else []
    optional = _optional(plan, "vehicle_type", "wheelchairs", "break_minutes", *NEEDS[1:])

    def row(run: Run, visit: Visit) -> Row:
        trip, rests = visit.trip, visit.action == "break"
        further = {
            "vehicle_type": run.vehicle_type,
            **(_needs(trip) if trip else dict.fromkeys(NEEDS)),
            "break_minutes": _rounded(visit.departure - visit.start) if rests else None,
        }
        return [
            *(run.number, _time(plan, visit.start), visit.action, trip and trip.id),
            *(str(visit.place), trip and trip.party, visit.aboard),
            *(_time(plan, edge) for edge in visit.window or (None, None)),
            round(float(visit.start - visit.arrival), 1),
            *(visit.position or [None] * len(position)),
            *(trip.notes.values() if trip else [""] * len(plan.note_columns)),
            *(further[name] for name in optional),
        ]

    rows = [[row(run, visit) for visit in run.visits] for run in plan.runs]
    return Stops(_header(plan, (*_STOP_COLUMNS, *position), optional), rows)


def riders_sheet(plan: DayPlan) -> Sheet:
    optional = _optional(
        plan, "boarding_minutes", "ride_starts", "vehicle_type", "wheelchairs", *_TOLD, *NEEDS[1:]
    )

    def row(rider: Rider) -> Row:
        trip = plan.trips[rider.request - 1]
        boarding = plan.instance.service[rider.request]
        further = {
            "boarding_minutes": _rounded(boarding),
            "ride_starts": _time(plan, rider.pickup + boarding),
            "vehicle_type": plan.result.routes[rider.vehicle - 1].vehicle_type,
            **_needs(trip),
            **{
                name: _time(plan, t)
                for name, t in zip(_TOLD, trip.told_window or (None, None), strict=True)
            },
        }
        return [
            *_booking(trip),
            *(rider.run, _time(plan, rider.pickup), _time(plan, rider.dropoff)),
            *map(_rounded, (rider.ride, rider.direct, plan.instance.max_ride[rider.request - 1])),
            *map(_rounded, (rider.detour, rider.exposure, rider.risk)),
            *trip.notes.values(),
            *(further[name] for name in optional),
        ]

    rows = list(map(row, sorted(plan.result.riders, key=lambda rider: rider.request)))
    return Sheet(_header(plan, (*_BOOKING_COLUMNS, *_RIDER_COLUMNS), optional), rows)


def unserved_sheet(plan: DayPlan) -> Sheet:
    left_out = [(plan.trips[u.request - 1], [u.cause, u.reason]) for u in plan.result.unserved]
    return _bookings_sheet(plan, ("cause", "reason"), left_out)


def outside_sheet(plan: DayPlan) -> Sheet:
    handed = [(plan.trips[o.request - 1], [_rounded(o.price)]) for o in plan.result.outside]
    return _bookings_sheet(plan, ("price",), handed)


def will_call_sheet(plan: DayPlan) -> Sheet:
    return _bookings_sheet(plan, (), [(trip, []) for trip in plan.will_call])


def calls_sheet(plan: DayPlan) -> Sheet:
    entries = [
        (
            plan.trips[c.request - 1],
            [_time(plan, c.old_pickup), _time(plan, c.pickup), c.run, c.news],
        )
        for c in calls(plan)
    ]
    return _bookings_sheet(plan, ("old_pickup", "pickup", "run", "news"), entries)


def figures_sheet(plan: DayPlan) -> Sheet:
    """A row for each run, and a last one for the day."""
    runs = {route.run: route.figures for route in plan.result.routes}
    names = [field.name for field in fields(DayFigures)]
    rows: list[Row] = [
        [run, *(getattr(figures, name, None) for name in names)]
        for run, figures in [*sorted(runs.items()), ("all", plan.result.figures)]
    ]
    rounded: list[Row] = [[_rounded(v) if isinstance(v, float) else v for v in row] for row in rows]
    return Sheet(["run", *names], rounded)


def _bookings_sheet(
    plan: DayPlan, columns: tuple[str, ...], entries: Iterable[tuple[Trip, Sequence[object]]]
) -> Sheet:
    optional = _optional(plan, *NEEDS)
    rows = [
        [*_booking(trip), *cells, *trip.notes.values(), *map(_needs(trip).get, optional)]
        for trip, cells in entries
    ]
    return Sheet(_header(plan, (*_BOOKING_COLUMNS, *columns), optional), rows)


def _needs(trip: Trip) -> dict[str, object]:
    alone = "yes" if trip.ride_alone else "no"
    return {"wheelchairs": trip.wheelchairs, "stretchers": trip.stretchers, "ride_alone": alone}


def _optional(plan: DayPlan, *names: str) -> list[str]:
    """Those of the named columns that this day has a use for."""
    boarding_takes_time = plan.instance.service[1 : plan.instance.requests + 1].any()
    needed = {
        "vehicle_type": bool(plan.instance.fleet),
        **{need: plan.has(need) for need in NEEDS},
        "break_minutes": any(kind.driver_break for kind in plan.instance.fleet),
        "boarding_minutes": boarding_takes_time,
        "ride_starts": boarding_takes_time,
        **dict.fromkeys(_TOLD, any(trip.told_window for trip in plan.trips)),
    }
    return [name for name in names if needed[name]]


def _header(plan: DayPlan, fixed: Iterable[str], optional: Iterable[str]) -> list[str]:
    """A column of the planner's keeps its name, and ours gives way."""
    own = plan.note_columns
    return [*fixed, *own, *(f"planned_{name}" if name in own else name for name in optional)]


def _booking(trip: Trip) -> Row:
    wanted = (trip.wanted_pickup, trip.wanted_arrival)
    times = (None if minutes is None else clock(minutes) for minutes in wanted)
    return [trip.id, trip.party, str(trip.origin), str(trip.destination), *times]


def _time(plan: DayPlan, minutes: float | None) -> object:
    if minutes is None:
        return None
    if plan.instance.clock_times and math.isfinite(minutes):
        return clock(max(0.0, minutes))
    return _rounded(minutes)


def _rounded(value: float) -> float:
    return round(float(value), 2) + 0.0  # adding zero turns -0.0 into 0.0
