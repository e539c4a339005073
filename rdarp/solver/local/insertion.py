"""The cheapest feasible place for a request.

No filter here loses a feasible place, even where a further stop shortens a trip.
"""

import numpy as np
from numpy.random import Generator

from rdarp.model.arrays import Ints
from rdarp.solver.core.jit import inner, plain_int
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.units import EPSILON
from rdarp.solver.local.riders import first_breach
from rdarp.solver.local.routes import (
    NONE,
    Routes,
    Visits,
    can_join,
    depot_slot,
    extend,
    head_of,
    link,
    pasted,
    refresh,
)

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
    room = problem.capacity - problem.load[request]
    for route in routes:
        if route == NONE:
            break
        slot = depot_slot(problem.requests, route)
        least_dropoff = np.nan
        while visits[slot].next != NONE and visits[slot].ready <= closes:
            visit = visits[slot]
            if opens <= problem.latest[visits[visit.next].node] + EPSILON and visit.aboard <= room:
                if np.isnan(least_dropoff):
                    least_dropoff = _least_dropoff_cost(problem, visits, request, visit.next)
                best = _try_pickup(problem, plan, request, slot, least_dropoff, best, blink, random)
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
    refresh(problem, visits, visits[board].route)
    return cost


@inner
def _least_dropoff_cost(problem: Problem, visits: Visits, request: int, slot: int) -> float:
    """The least that the drop-off adds on any leg from `slot` on that its window allows."""
    dropoff = request + problem.requests
    opens, closes = problem.earliest[dropoff] - EPSILON, problem.latest[dropoff] + EPSILON
    least = np.inf
    visit = visits[slot]
    while visit.next != NONE and problem.earliest[visit.node] <= closes:
        after = visits[visit.next]
        if opens <= after.latest:
            onward = problem.travel[dropoff, after.node]
            if opens + onward <= after.latest:
                least = min(least, problem.travel[visit.node, dropoff] + onward - visit.leg)
        visit = after
    return least


@pasted
def _try_pickup(
    problem: Problem,
    plan: Routes,
    request: int,
    board: int,
    least_dropoff: float,
    best: Place,
    blink: float,
    random: Generator,
) -> Place:
    """Improve on `best` with the pick-up after `board`, carrying the rider one stop at a time.

    Lateness, load, and the rider's own span and exposure only grow on the way, so the first stop
    that breaks one ends the search. The others aboard must be able to spare what each new stop
    adds, less what the other new stop may save.
    """
    visits, travel, service = plan.visits, problem.travel, problem.service
    dropoff = request + problem.requests
    visit = visits[board]
    pickup_cost = travel[visit.node, request]
    head = extend(problem, head_of(visit), pickup_cost, request)
    node, alight, span, exposure = request, board, 0.0, 0.0
    delay = pickup_cost + service[request]
    while head[0] <= problem.latest[dropoff] + EPSILON:
        after = visits[visit.next]
        inward, onward = travel[node, dropoff], travel[dropoff, after.node]
        dropoff_cost = inward + onward - visit.leg
        if (
            pickup_cost + dropoff_cost < best[0]
            and delay + dropoff_cost + service[dropoff] <= visit.ride_slack + EPSILON
            and span + service[node] + inward <= problem.max_span[request] + EPSILON
            and exposure + (service[node] + inward) * visit.risk_aboard
            <= problem.max_risk + EPSILON
            and can_join(
                extend(problem, head, inward, dropoff), onward, after, problem.max_duration
            )
            and problem.allowed[visits[board].node, request]
            and problem.allowed[node, dropoff]
            and problem.allowed[dropoff, after.node]
            and random.random() >= blink
            and _riders_bear(problem, plan, request, board, alight)
        ):
            best = (pickup_cost + dropoff_cost, board, alight)
        if after.next == NONE or after.aboard + problem.load[request] > problem.capacity:
            break
        leg = visit.leg
        if alight == board:
            leg = travel[request, after.node]
            pickup_cost += leg - visit.leg
            delay = pickup_cost + service[request]
            saving = max(0.0, -least_dropoff) + EPSILON
            if (
                pickup_cost + least_dropoff >= best[0]
                or delay > visit.ride_slack + saving
                or head[0] + leg > after.latest + saving
                or not problem.allowed[request, after.node]
            ):
                break
            delay = min(0.0, delay)
        span += service[node] + leg
        exposure += (service[node] + leg) * visit.risk_aboard
        if span > problem.max_span[request] + EPSILON or exposure > problem.max_risk + EPSILON:
            break
        node, alight, visit = after.node, visit.next, after
        head = extend(problem, head, leg, node)
    return best


@pasted
def _riders_bear(problem: Problem, plan: Routes, request: int, board: int, alight: int) -> bool:
    """Judge the fragment that the request would join; under a cumulative cap, the whole route."""
    visits, stops = plan.visits, plan.stops
    whole_route = problem.max_cumulative < np.inf
    slot = board
    while visits[slot].previous != NONE and (whole_route or visits[slot].aboard):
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
            break
        stops[count] = slot
        count += 1
    return first_breach(problem, stops, count, plan.scratch)[1] == 0
