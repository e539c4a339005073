"""A plan as linked lists of visits, each of which sums up the route before it and after it.

The windows alone fix a route's earliest finish and least duration (see `schedule`), so these sums
tell in constant time whether the head of one route may go on to the tail of another.
"""

from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from rdarp.model.arrays import Flags, Floats, Ints
from rdarp.solver.core.jit import inner
from rdarp.solver.core.problem import Path, Problem
from rdarp.solver.core.units import EPSILON

NONE = -1

# What `plain_int` is for integers.
plain_bool: Any = np.bool_
# For a large helper with one caller: as `inner` it would be optimised twice, alone and in place.
pasted: Any = numba.njit(inline="always")

VISIT = np.dtype(
    [
        ("node", np.int64),
        ("next", np.int64),
        ("previous", np.int64),
        ("route", np.int64),
        # The leg that follows.
        ("aboard", np.int64),
        ("risk_aboard", np.float64),
        ("leg", np.float64),
        ("ride_slack", np.float64),  # the least that a rider on it could spare, were nobody to wait
        # The route up to the end of this service.
        ("driven", np.float64),
        ("ready", np.float64),
        ("elapsed", np.float64),  # without waiting
        ("leave_by", np.float64),  # the latest start from the depot
        # The route from the start of this service.
        ("latest", np.float64),
        ("remaining", np.float64),  # without waiting
        ("earliest_finish", np.float64),  # however early the vehicle arrives here
    ]
)
Visit = Any
Visits = NDArray[Any]

# `ready`, `elapsed` and `leave_by` of a route's first stops. `ready` is infinite if one is late.
Head = tuple[float, float, float]


class Routes(NamedTuple):
    """`visits` is indexed by slot: a stop's slot is its node, and two for each vehicle follow.

    A move edits `visits` and flags the routes as `changed`, and as `doubtful` if it may have broken
    them; `accepted` is the plan before the move. The first `pooled[0]` of `pool` are the requests
    that the move has to place. `stops` and `scratch` are room for the tests of feasibility.
    """

    visits: Visits
    accepted: Visits
    changed: Flags
    doubtful: Flags
    pool: Ints
    pooled: Ints
    stops: Ints
    scratch: Floats


def link_plan(problem: Problem, paths: list[Path]) -> Routes:
    """Link one path a vehicle. Every route is left doubtful, and its sums are not yet filled in."""
    nodes = 2 * problem.requests + 2
    visits = np.zeros(nodes + 2 * problem.vehicles, VISIT)
    visits["node"][:nodes] = np.arange(nodes)
    visits["node"][nodes + 1 :: 2] = nodes - 1
    visits["next"] = visits["previous"] = visits["route"] = NONE
    for route in range(problem.vehicles):
        depot = nodes + 2 * route
        slots = np.array([depot, *(paths[route] if route < len(paths) else ()), depot + 1])
        visits["next"][slots[:-1]] = slots[1:]
        visits["previous"][slots[1:]] = slots[:-1]
        visits["route"][slots] = route
    return Routes(
        visits=visits,
        accepted=visits.copy(),
        changed=np.ones(problem.vehicles, np.bool_),
        doubtful=np.ones(problem.vehicles, np.bool_),
        pool=np.zeros(problem.requests, np.int64),
        pooled=np.zeros(1, np.int64),
        stops=np.zeros(nodes, np.int64),
        scratch=np.zeros((3, nodes)),
    )


def linked_paths(problem: Problem, successors: Ints) -> list[Path]:
    """The non-empty routes in the `next` column of a plan's visits."""
    nodes = 2 * problem.requests + 2
    following = successors.tolist()
    paths = []
    for slot in following[nodes::2]:
        path = []
        while slot < nodes:
            path.append(slot)
            slot = following[slot]
        if path:
            paths.append(tuple(path))
    return paths


@inner
def depot_slot(requests: int, route: int) -> int:
    """Where a route starts. It ends in the slot after."""
    return 2 * (requests + 1 + route)


