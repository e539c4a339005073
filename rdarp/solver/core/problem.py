"""The day as one type of vehicle sees it, in the form that kernels take."""

from typing import Any, NamedTuple

import numpy as np

from rdarp.model.arrays import Flags, Floats, Ints
from rdarp.solver.core.jit import inner

# A route's pick-ups and drop-offs in order, without the depots.
Path = tuple[int, ...]


class Vehicle(NamedTuple):
    """A type's room, its cost of use, and its driver's break, of 0 minutes if there is none."""

    seats: int
    wheelchairs: int
    seats_per_wheelchair: int
    cost: float = 0.0
    break_minutes: float = 0.0
    break_opens: float = 0.0
    break_closes: float = 0.0


class Problem(NamedTuple):
    """Arrays are indexed by node, and numbers are in the solver's `Units`.

    Nodes 0 and 2n + 1 are this type's depot, and their windows are its shift. A leg takes `travel`
    and costs `cost`; without a stop time these are one array. `load`, `wheelchairs` and `risk`
    are negative at drop-offs. No more than `capacity` persons fit, and `has_room` tells the rest.

    `max_span[i]` limits the time from the start of pick-up i to the start of its drop-off. It
    holds the ride limit and the detour cap alike, so no kernel needs to know of the latter.
    """

    requests: int
    vehicles: int
    capacity: int
    vehicle: Vehicle
    travel: Floats
    cost: Floats
    allowed: Flags
    service: Floats
    earliest: Floats
    latest: Floats
    load: Ints
    wheelchairs: Ints
    risk: Floats
    max_span: Floats
    detour_base: Floats
    max_duration: float
    max_cumulative: float
    max_risk: float


def has_room_elementwise(vehicle: Vehicle, persons: Any, wheelchairs: Any) -> Any:
    """Whether `persons` fit at once, of whom `wheelchairs` ride in theirs."""
    seats = persons + (vehicle.seats_per_wheelchair - 1) * wheelchairs
    return (wheelchairs <= vehicle.wheelchairs) & (seats <= vehicle.seats)


has_room = inner(has_room_elementwise)


def with_cap(problem: Problem, measure: str, cap: float | None) -> Problem:
    """The problem with `measure` (risk or detour) also held to `cap`."""
    if cap is None:
        return problem
    if measure == "risk":
        return problem._replace(max_risk=min(problem.max_risk, float(cap)))
    return problem._replace(max_span=np.minimum(problem.max_span, cap * problem.detour_base))


def with_depots(problem: Problem, path: Path) -> Ints:
    return np.array((0, *path, 2 * problem.requests + 1), dtype=np.int64)


def path_cost(problem: Problem, path: Path) -> float:
    """Its driving, and the cost of its vehicle."""
    stops = with_depots(problem, path)
    return float(problem.cost[stops[:-1], stops[1:]].sum()) + problem.vehicle.cost


def arc_costs(problem: Problem) -> Floats:
    """What each arc adds to a route's cost, the first paying for the vehicle; infinite if none."""
    costs = np.where(problem.allowed, problem.cost, np.inf)
    costs[0] += problem.vehicle.cost
    return costs


def read_only(matrix: Floats) -> Floats:
    """Kernels are compiled for read-only matrices, and would be compiled again for others."""
    matrix.flags.writeable = False
    return matrix
