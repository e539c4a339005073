"""Window tightening and arc elimination.

Travel times need not obey the triangle inequality, so every test here takes shortest paths as the
least time between two stops that need not be adjacent.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Flags, Floats, Ints
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.fleet import Fleet
from rdarp.solver.core.jit import kernel
from rdarp.solver.core.legs import leg_matrix
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.symmetry import RiderOrder, any_order
from rdarp.solver.core.units import EPSILON
from rdarp.solver.core.vehicle import has_room_elementwise

_STEPS_AT_ONCE = 50_000_000


class Network(NamedTuple):
    """A problem whose windows and arcs are narrowed without losing any feasible schedule.

    Times run from one start of service to the next: `leg` by the arc, infinite where there is
    none, and `shortest` by any path. `can_share[i, j]` is false if the two are never both aboard.
    `roads` are the times of the arcs before any were removed.
    Pricing keeps to `order`, which drops feasible routes but never every optimal plan.
    """

    problem: Problem
    leg: Floats
    shortest: Floats
    can_share: Flags
    order: RiderOrder
    roads: Floats


def build_network(problem: Problem, clock: Clock, order: RiderOrder | None = None) -> Network:
    n, allowed = problem.requests, problem.allowed & _possible_arcs(problem.requests)
    roads = np.where(problem.allowed, leg_matrix(problem) + problem.service[:, None], np.inf)
    # Removing arcs lengthens shortest paths, so a second round finds more.
    for _ in range(2):
        leg = np.where(allowed, roads, np.inf)
        shortest = _shortest_paths(leg, clock)
        problem, servable = _tighten_windows(problem, shortest)
        usable, can_share = _test_pairs(problem, leg, shortest, clock)
        allowed = allowed & usable & servable & servable[:, None]
    network = Network(problem, leg, shortest, can_share, order or any_order(n), roads)
    return with_arcs(network, allowed)


def with_arcs(network: Network, allowed: Flags) -> Network:
    """The network with only those of its arcs that are `allowed`."""
    problem = network.problem._replace(allowed=network.problem.allowed & allowed)
    return network._replace(problem=problem, leg=np.where(problem.allowed, network.leg, np.inf))


def narrowed_fleet(fleet: Fleet, networks: Sequence[Network]) -> Fleet:
    """The fleet with the windows and arcs of its types' networks."""
    return replace(fleet, types=tuple(network.problem for network in networks))


def _possible_arcs(n: int) -> Flags:
    """Arcs that precedence allows."""
    possible = ~np.eye(2 * n + 2, dtype=np.bool_)
    pickups = np.arange(1, n + 1)
    possible[:, 0] = possible[-1, :] = False
    possible[0, n + 1 :] = possible[: n + 1, -1] = False
    possible[pickups + n, pickups] = False
    return possible


def _shortest_paths(leg: Floats, clock: Clock) -> Floats:
    shortest = leg.copy()
    np.fill_diagonal(shortest, 0.0)
    at_once = 1 + _STEPS_AT_ONCE // leg.size
    for first in range(1, len(leg) - 1, at_once):
        clock.check()
        _shorten_by_way_of(shortest, first, min(first + at_once, len(leg) - 1))
    return shortest


@kernel
def _shorten_by_way_of(shortest: Floats, first: int, stop: int) -> None:
    for via in range(first, stop):
        onward = shortest[via].copy()
        for start in range(len(shortest)):
            there, row = shortest[start, via], shortest[start]
            for end in range(len(row) if there < np.inf else 0):
                row[end] = min(row[end], there + onward[end])


