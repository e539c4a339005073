"""A plan as linked lists of visits, each of which sums up the route before it and after it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rdarp.model.arrays import Flags, Floats, Ints
from rdarp.solver.core.cost import time_cost
from rdarp.solver.core.duration import SCRATCH_ROWS, service_at, shortest_run
from rdarp.solver.core.fleet import Plan, Tour
from rdarp.solver.core.jit import inner, plain_bool, plain_int
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.segment import Segment, duration, merge
from rdarp.solver.core.vehicle import departure, homecoming
from rdarp.solver.local.vehicles import Garage, VehicleRow, arc_between

NONE = -1

VISIT = np.dtype(
    [
        ("node", np.int64),
        ("next", np.int64),
        ("previous", np.int64),
        ("route", np.int64),
        # The leg that follows.
        ("aboard", np.int64),
        ("demand", np.int64),
        ("risk_aboard", np.float64),
        ("leg", np.float64),
        ("leg_cost", np.float64),
        ("ride_slack", np.float64),  # the least that a rider on it could spare, were nobody to wait
        # The arcs' cost so far, and the segment up to the end of this service.
        ("spent", np.float64),
        ("elapsed", np.float64),
        ("ready", np.float64),
        ("leave_by", np.float64),
        # The segment from the start of this service on.
        ("remaining", np.float64),
        ("finish", np.float64),
        ("latest", np.float64),
        # At a route's last visit: what its duration costs.
        ("time_cost", np.float64),
    ]
)
Visit = Any
Visits = NDArray[Any]


class Routes(NamedTuple):
    """`visits` is indexed by slot: a stop's slot is its node, and two for each vehicle follow.

    A move edits `visits` and flags the routes as `changed`, and as `doubtful` if it may have broken
    them; `accepted` is the plan before the move. The first `pooled[0]` of `pool` are the requests
    that the move has to place. `stops` and `scratch` are room for the tests of feasibility, and
    `boards` and `floors` for an insertion's candidates.
    """

    garage: Garage
    riders_have_limits: bool
    visits: Visits
    accepted: Visits
    changed: Flags
    doubtful: Flags
    pool: Ints
    pooled: Ints
    stops: Ints
    scratch: Floats
    boards: Ints
    floors: Floats


def link_plan(problem: Problem, garage: Garage, tours: Plan) -> Routes:
    """Give each tour a vehicle of its type. Every route is left doubtful, without its sums."""
    nodes = 2 * problem.requests + 2
    visits = np.zeros(nodes + 2 * problem.vehicles, VISIT)
    visits["node"][:nodes] = np.arange(nodes)
    visits["node"][nodes + 1 :: 2] = nodes - 1
    visits["next"] = visits["previous"] = visits["route"] = NONE
    waiting = list(tours)
    origins, destinations, routes = [], [], []
    for route, kind in enumerate(garage.vehicles["type"].tolist()):
        place = next((at for at, tour in enumerate(waiting) if tour.vehicle_type == kind), None)
        path = () if place is None else waiting.pop(place).path
        origins += [nodes + 2 * route, *path]
        destinations += [*path, nodes + 2 * route + 1]
        routes += [route] * (len(path) + 1)
    visits["next"][origins], visits["previous"][destinations] = destinations, origins
    visits["route"][origins] = visits["route"][destinations] = routes
    limits = problem.max_span[1:].min(initial=np.inf), problem.max_risk, problem.max_cumulative
    return Routes(
        garage=garage,
        riders_have_limits=bool(min(*limits, problem.max_shared) < np.inf),
        visits=visits,
        accepted=visits.copy(),
        changed=np.ones(problem.vehicles, np.bool_),
        doubtful=np.ones(problem.vehicles, np.bool_),
        pool=np.zeros(problem.requests, np.int64),
        pooled=np.zeros(1, np.int64),
        stops=np.zeros(nodes, np.int64),
        scratch=np.zeros((SCRATCH_ROWS, nodes)),
        boards=np.zeros(nodes, np.int64),
        floors=np.zeros(nodes),
    )


def linked_tours(problem: Problem, garage: Garage, successors: Ints) -> Plan:
    """The non-empty routes in the `next` column of a plan's visits."""
    nodes = 2 * problem.requests + 2
    following = successors.tolist()
    tours = []
    for slot, kind in zip(following[nodes::2], garage.vehicles["type"].tolist(), strict=True):
        path = []
        while slot < nodes:
            path.append(slot)
            slot = following[slot]
        if path:
            tours.append(Tour(tuple(path), kind))
    return tours


