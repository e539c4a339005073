"""The primal heuristics of an exact search: when they run, from where, and for how long."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from rdarp.solver.core.clock import Clock
from rdarp.solver.core.fleet import Plan
from rdarp.solver.core.options import Options
from rdarp.solver.methods.auto.improvement import Improvement
from rdarp.solver.search.column_generation import Relaxation
from rdarp.solver.search.diving import dive
from rdarp.solver.search.explorer import Explorer
from rdarp.solver.search.incumbent import Incumbent
from rdarp.solver.search.node import Node

_FIRST_ITERATIONS_PER_REQUEST = 6
# A solve that is over sooner gets no timed search, so it repeats exactly on any number of threads.
HEAD_START = 0.5
# A turn takes this share of the solve's age.
_TURN, _SHORTEST_TURN = 0.06, 0.2
# Plans are sought while the gap is this wide, until this share of the time brings nothing.
_GAP_WORTH_A_TURN, _PATIENCE = 0.002, 0.3
# On one thread, plans get this share of the time where pricing is cheap. They get it without
# promise too while the gap is so wide, which hinders arc fixing.
_WIDE_GAP, _LESSER_SHARE = 0.01, 0.25


class PrimalSearch:
    """Once there is a tree, it is given the `explorer` and the tree's `bound`."""

    def __init__(self, incumbent: Incumbent, options: Options, clock: Clock) -> None:
        self.plans = Improvement(incumbent, options.seed, clock)
        self.explorer: Explorer | None = None
        self.bound: Callable[[], float] = lambda: 0.0
        self._incumbent, self._clock = incumbent, clock
        self._began = self._caught_up = clock.elapsed
        self._seconds, self._seconds_in_vain, self._is_busy = 0.0, 0.0, False
        self._threads, self._next_dive = options.threads, 1
        self._spot: tuple[Node, Relaxation] | None = None
        self._solved, self._long_turns = False, list[Clock]()

    @property
    def age(self) -> float:
        return self._clock.elapsed - self._began

    def first_plan(self, start: Plan | None) -> None:
        with self._counted():
            iterations = _FIRST_ITERATIONS_PER_REQUEST * self.plans.fleet.requests
            self.plans.search(self._clock, start, iterations)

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
            with self._counted():
                self.plans.search_from(relaxation.master.support(relaxation.solution)[0])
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
        """Whether a search near the relaxation seems worth more than a node."""
        return self._is_gap_over(_GAP_WORTH_A_TURN) and self._seconds_in_vain < _PATIENCE * self.age

    def take_turn(self) -> None:
        """Search near the relaxation, dive from the latest master, or else search by the clock.
        Before there is a root, plans have no other source, so each search is longer than all
        before it."""
        spot, self._spot, root = self._spot, None, self._root
        if root and self.is_promising:
            self._improve(root)
        elif spot:
            self._dive(*spot)
        else:
            clock = self._clock.branch()
            if not root:
                self._long_turns.append(clock)
            seconds = max(_SHORTEST_TURN, self.age * (0.1 if root else 2.0))
            self._search_for(seconds if 2 * seconds < clock.remaining else math.inf, clock)
            self._seconds_in_vain /= 2

    @property
    def _root(self) -> Node | None:
        tally = self.explorer.tally if self.explorer else None
        return None if tally is None else tally.root or tally.draft

    @property
    def _has_help(self) -> bool:
        return self._threads > 1 and self.age > HEAD_START

    @contextmanager
    def _counted(self) -> Iterator[None]:
        began = self._clock.elapsed
        yield
        self._seconds += self._clock.elapsed - began

    def _dive(self, node: Node, relaxation: Relaxation) -> None:
        assert self.explorer
        best = self._incumbent.value
        routes = relaxation.master.support(relaxation.solution)[0]
        if not relaxation.expensive:
            routes = dive(self.explorer, node, relaxation)
        if self._incumbent.value == best:
            with self._counted():
                self.plans.search_from(routes)

    def _improve(self, root: Node) -> None:
        assert self.explorer
        best, began = self._incumbent.value, self._clock.elapsed
        with self._counted():
            self.plans.near_relaxation(self.explorer, root, max(_SHORTEST_TURN, _TURN * self.age))
        spent = self._seconds_in_vain + self._clock.elapsed - began
        self._seconds_in_vain = 0.0 if self._incumbent.value < best else spent

    def _search_for(self, seconds: float, clock: Clock) -> None:
        with self._counted(), clock.share(seconds):
            self.plans.search(clock, self.plans.best, None)

    def _catch_up(self) -> None:
        """With no thread of its own, take up to half of a limited time.

        Where another round is unlikely to end in time, take all that is left.
        """
        now, left, root = self._clock.elapsed, self._clock.remaining, self._root
        owed = self.age - 10 * HEAD_START - 2 * self._seconds
        if owed > 0 and now - self._caught_up > left:
            owed, root = math.inf, None
        if root and not (root.expensive and self.is_promising):
            owed = _LESSER_SHARE * (self.age - 10 * HEAD_START) - self._seconds
        if not root and owed > min(max(1.0, self._seconds / 2), left):
            self._search_for(owed, self._clock.branch())
        elif root and owed > 0 and (self.is_promising or self._is_gap_over(_WIDE_GAP)):
            self._improve(root)
        self._caught_up = self._clock.elapsed

    def _is_gap_over(self, share: float) -> bool:
        """A share of what the plan costs beyond its vehicles, which may be far dearer."""
        root, best, plan = self._root, self._incumbent.value, self._incumbent.plan or []
        if root is None:
            return False
        running = best - self.plans.fleet.fixed_costs(plan)
        return best - max(self.bound(), root.bound) >= share * running
