"""Taking requests off their routes, and mending the routes that this breaks."""

import numpy as np
from numpy.random import Generator

from rdarp.model.arrays import Ints
from rdarp.solver.core.jit import called, inner, pasted, plain_int
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.segment import duration
from rdarp.solver.core.vehicle import has_room
from rdarp.solver.local.riders import first_breach
from rdarp.solver.local.routes import (
    NONE,
    Routes,
    depot_slot,
    head_of,
    is_outside,
    is_unserved,
    link,
    refresh,
    run_with_break,
)
from rdarp.solver.local.vehicles import arc_between, cost_of_run


@inner
def add_to_pool(plan: Routes, request: int) -> None:
    """A request is pooled once a move, though it may be placed and taken off again."""
    for place in range(plan.pooled[0]):
        if plan.pool[place] == request:
            return
    plan.pool[plan.pooled[0]] = request
    plan.pooled[0] += 1


@inner
def pool_group(plan: Routes, mates: Ints, request: int) -> None:
    """Pool those of a request's group that are on no route."""
    mate = request
    while True:
        if plan.visits[mate].route == NONE:
            add_to_pool(plan, mate)
        mate = mates[mate]
        if mate == request:
            return


@inner
def stranded_mate(problem: Problem, plan: Routes, mates: Ints, request: int) -> int:
    """If a request is unserved, the next of its group that is not outside, if that one rides."""
    if not is_unserved(problem, plan, request):
        return NONE
    mate = mates[request]
    while is_outside(problem, plan, mate):
        mate = mates[mate]
    return NONE if plan.visits[mate].route == NONE else mate


@called
def remove(problem: Problem, plan: Routes, stop: int) -> None:
    """Move the request of `stop` to the pool.

    If each leg that closes a gap is allowed and no slower than the way round, the old schedule
    still holds, with its break. If not, the route becomes doubtful.
    """
    visits, garage = plan.visits, plan.garage
    request = stop if stop <= problem.requests else stop - problem.requests
    route = visits[request].route
    for node in (request, request + problem.requests):
        visit = visits[node]
        before, after = visits[visit.previous], visits[visit.next].node
        leg = arc_between(problem, garage, garage.vehicles[route], before.node, after)[0]
        way_round = before.leg + problem.service[node] + visit.leg
        if leg > way_round or not problem.allowed[before.node, after]:
            plan.doubtful[route] = True
        link(visits, visit.previous, visit.next)
        before.leg, visit.route = leg, NONE
    plan.changed[route] = True
    add_to_pool(plan, request)


@called
def mend(problem: Problem, plan: Routes, mates: Ints, final: bool, random: Generator) -> None:
    """Refresh the changed routes, and take requests off the doubtful ones until they hold.

    Where this is `final`, a pooled request that is unserved takes its mates off theirs.
    """
    while True:
        for route in range(problem.vehicles):
            while plan.changed[route]:
                refresh(problem, plan, route)
                culprit = _culprit(problem, plan, route, random) if plan.doubtful[route] else NONE
                if culprit == NONE:
                    break
                remove(problem, plan, culprit)
            plan.doubtful[route] = False
        place, settled = 0, True
        while final and place < plan.pooled[0]:
            request = plan.pool[place]
            mate = stranded_mate(problem, plan, mates, request)
            if mate != NONE:
                remove(problem, plan, mate)
                settled = False
            else:
                place += 1
        if settled:
            return


@pasted
def _culprit(problem: Problem, plan: Routes, route: int, random: Generator) -> int:
    """A random stop among those where the route first fails; NONE if it is feasible."""
    visits, stops, vehicle = plan.visits, plan.stops, plan.garage.vehicles[route]
    depot = depot_slot(problem.requests, route)
    end = visits[depot + 1]
    if end.previous == depot:
        return NONE
    visit, count, before_break = visits[depot], plain_int(0), 0
    first, last = 0, 0
    while visit.next != NONE and last == 0:
        after = visits[visit.next]
        if after.next != NONE:
            stops[count] = after.node
            count += 1
            before_break += after.ready <= vehicle.break_closes
        if (
            after.ready == np.inf
            or not has_room(vehicle, after.demand)
            or not problem.allowed[visit.node, after.node]
        ):
            first, last = max(0, count - 2), count
        visit = after
    if last == 0:
        if cost_of_run(vehicle, duration(head_of(end))) == np.inf:
            return stops[0 if random.random() < 0.5 else count - 1]
        first, last = first_breach(problem, stops, count, plan.scratch)
    if (
        last == 0
        and vehicle.break_minutes
        and cost_of_run(vehicle, run_with_break(problem, plan, vehicle, count)) == np.inf
    ):
        first, last = max(0, before_break - 3), min(count, before_break + 1)
    return stops[first + int(random.random() * (last - first))] if last else NONE