@inner
def depot_slot(requests: int, route: int) -> int:
    """Where a route starts. It ends in the slot after."""
    return 2 * (requests + 1 + route)


@inner
def link(visits: Visits, first: int, second: int) -> None:
    visits[first].next = second
    visits[second].previous = first


@inner
def is_outside(problem: Problem, plan: Routes, request: int) -> bool:
    return plan.visits[request].route == NONE and problem.outside_cost[request] < np.inf


@inner
def is_unserved(problem: Problem, plan: Routes, request: int) -> bool:
    return plan.visits[request].route == NONE and problem.outside_cost[request] == np.inf


@inner
def head_of(visit: Visit) -> Segment:
    return Segment(visit.elapsed, visit.ready, visit.leave_by)


@inner
def tail_of(visit: Visit) -> Segment:
    return Segment(visit.remaining, visit.finish, visit.latest)


@inner
def run_with_break(problem: Problem, plan: Routes, vehicle: VehicleRow, count: int) -> float:
    """The duration of the first `count` of `plan.stops`: the least, or any that will do if free."""
    enough = -1.0 if vehicle.cost_per_minute else min(vehicle.max_duration, 1e300)
    depot_legs = plan.garage.depot_legs[vehicle.type]
    return shortest_run(problem, vehicle, depot_legs, plan.stops[:count], plan.scratch, enough)[0]


@inner
def refresh(problem: Problem, plan: Routes, route: int) -> None:
    """Work out the sums of a route whose links have changed, and list its stops."""
    visits, vehicle = plan.visits, plan.garage.vehicles[route]
    head = departure(vehicle, problem.service[0], plain_bool(False))
    tail = homecoming(vehicle, plain_bool(False))
    aboard, demand, risk_aboard, spent, count = 0, 0, 0.0, 0.0, plain_int(-1)
    visit = visits[depot_slot(problem.requests, route)]
    while True:
        visit.elapsed, visit.ready, visit.leave_by = head
        visit.route, visit.spent, visit.ride_slack = route, spent, np.inf
        visit.aboard, visit.demand, visit.risk_aboard = aboard, demand, risk_aboard
        if visit.next == NONE:
            break
        after, count = visits[visit.next], count + 1
        node = plan.stops[count] = after.node
        leg, cost = arc_between(problem, plan.garage, vehicle, visit.node, node)
        visit.leg, visit.leg_cost = leg, cost
        stop = tail if after.next == NONE else service_at(problem, node)
        head, spent = merge(head, leg, stop), spent + cost
        aboard, demand = aboard + problem.load[node], demand + problem.demand[node]
        risk_aboard = risk_aboard + problem.risk[node] if aboard else 0.0
        visit = after

    minutes = duration(head)
    if vehicle.cost_per_minute and vehicle.break_minutes:
        minutes = run_with_break(problem, plan, vehicle, count)
    visit.time_cost = time_cost(vehicle, minutes) if count else 0.0
    while True:
        visit.remaining, visit.finish, visit.latest = tail
        node = visit.node
        if problem.load[node] > 0 and problem.max_span[node] < np.inf:
            dropoff = visits[node + problem.requests]
            slack = problem.max_span[node] - (visit.remaining - dropoff.remaining)
            riding = visit
            while riding.node != dropoff.node:
                riding.ride_slack = min(riding.ride_slack, slack)
                riding = visits[riding.next]
        if visit.previous == NONE:
            break
        visit = visits[visit.previous]
        tail = merge(service_at(problem, visit.node), visit.leg, tail)


@inner
def cost_of_route(requests: int, visits: Visits, route: int) -> float:
    end = visits[depot_slot(requests, route) + 1]
    return end.spent + end.time_cost


@inner
def total_cost(requests: int, vehicles: int, visits: Visits) -> float:
    cost = 0.0
    for route in range(vehicles):
        cost += cost_of_route(requests, visits, route)
    return cost


@inner
def end_move(requests: int, plan: Routes, keep: bool) -> None:
    """Make the move part of the accepted plan, or take it back."""
    source, target = (plan.visits, plan.accepted) if keep else (plan.accepted, plan.visits)
    for route in range(len(plan.changed)):
        slot = depot_slot(requests, route) if plan.changed[route] else NONE
        while slot != NONE:
            target[slot] = source[slot]
            slot = source[slot].next
        plan.changed[route] = False
    for place in range(plan.pooled[0]):
        request = plan.pool[place]
        target[request].route = source[request].route
        target[request + requests].route = source[request].route
    plan.pooled[0] = 0
