"""The cheapest feasible place for a request.

No filter here loses a feasible place, even where a further stop shortens a trip. A break only takes
time, so the filters leave it out, and it is tried last.
"""

import numpy as np
from numpy.random import Generator

from rdarp.model.arrays import Ints
from rdarp.solver.core.cost import time_cost
from rdarp.solver.core.duration import service_at
from rdarp.solver.core.jit import called, inner, pasted, plain_bool, plain_int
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
from rdarp.solver.local.vehicles import VehicleRow, arc_between, cost_of_run, stop_arc

# The added cost, and the slots that the pick-up and the drop-off follow. If these are the same,
# the drop-off comes straight after the pick-up.
Place = tuple[float, int, int]


@called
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

    Only `routes` and the route that it has just left are searched, and each place is overlooked
    with probability `blink`.
    """
    visits = plan.visits
    best = (bound, plain_int(NONE), plain_int(NONE))
    # The request's last route is likely to give a low cost, which rules out most other places.
    home = plan.accepted[request].route
    for turn in range(-1, len(routes)):
        route = home if turn < 0 else routes[turn]
        if route == NONE or (turn >= 0 and route == home):
            continue
        count = _list_pickups(problem, plan, request, route, best[0])
        for _ in range(count):
            first = 0
            for place in range(count):
                if plan.floors[place] < plan.floors[first]:
                    first = place
            if plan.floors[first] >= best[0]:
                break
            plan.floors[first] = np.inf
            best = _try_pickup(problem, plan, request, plan.boards[first], best, blink, random)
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


@pasted
def _list_pickups(problem: Problem, plan: Routes, request: int, route: int, bound: float) -> int:
    """List the slots that the pick-up may follow, each with a floor under its cost below `bound`.

    One pass from the end of the route judges each new stop as if it were the only one, and keeps
    the cheapest drop-off that the rider can reach. The other stop only makes things worse, unless
    it is a shortcut: what a drop-off may save is allowed for, and such a pick-up is always listed.
    """
    visits, garage, vehicle = plan.visits, plan.garage, plan.garage.vehicles[route]
    dropoff = request + problem.requests
    opens, closes = problem.earliest[request], problem.latest[request] + EPSILON
    due, overdue = problem.earliest[dropoff], problem.latest[dropoff] + EPSILON
    boarding, alighting = problem.service[request], problem.service[dropoff]
    direct, direct_cost = stop_arc(problem, vehicle, request, dropoff)
    count, cheapest, saving = 0, np.inf, EPSILON
    after = visits[depot_slot(problem.requests, route) + 1]
    while after.previous != NONE and visits[after.previous].ready > overdue:
        after = visits[after.previous]
    while after.previous != NONE and opens <= after.latest + saving:
        slot = after.previous
        visit = visits[slot]
        if not _has_room_for(problem, vehicle, visit, request):
            cheapest, after = np.inf, visit
            continue
        onward, onward_cost = arc_between(problem, garage, vehicle, dropoff, after.node)
        leave_by = min(overdue, after.latest + EPSILON - onward - alighting)
        if visit.ready <= closes:
            approach, cost = arc_between(problem, garage, vehicle, visit.node, request)
            leg, leg_cost = arc_between(problem, garage, vehicle, request, after.node)
            start, delay = max(opens, visit.ready + approach), approach + boarding - visit.leg
            added = delay + direct + alighting + onward
            together = direct_cost + onward_cost + time_cost(vehicle, min(0.0, added))
            fits = max(due, start + boarding + direct) <= leave_by
            together = together if fits & (added <= visit.ride_slack + EPSILON) else np.inf
            fits = start + boarding + leg <= after.latest + saving
            fits &= delay + leg <= visit.ride_slack + saving
            apart = leg_cost + cheapest if fits else np.inf
            floor = cost - visit.leg_cost + min(together, apart)
            floor = -np.inf if delay + leg < -EPSILON else floor
            plan.boards[count], plan.floors[count] = slot, floor
            count += (floor < bound) & (start <= closes)
        if due <= leave_by and visit.previous != NONE:
            inward, cost = stop_arc(problem, vehicle, visit.node, dropoff)
            delay = inward + alighting + onward - visit.leg
            cost += onward_cost - visit.leg_cost + time_cost(vehicle, min(0.0, delay))
            fits = (visit.ready + inward <= leave_by) & (delay <= visit.ride_slack + EPSILON)
            cheapest = min(cheapest, cost if fits else np.inf)
            saving = max(saving, EPSILON - delay)
        after = visit
    return count


@pasted
def _try_pickup(
    problem: Problem,
    plan: Routes,
    request: int,
    board: int,
    best: Place,
    blink: float,
    random: Generator,
) -> Place:
    """Improve on `best` with the pick-up after `board`, carrying the rider one stop at a time.

    Lateness, load, and the rider's own span and exposure only grow on the way, so the first stop
    that breaks one ends the search. The others aboard must be able to spare what the drop-off adds,
    less what the pick-up may save. Only a shortcut can make the run shorter.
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
            if not problem.allowed[request, after.node]:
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
    r = not first_breach(problem, plan.stops, count, plan.scratch)[1]
    return r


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
