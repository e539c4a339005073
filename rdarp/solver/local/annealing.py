"""The kernels of the search: build a plan, then ruin and recreate it under simulated annealing."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.core.jit import inner, kernel, pasted, plain_bool
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.units import EPSILON
from rdarp.solver.local.insertion import insert
from rdarp.solver.local.moves import (
    Nearby,
    find_nearby_routes,
    recall_unserved,
    remove_related,
    remove_route,
    remove_strings,
    take_first,
)
from rdarp.solver.local.removal import add_to_pool, mend, pool_group, stranded_mate
from rdarp.solver.local.routes import (
    NONE,
    Routes,
    depot_slot,
    end_move,
    is_outside,
    is_unserved,
    total_cost,
)
from rdarp.solver.local.tails import exchange_tails, exchange_vehicles

# The shares of iterations that only exchange tails, and that do so between ruin and recreation.
_EXCHANGE_ONLY = 0.25
_EXCHANGE_TOO = 0.3
# The shares that also empty a vehicle that costs something, or change its type.
_EMPTYING = 0.02
_RETYPING = 0.05
# Of the ruins before an exchange, the share that cut the routes; of the others, that by likeness.
_CUTTING, _RELATED = 0.8, 0.25
# An exchange may spend up to this share of what the ruin has saved.
_SPENT_ON_TAILS = 0.4
_MOST_STRINGS = 3
# Where some are unserved: the shares of moves that centre on one, and that place them first.
_UNSERVED_CENTRES, _UNSERVED_FIRST = 0.6, 0.9
_FAR_AHEAD = 1e30
_PENALTIES_SINK_EVERY, _PENALTIES_SINK_BY = 100, 0.03
# The chance that an insertion overlooks a place.
_BLINK = 0.01


class Claims(NamedTuple):
    """By request: the next of its group, in a ring, and what it counts for if it is left out."""

    mates: Ints
    weights: Ints


class Cooling(NamedTuple):
    """The temperature falls geometrically from `hot` to `cold` over `length` iterations.

    Leaving a request out costs its penalty, which grows by `penalty_rise` in each iteration that it
    stays out, until it displaces requests that are easier to place. While all are served, penalties
    sink back to the least, so that a tight plan can cross to another by way of a short one.
    Where a request may go outside, that cost is its penalty.

    A vehicle may cost far more than any penalty. The search then `holds` the fleet: it neither
    hires a vehicle for the unserved nor gives one up by leaving requests out. If it also `sheds`,
    it does give one up whenever all are served.
    """

    hot: float
    cold: float
    length: int
    least_penalty: float
    penalty_rise: float
    holds: bool = False
    sheds: bool = False


class Best(NamedTuple):
    """The best plan so far: the `next` column of its visits, its unserved weight, its cost."""

    successors: Ints
    score: Floats


@kernel
def complete(
    problem: Problem,
    plan: Routes,
    mates: Ints,
    requests: Ints,
    routes: Ints,
    bounds: Floats,
    final: bool,
    random: Generator,
) -> None:
    """Mend a new plan, then insert in turn those groups of `requests` that are missing and fit.

    Each must cost less than its entry in `bounds`. A `final` plan first loses the groups that it
    serves in part.
    """
    n = problem.requests
    for request in range(1, n + 1 if final else 0):
        if plan.visits[request].route == NONE and mates[request] != request:
            add_to_pool(plan, request)
    mend(problem, plan, mates, final, random)
    keep = plain_bool(True)
    for turn in range(len(requests) + 1):
        end_move(n, plan, keep)
        if turn < len(requests):
            pool_group(plan, mates, requests[turn])
        keep = plain_bool(True)
        for request in plan.pool[: plan.pooled[0]]:
            if keep:
                insert(problem, plan, request, routes, bounds[request], 0.0, random)
                keep = not is_unserved(problem, plan, request)


@kernel
def anneal(
    problem: Problem,
    plan: Routes,
    claims: Claims,
    nearby: Nearby,
    cooling: Cooling,
    penalties: Floats,
    best: Best,
    first: int,
    count: int,
    random: Generator,
) -> int:
    """Run `count` iterations from number `first`; return how often a request changed vehicle.

    How a run is cut into calls changes nothing.
    """
    n, mates, transfers = problem.requests, claims.mates, 0
    left_off, unserved, weight, outside = _count_left_off(problem, plan, claims)
    for iteration in range(first, first + count):
        temperature = cooling.hot * (cooling.cold / cooling.hot) ** (iteration / cooling.length)
        limit = total_cost(n, problem.vehicles, plan.visits)
        allowance = -temperature * np.log(1.0 - random.random())
        limit += allowance
        if not unserved and iteration % _PENALTIES_SINK_EVERY == 0:
            for request in range(1, n + 1):
                least = cooling.least_penalty * claims.weights[request]
                if problem.outside_cost[request] == np.inf:
                    penalties[request] -= _PENALTIES_SINK_BY * (penalties[request] - least)
        centre = _choose_centre(problem, plan, penalties, cooling.penalty_rise, unserved, random)
        hires = not (cooling.holds and unserved > 0)
        shortcuts, dearest = _ruin(
            problem, plan, mates, nearby, centre, left_off, hires, allowance, random
        )
        allowance = limit - total_cost(n, problem.vehicles, plan.visits)
        keep = _recreate(problem, plan, nearby, penalties, allowance, dearest, shortcuts, random)
        if keep and _splits_group(problem, plan, mates):
            mend(problem, plan, mates, plain_bool(True), random)
            cost = total_cost(n, problem.vehicles, plan.visits)
            keep = cost + _added_penalties(plan, penalties) <= limit
        if keep and cooling.holds and (unserved or not cooling.sheds):
            keep = not _sheds_vehicle(problem, plan)
        if keep:
            transfers += _count_transfers(plan)
        end_move(n, plan, keep)
        if keep:
            left_off, unserved, weight, outside = _count_left_off(problem, plan, claims)
            cost = total_cost(n, problem.vehicles, plan.visits) + outside
            if (float(weight), cost + EPSILON) < (best.score[0], best.score[1]):
                best.score[0], best.score[1] = weight, cost
                for slot in range(len(plan.visits)):
                    best.successors[slot] = plan.visits[slot].next
    return transfers


@inner
def _count_transfers(plan: Routes) -> int:
    count = 0
    for request in plan.pool[: plan.pooled[0]]:
        old, new = plan.accepted[request].route, plan.visits[request].route
        count += old != new and min(old, new) != NONE
    return count


@inner
def _sheds_vehicle(problem: Problem, plan: Routes) -> bool:
    """Whether the move spends less on vehicles, and leaves a request unserved."""
    added, short = 0.0, False
    for route in range(problem.vehicles):
        if plan.changed[route]:
            depot = depot_slot(problem.requests, route)
            cost = plan.garage.vehicles[route].fixed_cost
            added += cost * (plan.accepted[depot].next == depot + 1)
            added -= cost * (plan.visits[depot].next == depot + 1)
    for request in range(1, problem.requests + 1 if added < -EPSILON else 0):
        short |= is_unserved(problem, plan, request)
    return short


@inner
def _count_left_off(problem: Problem, plan: Routes, claims: Claims) -> tuple[int, int, int, float]:
    """How many are on no route, how many of them unserved, their weight, and the others' cost."""
    count, unserved, weight, outside = 0, 0, 0, 0.0
    for request in range(1, problem.requests + 1):
        if is_outside(problem, plan, request):
            count, outside = count + 1, outside + problem.outside_cost[request]
        elif plan.visits[request].route == NONE:
            count, unserved, weight = count + 1, unserved + 1, weight + claims.weights[request]
    return count, unserved, weight, outside


