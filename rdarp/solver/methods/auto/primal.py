"""The primal heuristics of an exact search: when they run, from where, and for how long."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np

from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns
from rdarp.solver.core.fleet import Fleet, Plan
from rdarp.solver.core.options import Options
from rdarp.solver.local.search import NeighbourhoodSearch
from rdarp.solver.local.walker import Draft
from rdarp.solver.search.column_generation import Relaxation
from rdarp.solver.search.diving import dive, dive_in_core
from rdarp.solver.search.explorer import Explorer
from rdarp.solver.search.incumbent import Incumbent
from rdarp.solver.search.node import Node

_FIRST_ITERATIONS_PER_REQUEST, _LATER_ITERATIONS_PER_REQUEST = 6, 50
# A solve that is over sooner gets no timed search, so it repeats exactly on any number of threads.
HEAD_START = 0.5
_SHORTEST_TURN = 0.2
# Dives in the core go on while the gap is this wide, until this share of the time brings nothing.
_GAP_WORTH_A_DIVE, _PATIENCE = 0.002, 0.3
# On one thread, a gap so wide hinders arc fixing, and the heuristic gets this share of the time.
_WIDE_GAP, _SHARE_IF_FAR_OFF = 0.01, 0.25
_KEPT_SHARES, _AFRESH_EVERY = (0.3, 0.7), 8


class PrimalSearch:
    """It starts from the master's latest solution, rounded, or else from the best plan so far.

    `fullest` is the best that it has found, which may leave requests out. Once there is a tree,
    it is given the `explorer` and the tree's `bound`.
    """

    def __init__(self, incumbent: Incumbent, options: Options, clock: Clock) -> None:
        self.fleet: Fleet = incumbent.fleet
        self.fullest: Draft | None = None
        self.explorer: Explorer | None = None
        self.bound: Callable[[], float] = lambda: 0.0
        self._incumbent, self._clock, self._seeds = incumbent, clock, count(options.seed)
        self._began = self._caught_up = clock.elapsed
        self._seconds = 0.0
        self._threads, self._next_dive = options.threads, 1
        self._spot: tuple[Node, Relaxation] | None = None
        self._core_dives, self._seconds_in_vain, self._is_busy = count(), 0.0, False
        self._solved, self._long_turns = False, list[Clock]()

    @property
    def age(self) -> float:
        return self._clock.elapsed - self._began

    def first_plan(self, start: Plan | None) -> None:
        self._search(self._clock, start, _FIRST_ITERATIONS_PER_REQUEST * self.fleet.requests)

    def follow(self, node: Node, relaxation: Relaxation, last: bool) -> None:
        """Take note of a solved master. Search from it at once if it is the first, and dive from
        the last one of nodes 1, 2, 4, 8 and so on."""
        assert self.explorer
        first, self._solved = not self._solved, True
        nodes = self.explorer.tally.nodes
        if last and nodes >= self._next_dive:
            self._next_dive, self._spot = 2 * nodes, None
            self._dive(node, relaxation)
        elif first and not self._has_help:
            self._search_from(relaxation.master.support(relaxation.solution)[0])
        elif self._has_help and not relaxation.expensive:
            self._spot = replace(node), relaxation

    def after_round(self) -> None:
        """Called between rounds of pricing."""
        while self._root and self._long_turns:
            self._long_turns.pop().cancel()
        if self._threads == 1 and self._clock.remaining < math.inf and not self._is_busy:
            self._is_busy = True
            try:
                self._catch_up()
            finally:
                self._is_busy = False

    @property
    def is_promising(self) -> bool:
        """Whether a dive in the core seems worth more than a node, as it can if those are dear."""
        root, best = self._root, self._incumbent.value
        if root is None or not root.expensive:
            return False
        if best - max(self.bound(), root.bound) < _GAP_WORTH_A_DIVE * best:
            return False
        return self._seconds_in_vain < _PATIENCE * self.age

    @property
    def _root(self) -> Node | None:
        tally = self.explorer.tally if self.explorer else None
        return None if tally is None else tally.root or tally.draft

    def _dive(self, node: Node, relaxation: Relaxation) -> None:
        assert self.explorer
        best = self._incumbent.value
        routes = relaxation.master.support(relaxation.solution)[0]
        if not relaxation.expensive:
            routes = dive(self.explorer, node, relaxation)
        if self._incumbent.value == best:
            self._search_from(routes)

    def _dive_in_core(self, root: Node) -> None:
        """Now and then from scratch, and mostly with a part of the best plan."""
        assert self.explorer
        best, began, seed = self._incumbent.value, self._clock.elapsed, next(self._seeds)
        random, afresh = np.random.default_rng(seed), next(self._core_dives) % _AFRESH_EVERY == 2
        kept = 0.0 if afresh else random.uniform(*_KEPT_SHARES)
        routes = dive_in_core(self.explorer, root, kept, random)
        self._seconds += self._clock.elapsed - began
        self._search_from(routes)
        spent = self._clock.elapsed - began
        self._seconds_in_vain = (
            0.0 if self._incumbent.value < best else self._seconds_in_vain + spent
        )

    def _search_for(self, seconds: float) -> None:
        clock = self._clock.branch()
        with clock.share(seconds):
            self._search(clock, self._best, None)

    def _search_from(self, routes: Columns) -> None:
        iterations = _LATER_ITERATIONS_PER_REQUEST * self.fleet.requests
        self._search(self._clock, self._rounded(routes), iterations)

    @property
    def _has_help(self) -> bool:
        return self._threads > 1 and self.age > HEAD_START

    def take_turn(self) -> None:
        """Dive from the latest master or in the core, or else search by the clock. Before there is
        a root, plans have no other source, so each search is longer than all before it."""
        spot, self._spot, root = self._spot, None, self._root
        if spot:
            self._dive(*spot)
        elif root and self.is_promising:
            self._dive_in_core(root)
        else:
            clock = self._clock.branch()
            seconds = max(_SHORTEST_TURN, self.age * (0.1 if root else 2.0))
            if not root:
                self._long_turns.append(clock)
            with clock.share(seconds if 2 * seconds < clock.remaining else math.inf):
                self._search(clock, self._best, None)
            self._seconds_in_vain /= 2

    def _catch_up(self) -> None:
        """With no thread of its own, take up to half of a limited time.

        Where another round is unlikely to end in time, take all that is left.
        """
        now, left, root = self._clock.elapsed, self._clock.remaining, self._root
        owed = self.age - 10 * HEAD_START - 2 * self._seconds
        if owed > 0 and now - self._caught_up > left:
            owed, root = math.inf, None
        due = _SHARE_IF_FAR_OFF * (self.age - 10 * HEAD_START) - self._seconds
        if root and owed > 0 and self.is_promising:
            self._dive_in_core(root)
        elif not root and owed > min(max(1.0, self._seconds / 2), left):
            self._search_for(owed)
        elif root and self._is_far_off(root) and due > _SHORTEST_TURN + self._seconds / 3:
            self._search_for(due)
        self._caught_up = self._clock.elapsed

    def _is_far_off(self, root: Node) -> bool:
        best = self._incumbent.value
        return best - max(self.bound(), root.bound) > _WIDE_GAP * root.bound

    @property
    def _best(self) -> Plan | None:
        return self._incumbent.plan or (self.fullest.plan if self.fullest else None)

    def _rounded(self, routes: Columns) -> Plan:
        plan, served = Plan(), set[int]()
        idle = [problem.vehicles for problem in self.fleet.types]
        for tour in routes.tours():
            if idle[tour.vehicle_type] and served.isdisjoint(tour.path):
                plan.append(tour)
                served.update(tour.path)
                idle[tour.vehicle_type] -= 1
        return plan

    def _search(self, clock: Clock, start: Plan | None, iterations: int | None) -> None:
        began = clock.elapsed
        with clock.phase("heuristic"):
            search = NeighbourhoodSearch(self.fleet, next(self._seeds))
            draft = search.run(clock, iterations, start)
        self._incumbent.offer(draft.plan)
        self._seconds += clock.elapsed - began
        drafts = [draft, self.fullest] if self.fullest else [draft]
        self.fullest = min(drafts, key=lambda found: (len(found.unserved), found.cost))
