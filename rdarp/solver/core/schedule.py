"""Exact schedules for a fixed order of stops.

Every limit but the windows is a non-negative sum of the gaps between stops. Take any feasible
schedule, raise it pointwise to the no-wait schedule from the latest start, then lower it to the
no-wait schedule that ends at the earliest finish: the windows still hold and no gap grows. So the
windows alone fix how much waiting there must be, and all that is left to choose is where it goes.
For the same reason a fragment, a stretch from empty vehicle to empty vehicle, can be judged
without knowing when the vehicle arrives.
"""

import numpy as np

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.core.jit import inner, kernel
from rdarp.solver.core.legs import gap_between
from rdarp.solver.core.problem import Path, Problem, with_cap, with_depots
from rdarp.solver.core.simplex import minimise
from rdarp.solver.core.units import EPSILON

# What a schedule can minimise: the largest exposure, the largest detour, the cumulative risk, or
# the minutes that riders spend aboard.
RISK, DETOUR, CUMULATIVE, RIDING = range(4)
GOALS = {"risk": RISK, "detour": DETOUR}

# Rows of a route's profile. The leg from each stop takes LEG; RISK_ABOARD and LOAD_ABOARD ride on
# it; ALIGHT is the position of a pick-up's drop-off. A schedule less the no-wait OFFSET of each
# stop never falls, and lies between LOW and HIGH. Up to the position SHARES_UNTIL, a pick-up's
# rider is aboard with one who boarded earlier: that is her longest time with any of them.
_LEG, _RISK_ABOARD, _LOAD_ABOARD, _ALIGHT, _SHARES_UNTIL, _OFFSET, _LOW, _HIGH, _WAIT = range(9)


@kernel
def best_schedule(problem: Problem, stops: Ints, goal: int, times: Floats) -> float:
    """The least `goal` of any schedule, which is written to `times`; infinite if there is none.

    `stops` is a fragment or a route, in which every pick-up is followed by its drop-off. Windows,
    ride limits and all caps hold, and on a route its cumulative cap and duration too. Arcs, loads
    and the break are not judged. The schedule is as short as the windows allow.
    """
    count = len(stops)
    profile = np.empty((_WAIT + 1, count))
    if not _fill_profile(problem, stops, profile):
        return np.inf
    waiting = max(0.0, profile[_LOW, count - 1] - profile[_HIGH, 0])
    if stops[0] == 0 and profile[_OFFSET, -1] + waiting > problem.vehicle.max_duration + EPSILON:
        return np.inf
    value = _evaluate(problem, stops, profile, goal, EPSILON)
    if waiting > 0.0 and value < np.inf:
        tableau = np.zeros((4 * count + 2, count + 1))
        rows = _window_rows(profile, waiting, tableau)
        rows = _rider_rows(problem, stops, profile, goal, tableau, rows)
        if not minimise(tableau, rows, profile[_WAIT]):
            return np.inf
        value = _evaluate(problem, stops, profile, goal, np.inf)
    shift = min(profile[_HIGH, 0], profile[_LOW, count - 1])
    for position in range(count):
        times[position] = profile[_OFFSET, position] + shift
        shift += profile[_WAIT, position]
    return value


def least_measure(problem: Problem, path: Path, measure: str) -> float:
    """The least possible largest risk or detour on a route; infinite if it is infeasible."""
    stops = with_depots(problem, path)
    return best_schedule(problem, stops, GOALS[measure], np.empty(len(stops)))


def final_times(problem: Problem, path: Path, measure: str) -> Floats:
    """Stop times with the least largest `measure`, then the least waiting with riders aboard."""
    stops = with_depots(problem, path)
    times = np.full(len(stops), np.nan)
    # The first is the test of feasibility. Should rounding fail another, the one before it stands.
    best_schedule(problem, stops, CUMULATIVE, times)
    least = best_schedule(problem, stops, GOALS[measure], times)
    best_schedule(with_cap(problem, measure, least), stops, RIDING, times)
    return times


@inner
def _fill_profile(problem: Problem, stops: Ints, profile: Floats) -> bool:
    count = len(stops)
    offset, low, risk_aboard, load_aboard = 0.0, -np.inf, 0.0, 0
    last_alight = 0
    for position in range(count):
        node = stops[position]
        low = max(low, problem.earliest[node] - offset)
        if low > problem.latest[node] - offset + EPSILON:
            return False
        load_aboard += problem.load[node]
        risk_aboard = risk_aboard + problem.risk[node] if load_aboard else 0.0
        leg = 0.0
        if position + 1 < count:
            leg = gap_between(problem, node, stops[position + 1])
        alight = position
        if problem.load[node] > 0:
            while alight + 1 < count and stops[alight] != node + problem.requests:
                alight += 1
        profile[_LEG, position] = leg
        profile[_RISK_ABOARD, position] = risk_aboard
        profile[_LOAD_ABOARD, position] = load_aboard
        profile[_ALIGHT, position] = alight
        profile[_SHARES_UNTIL, position] = min(alight, last_alight)
        last_alight = max(last_alight, alight)
        profile[_OFFSET, position] = offset
        profile[_LOW, position] = low
        profile[_WAIT, position] = 0.0
        offset += leg
    high = np.inf
    for position in range(count - 1, -1, -1):
        high = min(high, problem.latest[stops[position]] - profile[_OFFSET, position])
        profile[_HIGH, position] = high
    return True


