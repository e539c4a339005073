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
from rdarp.solver.local.annealing import Best, Claims, Cooling, anneal, complete
from rdarp.solver.local.moves import Nearby
from rdarp.solver.local.routes import NONE, Routes, link_plan, linked_tours
from rdarp.solver.local.vehicles import garage_of, shared_problem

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
    """Looks for the plan with the fewest unserved requests, and then the least cost.

    A group is served whole or not at all, and one required request outweighs all that are not.
    """

    def __init__(self, fleet: Fleet, seed: int = 0) -> None:
        self._fleet, self._garage, self._claims = fleet, garage_of(fleet), _claims_of(fleet)
        self._problem = problem = shared_problem(fleet)
        self._random = np.random.default_rng(abs(seed))
        ranked = max(problem.requests, problem.vehicles)
        self._nearby = Nearby(
            np.arange(min(problem.vehicles, _NEARBY_ROUTES + len(fleet.types) - 1)),
            np.zeros(ranked, np.int64),
            np.zeros(ranked),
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
        plan, claims = self._build(clock, start or []), self._claims
        first = self._draft(plan.visits["next"])
        score = np.array([claims.weights[first.unserved].sum(), first.cost])
        best, leg = Best(plan.visits["next"].copy(), score), self._mean_leg(first)
        length = _TIMED_LENGTH if iterations is None else int(iterations)
        timing = (clock.elapsed, clock.remaining) if iterations is None else None
        problem, nearby, random = self._problem, self._nearby, self._random
        rising_prices = claims.weights * (_FIRST_PRICE * leg + self._garage.vehicles["cost"].max())
        final_prices = claims.weights * _PROHIBITIVE_PRICE
        begin, done = 0.0, 0
        for stage in _STAGES:
            # The more iterations the run is set to reach, the hotter a start it can afford.
            effort = done / begin / problem.requests if begin else 0.0
            hot = min(max(0.045 * math.sqrt(effort), 0.1), 1.5)
            cold = min(hot / 10, 0.06)
            scale = stage.heat * leg
            cooling = Cooling(hot * scale, cold * scale, length, _PRICE_RISE * leg, rising_prices)
            if best.score[0] > stage.within_reach and not clock.expired:
                tours = linked_tours(problem, self._garage, best.successors)
                plan = link_plan(problem, self._garage, tours)
                self._complete(plan, claims.mates[:0], final=True)
                cooling = cooling._replace(price_rise=0.0, prices=final_prices)
            for part in _slices(clock, range(int(begin * length), int(stage.end * length)), timing):
                anneal(problem, plan, claims, nearby, cooling, best, part.start, len(part), random)
                done += len(part)
                self._log(clock, best)
            begin = stage.end
        return self._draft(best.successors)

    def _build(self, clock: Clock, start: Plan) -> Routes:
        """Mend `start`, and insert the other requests in order of time, the required first."""
        problem = self._problem
        requests = slice(1, problem.requests + 1)
        order = 1 + np.lexsort((problem.earliest[requests], -self._claims.weights[requests]))
        # Loading the kernels can use up a short limit, which should still give a small plan.
        at_once = 0 if start or clock.expired else min(problem.requests, _BUILT_AT_ONCE)
        plan = link_plan(problem, self._garage, _whole_requests(self._fleet, start))
        self._complete(plan, order[:at_once])
        for part in _slices(clock, range(at_once, problem.requests)):
            self._complete(plan, order[part.start : part.stop])
        self._complete(plan, order[:0], final=True)
        return plan

    def _complete(self, plan: Routes, requests: Ints, final: bool = False) -> None:
        problem, routes = self._problem, np.arange(self._problem.vehicles)
        complete(problem, plan, self._claims.mates, requests, routes, final, self._random)

    def _draft(self, successors: Ints) -> Draft:
        plan = linked_tours(self._problem, self._garage, successors)
        unserved = set(range(1, self._problem.requests + 1)).difference(*(t.path for t in plan))
        return Draft(plan, sorted(unserved), float(self._fleet.cost(plan)))

    def _mean_leg(self, draft: Draft) -> float:
        """The scale of temperatures and prices. Vehicles' costs count only if driving is free."""
        legs = sum(len(tour.path) + 1 for tour in draft.plan)
        vehicles = sum(self._fleet.types[kind].vehicle.cost for _, kind in draft.plan)
        return max(draft.cost - vehicles, draft.cost / 100) / legs if draft.cost else 1.0

    def _log(self, clock: Clock, best: Best) -> None:
        if clock.elapsed >= self._logged + _LOG_SECONDS:
            self._logged = clock.elapsed
            draft = self._draft(best.successors)
            unserved, cost = len(draft.unserved), draft.cost * self._fleet.units.time
            logger.info("%7.1f s  search: cost %.2f, %d unserved", self._logged, cost, unserved)


def insertable(fleet: Fleet, tours: Plan, requests: list[int]) -> list[int]:
    """Those of `requests` that could each be added to the feasible `tours`, as these stand."""
    if not requests:
        return []
    problem, random = shared_problem(fleet), np.random.default_rng(0)
    plan, routes = link_plan(problem, garage_of(fleet), tours), np.arange(problem.vehicles)
    alone = np.arange(problem.requests + 1)
    complete(problem, plan, alone, alone[:0], routes, False, random)
    untouched = plan.visits.copy()
    fitting = []
    for request in requests:
        complete(problem, plan, alone, alone[request : request + 1], routes, False, random)
        if plan.visits["route"][request] != NONE:
            fitting.append(request)
            plan.visits[:] = plan.accepted[:] = untouched
    return fitting


def _claims_of(fleet: Fleet) -> Claims:
    group, mates = fleet.group, np.arange(fleet.requests + 1)
    latest: dict[int, int] = {}
    for request, label in enumerate(group[1:].tolist(), 1):
        before = latest.get(label, request)
        mates[request], mates[before], latest[label] = mates[before], request, request
    required = np.isin(group, group[fleet.required]) if fleet.required.any() else fleet.required
    return Claims(mates, np.where(required, fleet.requests + 1, 1))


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


def _whole_requests(fleet: Fleet, tours: Plan) -> Plan:
    """The longest tours that the fleet can take, with each request once and in order."""
    n, idle = fleet.requests, [problem.vehicles for problem in fleet.types]
    taken: set[int] = set()
    kept = []
    for path, kind in sorted(tours, key=lambda tour: -len(tour.path)):
        if not idle[kind]:
            continue
        idle[kind] -= 1
        position = {node: place for place, node in enumerate(dict.fromkeys(path))}
        riders = {
            node
            for node, place in position.items()
            if 1 <= node <= n and node not in taken and position.get(node + n, -1) > place
        }
        taken |= riders
        kept.append(Tour(tuple(at for at in position if at in riders or at - n in riders), kind))
    return kept
