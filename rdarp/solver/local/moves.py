"""The ways to disturb a plan around one stop, the centre."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.core.jit import inner, plain_int
from rdarp.solver.core.problem import Problem
from rdarp.solver.local.removal import pool_group, remove
from rdarp.solver.local.routes import NONE, Routes, depot_slot

_LONGEST_STRING, _LONGEST_SHORT_STRING = 6, 4
# The share of strings that come with a second one, at the other end of a ride.
_BOTH_ENDS = 0.7
_MOST_RELATED = 7
_MOST_RECALLED = 5
# How many minutes of driving one minute between two stops' times may count for.
_MOST_TIME_WEIGHT = 1.0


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
    problem: Problem, plan: Routes, nearby: Nearby, centre: int, hires: bool, random: Generator
) -> None:
    """List the routes nearest in place and time, and an idle vehicle of each type.

    Unless it `hires`, idle vehicles that have a cost of use are left out.
    """
    visits = plan.accepted
    time = _usual_time(problem, plan, centre)
    time_weight = _MOST_TIME_WEIGHT * random.random()
    idle_kind = NONE
    for route in range(problem.vehicles):
        nearest, least = NONE, np.inf
        visit = visits[visits[depot_slot(problem.requests, route)].next]
        while visit.next != NONE:
            later = time_weight * ((visit.ready + visit.latest) / 2 - time)
            if later > least:
                break
            if -later < least:
                distance = abs(later) + problem.stop_travel[centre, visit.node]
                if distance < least:
                    nearest, least = visit.node, distance
            visit = visits[visit.next]
        nearby.stops[route], nearby.rank[route] = nearest, least * (1.0 + random.random())
        vehicle = plan.garage.vehicles[route]
        if nearest == NONE and vehicle.type != idle_kind and (hires or not vehicle.fixed_cost):
            nearby.rank[route], idle_kind = -1.0, vehicle.type
    for place in range(len(nearby.routes)):
        nearby.routes[place] = take_first(nearby, problem.vehicles)


@inner
def remove_strings(
    problem: Problem, plan: Routes, nearby: Nearby, strings: int, cuts: bool, random: Generator
) -> None:
    """Pool the requests of a run of stops around the nearest stop of each of the nearest routes.

    Often a second run is taken around that rider's other stop, as a newcomer needs time for both.
    With `cuts`, all who ride past go too, so that the routes can exchange tails there.
    """
    n, visits = problem.requests, plan.accepted
    for route in nearby.routes:
        if route == NONE or strings == 0:
            break
        stop = nearby.stops[route]
        if stop == NONE:
            continue
        strings -= 1
        ends = 2 if not cuts and random.random() < _BOTH_ENDS else 1
        longest = _LONGEST_STRING if ends == 1 and not cuts else _LONGEST_SHORT_STRING
        for end in range(ends):
            slot = (stop + n if stop <= n else stop - n) if end else stop
            length = 1 + int(random.random() * longest)
            for _ in range(int(random.random() * length)):
                if visits[visits[slot].previous].previous != NONE:
                    slot = visits[slot].previous
            while length and visits[slot].next != NONE:
                if plan.visits[slot].route != NONE:
                    remove(problem, plan, slot)
                slot, length = visits[slot].next, length - 1
        slot = stop
        while cuts and visits[slot].aboard:
            rides_past = slot <= n and visits[slot + n].elapsed > visits[stop].elapsed
            if rides_past and plan.visits[slot].route != NONE:
                remove(problem, plan, slot)
            slot = visits[slot].previous


@inner
def remove_related(
    problem: Problem, plan: Routes, nearby: Nearby, centre: int, random: Generator
) -> None:
    """Pool the requests that are most like the centre's at both ends, after Shaw (1998)."""
    n, time_weight = problem.requests, _MOST_TIME_WEIGHT * random.random()
    own = centre if centre <= n else centre - n
    boards, alights = _usual_time(problem, plan, own), _usual_time(problem, plan, own + n)
    for request in range(1, n + 1):
        wait = abs(_usual_time(problem, plan, request) - boards)
        wait += abs(_usual_time(problem, plan, request + n) - alights)
        drive = problem.stop_travel[own, request] + problem.stop_travel[own + n, request + n]
        nearby.rank[request - 1] = (drive + time_weight * wait) * (1.0 + random.random())
    for _ in range(min(n, 2 + int(random.random() * (_MOST_RELATED - 1)))):
        request = 1 + take_first(nearby, plain_int(n))
        if plan.visits[request].route != NONE:
            remove(problem, plan, request)


@inner
def remove_route(problem: Problem, plan: Routes, route: int) -> None:
    depot = depot_slot(problem.requests, route)
    while plan.visits[depot].next != depot + 1:
        remove(problem, plan, plan.visits[depot].next)


@inner
def recall_unserved(
    problem: Problem, plan: Routes, nearby: Nearby, mates: Ints, centre: int
) -> None:
    """Pool the unserved requests that are nearest the centre, with their mates."""
    time = _usual_time(problem, plan, centre)
    count = plain_int(0)
    for request in range(1, problem.requests + 1):
        if plan.accepted[request].route == NONE:
            stop = request if centre <= problem.requests else request + problem.requests
            wait = abs(_usual_time(problem, plan, stop) - time)
            nearby.stops[count] = request
            nearby.rank[count] = (
                -1.0 if stop == centre else problem.stop_travel[centre, stop] + wait
            )
            count += 1
    for _ in range(min(count, _MOST_RECALLED)):
        pool_group(plan, mates, nearby.stops[take_first(nearby, count)])
