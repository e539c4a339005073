"""Moves that hand whole fragments from one vehicle to another."""

import numpy as np
from numpy.random import Generator

from rdarp.solver.core.duration import service_at
from rdarp.solver.core.jit import inner, plain_bool, plain_int
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.segment import duration, merge
from rdarp.solver.core.vehicle import has_room, homecoming
from rdarp.solver.local.routes import NONE, Routes, Visit, depot_slot, head_of, link, tail_of
from rdarp.solver.local.vehicles import arc_between, cost_of_run


@inner
def exchange_tails(
    problem: Problem, plan: Routes, centre: int, bound: float, random: Generator
) -> None:
    """Swap the rest of the centre's route with that of another, where both vehicles are empty.

    The partner is drawn from those that add less than `bound`.
    """
    visits, vehicles = plan.visits, plan.garage.vehicles
    cut = plan.accepted[centre].previous
    while visits[cut].route == NONE:
        cut = plan.accepted[cut].previous
    while visits[cut].aboard:
        cut = visits[cut].previous
    own, own_tail = visits[cut], visits[visits[cut].next]
    own_end = visits[depot_slot(problem.requests, own.route) + 1]
    partner, found, idle_kind = plain_int(NONE), 0, NONE
    for route in range(problem.vehicles):
        slot, kind = depot_slot(problem.requests, route), vehicles[route].type
        if visits[slot].next == slot + 1:
            if kind == idle_kind:
                continue
            idle_kind = kind
        if route == own.route:
            continue
        paid = visits[slot + 1].time_cost + own_end.time_cost
        unlike = kind != vehicles[own.route].type
        too_late = problem.latest[own_tail.node] if unlike else own_tail.latest
        while visits[slot].next != NONE and visits[slot].ready <= too_late:
            other, tail = visits[slot], visits[visits[slot].next]
            if (
                other.aboard == 0
                and own.ready <= problem.latest[tail.node]
                and (unlike or own.node != other.node)
                and own_tail.node != tail.node
            ):
                added = -own.leg_cost - other.leg_cost - paid
                for head, rest in ((own, tail), (other, own_tail)):
                    if added < np.inf:
                        added += _joining_cost(problem, plan, head, rest)
                if added < bound:
                    found += 1
                    if random.random() * found < 1.0:
                        partner = slot
            slot = other.next
    if partner != NONE:
        _swap_after(problem, plan, cut, partner)


@inner
def exchange_vehicles(problem: Problem, plan: Routes, route: int, random: Generator) -> None:
    """Swap a route with that of a vehicle of another type, though some riders may have to go."""
    other = int(random.random() * problem.vehicles)
    if plan.garage.vehicles[other].type != plan.garage.vehicles[route].type:
        n = problem.requests
        _swap_after(problem, plan, depot_slot(n, route), depot_slot(n, other))


@inner
def _joining_cost(problem: Problem, plan: Routes, last: Visit, tail: Visit) -> float:
    """The leg from `last` to `tail`, the run's time, and any change in the tail's cost.

    The sums of a tail hold for its own type, so a vehicle of another drives it stop by stop.
    """
    garage, visits = plan.garage, plan.visits
    vehicle, head = garage.vehicles[last.route], head_of(last)
    leg, cost = arc_between(problem, garage, vehicle, last.node, tail.node)
    if last.node == 0 and tail.next == NONE:
        return 0.0
    if not problem.allowed[last.node, tail.node]:
        return np.inf
    rest = tail_of(tail)
    if garage.vehicles[tail.route].type != vehicle.type:
        rest = homecoming(vehicle, plain_bool(False))
        while tail.next != NONE:
            head, after = merge(head, leg, service_at(problem, tail.node)), visits[tail.next]
            if head.finish == np.inf or not has_room(vehicle, tail.demand):
                return np.inf
            leg, leg_cost = arc_between(problem, garage, vehicle, tail.node, after.node)
            cost, tail = cost + leg_cost - tail.leg_cost, after
    return cost + cost_of_run(vehicle, duration(merge(head, leg, rest)))


@inner
def _swap_after(problem: Problem, plan: Routes, cut: int, partner: int) -> None:
    """Fragments stay whole, so on like vehicles only a break or a cumulative cap is in doubt."""
    visits, vehicles = plan.visits, plan.garage.vehicles
    own, other = visits[cut], visits[partner]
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
        plan.doubtful[route] = (
            vehicles[own.route].type != vehicles[other.route].type
            or vehicles[route].break_minutes > 0
            or problem.max_cumulative < np.inf
        )
