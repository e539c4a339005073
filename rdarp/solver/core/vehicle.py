"""A type of vehicle: its room, its rates, its shift and its driver's break.

A break lies on an empty leg, where it only lengthens the leg and narrows the windows at its ends,
or else at the depot before or after the run. No measure crosses an empty leg, so where the break
goes changes nothing that a rider bears.
"""

from typing import Any, NamedTuple

from rdarp.solver.core.jit import inner
from rdarp.solver.core.segment import Segment, window


class Vehicle(NamedTuple):
    """It leaves its depot between the two `start` times, and is back between the two `end` times.

    No more persons fit than its `capacity`. `room` and `guards` hold all its capacities, as `loads`
    packs them. Without a break, `break_minutes` is 0.
    """

    capacity: int
    room: int
    guards: int
    fixed_cost: float
    cost_per_driving_minute: float
    cost_per_minute: float
    start_opens: float
    start_closes: float
    end_opens: float
    end_closes: float
    max_duration: float
    break_minutes: float
    break_opens: float
    break_closes: float


def has_room_elementwise(vehicle: Vehicle, demand: Any) -> Any:
    return ((vehicle.room - demand) & vehicle.guards) == vehicle.guards


has_room = inner(has_room_elementwise)


@inner
def departure(vehicle: Vehicle, service: float, after_break: bool) -> Segment:
    opens = vehicle.start_opens
    if after_break:
        opens = max(opens, vehicle.break_opens) + vehicle.break_minutes
    return window(opens, vehicle.start_closes, service)


@inner
def homecoming(vehicle: Vehicle, before_break: bool) -> Segment:
    closes = vehicle.end_closes
    if before_break:
        closes = min(closes - vehicle.break_minutes, vehicle.break_closes)
    return window(vehicle.end_opens, closes, 0.0)


@inner
def leg_with_break(vehicle: Vehicle, travel: float) -> Segment:
    """The driver may stop anywhere on the way."""
    minutes = vehicle.break_minutes
    return Segment(travel + minutes, vehicle.break_opens + minutes, vehicle.break_closes)
