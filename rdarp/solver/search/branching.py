"""Splits a fractional solution: on the number of vehicles, then on the outflow of a node pair.

The outflow of {i, j} is 2 less the flow between them, so it is 2 if they are apart and 1 if they
are adjacent. When every pair is one or the other the routes are fixed: precedence sets their
direction.
"""

import math

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.core.columns import within
from rdarp.solver.lp.interface import Solution
from rdarp.solver.search.arc_row import ArcRow
from rdarp.solver.search.master import Master, Restriction

FRACTIONAL = 1e-6
BRANCHING = "branching"
_EMPTY_LEG_WEIGHT = 0.2


def branch(
    master: Master, solution: Solution, parent: Restriction, trials: int
) -> list[Restriction]:
    """Children that between them hold every plan of `parent`; none if the solution is whole.

    With one trial it takes the pair whose outflow is nearest 1.5, as the paper does. With more, it
    takes the one that lifts the master's objective most on both sides.
    """
    flow = master.flows(solution)
    vehicles = flow[0].sum()
    if abs(vehicles - round(vehicles)) > FRACTIONAL:
        return [
            parent._replace(most_vehicles=math.floor(vehicles)),
            parent._replace(fewest_vehicles=math.ceil(vehicles)),
        ]
    pairs = _fractional_pairs(master, flow, trials)
    if len(pairs) > 1:
        pairs = [max(pairs, key=lambda pair: _score(master, solution, pair))]
    return [side(parent, *pair) for pair in pairs for side in (_adjacent, _apart)]


def _fractional_pairs(master: Master, flow: Floats, most: int) -> list[tuple[int, int]]:
    between = np.triu(flow + flow.T)[1:-1, 1:-1]
    ones, others = np.nonzero((between > FRACTIONAL) & (between < 1 - FRACTIONAL))
    promise = (0.5 - np.abs(between[ones, others] - 0.5)).round(6)
    ones, others = ones + 1, others + 1
    if most > 1:
        # Long legs with riders aboard shape a plan. Empty legs have many near equals.
        n = master.problem.requests
        forward = flow[ones, others] >= flow[others, ones]
        starts, ends = np.where(forward, ones, others), np.where(forward, others, ones)
        length = master.problem.travel[starts, ends]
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
