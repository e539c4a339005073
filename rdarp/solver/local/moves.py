"""The ways to disturb a plan around one stop, the centre."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.core.jit import inner, plain_int
from rdarp.solver.core.problem import Problem
from rdarp.solver.local.removal import add_to_pool, remove
from rdarp.solver.local.routes import (
    NONE,
    Routes,
    can_join,
    depot_slot,
    head_of,
    link,
)

_LONGEST_STRING = 6
_MOST_RECALLED = 5
# How many minutes of driving one minute between two stops' times may count for.
_MOST_TIME_WEIGHT = 1.5


class Nearby(NamedTuple):
    """The `routes` that pass nearest the centre, nearest first, and room to rank `stops`."""

    routes: Ints
    stops: Ints
    rank: Floats


@inner
def take_first(nearby: Nearby, count: int) -> int:
    """Strike out the lowest of the first `count` ranks and return its place, or else NONE."""
    first, lowest = NONE, np.inf
    for place in range(count):
        if nearby.rank[place] < lowest:
            first, lowest = place, nearby.rank[place]
    if first != NONE:
        nearby.rank[first] = np.inf
    return first


@inner
def _usual_time(problem: Problem, plan: Routes, stop: int) -> float:
    """The middle of the span in which a stop can now be served."""
    visit = plan.accepted[stop]
    if visit.route == NONE:
        return (problem.earliest[stop] + problem.latest[stop]) / 2
    return (visit.ready + visit.latest) / 2


@inner
def find_nearby_routes(
    problem: Problem, plan: Routes, nearby: Nearby, centre: int, random: Generator
) -> None:
    """List one idle vehicle and the routes nearest in place and time, with their nearest stops."""
    visits = plan.accepted
    time = _usual_time(problem, plan, centre)
    time_weight = _MOST_TIME_WEIGHT * random.random()
    idle = NONE
    for route in range(problem.vehicles):
        nearest, least = NONE, np.inf
        visit = visits[visits[depot_slot(problem.requests, route)].next]
        while visit.next != NONE:
            later = time_weight * ((visit.ready + visit.latest) / 2 - time)
            if later > least:
                break
            if -later < least:
                distance = abs(later) + problem.travel[centre, visit.node]
                if distance < least:
                    nearest, least = visit.node, distance
            visit = visits[visit.next]
        nearby.stops[route], nearby.rank[route] = nearest, least * (1.0 + random.random())
        if nearest == NONE:
            idle = route
    if idle != NONE:
        nearby.rank[idle] = -1.0
    for place in range(len(nearby.routes)):
        nearby.routes[place] = take_first(nearby, problem.vehicles)


@inner
def remove_strings(
    problem: Problem, plan: Routes, nearby: Nearby, strings: int, random: Generator
) -> None:
    """Pool the requests of a run of stops around the nearest stop of each of the nearest routes."""
    visits = plan.accepted
    for route in nearby.routes:
        if route == NONE or strings == 0:
            break
        slot = nearby.stops[route]
        if slot == NONE:
            continue
        strings -= 1
        length = 1 + int(random.random() * _LONGEST_STRING)
        for _ in range(int(random.random() * length)):
            if visits[visits[slot].previous].previous != NONE:
                slot = visits[slot].previous
        while length and visits[slot].next != NONE:
            if plan.visits[slot].route != NONE:
                remove(problem, plan, slot)
            slot, length = visits[slot].next, length - 1


@inner
def recall_unserved(problem: Problem, plan: Routes, nearby: Nearby, centre: int) -> None:
    """Pool the unserved requests that are nearest the centre."""
    time = _usual_time(problem, plan, centre)
    count = plain_int(0)
    for request in range(1, problem.requests + 1):
        if plan.accepted[request].route == NONE:
            stop = request if centre <= problem.requests else request + problem.requests
            wait = abs(_usual_time(problem, plan, stop) - time)
            nearby.stops[count] = request
            nearby.rank[count] = -1.0 if stop == centre else problem.travel[centre, stop] + wait
            count += 1
    for _ in range(min(count, _MOST_RECALLED)):
        add_to_pool(plan, nearby.stops[take_first(nearby, count)])


@inner
def exchange_tails(
    problem: Problem, plan: Routes, centre: int, bound: float, random: Generator
) -> None:
    """Swap the rest of the centre's route with that of another, where both vehicles are empty.

    The partner is drawn from those that add less than `bound`. Fragments stay whole, so beyond
    the windows and the duration only the cumulative cap can break.
    """
    visits, travel = plan.visits, problem.travel
    cut = plan.accepted[centre].previous
    while visits[cut].route == NONE:
        cut = plan.accepted[cut].previous
    while visits[cut].aboard:
        cut = visits[cut].previous
    own, own_tail = visits[cut], visits[visits[cut].next]
    partner, found, tried_empty = NONE, 0, False
    for route in range(problem.vehicles):
        slot = depot_slot(problem.requests, route)
        empty = visits[slot].next == slot + 1
        if route == own.route or (empty and tried_empty):
            continue
        tried_empty |= empty
        while visits[slot].next != NONE and visits[slot].ready <= own_tail.latest:
            other, tail = visits[slot], visits[visits[slot].next]
            if other.aboard == 0 and own.ready <= tail.latest:
                there, back = travel[own.node, tail.node], travel[other.node, own_tail.node]
                if (
                    there + back - own.leg - other.leg < bound
                    and own.node != other.node
                    and own_tail.node != tail.node
                    and can_join(head_of(own), there, tail, problem.max_duration)
                    and can_join(head_of(other), back, own_tail, problem.max_duration)
                    and _may_drive(problem, own.node, tail.node)
                    and _may_drive(problem, other.node, own_tail.node)
                ):
                    found += 1
                    if random.random() * found < 1.0:
                        partner = slot
            slot = other.next
    if partner == NONE:
        return
    other = visits[partner]
    own_end = depot_slot(problem.requests, own.route) + 1
    other_end = depot_slot(problem.requests, other.route) + 1
    own_next = own.next
    link(visits, cut, other.next)
    link(visits, partner, own_next)
    own_last = visits[own_end].previous
    link(visits, visits[other_end].previous, own_end)
    link(visits, own_last, other_end)
    for route in (own.route, other.route):
        plan.changed[route] = True
        plan.doubtful[route] = problem.max_cumulative < np.inf


@inner
def _may_drive(problem: Problem, origin: int, destination: int) -> bool:
    stays_home = origin == 0 and destination == 2 * problem.requests + 1
    return stays_home or problem.allowed[origin, destination]
