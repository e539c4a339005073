"""The limits on one route, as linear rows over the times of its stops."""

from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.core.duration import BEFORE_THE_RUN, with_break
from rdarp.solver.core.legs import gaps
from rdarp.solver.core.problem import Problem


class Limits(NamedTuple):
    """`rows` times the schedule is at most `most`; the windows are not among them.

    The first rows are the legs, in order. `measures` has a row for each rider's risk or detour,
    and `riding` sums the minutes that persons spend aboard.
    """

    rows: Floats
    most: Floats
    measures: Floats
    riding: Floats


def limits_of(problem: Problem, stops: Ints, measure: str) -> Limits:
    at = np.eye(len(stops))
    position = {node: place for place, node in enumerate(stops.tolist())}
    riders = stops[problem.load[stops] > 0]
    boards = np.array([position[rider] for rider in riders.tolist()])
    alights = np.array([position[rider + problem.requests] for rider in riders.tolist()])
    spans = at[alights] - at[boards]
    leg = np.arange(len(stops) - 1)
    aboard = (boards[:, None] <= leg) & (leg < alights[:, None])
    risks = problem.risk[riders, None] * aboard
    rates = aboard * (risks.sum(axis=0) - risks)
    exposures = np.zeros_like(spans)
    exposures[:, 1:] += rates
    exposures[:, :-1] -= rates
    blocks: list[tuple[Floats, Floats | float]] = [
        (at[:-1] - at[1:], -legs_of(problem, stops)),
        (at[-1:] - at[:1], problem.vehicle.max_duration),
        (spans, problem.max_span[riders]),
        (exposures, problem.max_risk),
        ((problem.risk[riders, None] * spans).sum(axis=0)[None], problem.max_cumulative),
    ]
    if problem.max_shared < np.inf:
        # Of those who boarded before her, a rider is longest with the last to alight.
        partings = np.minimum(alights[1:], np.maximum.accumulate(alights)[:-1])
        shared = at[partings] - at[boards[1:]]
        blocks.append((shared[partings > boards[1:]], problem.max_shared))
    return Limits(
        rows=np.concatenate([block for block, _ in blocks]),
        most=np.concatenate([np.full(len(block), limit) for block, limit in blocks]),
        measures=exposures if measure == "risk" else spans / problem.detour_base[riders, None],
        riding=(problem.load[riders, None] * spans).sum(axis=0),
    )


def legs_of(problem: Problem, stops: Ints) -> Floats:
    """The least time from each start of service to the next."""
    return gaps(problem, stops[:-1], stops[1:])


def break_places(problem: Problem, stops: Ints) -> list[int]:
    """The places with nobody aboard; none if the driver has no break."""
    if not problem.vehicle.break_minutes:
        return []
    return [BEFORE_THE_RUN, *np.flatnonzero(np.cumsum(problem.load[stops]) == 0).tolist()]


def resting_at(problem: Problem, stops: Ints, place: int | None) -> Problem:
    return problem if place is None else with_break(problem, stops, place)


def waiting_at_depot(problem: Problem, stops: Ints, times: Floats) -> Floats:
    """The vehicle waits at its depot rather than on the road."""
    legs, times = legs_of(problem, stops), times.copy()
    times[0] = min(problem.latest[0], times[1] - legs[0])
    times[-1] = max(problem.earliest[-1], times[-2] + legs[-1])
    return times
