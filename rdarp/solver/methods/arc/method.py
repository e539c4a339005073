"""The arc formulation, as a method."""

from rdarp.solver.core.outcome import Outcome
from rdarp.solver.core.problem import Path
from rdarp.solver.methods.arc.solve import solve_arcs
from rdarp.solver.methods.interface import Method


class Arc(Method):
    def least_cost(self, cap: float | None = None) -> Outcome:
        return solve_arcs(self.capped(cap), self.clock, self.strategy.lp_solver)

    def least_measure(self, budget: float, start: list[Path] | None = None) -> Outcome:
        return solve_arcs(self.problem, self.clock, self.strategy.lp_solver, self.measure, budget)