@inner
def _splits_group(problem: Problem, plan: Routes, mates: Ints) -> bool:
    splits = False
    for request in plan.pool[: plan.pooled[0]]:
        splits |= stranded_mate(problem, plan, mates, request) != NONE
    return splits


@inner
def _added_penalties(plan: Routes, penalties: Floats) -> float:
    added = 0.0
    for request in plan.pool[: plan.pooled[0]]:
        if (plan.visits[request].route == NONE) != (plan.accepted[request].route == NONE):
            added += (
                penalties[request] if plan.visits[request].route == NONE else -penalties[request]
            )
    return added


@inner
def _choose_centre(
    problem: Problem, plan: Routes, penalties: Floats, rise: float, unserved: int, random: Generator
) -> int:
    """A random stop, often of an unserved request. The penalties of all of those rise."""
    requests = problem.requests
    centre = 1 + int(random.random() * requests)
    if unserved:
        turn = int(random.random() * unserved / _UNSERVED_CENTRES)
        for request in range(1, requests + 1):
            if is_unserved(problem, plan, request):
                penalties[request] += rise
                if turn == 0:
                    centre = request
                turn -= 1
    return centre if random.random() < 0.5 else centre + requests


@pasted
def _ruin(
    problem: Problem,
    plan: Routes,
    mates: Ints,
    nearby: Nearby,
    centre: int,
    left_off: int,
    hires: bool,
    allowance: float,
    random: Generator,
) -> tuple[bool, float]:
    """Remove requests, exchange tails, or both.

    Returns whether a stop that was a shortcut is gone, and the most that a new place may cost: less
    than a vehicle that was emptied, which would otherwise be filled again.
    """
    n, route, vehicles = problem.requests, plan.visits[centre].route, plan.garage.vehicles
    draw = random.random() if route != NONE else 1.0
    shortcuts, dearest = False, np.inf
    for second in range(2):
        if not second and draw >= _EXCHANGE_ONLY:
            find_nearby_routes(problem, plan, nearby, centre, hires, random)
            cuts = draw < _EXCHANGE_ONLY + _EXCHANGE_TOO and random.random() < _CUTTING
            if not cuts and random.random() < _RELATED:
                remove_related(problem, plan, nearby, centre, random)
            else:
                strings = 1 + cuts + int(random.random() ** 2 * (_MOST_STRINGS - cuts))
                remove_strings(problem, plan, nearby, strings, cuts, random)
            if left_off:
                recall_unserved(problem, plan, nearby, mates, centre)
            if 1.0 - _EMPTYING <= draw < 1.0 and vehicles[route].fixed_cost:
                remove_route(problem, plan, route)
                dearest = vehicles[route].fixed_cost
            for other in range(problem.vehicles):
                shortcuts |= plan.doubtful[other]
        elif second and draw < _EXCHANGE_ONLY + _EXCHANGE_TOO:
            saved = total_cost(n, problem.vehicles, plan.accepted)
            saved -= total_cost(n, problem.vehicles, plan.visits)
            bound = allowance + _SPENT_ON_TAILS * random.random() * saved
            exchange_tails(problem, plan, centre, bound, random)
        elif second and draw < _EXCHANGE_ONLY + _EXCHANGE_TOO + _RETYPING and vehicles[-1].type:
            exchange_vehicles(problem, plan, route, random)
        else:
            continue
        mend(problem, plan, mates, plain_bool(False), random)
    return shortcuts, dearest


