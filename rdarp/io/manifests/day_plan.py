"""The plan that every manifest shows, worked out once."""

from dataclasses import dataclass, replace
from functools import cached_property

from rdarp.io.manifests.pickup_windows import pickup_windows
from rdarp.io.manifests.runs import Run, runs_of
from rdarp.io.manifests.trips import Trip, booked_trip, trips_of
from rdarp.io.trips.day import ServiceDay
from rdarp.model.agency.figures import with_figures
from rdarp.model.agency.review import reviewed
from rdarp.model.instance import Instance
from rdarp.model.replan import Change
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

    @cached_property
    def changes(self) -> dict[str, Change]:
        return {change.id: change for change in self.result.changes}

    @property
    def note_columns(self) -> list[str]:
        return list(self.trips[0].notes)

    def has(self, need: str) -> bool:
        return any(getattr(trip, need) for trip in (*self.trips, *self.will_call))


def day_plan(instance: Instance, result: Result) -> DayPlan:
    """Figures and notices are worked out afresh, since a stored result may have none."""
    result = reviewed(instance, result) if instance.clock_times else with_figures(instance, result)
    trips = trips_of(instance)
    day = instance if isinstance(instance, ServiceDay) else None
    for request, window in pickup_windows(day, result) if day else ():
        trips[request - 1] = replace(trips[request - 1], told_window=window)
    return DayPlan(
        instance=instance,
        result=result,
        trips=trips,
        runs=list(runs_of(instance, result, trips)),
        will_call=list(map(booked_trip, day.will_call)) if day else [],
        cancelled=len(day.cancelled) if day else 0,
        date=day.date if day else "",
    )
