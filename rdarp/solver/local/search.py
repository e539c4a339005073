"""The search as its callers see it: a crowd of walkers that cool together, and thin out."""

import logging
import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Flags
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.fleet import Fleet, Plan
from rdarp.solver.local.annealing import Best, Cooling, complete
from rdarp.solver.local.routes import NONE, link_plan
from rdarp.solver.local.shedding import Shedding
from rdarp.solver.local.thermostat import Thermostat
from rdarp.solver.local.vehicles import garage_of, shared_problem
from rdarp.solver.local.walker import Day, Draft, Walker, score_of

__all__ = ["Draft", "NeighbourhoodSearch", "insertable"]

logger = logging.getLogger("rdarp")

# Penalties are in units of the first plan's mean leg.
_LEAST_PENALTY, _PENALTY_RISE = 12.0, 0.1
# A plan that hardly moves gains from leaving requests out often, so its penalties are lower.
_STIFF_DISCOUNT = 0.4
_PROHIBITIVE_PENALTY = 1e9
# Walkers meet after each lap, which is this share of the run unless that is too short or too long.
_LAP, _LAP_SECONDS = 0.02, (0.05, 2.5)
# A timed run sets out with a walker for so many iterations times the square of the requests, and
# ends with one a thread.
_ITERATIONS_FOR_A_WALKER, _MOST_WALKERS, _THINNED_BY = 15, 32, 0.75
_LOG_SECONDS = 5.0
_NEGLIGIBLE = 1e-9
# A timed lap is laid out as this many iterations, and skips to where the clock says it is.
_TIMED_LENGTH = 10**15


class _Stage(NamedTuple):
    """A stretch of the run, up to the share `end`.

    Penalties rise in the hope of serving all while at most `within_reach` are unserved. Otherwise
    the stage starts from the best plan and accepts none that serves fewer.
    """

    end: float
    within_reach: float


_STAGES = (
    _Stage(0.02, math.inf),
    _Stage(0.3, 8),
    _Stage(0.6, 4),
    _Stage(0.93, 2),
    _Stage(1.0, -1),
)


class NeighbourhoodSearch:
    """Looks for the plan with the fewest unserved requests, and then the least cost.

    A group is served whole or not at all, and one required request outweighs all that are not.
    """

    def __init__(self, fleet: Fleet, seed: int = 0) -> None:
        self._day, self._random = Day(fleet), np.random.default_rng(abs(seed))

    def run(
        self,
        clock: Clock,
        iterations: int | None = None,
        start: Plan | None = None,
        *,
        walkers: int = 1,
        threads: int = 1,
    ) -> Draft:
        """Cool over `iterations`, or else over the time left; stop early if the clock expires.

        Given `iterations`, each of `walkers` takes that many, and the answer depends on the seed
        and the earlier runs, but not on `threads`. A timed run chooses its number of walkers.
        `start` may leave requests out, and its routes may break this problem's limits.
        """
        if iterations is None and math.isinf(clock.remaining):
            raise ValueError("the search needs a number of iterations or a time limit")
        first = self._first_walker()
        first.build(clock, start or [])
        if iterations == 0:
            return self._day.draft(first.best)
        count = threads if iterations is None else walkers
        crowd = [first, *(first.clone() for _ in range(count - 1))]
        own_clock = clock.branch()
        with ThreadPoolExecutor(threads, "rdarp-heuristic") as helpers:
            run = _Run(self._day, crowd, own_clock, iterations, threads, helpers)
            try:
                run.cool()
            except MemoryError:
                clock.out_of_memory()
            finally:
                own_clock.cancel()
        return self._day.draft(run.best)

    def _first_walker(self) -> Walker:
        return Walker(self._day, self._random)