@pasted
def _recreate(
    problem: Problem,
    plan: Routes,
    nearby: Nearby,
    penalties: Floats,
    allowance: float,
    dearest: float,
    shortcuts: bool,
    random: Generator,
) -> bool:
    """Place the pooled requests; true if that costs no more than `allowance`.

    An insertion seldom saves anything, so the move is given up once the allowance is spent, unless
    there are `shortcuts` to be won back.
    """
    order, unserved_first = random.random(), random.random() < _UNSERVED_FIRST
    # A request that is dearer inside than outside may still lead a route that others then join.
    thrifty = int(order * 1024) % 4 > 0
    for place in range(plan.pooled[0]):
        request = plan.pool[place]
        nearby.rank[place] = _rank(problem, penalties, request, order, random.random())
        if plan.accepted[request].route == NONE:
            allowance += penalties[request]
            if unserved_first and problem.outside_cost[request] == np.inf:
                nearby.rank[place] = -_FAR_AHEAD * penalties[request]
    for _ in range(plan.pooled[0]):
        request = plan.pool[take_first(nearby, plan.pooled[0])]
        bound = dearest if shortcuts else min(dearest, allowance)
        if thrifty:
            bound = min(bound, problem.outside_cost[request])
        cost = insert(problem, plan, request, nearby.routes, bound, _BLINK, random)
        allowance -= penalties[request] if cost == np.inf else cost
        if allowance < 0.0 and not shortcuts:
            return False
    return allowance >= 0.0


@inner
def _rank(problem: Problem, penalties: Floats, request: int, order: float, noise: float) -> float:
    """By the draw `order`: early, late, long, short or hard-to-place requests first, or any."""
    if order < 0.15:
        return problem.earliest[request]
    if order < 0.3:
        return -problem.latest[request]
    if order < 0.45:
        return -problem.stop_travel[request, request + problem.requests]
    if order < 0.55:
        return problem.stop_travel[request, request + problem.requests]
    if order < 0.8:
        return -penalties[request] * (1.0 + noise)
    return noise
