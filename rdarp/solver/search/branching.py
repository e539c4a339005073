"""Splits a fractional solution: on numbers of vehicles, on a node pair, or on who serves whom.

The outflow of {i, j} is 2 less the flow between them, so it is 2 if they are apart and 1 if they
are adjacent. When every pair is one or the other the paths are fixed: precedence sets their
direction. All that can be left then is which type of vehicle drives each.
"""

import math

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.core.columns import Columns, within
from rdarp.solver.lp.interface import Solution
from rdarp.solver.search.arc_row import ArcRow
from rdarp.solver.search.master import Master
from rdarp.solver.search.restriction import Restriction

FRACTIONAL = 1e-6
BRANCHING, FLEET_SIZE = "branching", "fleet size"
_EMPTY_LEG_WEIGHT = 0.2


def branch(
    master: Master, solution: Solution, parent: Restriction, candidates: int
) -> list[Restriction]:
    """Children that between them hold every plan of `parent`; none if the solution is integral.

    With one candidate it takes the pair whose outflow is nearest 1.5, as the paper does. With more,
    strong branching takes the one that lifts the master's objective most on both sides.
    """
    flow, (columns, values) = master.flows(solution), master.support(solution)
    return (
        on_fleet_size(master, solution, parent)
        or _on_going_outside(parent, master.outside_shares(solution))
        or _on_a_pair(master, solution, parent, _fractional_pairs(master, flow, candidates))
        or _on_one_type(parent, master.vehicles(solution))
        or _on_who_serves(parent, columns, values)
    )


def on_fleet_size(master: Master, solution: Solution, parent: Restriction) -> list[Restriction]:
    """Fewer vehicles or more, if their number is fractional."""
    types, vehicles = master.fleet.types, master.vehicles(solution)
    # Types that are free to use can often swap routes at no cost, so their numbers can wait.
    costly = np.array([len(types) == 1 or problem.vehicle.fixed_cost > 0 for problem in types])
    return _on_all_vehicles(parent, vehicles) or _on_one_type(parent, vehicles * costly)


def _fraction(values: Floats) -> Floats:
    return np.abs(values - np.round(values))


def _on_all_vehicles(parent: Restriction, vehicles: Floats) -> list[Restriction]:
    total = vehicles.sum()
    if len(vehicles) == 1 or _fraction(total) <= FRACTIONAL:
        return []
    departures = tuple((0, int(stop)) for stop in np.flatnonzero(parent.allowed[0]))
    fewer = ArcRow(FLEET_SIZE, departures, upper=math.floor(total))
    more = ArcRow(FLEET_SIZE, departures, lower=math.ceil(total))
    return [parent._replace(rows=(*parent.rows, row)) for row in (fewer, more)]


def _on_one_type(parent: Restriction, vehicles: Floats) -> list[Restriction]:
    chosen = np.argmax(_fraction(vehicles))
    if _fraction(vehicles[chosen]) <= FRACTIONAL:
        return []
    most, fewest = parent.most_vehicles.copy(), parent.fewest_vehicles.copy()
    most[chosen], fewest[chosen] = math.floor(vehicles[chosen]), math.ceil(vehicles[chosen])
    return [parent._replace(most_vehicles=most), parent._replace(fewest_vehicles=fewest)]


def _on_going_outside(parent: Restriction, shares: Floats) -> list[Restriction]:
    request = np.argmax(_fraction(shares))
    if _fraction(shares[request]) <= FRACTIONAL:
        return []
    serves = parent.serves.copy()
    serves[:, request] = False
    return [parent._replace(serves=serves), parent.inside(np.array([request]))]


def _on_a_pair(
    master: Master, solution: Solution, parent: Restriction, pairs: list[tuple[int, int]]
) -> list[Restriction]:
    if len(pairs) > 1:
        pairs = [max(pairs, key=lambda pair: _score(master, solution, pair))]
    return [side(parent, *pair) for pair in pairs for side in (_adjacent, _apart)]


def _on_who_serves(parent: Restriction, columns: Columns, values: Floats) -> list[Restriction]:
    """Either one type does not serve a request, or no other type does."""
    shares = np.zeros(parent.serves.shape)
    np.add.at(shares, (columns.types, columns.stops[:, 1]), values)
    chosen, pickup = np.unravel_index(np.argmax(_fraction(shares)), shares.shape)
    if len(shares) == 1 or _fraction(shares[chosen, pickup]) <= FRACTIONAL:
        return []
    others, alone = parent.serves.copy(), parent.serves.copy()
    others[chosen, pickup] = alone[:, pickup] = False
    alone[chosen, pickup] = True
    return [parent._replace(serves=others), parent._replace(serves=alone)]


def _fractional_pairs(master: Master, flow: Floats, most: int) -> list[tuple[int, int]]:
    between = np.triu(flow + flow.T)[1:-1, 1:-1]
    ones, others = np.nonzero((between > FRACTIONAL) & (between < 1 - FRACTIONAL))
    promise = (0.5 - np.abs(between[ones, others] - 0.5)).round(6)
    ones, others = ones + 1, others + 1
    if most > 1:
        # Long legs with riders aboard shape a plan. Empty legs have many near equals.
        n = master.fleet.requests
        forward = flow[ones, others] >= flow[others, ones]
        starts, ends = np.where(forward, ones, others), np.where(forward, others, ones)
        length = master.fleet.relaxed_type.stop_driving[starts, ends]
        promise *= (length + 0.1 * length.sum() / max(1, len(length)) + FRACTIONAL) * np.where(
            (starts > n) & (ends <= n), _EMPTY_LEG_WEIGHT, 1.0
        )
    order = np.argsort(-promise, kind="stable")[:most]
    return [(int(ones[pair]), int(others[pair])) for pair in order]


def _score(master: Master, solution: Solution, pair: tuple[int, int]) -> float:
    stops = master.columns.stops
    joins = ~within(stops, _apart(master.restriction, *pair).allowed)
    splits = ((stops == pair[0]) | (stops == pair[1])).any(axis=1) & ~joins
    rises = (master.objective_without(side) - solution.objective for side in (joins, splits))
    return math.prod(max(rise, FRACTIONAL) for rise in rises)


def _apart(parent: Restriction, one: int, other: int) -> Restriction:
    allowed = parent.allowed.copy()
    allowed[one, other] = allowed[other, one] = False
    return parent._replace(allowed=allowed)


def _adjacent(parent: Restriction, one: int, other: int) -> Restriction:
    """Where only one direction exists, forbidding its rivals does what a row would, for less."""
    if parent.allowed[one, other] and parent.allowed[other, one]:
        row = ArcRow(BRANCHING, ((one, other), (other, one)), lower=1)
        return parent._replace(rows=(*parent.rows, row))
    start, end = (one, other) if parent.allowed[one, other] else (other, one)
    allowed = parent.allowed.copy()
    allowed[start] = allowed[:, end] = False
    allowed[start, end] = parent.allowed[start, end]
    return parent._replace(allowed=allowed)
