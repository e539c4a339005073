"""What `solve` and `pareto_front` need of a method."""

from abc import ABC, abstractmethod

from rdarp.solver.core.clock import Clock
from rdarp.solver.core.outcome import Outcome
from rdarp.solver.core.problem import Path, Problem, plan_cost, with_cap
from rdarp.solver.core.schedule import least_measure
from rdarp.solver.search.strategy import Strategy

# Measures closer than this are equal.
MEASURE_GAP = 1e-6


class Method(ABC):
    """Solves one problem under any further caps on `measure`, which is None if there are none."""

    def __init__(
        self, problem: Problem, measure: str | None, strategy: Strategy, clock: Clock
    ) -> None:
        self.problem, self.measure, self.strategy, self.clock = problem, measure, strategy, clock

    @abstractmethod
    def least_cost(self, cap: float | None = None) -> Outcome: ...

    @abstractmethod
    def least_measure(self, budget: float, start: list[Path] | None = None) -> Outcome:
        """The least largest measure within `budget`. `start` is a plan that is within it."""

    def break_tie(self, cheapest: list[Path]) -> Outcome:
        """The least measure at the cost of a plan that is optimal under some cap."""
        return self.least_measure(plan_cost(self.problem, cheapest), cheapest)

    def capped(self, cap: float | None) -> Problem:
        return with_cap(self.problem, self.measure or "risk", cap)

    def measure_of(self, paths: list[Path]) -> float:
        return max(least_measure(self.problem, path, self.measure or "risk") for path in paths)