@inner
def _evaluate(problem: Problem, stops: Ints, profile: Floats, goal: int, slack: float) -> float:
    """The goal under the profile's waiting; infinite if a limit is broken by more than `slack`."""
    value, cumulative = 0.0, 0.0
    for board in range(len(stops)):
        node = stops[board]
        if problem.load[node] <= 0:
            continue
        span, exposure = 0.0, 0.0
        for position in range(board, int(profile[_ALIGHT, board])):
            gap = profile[_LEG, position] + profile[_WAIT, position]
            span += gap
            exposure += gap * (profile[_RISK_ABOARD, position] - problem.risk[node])
        if span > problem.max_span[node] + slack or exposure > problem.max_risk + slack:
            return np.inf
        if problem.max_shared < np.inf:
            shared = 0.0
            for position in range(board, int(profile[_SHARES_UNTIL, board])):
                shared += profile[_LEG, position] + profile[_WAIT, position]
            if shared > problem.max_shared + slack:
                return np.inf
        cumulative += problem.risk[node] * span
        if goal == RISK:
            value = max(value, exposure)
        elif goal == DETOUR:
            value = max(value, span / problem.detour_base[node])
        else:
            value += span * (problem.risk[node] if goal == CUMULATIVE else problem.load[node])
    return np.inf if cumulative > _cumulative_cap(problem, stops) + slack else value


@inner
def _cumulative_cap(problem: Problem, stops: Ints) -> float:
    return problem.max_cumulative if stops[0] == 0 else np.inf


@inner
def _window_rows(profile: Floats, waiting: float, tableau: Floats) -> int:
    """Bound the waiting before each stop, where the bound of a neighbour does not imply it."""
    count = profile.shape[1]
    start = profile[_HIGH, 0]
    rows = 1
    for position in range(1, count):
        low, high = profile[_LOW, position], profile[_HIGH, position]
        if low > max(start, profile[_LOW, position - 1]):
            for before in range(position):
                tableau[rows, before] = -1.0
            tableau[rows, count] = start - low
            rows += 1
        if position == count - 1 or high < min(start + waiting, profile[_HIGH, position + 1]):
            for before in range(position):
                tableau[rows, before] = 1.0
            tableau[rows, count] = min(waiting, high - start)
            rows += 1
    return rows


@inner
def _rider_rows(
    problem: Problem, stops: Ints, profile: Floats, goal: int, tableau: Floats, rows: int
) -> int:
    """Add the riders' limits and the goal. The last variable is the largest measure."""
    count = len(stops)
    largest = count - 1
    cumulative = 0.0
    for board in range(count):
        node = stops[board]
        if problem.load[node] <= 0:
            continue
        alight = int(profile[_ALIGHT, board])
        span = profile[_OFFSET, alight] - profile[_OFFSET, board]
        cumulative += problem.risk[node] * span
        span_row, exposure_row, goal_row = rows, rows + 1, rows + 2
        rows += 3 if goal <= DETOUR else 2
        exposure = 0.0
        for position in range(board, alight):
            rate = profile[_RISK_ABOARD, position] - problem.risk[node]
            exposure += rate * profile[_LEG, position]
            tableau[span_row, position] = 1.0
            tableau[exposure_row, position] = rate
            if goal <= DETOUR:
                tableau[goal_row, position] = rate if goal == RISK else 1.0
        tableau[span_row, count] = problem.max_span[node] - span
        tableau[exposure_row, count] = problem.max_risk - exposure
        if goal <= DETOUR:
            tableau[goal_row, largest] = -1.0 if goal == RISK else -problem.detour_base[node]
            tableau[goal_row, count] = -exposure if goal == RISK else -span
        parting = int(profile[_SHARES_UNTIL, board])
        if problem.max_shared < np.inf and parting > board:
            for position in range(board, parting):
                tableau[rows, position] = 1.0
            shared = profile[_OFFSET, parting] - profile[_OFFSET, board]
            tableau[rows, count] = problem.max_shared - shared
            rows += 1
    for position in range(largest):
        tableau[rows, position] = profile[_RISK_ABOARD, position]
        if goal > DETOUR:
            aboard = profile[_RISK_ABOARD if goal == CUMULATIVE else _LOAD_ABOARD, position]
            tableau[0, position] = max(0.0, aboard)
    tableau[rows, count] = _cumulative_cap(problem, stops) - cumulative
    tableau[0, largest] = 1.0
    return rows + 1
