"""The search as Python sees it: stages, slices of time, and the best plan."""

import logging
import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Ints
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.fleet import Fleet, Plan, Tour
from rdarp.solver.core.problem import Path, Problem
from rdarp.solver.core.windows import narrow_windows
from rdarp.solver.local.annealing import Best, Cooling, anneal, complete
from rdarp.solver.local.moves import Nearby
from rdarp.solver.local.routes import NONE, Routes, link_plan, linked_paths

logger = logging.getLogger("rdarp")

_NEARBY_ROUTES = 32
_BUILT_AT_ONCE = 100
# In units of the first plan's mean leg.
_FIRST_PRICE = 12.0
_PRICE_RISE = 0.05
_PROHIBITIVE_PRICE = 1e9
_SLICE_SECONDS = 0.03
_LOG_SECONDS = 5.0
# A timed run is laid out as this many iterations, and skips to where the clock says it is.
_TIMED_LENGTH = 10**15


class _Stage(NamedTuple):
    """A stretch of the run, up to the share `end`, with temperatures scaled by `heat`.

    Prices rise in the hope of serving all while no more than `within_reach` are unserved. Otherwise
    the stage starts from the best plan and accepts none that serves fewer.
    """

    end: float
    heat: float
    within_reach: float


_STAGES = (
    _Stage(0.02, 1.0, math.inf),
    _Stage(0.3, 1.0, 8),
    _Stage(0.6, 1.0, 4),
    _Stage(0.93, 1.0, 2),
    _Stage(1.0, 0.25, -1),
)


@dataclass(frozen=True)
class Draft:
    """Feasible, non-empty routes, and the requests that are on none of them."""

    plan: Plan
    unserved: list[int]
    cost: float


class NeighbourhoodSearch:
    """Looks for the plan with the fewest unserved requests, and then the least cost."""

    def __init__(self, fleet: Fleet, seed: int = 0) -> None:
        self._fleet, problem = fleet, fleet.hull
        self._problem = narrow_windows(problem)
        self._random = np.random.default_rng(abs(seed))
        self._nearby = Nearby(
            np.arange(min(problem.vehicles, _NEARBY_ROUTES)),
            np.zeros(problem.requests, np.int64),
            np.zeros(problem.requests),
        )
        self._logged = 0.0

    def run(self, clock: Clock, iterations: int | None = None, start: Plan | None = None) -> Draft:
        """Cool over `iterations`, or else over the time left; stop early if the clock expires.

        Given `iterations`, the answer depends on the seed and the earlier runs alone. `start` may
        leave requests out, and its routes may break this problem's limits.
        """
        if iterations is None and math.isinf(clock.remaining):
            raise ValueError("the search needs a number of iterations or a time limit")
        self._logged = clock.elapsed
        plan = self._build(clock, [tour.path for tour in start or []])
        first = self._draft(plan.visits["next"])
        best = Best(plan.visits["next"].copy(), np.array([len(first.unserved), first.cost]))
        leg = first.cost / sum(len(tour.path) + 1 for tour in first.plan) if first.cost else 1.0
        length = _TIMED_LENGTH if iterations is None else int(iterations)
        timing = (clock.elapsed, clock.remaining) if iterations is None else None
        problem, nearby, random = self._problem, self._nearby, self._random
        rising_prices = np.full(problem.requests + 1, _FIRST_PRICE * leg)
        final_prices = np.full(problem.requests + 1, _PROHIBITIVE_PRICE)
        begin, done = 0.0, 0
        for stage in _STAGES:
            # The more iterations the run is set to reach, the hotter a start it can afford.
            effort = done / begin / problem.requests if begin else 0.0
            hot = min(max(0.045 * math.sqrt(effort), 0.1), 1.5)
            cold = min(hot / 10, 0.06)
            scale = stage.heat * leg
            cooling = Cooling(hot * scale, cold * scale, length, _PRICE_RISE * leg, rising_prices)
            if best.score[0] > stage.within_reach and not clock.expired:
                plan = _mended_plan(problem, linked_paths(problem, best.successors), random)
                cooling = cooling._replace(price_rise=0.0, prices=final_prices)
            for part in _slices(clock, range(int(begin * length), int(stage.end * length)), timing):
                anneal(problem, plan, nearby, cooling, best, part.start, len(part), random)
                done += len(part)
                self._log(clock, best)
            begin = stage.end
        return self._draft(best.successors)

    def _build(self, clock: Clock, start: list[Path]) -> Routes:
        """Mend `start`, and insert the other requests in order of time."""
        problem, random = self._problem, self._random
        order = 1 + np.argsort(problem.earliest[1 : problem.requests + 1], kind="stable")
        routes = np.arange(problem.vehicles)
        # Loading the kernels can use up a short limit, which should still give a small plan.
        at_once = 0 if start or clock.expired else min(problem.requests, _BUILT_AT_ONCE)
        plan = _mended_plan(problem, _whole_requests(problem, start), random)
        complete(problem, plan, order[:at_once], routes, random)
        for part in _slices(clock, range(at_once, problem.requests)):
            complete(problem, plan, order[part.start : part.stop], routes, random)
        return plan

    def _draft(self, successors: Ints) -> Draft:
        paths = linked_paths(self._problem, successors)
        unserved = set(range(1, self._problem.requests + 1)).difference(*paths)
        plan = [Tour(path) for path in paths]
        return Draft(plan, sorted(unserved), float(self._fleet.cost(plan)))

    def _log(self, clock: Clock, best: Best) -> None:
        if clock.elapsed >= self._logged + _LOG_SECONDS:
            self._logged = clock.elapsed
            unserved, cost = best.score * (1, self._fleet.units.time)
            logger.info("%7.1f s  search: cost %.2f, %d unserved", self._logged, cost, unserved)


