"""The cheapest feasible place for a request.

No filter here loses a feasible place, even where a further stop shortens a trip. A break only takes
time, so the filters leave it out, and it is tried last.
"""

import numpy as np
from numpy.random import Generator

from rdarp.model.arrays import Ints
from rdarp.solver.core.cost import time_cost
from rdarp.solver.core.duration import service_at
from rdarp.solver.core.jit import inner, pasted, plain_bool, plain_int
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.segment import duration, merge
from rdarp.solver.core.units import EPSILON
from rdarp.solver.core.vehicle import has_room
from rdarp.solver.local.riders import first_breach
from rdarp.solver.local.routes import (
    NONE,
    Routes,
    Visit,
    depot_slot,
    head_of,
    link,
    refresh,
    run_with_break,
    tail_of,
)
from rdarp.solver.local.vehicles import Arc, VehicleRow, arc_between, cost_of_run, stop_arc

# The added cost, and the slots that the pick-up and the drop-off follow. If these are the same,
# the drop-off comes straight after the pick-up.
Place = tuple[float, int, int]


@inner
def insert(
    problem: Problem,
    plan: Routes,
    request: int,
    routes: Ints,
    bound: float,
    blink: float,
    random: Generator,
) -> float:
    """Put a request in its cheapest place and return the cost; infinite if none is below `bound`.

    Only `routes`, up to the first NONE, are searched, and each place is overlooked with
    probability `blink`.
    """
    visits = plan.visits
    best = (bound, plain_int(NONE), plain_int(NONE))
    opens, closes = problem.earliest[request], problem.latest[request] + EPSILON
    for route in routes:
        if route == NONE:
            break
        vehicle, slot = plan.garage.vehicles[route], depot_slot(problem.requests, route)
        least = (np.nan, np.nan)
        while visits[slot].next != NONE and visits[slot].ready <= closes:
            visit = visits[slot]
            if opens <= problem.latest[visits[visit.next].node] + EPSILON and _has_room_for(
                problem, vehicle, visit, request
            ):
                if np.isnan(least[0]):
                    least = _least_dropoff(problem, plan, vehicle, request, visit.next)
                best = _try_pickup(problem, plan, request, slot, least, best, blink, random)
            slot = visit.next
    cost, board, alight = best
    if board == NONE:
        return np.inf
    dropoff = request + problem.requests
    link(visits, dropoff, visits[alight].next)
    link(visits, alight, dropoff)
    link(visits, request, visits[board].next)
    link(visits, board, request)
    plan.changed[visits[board].route] = True
    refresh(problem, plan, visits[board].route)
    return cost


@inner
def _has_room_for(problem: Problem, vehicle: VehicleRow, visit: Visit, request: int) -> bool:
    return has_room(vehicle, visit.demand + problem.demand[request])


@inner
def _least_dropoff(
    problem: Problem, plan: Routes, vehicle: VehicleRow, request: int, slot: int
) -> Arc:
    """The least time and cost that the drop-off adds on any leg from `slot` that has time."""
    dropoff = request + problem.requests
    opens, closes = problem.earliest[dropoff] - EPSILON, problem.latest[dropoff] + EPSILON
    time, cost = np.inf, np.inf
    visit = plan.visits[slot]
    while visit.next != NONE and problem.earliest[visit.node] <= closes:
        after = plan.visits[visit.next]
        if opens <= after.latest:
            onward, onward_cost = arc_between(problem, plan.garage, vehicle, dropoff, after.node)
            if opens + onward <= after.latest:
                inward, inward_cost = stop_arc(problem, vehicle, visit.node, dropoff)
                time = min(time, inward + onward - visit.leg)
                cost = min(cost, inward_cost + onward_cost - visit.leg_cost)
        visit = after
    return time, cost


