"""Solves one node's master by adding routes of negative reduced cost until none is left."""

from collections.abc import Callable, Sequence
from contextlib import closing
from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns
from rdarp.solver.lp.interface import Solution
from rdarp.solver.pricing.interface import Pricer
from rdarp.solver.search.incumbent import Incumbent
from rdarp.solver.search.interior import InteriorStep
from rdarp.solver.search.master import ZERO, Master
from rdarp.solver.search.pricing_round import PricingRounds
from rdarp.solver.search.stabilisation import BoxStep, DualPoint, Smoothing
from rdarp.solver.search.tuning import Tuning

# As shares of the objective: the widest gap that the interior rounds begin with, the one that the
# quickest pricing is good for, and the one that they end at.
_FIRST_GAP, _QUICKEST_GAP, _LAST_GAP = 0.1, 0.02, 1e-5
# They also begin with no more than this share of the gap to the incumbent.
_OF_OPEN_GAP = 0.1
_MOST_INTERIOR_ROUNDS, _BOX_AFTER_APPROACH = 2000, 0.3


class Relaxation(NamedTuple):
    """`centre` has its bound. It is `expensive` if exact pricing was."""

    master: Master
    solution: Solution
    centre: DualPoint
    columns_added: int
    expensive: bool


class Accuracy(NamedTuple):
    """Column generation may stop short of the master's optimum by the share `impatience` of the
    gap to the incumbent. Unless it `proves`, it takes the quickest pricing at its word.

    Expensive types are priced side by side if there are `threads` for it.
    """

    impatience: float
    proves: bool = True
    threads: int = 1


