"""The plan that every manifest shows, worked out once."""

from dataclasses import dataclass

from rdarp.io.manifests.runs import Run, runs_of
from rdarp.io.manifests.trips import Trip, booked_trip, trips_of
from rdarp.io.trips.day import ServiceDay
from rdarp.model.instance import Instance
from rdarp.model.result import Result


@dataclass(frozen=True, kw_only=True)
class DayPlan:
    """`trips` has one entry a request. `will_call` and `cancelled` never became requests."""

    instance: Instance
    result: Result
    trips: list[Trip]
    runs: list[Run]
    will_call: list[Trip]
    cancelled: int
    date: str

    @property
    def note_columns(self) -> list[str]:
        return list(self.trips[0].notes)

    @property
    def has_wheelchairs(self) -> bool:
        return any(trip.wheelchairs for trip in (*self.trips, *self.will_call))


def day_plan(instance: Instance, result: Result) -> DayPlan:
    trips = trips_of(instance)
    day = instance if isinstance(instance, ServiceDay) else None
    return DayPlan(
        instance=instance,
        result=result,
        trips=trips,
        runs=list(runs_of(instance, result.routes, trips)),
        will_call=list(map(booked_trip, day.will_call)) if day else [],
        cancelled=len(day.cancelled) if day else 0,
        date=day.date if day else "",
    )
