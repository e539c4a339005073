"""Section 5, branch-cut-and-price. A plan is accepted only on its exact schedule."""

from dataclasses import dataclass, replace

from rdarp.solver.core.columns import Columns
from rdarp.solver.core.fleet import Plan, Tour
from rdarp.solver.core.network import build_network
from rdarp.solver.core.outcome import Outcome, Stopped
from rdarp.solver.core.problem import with_cap
from rdarp.solver.core.units import OVER_BUDGET
from rdarp.solver.methods.interface import Method
from rdarp.solver.methods.paper.master import ExposureMaster, ExposureRows
from rdarp.solver.methods.paper.pricer import PaperPricer, PublishedEffort
from rdarp.solver.pricing.candidates import SOUND, drivable, find_faults
from rdarp.solver.search.incumbent import Incumbent
from rdarp.solver.search.master import Box, Master
from rdarp.solver.search.restriction import Restriction
from rdarp.solver.search.tree import Node, Tree
from rdarp.solver.search.tuning import Tuning

_AS_PUBLISHED = Tuning(
    smoothing=0.0, box_share=1.0, branching_trials=1, fixes_by_reduced_cost=False
)


class Paper(Method):
    def least_cost(self, cap: float | None = None) -> Outcome:
        rows = None if cap is None else ExposureRows(self.measure, cap)
        return self._search(_PaperTree, Incumbent(self.capped(cap)), rows)

    def least_measure(self, budget: float, start: Plan | None = None) -> Outcome:
        incumbent = Incumbent(self.fleet, budget, self.measure)
        if start:
            incumbent.offer(start)
        rows = ExposureRows(self.measure, incumbent.cutoff, budget + OVER_BUDGET)
        return self._search(_LeastMeasureTree, incumbent, rows)

    def _search(
        self, kind: type["_PaperTree"], incumbent: Incumbent, rows: ExposureRows | None
    ) -> Outcome:
        incumbent.offer(list(self.fleet.start))
        try:
            with self.clock.phase("preprocessing"):
                network = build_network(incumbent.fleet.hull, self.clock)
        except Stopped as stop:
            return Outcome(stop.ending, incumbent.plan)
        measure, n = rows.measure if rows else None, self.fleet.requests
        pricer = PaperPricer.of(network, self.clock, exposure_rows=measure)
        lone_rides = Columns.of_tours(n, [Tour((i, i + n)) for i in range(1, n + 1)])
        first = pricer.columns_of(drivable(network.problem, lone_rides), PublishedEffort())
        tree = kind([network], incumbent, self.options, _AS_PUBLISHED, self.clock, rows=rows)
        tree.plant([pricer], first)
        return tree.search()


@dataclass
class _PaperTree(Tree):
    rows: ExposureRows | None = None

    def new_master(self, restriction: Restriction, box: Box) -> Master:
        if self.rows is None:
            return super().new_master(restriction, box)
        lp_solver = self.options.lp_solver
        return ExposureMaster(self.rows, self.fleet, restriction, box, lp_solver, self.clock)


class _LeastMeasureTree(_PaperTree):
    """Each plan found caps the measure just below its own, which rules that plan out."""

    def adapt(self, node: Node) -> None:
        (pricer,), (network,) = node.pricers, self.networks
        assert self.rows and isinstance(pricer, PaperPricer)
        self.rows = replace(self.rows, cap=self.incumbent.cutoff)
        problem = with_cap(network.problem, self.rows.measure, self.rows.cap)
        node.pricers = (replace(pricer, network=network._replace(problem=problem)),)
        node.columns = node.columns[find_faults(problem, node.columns.stops) == SOUND]

    def settle(self, node: Node) -> None:
        if self.rows and self.incumbent.cutoff < self.rows.cap:
            self._queue(node)
        else:
            super().settle(node)
