"""Section 5, branch-cut-and-price. A plan is accepted only on its exact schedule."""

import math
from dataclasses import replace

from rdarp.solver.core.columns import Columns
from rdarp.solver.core.cost_bounds import cost_floor
from rdarp.solver.core.fleet import Plan
from rdarp.solver.core.network import build_network
from rdarp.solver.core.outcome import Outcome, Stopped
from rdarp.solver.core.problem import with_cap
from rdarp.solver.core.units import OVER_BUDGET
from rdarp.solver.methods.interface import Method
from rdarp.solver.methods.paper.master import ExposureMaster, ExposureRows
from rdarp.solver.methods.paper.pricer import PaperPricer
from rdarp.solver.search.explorer import Explorer
from rdarp.solver.search.incumbent import Incumbent
from rdarp.solver.search.master import Box, Master
from rdarp.solver.search.node import Node
from rdarp.solver.search.progress import Progress
from rdarp.solver.search.restriction import Restriction
from rdarp.solver.search.tree import Tree
from rdarp.solver.search.tuning import Tuning

_AS_PUBLISHED = Tuning(
    inside_from=math.inf,
    smoothing=0.0,
    first_box_room=math.inf,
    box_room=math.inf,
    rounds_between_moves=math.inf,
    impatience=0.0,
    strong_branching_candidates=1,
    fixes_by_reduced_cost=False,
    separates_subsets=False,
    uses_plans=False,
)


class Paper(Method):
    def least_cost(self, cap: float | None = None) -> Outcome:
        rows = None if cap is None else ExposureRows(self.measure, cap)
        return self._search(_PaperExplorer, Incumbent(self.capped(cap)), rows)

    def least_measure(self, budget: float, start: Plan | None = None) -> Outcome:
        incumbent = Incumbent(self.fleet, budget, self.measure)
        if start:
            incumbent.offer(start)
        rows = ExposureRows(self.measure, incumbent.cutoff, budget + OVER_BUDGET)
        return self._search(_LeastMeasureExplorer, incumbent, rows)

    def _search(
        self, kind: type["_PaperExplorer"], incumbent: Incumbent, rows: ExposureRows | None
    ) -> Outcome:
        incumbent.offer(list(self.fleet.start))
        try:
            with self.clock.phase("preprocessing"):
                network = build_network(incumbent.fleet.relaxed_type, self.clock)
        except Stopped as stop:
            return Outcome(stop.ending, incumbent.plan)
        measure, n = rows.measure if rows else None, self.fleet.requests
        pricer = PaperPricer.of(network, self.clock, exposure_rows=measure)
        lone_rides = Columns.of_paths(network.problem, [(i, i + n) for i in range(1, n + 1)])
        first = pricer.columns_of(lone_rides.feasible_for(network.problem).stops, exact=False)
        explorer = kind([network], incumbent, self.options, _AS_PUBLISHED, self.clock)
        explorer.rows = rows
        floor = 0.0 if incumbent.measure else cost_floor(explorer.fleet)
        tree = Tree(explorer, [pricer], first, floor=floor)
        explorer.on_round = Progress(tree).report
        tree.search()
        outcome = tree.outcome()
        if not outcome.proved and (outcome.bound or 0.0) <= floor:
            outcome.statistics["trivial_bound"] = True
        return outcome


class _PaperExplorer(Explorer):
    rows: ExposureRows | None = None

    def new_master(self, restriction: Restriction, box: Box) -> Master:
        if self.rows is None:
            return super().new_master(restriction, box)
        lp_solver = self.options.lp_solver
        return ExposureMaster(self.rows, self.fleet, restriction, box, lp_solver, self.clock)


class _LeastMeasureExplorer(_PaperExplorer):
    """Each plan found caps the measure just below its own, which rules that plan out."""

    def explore(self, node: Node) -> list[Node]:
        (pricer,), (network,) = node.pricers, self.networks
        assert self.rows and isinstance(pricer, PaperPricer)
        self.rows = replace(self.rows, cap=self.incumbent.cutoff)
        problem = with_cap(network.problem, self.rows.measure, self.rows.cap)
        node.pricers = (replace(pricer, network=network._replace(problem=problem)),)
        node.columns = node.columns.feasible_for(problem)
        children = super().explore(node)
        found_a_plan = self.incumbent.cutoff < self.rows.cap
        return children or ([node] if found_a_plan and node.bound < self.incumbent.cutoff else [])