@inner
def link(visits: Visits, first: int, second: int) -> None:
    visits[first].next = second
    visits[second].previous = first


@inner
def head_of(visit: Visit) -> Head:
    return visit.ready, visit.elapsed, visit.leave_by


@inner
def extend(problem: Problem, head: Head, leg: float, node: int) -> Head:
    """The head after driving `leg` minutes more and serving `node`."""
    ready, elapsed, leave_by = head
    start = max(ready + leg, problem.earliest[node])
    if start > problem.latest[node] + EPSILON:
        start = np.inf
    service = problem.service[node]
    leave_by = min(leave_by, problem.latest[node] - elapsed - leg)
    return start + service, elapsed + leg + service, leave_by


@inner
def can_join(head: Head, leg: float, tail: Visit, max_duration: float) -> bool:
    """Whether windows and duration hold if `head` drives `leg` minutes to a feasible `tail`."""
    ready, elapsed, leave_by = head
    if ready + leg > tail.latest + EPSILON:
        return False
    finish = max(ready + leg + tail.remaining, tail.earliest_finish)
    leave_by = min(leave_by, tail.latest - elapsed - leg)
    return max(elapsed + leg + tail.remaining, finish - leave_by) <= max_duration + EPSILON


@inner
def refresh(problem: Problem, visits: Visits, route: int) -> None:
    """Work out the sums of a route whose links have changed."""
    depot = depot_slot(problem.requests, route)
    empty = visits[depot].next == depot + 1
    head = (-np.inf, 0.0, np.inf)
    aboard, risk_aboard, leg, driven = 0, 0.0, 0.0, 0.0
    slot = depot
    while slot != NONE:
        visit = visits[slot]
        node = visit.node
        head = extend(problem, head, leg, node)
        aboard += problem.load[node]
        risk_aboard = risk_aboard + problem.risk[node] if aboard else 0.0
        driven += leg
        leg = 0.0 if empty or visit.next == NONE else problem.travel[node, visits[visit.next].node]
        visit.ready, visit.elapsed, visit.leave_by = head
        visit.route, visit.aboard, visit.risk_aboard = route, aboard, risk_aboard
        visit.leg, visit.driven, visit.ride_slack = leg, driven, np.inf
        slot = visit.next

    end = visits[depot + 1]
    end.latest, end.earliest_finish = problem.latest[end.node], problem.earliest[end.node]
    after = end
    while after.previous != NONE:
        visit = visits[after.previous]
        node = visit.node
        gap = problem.service[node] + visit.leg
        visit.latest = min(problem.latest[node], after.latest - gap)
        visit.remaining = after.remaining + gap
        visit.earliest_finish = max(after.earliest_finish, problem.earliest[node] + visit.remaining)
        if problem.load[node] > 0:
            dropoff = visits[node + problem.requests]
            slack = problem.max_span[node] - (visit.remaining - dropoff.remaining)
            riding = visit
            while riding.node != dropoff.node:
                riding.ride_slack = min(riding.ride_slack, slack)
                riding = visits[riding.next]
        after = visit


@inner
def total_cost(requests: int, vehicles: int, visits: Visits) -> float:
    cost = 0.0
    for route in range(vehicles):
        cost += visits[depot_slot(requests, route) + 1].driven
    return cost


@inner
def end_move(requests: int, plan: Routes, keep: bool) -> None:
    """Make the move part of the accepted plan, or take it back."""
    source, target = (plan.visits, plan.accepted) if keep else (plan.accepted, plan.visits)
    for route in range(len(plan.changed)):
        slot = depot_slot(requests, route) if plan.changed[route] else NONE
        while slot != NONE:
            target[slot] = source[slot]
            slot = source[slot].next
        plan.changed[route] = False
    for place in range(plan.pooled[0]):
        request = plan.pool[place]
        target[request].route = source[request].route
        target[request + requests].route = source[request].route
    plan.pooled[0] = 0
