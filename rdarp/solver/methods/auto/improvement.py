"""The ways in which an exact search looks for plans. `primal` says when."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns
from rdarp.solver.core.fleet import Fleet, Plan
from rdarp.solver.local.guidance import guided_fleet
from rdarp.solver.local.search import NeighbourhoodSearch
from rdarp.solver.local.walker import Draft
from rdarp.solver.search.diving import dive_in_core, merge_plans
from rdarp.solver.search.explorer import Explorer
from rdarp.solver.search.incumbent import Incumbent
from rdarp.solver.search.node import Node

# Iterations for each request: from a master's routes, and after a guided search.
_AFTER_ROUNDING, _AFTER_GUIDANCE = 50, 20
_KEPT_SHARES, _AFRESH_EVERY = (0.3, 0.7), 8
# The range of a guided search's toll, in mean legs of the best plan.
_TOLLS = 0.7, 3.0
# So many of the latest plans are merged, once enough of them are new.
_MERGED, _NEW_FOR_A_MERGE = 4, 2
# A merged relaxation guides this share of a turn, and leaves this share of the flow to the tree's.
_AFTER_MERGING, _UNMERGED = 0.4, 0.1

Way = Callable[[Explorer, Node, float], None]


class Improvement:
    """`fullest` is the best plan that it has found, which may leave requests out."""

    def __init__(self, incumbent: Incumbent, seed: int, clock: Clock) -> None:
        self.fleet: Fleet = incumbent.fleet
        self.fullest: Draft | None = None
        self._incumbent, self._clock, self._seeds = incumbent, clock, count(seed)
        self._latest, self._unmerged, self._core_dives = list[Plan](), 0, count()
        self._in_vain: dict[Way, float] = {self._search_guided: 0.0, self._dive_in_core: 0.0}

    @property
    def best(self) -> Plan | None:
        return self._incumbent.plan or (self.fullest.plan if self.fullest else None)

    def search(self, clock: Clock, start: Plan | None, iterations: int | None) -> None:
        with clock.phase("heuristic"):
            draft = NeighbourhoodSearch(self.fleet, next(self._seeds)).run(clock, iterations, start)
        self._incumbent.offer(draft.plan)
        self._latest, self._unmerged = [*self._latest, draft.plan][-_MERGED:], self._unmerged + 1
        drafts = [draft, self.fullest] if self.fullest else [draft]
        self.fullest = min(drafts, key=lambda found: (len(found.unserved), found.cost))

    def search_from(self, routes: Columns) -> None:
        """From as many of a master's routes as fit together."""
        plan, served = Plan(), set[int]()
        idle = [problem.vehicles for problem in self.fleet.types]
        for tour in routes.tours():
            if idle[tour.vehicle_type] and served.isdisjoint(tour.path):
                plan.append(tour)
                served.update(tour.path)
                idle[tour.vehicle_type] -= 1
        self.search(self._clock, plan, _AFTER_ROUNDING * self.fleet.requests)

    def near_relaxation(self, explorer: Explorer, root: Node, seconds: float) -> None:
        """Take the way that has gone the shortest time without success, and merge what is new.

        Where pricing is cheap, the tree's own dives do the work of those in the core.
        """
        way = min(self._in_vain, key=self._in_vain.__getitem__)
        way = way if root.expensive else self._search_guided
        best, began = self._incumbent.value, self._clock.elapsed
        way(explorer, root, seconds)
        if self._unmerged >= _NEW_FOR_A_MERGE and self._incumbent.plan:
            self._merge(explorer, root, _AFTER_MERGING * seconds)
        spent = self._in_vain[way] + self._clock.elapsed - began
        self._in_vain[way] = 0.0 if self._incumbent.value < best else spent

    def _search_guided(self, explorer: Explorer, root: Node, seconds: float) -> None:
        self._follow(explorer.latest_flow(), seconds)

    def _dive_in_core(self, explorer: Explorer, root: Node, seconds: float) -> None:
        """Now and then from scratch, and mostly with a part of the best plan."""
        random = np.random.default_rng(next(self._seeds))
        afresh = next(self._core_dives) % _AFRESH_EVERY == 2
        kept = 0.0 if afresh else random.uniform(*_KEPT_SHARES)
        self.search_from(dive_in_core(explorer, root, kept, random))

    def _merge(self, explorer: Explorer, root: Node, seconds: float) -> None:
        routes = Columns.of_plan(self.fleet, [tour for plan in self._latest for tour in plan])
        if (flow := merge_plans(explorer, replace(root, columns=routes))) is not None:
            self._follow((1 - _UNMERGED) * flow + _UNMERGED * explorer.latest_flow(), seconds)
        self._unmerged = 0

    def _follow(self, flow: Floats, seconds: float) -> None:
        """Search under tolls on the arcs without `flow`, and then briefly at the true costs."""
        fleet, start, seed = self.fleet, self.best or [], next(self._seeds)
        mean_leg = (fleet.cost(start) - fleet.fixed_costs(start)) / (2 * fleet.requests)
        guided = guided_fleet(fleet, flow, np.random.default_rng(seed).uniform(*_TOLLS) * mean_leg)
        clock = self._clock.branch()
        with clock.phase("heuristic"), clock.share(min(seconds, 0.8 * clock.remaining)):
            draft = NeighbourhoodSearch(guided, seed).run(clock, None, start)
        self.search(self._clock, draft.plan, _AFTER_GUIDANCE * fleet.requests)
