"""The kernels of the search: build a plan, then ruin and recreate it under simulated annealing."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.core.jit import inner, kernel
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.units import EPSILON
from rdarp.solver.local.insertion import insert
from rdarp.solver.local.moves import (
    Nearby,
    exchange_tails,
    find_nearby_routes,
    recall_unserved,
    remove_strings,
    take_first,
)
from rdarp.solver.local.removal import mend
from rdarp.solver.local.routes import NONE, Routes, end_move, pasted, plain_bool, total_cost

# The shares of iterations that only exchange tails, and that do so between ruin and recreation.
_EXCHANGE_ONLY = 0.3
_EXCHANGE_TOO = 0.15
_MOST_STRINGS = 4
_UNSERVED_CENTRES = 0.3
# The chance that an insertion overlooks a place.
_BLINK = 0.02


class Cooling(NamedTuple):
    """The temperature falls geometrically from `hot` to `cold` over `length` iterations.

    Leaving a request out costs its price, which grows by `price_rise` in each iteration that it
    stays out, until it displaces requests that are easier to place.
    """

    hot: float
    cold: float
    length: int
    price_rise: float
    prices: Floats


class Best(NamedTuple):
    """The best plan so far: the `next` column of its visits, its unserved count and its cost."""

    successors: Ints
    score: Floats


@kernel
def complete(
    problem: Problem, plan: Routes, requests: Ints, routes: Ints, random: Generator
) -> None:
    """Mend a new plan, then insert in turn those of `requests` that are missing and fit."""
    mend(problem, plan, random)
    for request in requests:
        if plan.visits[request].route == NONE:
            insert(problem, plan, request, routes, np.inf, 0.0, random)
    end_move(problem.requests, plan, plain_bool(True))


@kernel
def anneal(
    problem: Problem,
    plan: Routes,
    nearby: Nearby,
    cooling: Cooling,
    best: Best,
    first: int,
    count: int,
    random: Generator,
) -> None:
    """Run `count` iterations from number `first`. How a run is cut into calls changes nothing."""
    n = problem.requests
    unserved = _count_unserved(n, plan)
    for iteration in range(first, first + count):
        temperature = cooling.hot * (cooling.cold / cooling.hot) ** (iteration / cooling.length)
        cost = total_cost(n, problem.vehicles, plan.visits)
        allowance = -temperature * np.log(1.0 - random.random())
        centre = _choose_centre(n, plan, cooling, unserved, random)
        shortcuts = _ruin(problem, plan, nearby, centre, unserved, allowance, random)
        allowance += cost - total_cost(n, problem.vehicles, plan.visits)
        keep = _recreate(problem, plan, nearby, cooling.prices, allowance, shortcuts, random)
        end_move(n, plan, keep)
        if keep:
            unserved = _count_unserved(n, plan)
            cost = total_cost(n, problem.vehicles, plan.visits)
            if (float(unserved), cost + EPSILON) < (best.score[0], best.score[1]):
                best.score[0], best.score[1] = unserved, cost
                for slot in range(len(plan.visits)):
                    best.successors[slot] = plan.visits[slot].next


@inner
def _count_unserved(requests: int, plan: Routes) -> int:
    count = 0
    for request in range(1, requests + 1):
        count += plan.visits[request].route == NONE
    return count


@inner
def _choose_centre(
    requests: int, plan: Routes, cooling: Cooling, unserved: int, random: Generator
) -> int:
    """A random stop, often of an unserved request. The prices of all of those rise."""
    centre = 1 + int(random.random() * requests)
    if unserved:
        turn = int(random.random() * unserved / _UNSERVED_CENTRES)
        for request in range(1, requests + 1):
            if plan.visits[request].route == NONE:
                cooling.prices[request] += cooling.price_rise
                if turn == 0:
                    centre = request
                turn -= 1
    return centre if random.random() < 0.5 else centre + requests


@pasted
def _ruin(
    problem: Problem,
    plan: Routes,
    nearby: Nearby,
    centre: int,
    unserved: int,
    allowance: float,
    random: Generator,
) -> bool:
    """Remove strings, exchange tails, or both. True if a stop that was a shortcut is gone."""
    draw = random.random() if plan.visits[centre].route != NONE else 1.0
    shortcuts = False
    if draw >= _EXCHANGE_ONLY:
        find_nearby_routes(problem, plan, nearby, centre, random)
        strings = 1 + int(random.random() * _MOST_STRINGS)
        remove_strings(problem, plan, nearby, strings, random)
        if unserved:
            recall_unserved(problem, plan, nearby, centre)
        for route in range(problem.vehicles):
            shortcuts |= plan.doubtful[route]
        mend(problem, plan, random)
    if draw < _EXCHANGE_ONLY + _EXCHANGE_TOO:
        exchange_tails(problem, plan, centre, allowance, random)
        mend(problem, plan, random)
    return shortcuts


@pasted
def _recreate(
    problem: Problem,
    plan: Routes,
    nearby: Nearby,
    prices: Floats,
    allowance: float,
    shortcuts: bool,
    random: Generator,
) -> bool:
    """Place the pooled requests; true if that costs no more than `allowance`.

    An insertion seldom saves anything, so the move is given up once the allowance is spent, unless
    there are `shortcuts` to be won back.
    """
    order = random.random()
    for place in range(plan.pooled[0]):
        request = plan.pool[place]
        if plan.accepted[request].route == NONE:
            allowance += prices[request]
        nearby.rank[place] = _rank(problem, prices, request, order, random.random())
    for _ in range(plan.pooled[0]):
        request = plan.pool[take_first(nearby, plan.pooled[0])]
        bound = np.inf if shortcuts else allowance
        cost = insert(problem, plan, request, nearby.routes, bound, _BLINK, random)
        allowance -= prices[request] if cost == np.inf else cost
        if allowance < 0.0 and not shortcuts:
            return False
    return allowance >= 0.0


@inner
def _rank(problem: Problem, prices: Floats, request: int, order: float, noise: float) -> float:
    """By the draw `order`: early, late, long, short or hard-to-place requests first, or any."""
    if order < 0.15:
        return problem.earliest[request]
    if order < 0.3:
        return -problem.latest[request]
    if order < 0.45:
        return -problem.travel[request, request + problem.requests]
    if order < 0.55:
        return problem.travel[request, request + problem.requests]
    if order < 0.7:
        return -prices[request] * (1.0 + noise)
    return noise
