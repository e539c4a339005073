"""The ways to disturb a plan around one stop, the centre."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.heuristic.removal import add_to_pool, remove
from rdarp.solver.heuristic.routes import (
    NONE,
    Plan,
    can_join,
    depot_slot,
    head_of,
    link,
    plain_int,
)
from rdarp.solver.jit import inner
from rdarp.solver.problem import Problem


class Nearby(NamedTuple):
    """Room for candidate stops and how far each is from the centre."""

    stops: Ints
    distance: Floats


@inner
def usual_time(problem: Problem, plan: Plan, stop: int) -> float:
    """The middle of the span in which a stop can now be served."""
    visit = plan.accepted[stop]
    if visit.route == NONE:
        return (problem.earliest[stop] + problem.latest[stop]) / 2
    return (visit.ready + visit.latest) / 2


@inner
def remove_strings(
    problem: Problem,
    plan: Plan,
    nearby: Nearby,
    centre: int,
    strings: int,
    longest: float,
    time_weight: float,
    random: Generator,
) -> None:
    """Pool the requests of one run of stops from each route of those nearest the centre."""
    visits = plan.accepted
    time = usual_time(problem, plan, centre)
    for route in range(problem.vehicles):
        nearest, least = NONE, np.inf
        visit = visits[visits[depot_slot(problem.requests, route)].next]
        while visit.next != NONE:
            distance = time_weight * abs((visit.ready + visit.latest) / 2 - time)
            if distance < least:
                distance += problem.travel[centre, visit.node]
                if distance < least:
                    nearest, least = visit.node, distance
            visit = visits[visit.next]
        nearby.stops[route], nearby.distance[route] = nearest, least * (1.0 + random.random())
    for _ in range(strings):
        slot = take_nearest(nearby, problem.vehicles)
        if slot == NONE:
            break
        length = 1 + int(random.random() * longest)
        for _ in range(int(random.random() * length)):
            if visits[visits[slot].previous].previous != NONE:
                slot = visits[slot].previous
        while length and visits[slot].next != NONE:
            if plan.visits[slot].route != NONE:
                remove(problem, plan, slot)
            slot, length = visits[slot].next, length - 1


@inner
def recall_unserved(problem: Problem, plan: Plan, nearby: Nearby, centre: int, most: int) -> None:
    """Pool the unserved requests that are nearest the centre."""
    time = usual_time(problem, plan, centre)
    count = plain_int(0)
    for request in range(1, problem.requests + 1):
        if plan.accepted[request].route == NONE:
            stop = request if centre <= problem.requests else request + problem.requests
            wait = abs(usual_time(problem, plan, stop) - time)
            nearby.stops[count] = request
            nearby.distance[count] = -1.0 if stop == centre else problem.travel[centre, stop] + wait
            count += 1
    for _ in range(min(count, most)):
        add_to_pool(plan, take_nearest(nearby, count))


@inner
def take_nearest(nearby: Nearby, count: int) -> int:
    best = 0
    for place in range(count):
        if nearby.distance[place] < nearby.distance[best]:
            best = place
    if nearby.distance[best] == np.inf:
        return NONE
    nearby.distance[best] = np.inf
    return nearby.stops[best]


@inner
def exchange_tails(
    problem: Problem, plan: Plan, centre: int, bound: float, random: Generator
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
