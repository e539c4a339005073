"""The paper's branch-cut-and-price, with a last pricing pass that makes its proofs sound.

The published pass calibrates exposures and drops labels by a rule that can lose the optimum. When
it finds nothing, the exact pass prices with lower bounds on the exposures, and its routes enter
the exposure rows at those bounds. The master is thus always a relaxation, and a plan is accepted
only on its exact schedule.
"""

from dataclasses import dataclass, replace

from rdarp.solver.core.clock import Clock, Stopped
from rdarp.solver.core.columns import Columns
from rdarp.solver.core.network import Network, build_network
from rdarp.solver.core.outcome import Outcome
from rdarp.solver.core.problem import Path, Problem, with_cap
from rdarp.solver.methods.interface import Method
from rdarp.solver.pricing.candidates import SOUND, Watch, drivable, find_faults
from rdarp.solver.pricing.label_pricer import PAPER_EFFORTS, LabelPricer
from rdarp.solver.pricing.suspects import Suspects
from rdarp.solver.search.incumbent import GAP, Incumbent
from rdarp.solver.search.master import ExposureRows
from rdarp.solver.search.strategy import Strategy
from rdarp.solver.search.tree import Node, Tree


class Paper(Method):
    def __init__(
        self, problem: Problem, measure: str | None, strategy: Strategy, clock: Clock
    ) -> None:
        as_published = replace(
            strategy, smoothing=0.0, box_share=1.0, branching_trials=1, fixes_by_reduced_cost=False
        )
        super().__init__(problem, measure, as_published, clock)

    def least_cost(self, cap: float | None = None) -> Outcome:
        problem = self.capped(cap)
        rows = None if cap is None else ExposureRows(self.measure or "risk", cap)
        return self._search(Tree, Incumbent(problem), rows)

    def least_measure(self, budget: float, start: list[Path] | None = None) -> Outcome:
        incumbent = Incumbent(self.problem, budget, self.measure)
        if start:
            incumbent.offer(start)
        rows = ExposureRows(self.measure or "risk", incumbent.cutoff, budget + GAP)
        return self._search(_LeastMeasureTree, incumbent, rows)

    def _search(self, kind: type[Tree], incumbent: Incumbent, rows: ExposureRows | None) -> Outcome:
        try:
            with self.clock.phase("preprocessing"):
                network = build_network(incumbent.problem, self.clock)
        except Stopped as stop:
            return Outcome(incumbent.paths, reason=str(stop))
        suspects, measure = Suspects(len(network.leg)), rows.measure if rows else None
        pricer = LabelPricer(network, PAPER_EFFORTS, suspects, Watch(), self.clock, measure)
        tree = kind(network, incumbent, self.strategy, self.clock, rows)
        tree.plant(pricer, pricer.with_exposures(_lone_rides(network), calibrated=True))
        return tree.search()


@dataclass
class _LeastMeasureTree(Tree):
    """Each plan found caps the measure just below its own, which rules that plan out."""

    def adapt(self, node: Node) -> None:
        assert self.exposure and isinstance(node.pricer, LabelPricer)
        cap = self.incumbent.cutoff
        self._adapted_to = cap
        self.exposure = replace(self.exposure, cap=cap)
        problem = with_cap(self.network.problem, self.exposure.measure, cap)
        node.pricer = replace(node.pricer, network=self.network._replace(problem=problem))
        node.columns = node.columns[find_faults(problem, node.columns.stops) == SOUND]

    def settle(self, node: Node) -> None:
        if self.incumbent.cutoff < self._adapted_to:
            self._queue(node)
        else:
            super().settle(node)


def _lone_rides(network: Network) -> Columns:
    problem, n = network.problem, network.problem.requests
    columns = Columns.of_paths(problem, [(request, request + n) for request in range(1, n + 1)])
    return drivable(problem, columns)