class ColumnGeneration:
    """`on_round` hears of each round's proved bound, or -inf. `centre` is the best point so far."""

    def __init__(
        self,
        master: Master,
        pricers: Sequence[Pricer],
        incumbent: Incumbent,
        tuning: Tuning,
        clock: Clock,
        accuracy: Accuracy,
        on_round: Callable[[float], None],
    ) -> None:
        self._master, self._incumbent = master, incumbent
        self._tuning, self._clock = tuning, clock
        self._accuracy, self._on_round = accuracy, on_round
        self._box = BoxStep(master, tuning.rounds_between_moves)
        self._known_plan, self._objective = incumbent.plan, np.inf
        self.centre: DualPoint | None = None
        self.support: tuple[Columns, Floats] | None = None
        self._rounds = PricingRounds(master, pricers, accuracy.threads, clock)
        self._level, self._added = 0, 0

    def run(self, first_duals: Floats | None) -> Relaxation:
        """Run until the proved bound meets the master's objective or the incumbent's cutoff.

        On a large day the first rounds are at interior duals, and the simplex method ends the work.
        A pricer's quick levels run until they see no more to gain. Then the next level looks at
        the same duals.
        """
        with closing(self._rounds):
            if first_duals is not None and self._master.fleet.requests >= self._tuning.inside_from:
                priced = Columns.empty(), self._approach(first_duals)
                self._solution = self._master.solve()
            else:
                self._solution = self._master.solve()
                priced = self._price(self._solution.duals if first_duals is None else first_duals)
            while not isinstance(reached := self._converge(*priced), DualPoint):
                self._level += 1
                priced = self._price(reached)
        return Relaxation(
            self._master, self._solution, reached, self._added, self._rounds.expensive
        )

    def draft(self, within: float) -> Floats | None:
        """The best duals so far, if rounds are expensive and seem `within` this share of done."""
        if self.centre is None or not self._rounds.expensive:
            return None
        is_near = self._objective - self.centre.bound <= within * abs(self.centre.bound)
        return self.centre.duals if is_near else None

    def _approach(self, duals: Floats) -> DualPoint:
        """Rounds at interior duals, until little is left for the simplex method to do.

        The quickest pricing misses too much for the last of the gap, where it would overrate every
        point. So once it is left, it is not taken up again.
        """
        master, cutoff = self._master, self._incumbent.cutoff
        columns, point = self._price(duals)
        size = float(np.abs(duals[: master.fleet.requests]).sum()) + ZERO
        gap = min(_FIRST_GAP * size, _OF_OPEN_GAP * max(0.0, cutoff - point.bound))
        step = InteriorStep(master, point, gap)
        for _ in range(_MOST_INTERIOR_ROUNDS):
            centre = self._take_in(columns, point, step)
            tolerance = max(0.7 * self._worth_having(self._objective), _LAST_GAP * size)
            is_trusted = centre.exactly or not self._accuracy.proves
            if not (is_trusted or self._level):
                tolerance = max(tolerance, _QUICKEST_GAP * size)
            with self._clock.phase("master"):
                is_pruned = centre.bound >= self._incumbent.cutoff
                following = None if is_pruned else step.next_duals(tolerance)
            if following is not None:
                columns, point = self._price(following)
                step.observe(point)
            elif is_trusted:
                break
            else:
                self._level += 1
                columns, point = self._price(centre.duals)
                step.centre = point
            # Only a new route shows that a quicker level has more to find.
            known = np.minimum(master.vehicle_duals(point.duals), master.least_costs(point.duals))
            if (point.least_costs < known - ZERO).any():
                self._level = min(self._level, 1)
        is_pruned = step.centre.bound >= self._incumbent.cutoff
        master.thin(step.centre.duals, 0 if is_pruned else master.room // 2)
        master.move_box(step.centre.duals, _BOX_AFTER_APPROACH, 1.0)
        return step.centre

    def _take_in(self, columns: Columns, point: DualPoint, step: InteriorStep) -> DualPoint:
        """Add a round's routes and any new plan's, and return the centre as they leave it."""
        master = self._master
        if len(master.columns) > 1.5 * master.room:
            master.thin(point.duals, master.room)
        self._added += (added := master.add(columns))
        self._add_new_plan()
        step.idle_rounds = 0 if added or step.centre is point else step.idle_rounds + 1
        step.correct(step.centre if step.centre.exactly else self._corrected(step.centre))
        self.centre, self._objective = step.centre, step.centre.bound + step.gap
        self.support = step.support
        return step.centre

    def _converge(self, columns: Columns, point: DualPoint) -> DualPoint | Floats:
        """Round after round, to a proof, or else to duals that need a more exact look."""
        smoothing = Smoothing(self._tuning.smoothing, point)
        while not (point.exactly and point.bound >= self._incumbent.cutoff):
            if not smoothing.centre.exactly and smoothing.centre is not point:
                smoothing.centre = self._corrected(smoothing.centre)
            is_best, unsmoothed = smoothing.observe(point), point.duals is self._solution.duals
            centre = self.centre = smoothing.centre
            self._objective = self._solution.objective
            added, changed = self._update_master(columns, centre, is_best)
            stalled = unsmoothed and not changed
            if stalled or centre.bound >= self._good_enough():
                proved = centre.exactly and (point.exactly or not stalled)
                proved |= not self._accuracy.proves
                if not self._widen_box(centre, proved):
                    return centre if proved else (point if stalled else centre).duals
            self._level = 0 if added else self._level
            columns, point = self._price(smoothing.next_duals(self._solution.duals, not added))
        return point

    def _price(self, duals: Floats) -> tuple[Columns, DualPoint]:
        columns, point = self._rounds.price(duals, self._level)
        self._on_round(point.bound if point.exactly else -np.inf)
        return columns, point

    def _corrected(self, point: DualPoint) -> DualPoint:
        """A quick pass misses routes, and so overrates its duals until those routes turn up."""
        least = np.minimum(point.least_costs, self._master.least_costs(point.duals))
        return point._replace(
            bound=self._master.lagrangian_bound(point.duals, least), least_costs=least
        )

    def _update_master(self, columns: Columns, centre: DualPoint, moved: bool) -> tuple[int, bool]:
        """Add the improving columns and any new plan's, and let the box follow a centre that has
        `moved`. Returns how many improved, and whether the master has changed at all."""
        master, solution = self._master, self._solution
        if added := master.add(columns, solution.duals):
            self._added += added
            master.purge(solution)
        new_plan = self._add_new_plan()
        followed = self._box.follow(centre, solution, moved)
        if changed := bool(added) or new_plan or followed:
            self._solution = master.solve()
        return added, changed

    def _add_new_plan(self) -> bool:
        plan = self._incumbent.plan
        if is_new := self._tuning.uses_plans and plan is not self._known_plan:
            self._known_plan = plan
            self._master.add(Columns.of_plan(self._master.fleet, plan or []))
        return is_new

    def _widen_box(self, centre: DualPoint, proved: bool) -> bool:
        """Widen a box that binds, unless it is wide already and a quick level may be to blame."""
        binds = self._master.uses_artificials(self._solution)
        if (
            not binds
            or centre.bound >= self._incumbent.cutoff
            or (self._box.is_wide and not proved)
        ):
            return False
        self._box.widen(centre)
        self._solution = self._master.solve()
        return True

    def _good_enough(self) -> float:
        """The bound at which further rounds would hardly change what happens to the node."""
        master, solution = self._master, self._solution
        gap = self._incumbent.cutoff - solution.objective
        if gap > 0 and not master.uses_artificials(solution) and master.is_integral(solution):
            self._incumbent.offer(master.rounded(solution))
            return min(solution.objective - ZERO, self._incumbent.cutoff)
        enough = solution.objective - ZERO - self._worth_having(solution.objective)
        return min(enough, self._incumbent.cutoff)

    def _worth_having(self, objective: float) -> float:
        # Where rounds are expensive, their long tail is not worth as much.
        impatience = self._accuracy.impatience
        impatience = (
            max(impatience, min(4 * impatience, 0.1)) if self._rounds.expensive else impatience
        )
        return impatience * min(max(self._incumbent.cutoff - objective, 0.0), 0.01 * abs(objective))