class _Run:
    """Takes a crowd of walkers through the stages, lap by lap."""

    def __init__(
        self,
        day: Day,
        crowd: list[Walker],
        clock: Clock,
        iterations: int | None,
        threads: int,
        helpers: ThreadPoolExecutor,
    ) -> None:
        self._day, self._crowd, self._clock, self._iterations = day, crowd, clock, iterations
        self._threads, self._helpers = threads, helpers
        self._began, self._seconds = clock.elapsed, clock.remaining
        self.best, self._logged = crowd[0].best, self._began
        self._leg = _mean_leg(day, self.best)
        self._dearest = float(day.garage.vehicles["fixed_cost"].max())
        self._vehicles_are_dear = self._dearest > _LEAST_PENALTY * self._leg
        self._shedding = Shedding(self._vehicles_are_dear)
        self._fewest = self._most = len(crowd)
        self._thermostat, self._done = Thermostat(), 0

    def cool(self) -> None:
        begin = 0.0
        for stage in _STAGES:
            if self._clock.expired:
                break
            hopeful = self.best.score[0] <= stage.within_reach
            if not hopeful:
                self._shedding.goes_on = False
                self._gather()
            for lap in self._laps(begin, stage.end):
                if hopeful and self._is_short:
                    self._thermostat.wait(lap[0])
                hired = _vehicle_cost(self._day, self.best)
                self._walk(self._cooling(hopeful, lap), lap[1])
                self._meet(lap[1])
                if self._shedding.goes_on:
                    self._review_fleet(lap[1], hired)
            if not begin:
                self._size_up(stage.end)
            begin = stage.end

    @property
    def _is_short(self) -> bool:
        return bool(self.best.score[0]) or self._shedding.is_short

    def _gather(self) -> None:
        for walker in self._crowd:
            walker.go_to(self.best)

    def _review_fleet(self, share: float, hired_before: float) -> None:
        """All follow a walker that has saved a vehicle, and all come back from a vain attempt."""
        was_short = self._shedding.is_short
        unserved = 0 if self.best.score[0] else min(walker.lately[0] for walker in self._crowd)
        self._shedding.observe(share, unserved)
        if not self._shedding.goes_on:
            self._gather()
            if was_short and unserved:
                self._thermostat.start_again(share)
        elif _vehicle_cost(self._day, self.best) < hired_before:
            for walker in self._crowd:
                if walker.best is not self.best:
                    walker.go_to(self.best)

    def _laps(self, begin: float, end: float) -> Iterator[tuple[float, float]]:
        share = _LAP if len(self._crowd) > 1 else 1.0
        if self._iterations is None:
            share = np.clip(_LAP * self._seconds, *_LAP_SECONDS) / self._seconds
        laps = max(1, round((end - begin) / share))
        for lap in pairwise(begin + (end - begin) * at / laps for at in range(laps + 1)):
            if self._clock.expired:
                return
            yield lap

    def _size_up(self, share: float) -> None:
        """Judge by the first `share` of the run how hot a start and how many walkers it affords."""
        requests = self._day.fleet.requests
        total = self._done / share / requests
        has_laps = self._iterations is None or len(self._crowd) > 1
        stops = 2 * requests / max(1, int(_in_use(self._day, self.best).sum()))
        self._thermostat = Thermostat(total / len(self._crowd), has_laps, stops)
        if self._iterations is None:
            wanted = min(total / requests / _ITERATIONS_FOR_A_WALKER, _MOST_WALKERS)
            self._most = self._fewest * max(1, int(wanted / self._fewest))
            self._crowd += [self._crowd[0].clone() for _ in range(self._most - self._fewest)]

    def _cooling(self, hopeful: bool, lap: tuple[float, float]) -> Cooling:
        first, last = (self._leg * self._thermostat.temperature(at) for at in lap)
        length = _TIMED_LENGTH
        if self._iterations is not None:
            length = int(lap[1] * self._iterations) - int(lap[0] * self._iterations)
        if not hopeful:
            return Cooling(first, last, length, _PROHIBITIVE_PENALTY, 0.0)
        all_hired = _in_use(self._day, self.best).all()
        holds = self._vehicles_are_dear and bool(all_hired or not self.best.score[0])
        unit = self._leg * (_STIFF_DISCOUNT if self._thermostat.is_stiff else 1.0)
        least = _LEAST_PENALTY * unit + (0.0 if holds else self._dearest)
        rise = _PENALTY_RISE * unit
        return Cooling(first, last, length, least, rise, holds, self._shedding.goes_on)

    def _walk(self, cooling: Cooling, end: float) -> None:
        """Each thread takes its walkers in turn, up to the share `end` of the run."""
        clock, threads = self._clock, min(self._threads, len(self._crowd))

        def take_turns(walkers: list[Walker]) -> None:
            for turn, walker in enumerate(walkers):
                until = None
                if self._iterations is None:
                    left = self._began + end * self._seconds - clock.elapsed
                    until = clock.elapsed + left / (len(walkers) - turn)
                walker.walk(clock, cooling, until)

        teams = [self._crowd[thread::threads] for thread in range(threads)]
        others = [self._helpers.submit(take_turns, team) for team in teams[1:]]
        take_turns(teams[0])
        for other in others:
            other.result()

    def _meet(self, share: float) -> None:
        """Drop the walkers that lag. Once few are left, the laggards join the leaders instead."""
        self.best = min(self.best, *(walker.best for walker in self._crowd), key=score_of)
        crowd = sorted(self._crowd, key=lambda walker: (walker.best.score[0], walker.lately))
        iterations = max(1, sum(walker.iterations for walker in crowd))
        self._done += iterations
        self._thermostat.observe(share, sum(walker.transfers for walker in crowd) / iterations)
        progress = self._thermostat.progress(share) / _THINNED_BY
        if progress < 1:
            turns = (self._most / self._fewest) ** (1 - progress)
            self._crowd = crowd[: self._fewest * math.ceil(turns)]
        else:
            leaders = crowd[: (self._fewest + 1) // 2]
            self._crowd = leaders + [w.clone() for w in leaders[: self._fewest - len(leaders)]]
        if self._clock.elapsed >= self._logged + _LOG_SECONDS:
            self._logged, draft = self._clock.elapsed, self._day.draft(self.best)
            cost, unserved = draft.cost * self._day.fleet.units.of("cost"), len(draft.unserved)
            logger.info("%7.1f s  search: cost %.2f, %d unserved", self._logged, cost, unserved)


def _mean_leg(day: Day, best: Best) -> float:
    """The scale of temperatures and penalties. Vehicles' costs count only if driving is free."""
    nodes, cost = 2 * day.fleet.requests + 2, float(best.score[1])
    legs = np.count_nonzero(best.successors[:nodes] != NONE) + np.count_nonzero(_in_use(day, best))
    outside = day.fleet.outside_cost[1:][best.successors[1 : nodes // 2] == NONE]
    legs += 2 * np.count_nonzero(outside < np.inf)
    running = cost - _vehicle_cost(day, best)
    return float((running if running > _NEGLIGIBLE * cost else cost / 100) / legs) if cost else 1.0


def _in_use(day: Day, best: Best) -> Flags:
    nodes = day.problem.nodes
    return best.successors[nodes::2] < nodes


def _vehicle_cost(day: Day, best: Best) -> float:
    return float(day.garage.vehicles["fixed_cost"][_in_use(day, best)].sum())


def insertable(fleet: Fleet, tours: Plan, requests: list[int]) -> list[int]:
    """Those of `requests` that could each be added to the feasible `tours`, as these stand."""
    if not requests:
        return []
    problem, random = shared_problem(fleet), np.random.default_rng(0)
    plan, routes = link_plan(problem, garage_of(fleet), tours), np.arange(problem.vehicles)
    alone, bounds = np.arange(problem.requests + 1), np.full(problem.requests + 1, np.inf)
    complete(problem, plan, alone, alone[:0], routes, bounds, False, random)
    untouched = plan.visits.copy()
    fitting = []
    for request in requests:
        complete(problem, plan, alone, alone[request : request + 1], routes, bounds, False, random)
        if plan.visits["route"][request] != NONE:
            fitting.append(request)
            plan.visits[:] = plan.accepted[:] = untouched
    return fitting
