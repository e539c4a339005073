"""The rows of a timeline: one for each rider, or for each vehicle where riders are too many."""

from dataclasses import dataclass
from itertools import groupby

from rdarp.model.result import BreakTaken, Result, Rider
from rdarp.plotting.style import shortened

MOST_RIDER_ROWS = 400
ID_LENGTH = 22


@dataclass(frozen=True)
class Row:
    """A row without riders is a vehicle's heading."""

    label: str
    riders: list[Rider]


@dataclass(frozen=True)
class Vehicle:
    riders: list[Rider]
    driver_break: BreakTaken | None
    rows: list[Row]


def has_row_per_rider(result: Result) -> bool:
    return len(result.riders) <= MOST_RIDER_ROWS


def vehicles_of(result: Result) -> list[Vehicle]:
    riders = sorted(result.riders, key=lambda rider: (rider.vehicle, rider.pickup, rider.dropoff))
    vehicles = []
    for number, group in groupby(riders, lambda rider: rider.vehicle):
        own, name = list(group), vehicle_name(result, number)
        rows = [Row(name, own)]
        if has_row_per_rider(result):
            rows = [Row(name, []), *(Row(_rider_label(rider), [rider]) for rider in own)]
        vehicles.append(Vehicle(own, result.routes[number - 1].driver_break, rows))
    return vehicles


def vehicle_name(result: Result, number: int, type_length: int = ID_LENGTH) -> str:
    """As on the driver's page, if the plan is of a service day."""
    route = result.routes[number - 1]
    noun, kind = "Run" if result.instance.get("clock_times") else "Vehicle", route.vehicle_type
    return f"{noun} {route.run}" + (f" · {shortened(kind, type_length)}" if kind else "")


def _rider_label(rider: Rider) -> str:
    party = f" ×{rider.load}" * (rider.load > 1)
    chairs = f" ♿{rider.wheelchairs if rider.wheelchairs > 1 else ''}" * (rider.wheelchairs > 0)
    needs = " stretcher" * (rider.stretchers > 0) + " alone" * rider.ride_alone
    return shortened(rider.id, ID_LENGTH) + party + chairs + needs
