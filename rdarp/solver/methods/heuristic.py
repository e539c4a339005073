"""Large-neighbourhood search, as a method. It proves nothing."""

import math

from rdarp.solver.core.outcome import Outcome
from rdarp.solver.core.problem import Path, plan_cost
from rdarp.solver.local.search import NeighbourhoodSearch
from rdarp.solver.methods.interface import Method
from rdarp.solver.search.incumbent import GAP

# The effort where there is no time limit.
_FEWEST_ITERATIONS, _ITERATIONS_PER_REQUEST = 20_000, 500
_BISECTIONS = 8
_NO_PROOF = "found by the heuristic, which proves nothing"


class Heuristic(Method):
    def least_cost(self, cap: float | None = None, start: list[Path] | None = None) -> Outcome:
        """Searches for all the time that is left."""
        iterations = None
        if self.clock.remaining == math.inf:
            iterations = max(_FEWEST_ITERATIONS, _ITERATIONS_PER_REQUEST * self.problem.requests)
        with self.clock.phase("heuristic"):
            search = NeighbourhoodSearch(self.capped(cap), self.strategy.seed)
            draft = search.run(self.clock, iterations, start)
        if draft.unserved:
            return Outcome(reason="no plan for all requests was found", partial=draft.paths)
        return Outcome(draft.paths, reason=_NO_PROOF)

    def least_measure(self, budget: float, start: list[Path] | None = None) -> Outcome:
        best, low = start, 0.0
        for left in range(_BISECTIONS, 0, -1):
            cap = (low + self.measure_of(best)) / 2 if best else None
            with self.clock.share(self.clock.remaining / left):
                paths = self.least_cost(cap, best).paths
            if paths and plan_cost(self.problem, paths) <= budget + GAP:
                best = paths
            elif cap is not None:
                low = cap
            if self.clock.expired:
                break
        return Outcome(best, reason=_NO_PROOF if best else "no plan within the budget was found")
