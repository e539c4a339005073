"""Taking requests off their routes, and mending the routes that this breaks."""

import numpy as np
from numpy.random import Generator

from rdarp.solver.core.jit import inner, plain_int
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.units import EPSILON
from rdarp.solver.local.riders import first_breach
from rdarp.solver.local.routes import (
    NONE,
    Routes,
    depot_slot,
    link,
    pasted,
    refresh,
)


@inner
def add_to_pool(plan: Routes, request: int) -> None:
    plan.pool[plan.pooled[0]] = request
    plan.pooled[0] += 1


@inner
def remove(problem: Problem, plan: Routes, stop: int) -> None:
    """Move the request of `stop` to the pool.

    If each leg that closes a gap is allowed and no slower than the way round, the old schedule
    still holds. If not, the route becomes doubtful.
    """
    visits, travel = plan.visits, problem.travel
    request = stop if stop <= problem.requests else stop - problem.requests
    route = visits[request].route
    for node in (request, request + problem.requests):
        visit = visits[node]
        before, after = visits[visit.previous].node, visits[visit.next].node
        way_round = travel[before, node] + problem.service[node] + travel[node, after]
        if travel[before, after] > way_round or not problem.allowed[before, after]:
            plan.doubtful[route] = True
        link(visits, visit.previous, visit.next)
        visit.route = NONE
    plan.changed[route] = True
    add_to_pool(plan, request)


@inner
def mend(problem: Problem, plan: Routes, random: Generator) -> None:
    """Refresh the changed routes, and take requests off the doubtful ones until they hold."""
    for route in range(problem.vehicles):
        while plan.changed[route]:
            refresh(problem, plan.visits, route)
            culprit = _culprit(problem, plan, route, random) if plan.doubtful[route] else NONE
            if culprit == NONE:
                break
            remove(problem, plan, culprit)
        plan.doubtful[route] = False


@pasted
def _culprit(problem: Problem, plan: Routes, route: int, random: Generator) -> int:
    """A random stop among those where the route first fails; NONE if it is feasible."""
    visits, stops = plan.visits, plan.stops
    depot = depot_slot(problem.requests, route)
    end = visits[depot + 1]
    if end.previous == depot:
        return NONE
    visit, count = visits[depot], plain_int(0)
    first, last = 0, 0
    while visit.next != NONE and last == 0:
        after = visits[visit.next]
        if after.next != NONE:
            stops[count] = after.node
            count += 1
        if (
            after.ready == np.inf
            or after.aboard > problem.capacity
            or not problem.allowed[visit.node, after.node]
        ):
            first, last = max(0, count - 2), count
        visit = after
    if last == 0:
        finish = end.ready - problem.service[end.node]
        if max(visits[depot].remaining, finish - end.leave_by) > problem.max_duration + EPSILON:
            last = count
        else:
            first, last = first_breach(problem, stops, count, plan.scratch)
    return stops[first + int(random.random() * (last - first))] if last else NONE
