"""The whole day: one `Problem` for each type of vehicle, and plans for them."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Flags, Floats, Ints
from rdarp.solver.core.cost import path_cost
from rdarp.solver.core.loads import largest_room
from rdarp.solver.core.problem import Path, Problem, read_only, with_cap
from rdarp.solver.core.units import Units
from rdarp.solver.core.vehicle import Vehicle


class Tour(NamedTuple):
    """A path, and the index of the type of vehicle that drives it."""

    path: Path
    vehicle_type: int = 0


# Requests with an outside cost may be on none of the tours, so even an empty list can be a plan.
Plan = list[Tour]


@dataclass(frozen=True)
class Fleet:
    """`types` differ only in their vehicles and at the two depot nodes.

    The next two are indexed by request, and matter only where not all can be served: requests
    with the same `group` are served all or none, and the `required` before any others.
    `start` holds tours for a search to begin with. They may leave requests out.
    `order` has a row for each request: its rider, or 0, and the rank of this trip among hers.
    No plan that costs `cost_cutoff` or more is wanted.
    """

    types: tuple[Problem, ...]
    units: Units
    group: Ints
    required: Flags
    start: tuple[Tour, ...] = ()
    order: Ints | None = None
    cost_cutoff: float = np.inf

    @property
    def requests(self) -> int:
        return self.types[0].requests

    @cached_property
    def relaxed_type(self) -> Problem:
        """One type that can drive all that any type can, as cheaply, so a relaxation of each."""
        types = self.types
        if len(types) == 1:
            return types[0]
        masks = {id(problem.allowed): problem.allowed for problem in types}
        return types[0]._replace(
            vehicles=min(sum(problem.vehicles for problem in types), self.requests),
            vehicle=_relaxed_vehicle([problem.vehicle for problem in types]),
            depot_legs=np.min([problem.depot_legs for problem in types], axis=0),
            allowed=reduce(np.logical_or, masks.values()),
            earliest=np.min([problem.earliest for problem in types], axis=0),
            latest=np.max([problem.latest for problem in types], axis=0),
        )

    def capped(self, measure: str, cap: float | None) -> "Fleet":
        if cap is None:
            return self
        return replace(self, types=tuple(with_cap(p, measure, cap) for p in self.types))

    def only(self, requests: Ints) -> "Fleet":
        """The day with just these requests, numbered from 1 in this order."""
        nodes, kept = self.nodes_of(requests), np.append(0, requests)
        types = _restricted(self.types, nodes)
        numbers = {node: number for number, node in enumerate(nodes.tolist())}
        tours = (
            Tour(tuple(numbers[node] for node in path if node in numbers), vehicle_type)
            for path, vehicle_type in self.start
        )
        start = tuple(tour for tour in tours if tour.path)
        order = None if self.order is None else self.order[kept]
        return Fleet(types, self.units, self.group[kept], self.required[kept], start, order)

    def nodes_of(self, requests: Ints) -> Ints:
        """Which node here each node of `only(requests)` is."""
        n = self.requests
        return np.concatenate(([0], requests, requests + n, [2 * n + 1]))

    @property
    def outside_cost(self) -> Floats:
        return self.types[0].outside_cost

    def left_off(self, plan: Plan) -> tuple[list[int], list[int]]:
        """The requests on no tour: those that go outside, and the unserved with their groups."""
        missing = np.ones(2 * self.requests + 1, dtype=np.bool_)
        missing[[0, *(node for tour in plan for node in tour.path)]] = False
        missing = missing[: self.requests + 1]
        if not missing.any():
            return [], []
        unserved = np.isin(self.group, self.group[missing & np.isinf(self.outside_cost)])
        requests = np.flatnonzero(missing)
        return requests[~unserved[missing]].tolist(), requests[unserved[missing]].tolist()

    def fullest(self, *plans: Plan | None) -> Plan | None:
        """The first of those that leave the fewest unserved."""
        found = (plan for plan in plans if plan is not None)
        return min(found, key=lambda plan: len(self.left_off(plan)[1]), default=None)

    def cost(self, plan: Plan) -> float:
        routes = sum(path_cost(self.types[vehicle_type], path) for path, vehicle_type in plan)
        return routes + float(self.outside_cost[self.left_off(plan)[0]].sum())

    def fixed_costs(self, plan: Plan) -> float:
        return sum(self.types[tour.vehicle_type].vehicle.fixed_cost for tour in plan)

    def is_partition(self, plan: Plan) -> bool:
        """Whether there are vehicles for these tours, and all that stays inside is on them once."""
        n, inside = self.requests, np.ones(self.requests + 1, dtype=np.bool_)
        inside[[0, *self.left_off(plan)[0]]] = False
        pickups = np.flatnonzero(inside)
        used = Counter(tour.vehicle_type for tour in plan)
        stops = sorted(node for tour in plan for node in tour.path)
        return stops == np.append(pickups, pickups + n).tolist() and all(
            count <= self.types[vehicle_type].vehicles for vehicle_type, count in used.items()
        )


def _relaxed_vehicle(vehicles: list[Vehicle]) -> Vehicle:
    """Every field is named, so that a new one cannot be forgotten."""
    by_field = list(zip(*vehicles, strict=True))
    least, most = Vehicle(*map(min, by_field)), Vehicle(*map(max, by_field))
    return Vehicle(
        capacity=most.capacity,
        room=largest_room([vehicle.room for vehicle in vehicles], most.guards),
        guards=most.guards,
        fixed_cost=least.fixed_cost,
        cost_per_driving_minute=least.cost_per_driving_minute,
        cost_per_minute=least.cost_per_minute,
        start_opens=least.start_opens,
        start_closes=most.start_closes,
        end_opens=least.end_opens,
        end_closes=most.end_closes,
        max_duration=most.max_duration,
        break_minutes=0.0,
        break_opens=0.0,
        break_closes=0.0,
    )


def _restricted(types: tuple[Problem, ...], nodes: Ints) -> tuple[Problem, ...]:
    """Every field is named, so that a new one cannot be forgotten."""
    requests, square, first = len(nodes) // 2 - 1, np.ix_(nodes, nodes), types[0]
    travel = driving = read_only(first.stop_travel[square])
    if first.stop_driving is not first.stop_travel:
        driving = read_only(first.stop_driving[square])
    return tuple(
        Problem(
            requests=requests,
            vehicles=min(problem.vehicles, requests),
            vehicle=problem.vehicle,
            stop_travel=travel,
            stop_driving=driving,
            depot_legs=problem.depot_legs.take(nodes, axis=2),
            allowed=problem.allowed[square],
            service=problem.service[nodes],
            earliest=problem.earliest[nodes],
            latest=problem.latest[nodes],
            load=problem.load[nodes],
            demand=problem.demand[nodes],
            risk=problem.risk[nodes],
            max_span=problem.max_span[nodes[: requests + 1]],
            detour_base=problem.detour_base[nodes[: requests + 1]],
            outside_cost=problem.outside_cost[nodes[: requests + 1]],
            max_cumulative=problem.max_cumulative,
            max_risk=problem.max_risk,
            max_shared=problem.max_shared,
        )
        for problem in types
    )
