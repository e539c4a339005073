"""The best plan so far, and so what a node's bound must reach to be pruned."""

from rdarp.solver.core.network import cost_range
from rdarp.solver.core.problem import Path, Problem, is_partition, plan_cost, with_depots
from rdarp.solver.core.schedule import is_feasible, least_measure

# Objectives closer than this are equal.
GAP = 1e-6


class Incumbent:
    """Minimises cost, or with a `measure` its largest value; either way within `budget`."""

    def __init__(
        self, problem: Problem, budget: float | None = None, measure: str | None = None
    ) -> None:
        self.problem, self.measure = problem, measure
        self.paths: list[Path] | None = None
        self._most_cost = cost_range(problem)[1] + 1
        if budget is not None:
            self._most_cost = min(self._most_cost, budget + GAP)
        self.value = float("inf")
        self._most_measure = _largest_measure(problem, measure) + 1

    @property
    def cutoff(self) -> float:
        """No plan that is wanted has an objective this high."""
        return min(self.value - GAP, self._most_measure if self.measure else self._most_cost)

    def offer(self, paths: list[Path]) -> bool:
        """Keep a plan if it is better, and whole and feasible by a test of its own."""
        problem = self.problem
        value = cost = plan_cost(problem, paths)
        if cost > self._most_cost or not is_partition(problem, paths):
            return False
        if self.measure:
            value = max(least_measure(problem, path, self.measure) for path in paths)
        if value >= self.value - GAP / 100:
            return False
        if not all(is_feasible(problem, with_depots(problem, path)) for path in paths):
            return False
        self.paths, self.value = sorted(paths), value
        return True


def _largest_measure(problem: Problem, measure: str | None) -> float:
    horizon = float(problem.latest[-1] - problem.earliest[0])
    return horizon * (float(problem.risk.clip(0).sum()) if measure == "risk" else 1.0)