def insertable(fleet: Fleet, tours: Plan, requests: list[int]) -> list[int]:
    """Those of `requests` that could each be added to the feasible `tours`, as these stand."""
    if not requests:
        return []
    problem, random = fleet.hull, np.random.default_rng(0)
    plan = _mended_plan(problem, [tour.path for tour in tours], random)
    untouched = plan.visits.copy()
    fitting = []
    for request in requests:
        complete(problem, plan, np.array([request], np.int64), np.arange(problem.vehicles), random)
        if plan.visits["route"][request] != NONE:
            fitting.append(request)
            plan.visits[:] = untouched
    return fitting


def _mended_plan(problem: Problem, paths: list[Path], random: np.random.Generator) -> Routes:
    plan = link_plan(problem, paths)
    complete(problem, plan, np.zeros(0, np.int64), np.arange(problem.vehicles), random)
    return plan


def _slices(
    clock: Clock, steps: range, timing: tuple[float, float] | None = None
) -> Iterator[range]:
    """Cut `steps` into parts that each take the caller a moment, until the clock expires.

    With `timing`, the start and length of a timed run, each part begins where the clock stands.
    """
    step, size = steps.start, 1
    moment = _SLICE_SECONDS if timing is None else min(_SLICE_SECONDS, timing[1] / 100)
    while not clock.expired:
        if timing is not None:
            step = int((clock.elapsed - timing[0]) / timing[1] * _TIMED_LENGTH)
        if step >= steps.stop:
            return
        began = time.perf_counter()
        yield range(step, min(step + size, steps.stop))
        step += size
        size = max(1, int(size * min(4.0, moment / (time.perf_counter() - began + 1e-9))))


def _whole_requests(problem: Problem, paths: list[Path]) -> list[Path]:
    """The longest paths that the fleet can take, with each request once and in order."""
    n = problem.requests
    taken: set[int] = set()
    kept = []
    for path in sorted(paths, key=len, reverse=True)[: problem.vehicles]:
        position = {node: place for place, node in enumerate(dict.fromkeys(path))}
        riders = {
            node
            for node, place in position.items()
            if 1 <= node <= n and node not in taken and position.get(node + n, -1) > place
        }
        taken |= riders
        kept.append(tuple(node for node in position if node in riders or node - n in riders))
    return kept
