"""The kernels of the search: build a plan, then ruin and recreate it under simulated annealing."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.heuristic.insertion import insert
from rdarp.solver.heuristic.moves import (
    Nearby,
    exchange_tails,
    recall_unserved,
    remove_strings,
    take_nearest,
)
from rdarp.solver.heuristic.removal import mend
from rdarp.solver.heuristic.routes import NONE, Plan, end_move, plain_bool, plain_int, total_cost
from rdarp.solver.jit import inner, kernel
from rdarp.solver.problem import EPSILON, Problem

P = np.array([0.3, 0.15, 4.0, 8.0, 0.03, 1.0, 0.3, 0.0, 0.0, 0.0])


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
    p: Floats


class Best(NamedTuple):
    """The best plan so far: the `next` column of its visits, its unserved count and its cost."""

    successors: Ints
    score: Floats


@kernel
def complete(problem: Problem, plan: Plan, requests: Ints, random: Generator) -> None:
    """Mend a new plan, then insert in turn those of `requests` that are missing and fit."""
    mend(problem, plan, random)
    for request in requests:
        if plan.visits[request].route == NONE:
            insert(problem, plan, request, np.inf, 0.0, random)
    end_move(problem.requests, plan, plain_bool(True))


@kernel
def anneal(
    problem: Problem,
    plan: Plan,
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
        shortcuts = _ruin(problem, plan, nearby, centre, unserved, allowance, random, cooling.p)
        allowance += cost - total_cost(n, problem.vehicles, plan.visits)
        keep = _recreate(
            problem, plan, nearby, cooling.prices, allowance, shortcuts, random, cooling.p
        )
        end_move(n, plan, keep)
        if keep:
            unserved = _count_unserved(n, plan)
            cost = total_cost(n, problem.vehicles, plan.visits)
            if (float(unserved), cost + EPSILON) < (best.score[0], best.score[1]):
                best.score[0], best.score[1] = unserved, cost
                for slot in range(len(plan.visits)):
                    best.successors[slot] = plan.visits[slot].next


@inner
def _count_unserved(requests: int, plan: Plan) -> int:
    count = 0
    for request in range(1, requests + 1):
        count += plan.visits[request].route == NONE
    return count


@inner
def _choose_centre(
    requests: int, plan: Plan, cooling: Cooling, unserved: int, random: Generator
) -> int:
    """A random stop, often of an unserved request. The prices of all of those rise."""
    centre = 1 + int(random.random() * requests)
    if unserved:
        turn = int(random.random() * unserved / cooling.p[6])
        for request in range(1, requests + 1):
            if plan.visits[request].route == NONE:
                cooling.prices[request] += cooling.price_rise
                if turn == 0:
                    centre = request
                turn -= 1
    return centre if random.random() < 0.5 else centre + requests


@inner
def _ruin(
    problem: Problem,
    plan: Plan,
    nearby: Nearby,
    centre: int,
    unserved: int,
    allowance: float,
    random: Generator,
    p: Floats,
) -> bool:
    """Remove strings, exchange tails, or both. True if a stop that was a shortcut is gone."""
    served = plan.visits[centre].route != NONE
    draw = random.random() if served else 1.0
    shortcuts = False
    for step in range(2):
        if step == 0 and draw >= p[0]:
            strings = 1 + int(random.random() * p[2])
            remove_strings(
                problem, plan, nearby, centre, strings, p[3], p[5] * random.random(), random
            )
            if unserved:
                recall_unserved(problem, plan, nearby, centre, plain_int(5))
            for route in range(problem.vehicles):
                shortcuts |= plan.doubtful[route]
        elif step == 1 and draw < p[0] + p[1]:
            exchange_tails(
                problem,
                plan,
                centre,
                allowance * (1.0 if draw < p[0] else 1.0 + p[7]) + (0.0 if draw < p[0] else p[8]),
                random,
            )
        else:
            continue
        mend(problem, plan, random)
    return shortcuts


@inner
def _recreate(
    problem: Problem,
    plan: Plan,
    nearby: Nearby,
    prices: Floats,
    allowance: float,
    shortcuts: bool,
    random: Generator,
    p: Floats,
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
        rank = random.random()
        if order < 0.15:
            rank = problem.earliest[request]
        elif order < 0.3:
            rank = -problem.latest[request]
        elif order < 0.45:
            rank = -problem.travel[request, request + problem.requests]
        elif order < 0.6:
            rank = -prices[request] * (1.0 + rank)
        nearby.stops[place], nearby.distance[place] = request, rank
    for _ in range(plan.pooled[0]):
        request = take_nearest(nearby, plan.pooled[0])
        bound = np.inf if shortcuts else allowance
        cost = insert(problem, plan, request, bound, p[4], random)
        allowance -= prices[request] if cost == np.inf else cost
        if allowance < 0.0 and not shortcuts:
            return False
    return allowance >= 0.0
