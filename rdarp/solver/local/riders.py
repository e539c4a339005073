"""Whether riders' limits can hold on given stops: as `best_schedule` says, but mostly quicker."""

import numpy as np

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.core.jit import inner, pasted, plain_int
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.schedule import CUMULATIVE, best_schedule
from rdarp.solver.core.units import EPSILON

# Rows of the scratch array. By node, without waiting: the time since the fragment began, and the
# risk aboard summed over that time. Then a trial schedule.
_OFFSET, _DOSE, _TIME = range(3)


@inner
def first_breach(problem: Problem, stops: Ints, count: int, scratch: Floats) -> tuple[int, int]:
    """The range of positions that breaks a ride limit or a cap; an empty range if none does.

    The first `count` of `stops` are whole fragments. Each is judged alone, and their cumulative
    risks add up: first generous estimates, and the least values only if those are over the cap.
    """
    for attempt in range(2):
        cumulative, first, aboard = 0.0, 0, 0
        for position in range(count):
            aboard += problem.load[stops[position]]
            if aboard == 0:
                cumulative += _fragment_risk(
                    problem, stops[first : position + 1], scratch, attempt > 0
                )
                if cumulative == np.inf:
                    return first, position + 1
                first = position + 1
        if cumulative <= problem.max_cumulative + EPSILON:
            return 0, 0
    return 0, count


@pasted
def _fragment_risk(problem: Problem, stops: Ints, scratch: Floats, least: bool) -> float:
    """A cumulative risk that the fragment can keep to; infinite if it has no schedule.

    Waiting only adds to every sum, so what breaks a limit without waiting always breaks it. And the
    waiting that the windows force adds no more than if it all fell when most risk is aboard.
    """
    offset, dose, risk_aboard, peak_risk = 0.0, 0.0, 0.0, 0.0
    low, high = -np.inf, np.inf
    ride_slack, exposure = np.inf, 0.0
    for position in range(len(stops)):
        node = stops[position]
        if position:
            before = stops[position - 1]
            gap = problem.service[before] + problem.stop_travel[before, node]
            offset += gap
            dose += gap * risk_aboard
        scratch[_OFFSET, node], scratch[_DOSE, node] = offset, dose
        low = max(low, problem.earliest[node] - offset)
        high = min(high, problem.latest[node] - offset)
        risk_aboard += problem.risk[node]
        peak_risk = max(peak_risk, risk_aboard)
        if node > problem.requests:
            pickup = node - problem.requests
            span = offset - scratch[_OFFSET, pickup]
            ride_slack = min(ride_slack, problem.max_span[pickup] - span)
            exposure = max(exposure, dose - scratch[_DOSE, pickup] - problem.risk[pickup] * span)
            if ride_slack < -EPSILON or exposure > problem.max_risk + EPSILON:
                return np.inf
    waiting, shared_slack = low - high, np.inf
    if problem.max_shared < np.inf and len(stops) > 2:
        shared_slack = problem.max_shared - _longest_shared(problem, stops, scratch)
        if shared_slack < -EPSILON:
            return np.inf
    if waiting <= 0.0:
        return dose
    if waiting > min(ride_slack, shared_slack) and not _rides_hold(problem, stops, scratch):
        return np.inf
    if not least and (len(stops) == 2 or exposure + waiting * peak_risk <= problem.max_risk):
        return dose + waiting * peak_risk
    return best_schedule(problem, stops, plain_int(CUMULATIVE), scratch[_TIME])


@inner
def _longest_shared(problem: Problem, stops: Ints, scratch: Floats) -> float:
    """Without waiting. Of those who boarded before her, a rider is longest with the last out."""
    longest, last_out = 0.0, 0.0
    for node in stops:
        if node <= problem.requests:
            alights = scratch[_OFFSET, node + problem.requests]
            longest = max(longest, min(alights, last_out) - scratch[_OFFSET, node])
            last_out = max(last_out, alights)
    return longest


@inner
def _rides_hold(problem: Problem, stops: Ints, scratch: Floats) -> bool:
    """Whether windows, ride limits and the cap on shared time can hold together, given that the
    last two do without waiting.

    All bound differences of times, so putting off each pick-up only as far as a drop-off forces
    gives the earliest schedule, in at most one round for each rider.
    """
    for node in stops:
        scratch[_TIME, node] = problem.earliest[node]
    for _ in range(len(stops)):
        shift, settled = -np.inf, True
        for node in stops:
            shift = max(shift, scratch[_TIME, node] - scratch[_OFFSET, node])
            time = scratch[_TIME, node] = shift + scratch[_OFFSET, node]
            if time > problem.latest[node] + EPSILON:
                return False
            pickup = node - problem.requests
            if pickup > 0 and time - scratch[_TIME, pickup] > problem.max_span[pickup] + EPSILON:
                scratch[_TIME, pickup] = time - problem.max_span[pickup]
                settled = False
        if problem.max_shared < np.inf and _put_off_sharers(problem, stops, scratch):
            settled = False
        if settled:
            return True
    return False


@inner
def _put_off_sharers(problem: Problem, stops: Ints, scratch: Floats) -> bool:
    """Put off each pick-up whose rider would share for too long; false if there is none."""
    moved, last_out = False, -np.inf
    for node in stops:
        if node <= problem.requests:
            alights = scratch[_TIME, node + problem.requests]
            if min(alights, last_out) - scratch[_TIME, node] > problem.max_shared + EPSILON:
                scratch[_TIME, node], moved = min(alights, last_out) - problem.max_shared, True
            last_out = max(last_out, alights)
    return moved