def _tighten_windows(problem: Problem, shortest: Floats) -> tuple[Problem, Flags]:
    """Cut each window to the times that the depot, the direct trip and the ride limit permit.

    A request left with no time at all keeps its windows, and its nodes are marked unservable.
    """
    n = problem.requests
    pickups, dropoffs = np.arange(1, n + 1), np.arange(n + 1, 2 * n + 1)
    direct, span = shortest[pickups, dropoffs], problem.max_span[1:]
    earliest = np.maximum(problem.earliest, problem.earliest[0] + shortest[0])
    latest = np.minimum(problem.latest, problem.latest[-1] - shortest[:, -1])
    with np.errstate(invalid="ignore"):
        earliest[pickups] = np.maximum(earliest[pickups], earliest[dropoffs] - span)
        earliest[dropoffs] = np.maximum(earliest[dropoffs], earliest[pickups] + direct)
        latest[dropoffs] = np.minimum(latest[dropoffs], latest[pickups] + span)
        latest[pickups] = np.minimum(latest[pickups], latest[dropoffs] - direct)
    servable = earliest <= latest + EPSILON
    servable[pickups] &= (direct <= span + EPSILON) & _have_room(problem, pickups)
    tightened = problem._replace(
        earliest=np.where(servable, earliest, problem.earliest),
        latest=np.where(servable, latest, problem.latest),
    )
    return tightened, servable


def _have_room(problem: Problem, *pickups: Ints) -> Flags:
    return has_room_elementwise(problem.vehicle, sum(problem.demand[at] for at in pickups))


def _test_pairs(
    problem: Problem, leg: Floats, shortest: Floats, clock: Clock
) -> tuple[Flags, Flags]:
    """Keep an arc between two requests only if some order of their four stops can use it."""
    n = problem.requests
    first, second = np.meshgrid(np.arange(1, n + 1), np.arange(1, n + 1), indexing="ij")
    usable = problem.earliest[:, None] + leg <= problem.latest + EPSILON
    in_some_order = np.ones_like(usable)
    in_some_order[1:-1, 1:-1] = False
    in_some_order[first[:, 0], first[:, 0] + n] = True
    can_share = np.zeros((n + 1, n + 1), dtype=np.bool_)
    for stops, rides in (
        ((first, first + n, second, second + n), ((0, 1), (2, 3))),
        ((first, second, first + n, second + n), ((0, 2), (1, 3))),
        ((first, second, second + n, first + n), ((0, 3), (1, 2))),
    ):
        gaps = [shortest[start, end] for start, end in pairwise(stops)]
        if stops[1] is second:
            can_share[1:, 1:] |= _order_fits(problem, stops, rides, gaps)
        for place, (start, end) in enumerate(pairwise(stops)):
            clock.check()
            adjacent = [*gaps[:place], leg[start, end], *gaps[place + 1 :]]
            fits = _order_fits(problem, stops, rides, adjacent)
            in_some_order[start[fits], end[fits]] = True
    return usable & in_some_order, can_share | can_share.T


def _order_fits(
    problem: Problem,
    stops: tuple[Ints, ...],
    rides: tuple[tuple[int, int], ...],
    gaps: list[Floats],
) -> Flags:
    """Necessary conditions on four stops at least `gaps` apart; `rides` pairs their positions."""
    earliest = [problem.earliest[stops[0]]]
    for stop, gap in zip(stops[1:], gaps, strict=True):
        earliest.append(np.maximum(problem.earliest[stop], earliest[-1] + gap))
    latest = [problem.latest[stops[-1]]]
    for stop, gap in zip(stops[-2::-1], gaps[::-1], strict=True):
        latest.insert(0, np.minimum(problem.latest[stop], latest[0] - gap))

    def least_time(start: int, end: int) -> Floats:
        return np.maximum(sum(gaps[start:end]), earliest[end] - latest[start])

    one, other = (stops[board] for board, _ in rides)
    fits = (one != other) & (earliest[0] <= latest[0] + EPSILON)
    for position in range(1, 4):
        fits &= earliest[position] <= latest[position] + EPSILON
    for board, alight in rides:
        fits &= least_time(board, alight) <= problem.max_span[stops[board]] + EPSILON
    if rides[0][1] > rides[1][0]:
        together = np.where(fits, least_time(1, 2), 0.0)
        exposure = together * np.maximum(problem.risk[one], problem.risk[other])
        fits &= exposure <= problem.max_risk + EPSILON
        fits &= together <= problem.max_shared + EPSILON
        fits &= _have_room(problem, one, other)
    return fits
