"""The best plan so far, and so what a node's bound must reach to be pruned."""

import threading
from collections.abc import Callable

from rdarp.solver.core.cost_bounds import cost_ceiling
from rdarp.solver.core.feasibility import can_drive, largest_measure
from rdarp.solver.core.fleet import Fleet, Plan
from rdarp.solver.core.units import GAP, OVER_BUDGET


class Incumbent:
    """Minimises cost, or with a `measure` its largest value; either way within `budget`.

    Any thread may offer it plans, and `on_plan` hears of each that it keeps. If all
    values are multiples of a `step`, a better plan is better by that much.
    """

    def __init__(
        self, fleet: Fleet, budget: float | None = None, measure: str | None = None
    ) -> None:
        self.fleet, self.measure = fleet, measure
        self.plan: Plan | None = None
        self.value, self.step = float("inf"), 0.0
        self._most_cost = min(cost_ceiling(fleet) + 1, fleet.cost_cutoff)
        if budget is not None:
            self._most_cost = min(self._most_cost, budget + OVER_BUDGET)
        self._most_measure = _largest_possible(fleet, measure) + 1
        self.on_plan: Callable[[], None] = lambda: None
        self._guard = threading.Lock()

    @property
    def cutoff(self) -> float:
        """No plan that is wanted has an objective this high."""
        return min(
            self.value - max(GAP, self.step - GAP),
            self._most_measure if self.measure else self._most_cost,
        )

    def offer(self, plan: Plan) -> bool:
        """Keep a plan if it is better, and complete and feasible by a test of its own."""
        fleet = self.fleet
        value = cost = fleet.cost(plan)
        if cost > self._most_cost or not fleet.is_partition(plan):
            return False
        if self.measure:
            value = largest_measure(fleet, plan, self.measure)
        with self._guard:
            if value >= self.value - GAP / 100 or not can_drive(fleet, plan):
                return False
            self.plan, self.value = sorted(plan), value
        self.on_plan()
        return True


def _largest_possible(fleet: Fleet, measure: str | None) -> float:
    problem = fleet.relaxed_type
    horizon = float(problem.latest[-1] - problem.earliest[0])
    if measure == "risk":
        return horizon * float(problem.risk.clip(0).sum())
    return horizon / float(problem.detour_base[1:].min())