@pasted
def _try_pickup(
    problem: Problem,
    plan: Routes,
    request: int,
    board: int,
    least_dropoff: Arc,
    best: Place,
    blink: float,
    random: Generator,
) -> Place:
    """Improve on `best` with the pick-up after `board`, carrying the rider one stop at a time.

    Lateness, load, and the rider's own span and exposure only grow on the way, so the first stop
    that breaks one ends the search. The others aboard must be able to spare what each new stop
    adds, less what the other new stop may save. Only a shortcut can make the run shorter.
    """
    visits, garage, service = plan.visits, plan.garage, problem.service
    dropoff = request + problem.requests
    visit = visits[board]
    vehicle = garage.vehicles[visit.route]
    paid = visits[depot_slot(problem.requests, visit.route) + 1].time_cost
    approach, pickup_cost = arc_between(problem, garage, vehicle, visit.node, request)
    head = merge(head_of(visit), approach, service_at(problem, request))
    node, alight, span, exposure = request, board, 0.0, 0.0
    delay = approach + service[request]
    while head.finish <= problem.latest[dropoff] + EPSILON:
        after = visits[visit.next]
        inward, inward_cost = stop_arc(problem, vehicle, node, dropoff)
        onward, onward_cost = arc_between(problem, garage, vehicle, dropoff, after.node)
        arcs = pickup_cost + inward_cost + onward_cost - visit.leg_cost
        added = delay + inward + service[dropoff] + onward - visit.leg
        if (
            arcs + time_cost(vehicle, min(0.0, added)) < best[0]
            and added <= visit.ride_slack + EPSILON
            and span + service[node] + inward <= problem.max_span[request] + EPSILON
            and exposure + (service[node] + inward) * visit.risk_aboard
            <= problem.max_risk + EPSILON
        ):
            run = merge(merge(head, inward, service_at(problem, dropoff)), onward, tail_of(after))
            cost = arcs + cost_of_run(vehicle, duration(run)) - paid
            if (
                cost < best[0]
                and problem.allowed[visits[board].node, request]
                and problem.allowed[node, dropoff]
                and problem.allowed[dropoff, after.node]
                and random.random() >= blink
                and _riders_bear(problem, plan, request, board, alight)
            ):
                if vehicle.break_minutes:
                    cost = arcs + _cost_with_break(problem, plan, request, board, alight) - paid
                if cost < best[0]:
                    best = (cost, board, alight)
        if after.next == NONE or not _has_room_for(problem, vehicle, after, request):
            break
        leg = visit.leg
        if alight == board:
            leg, leg_cost = stop_arc(problem, vehicle, request, after.node)
            pickup_cost += leg_cost - visit.leg_cost
            delay += leg - visit.leg
            saving = max(0.0, -least_dropoff[0]) + EPSILON
            shorter = time_cost(vehicle, min(0.0, delay) - saving)
            if (
                pickup_cost + least_dropoff[1] + shorter >= best[0]
                or delay > visit.ride_slack + saving
                or head.finish + leg > after.latest + saving
                or not problem.allowed[request, after.node]
            ):
                break
            delay = min(0.0, delay)
        span += service[node] + leg
        exposure += (service[node] + leg) * visit.risk_aboard
        if span > problem.max_span[request] + EPSILON or exposure > problem.max_risk + EPSILON:
            break
        node, alight, visit = after.node, visit.next, after
        head = merge(head, leg, service_at(problem, node))
    return best


@pasted
def _riders_bear(problem: Problem, plan: Routes, request: int, board: int, alight: int) -> bool:
    """Judge the fragment that the request would join; under a cumulative cap, the whole route."""
    if not plan.riders_have_limits:
        return True
    count = _list_stops(problem, plan, request, board, alight, problem.max_cumulative < np.inf)
    return not first_breach(problem, plan.stops, count, plan.scratch)[1]


@pasted
def _cost_with_break(
    problem: Problem, plan: Routes, request: int, board: int, alight: int
) -> float:
    vehicle = plan.garage.vehicles[plan.visits[board].route]
    count = _list_stops(problem, plan, request, board, alight, plain_bool(True))
    return cost_of_run(vehicle, run_with_break(problem, plan, vehicle, count))


@inner
def _list_stops(
    problem: Problem, plan: Routes, request: int, board: int, alight: int, whole_route: bool
) -> int:
    """Write the fragment or route as it would be with the request to `stops`; return its length."""
    visits, stops = plan.visits, plan.stops
    slot = depot_slot(problem.requests, visits[board].route) if whole_route else board
    while visits[slot].aboard:
        slot = visits[slot].previous
    count, dropped = plain_int(0), False
    while True:
        if slot == board:
            stops[count] = request
            count += 1
        if slot == alight:
            stops[count] = request + problem.requests
            count += 1
            dropped = True
        finished = dropped and not whole_route and visits[slot].aboard == 0
        slot = visits[slot].next
        if finished or visits[slot].next == NONE:
            return count
        stops[count] = slot
        count += 1
