"""The work at one node: relax it, tighten it by cuts and fixing, and split it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns, arc_flows
from rdarp.solver.core.cost import least_arc_costs
from rdarp.solver.core.network import Network, narrowed_fleet
from rdarp.solver.core.options import Options
from rdarp.solver.core.outcome import Ending, Stopped
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.units import GAP
from rdarp.solver.pricing.interface import Fixing
from rdarp.solver.search.branching import BRANCHING, branch, on_fleet_size
from rdarp.solver.search.column_generation import Accuracy, ColumnGeneration, Relaxation
from rdarp.solver.search.cuts.separation import separate
from rdarp.solver.search.cuts.subset_row import SUBSET_ROW, separate_subsets
from rdarp.solver.search.incumbent import Incumbent
from rdarp.solver.search.master import ZERO, Box, Master
from rdarp.solver.search.node import Node
from rdarp.solver.search.probing import Probes
from rdarp.solver.search.restriction import Restriction
from rdarp.solver.search.tuning import Tuning

_MOST_CUT_ROUNDS = 20
# Reduced-cost fixing takes a pass of pricing, and drops nothing while the gap is above this share.
_WIDEST_GAP_TO_FIX = 0.2
_WEAK_ROUND, _MOST_WEAK_ROUNDS = 0.04, 2
_MOST_SUBSET_ROWS = 400
_ROUNDS_BETWEEN_DRAFTS, _NEARLY_SOLVED = 5, 0.02


@dataclass
class Tally:
    """What a search has done. `root` is its root as it stood before any cuts.

    Until that is solved, `draft` is the root as it lately stood, if nearly so. `support`
    holds the routes and values of the latest draft or solved node.
    """

    nodes: int = 0
    columns: int = 0
    cuts: Counter[str] = field(default_factory=Counter)
    root_bounds: list[float] = field(default_factory=list)
    root: Node | None = None
    draft: Node | None = None
    support: tuple[Columns, Floats] = field(default_factory=lambda: (Columns.empty(), np.zeros(0)))


class Explorer:
    """Several threads may explore nodes at once. There is a network for each type of vehicle.

    `on_round` is told of every round of pricing, and `on_solved` of a node's every solved master,
    and whether that is its last. Plans that they offer take effect at once.
    """

    def __init__(
        self,
        networks: Sequence[Network],
        incumbent: Incumbent,
        options: Options,
        tuning: Tuning,
        clock: Clock,
    ) -> None:
        self.networks, self.incumbent, self.clock = networks, incumbent, clock
        self.options, self.tuning, self.tally = options, tuning, Tally()
        self.fleet = narrowed_fleet(incumbent.fleet, networks)
        self.on_round: Callable[[], None] = lambda: None
        self.on_solved: Callable[[Node, Relaxation, bool], None] = lambda *_: None
        self._first: Node | None = None
        self._probes = Probes(clock)
        self._penalty = 1.0 + max(map(_dear_trip, self.fleet.types))

    def explore(self, node: Node) -> list[Node]:
        """Raise the node's bound, and return its children: none if it is pruned or is integral."""
        relaxation = self.relax(node) if self.tally.root else self._relax_root(node)
        self.tally.nodes += 1
        if self._is_pruned(node) or self.options.root_only:
            return []
        self._use(node, relaxation)
        if not self._is_pruned(node) and (children := self._by_fleet_size(node, relaxation)):
            return children
        if self.tuning.separates_subsets and self.options.cuts:
            relaxation = self._cut_subsets(node, relaxation)
        best = self.incumbent.value
        if not self._is_pruned(node):
            self.on_solved(node, relaxation, True)
        if self.incumbent.value < best:
            self._fix(node, relaxation)
        if self._is_pruned(node):
            return []
        master, solution = relaxation.master, relaxation.solution
        candidates = self.tuning.strong_branching_candidates
        return [node.child(side) for side in branch(master, solution, node.restriction, candidates)]

    def _by_fleet_size(self, node: Node, relaxation: Relaxation) -> list[Node]:
        """Where vehicles are most of the cost, no cut makes up for buying a fraction of one.

        Once the last is paid for in full, the requests' duals need only pay for the driving.
        """
        master, solution, n = relaxation.master, relaxation.solution, self.fleet.requests
        # Above 1, as rounding may put it, the child's duals would change sign.
        share = min(1.0, master.fixed_costs(solution) / max(solution.objective, ZERO))
        sides = on_fleet_size(master, solution, node.restriction) if share > 0.5 else []
        children = [node.child(side) for side in sides]
        if children and (duals := children[-1].duals) is not None:
            children[-1].duals = duals = (1 - share) * duals
            duals[n : n + len(self.fleet.types)] = [p.vehicle.fixed_cost for p in self.fleet.types]
        return children

    def latest_flow(self) -> Floats:
        routes, values = self.tally.support
        return arc_flows(routes.stops, values, 2 * self.fleet.requests + 2)

    def new_master(self, restriction: Restriction, box: Box) -> Master:
        return Master(self.fleet, restriction, box, self.options.lp_solver, self.clock)

    def _is_pruned(self, node: Node) -> bool:
        return node.bound >= self.incumbent.cutoff

    def relax(self, node: Node, accuracy: Accuracy | None = None) -> Relaxation:
        """Solve the node's master, and leave the node its bound, routes and duals."""
        room = (
            self.tuning.first_box_room
            if node is self._first and not self.tally.root
            else self.tuning.box_room
        )
        while True:
            relaxation = self._solve_master(node, accuracy, room)
            used = relaxation.master.support(relaxation.solution)[0]
            if self._is_pruned(node) or not len(cyclic := used[used.has_cycle()]):
                return relaxation
            for kind, pricer in enumerate(node.pricers):
                pricer.memory.forbid_cycles(cyclic[cyclic.types == kind].paths())
            node.columns = node.columns[~node.columns.has_cycle()]
            room = self.tuning.box_room_after_cycles

    def _solve_master(self, node: Node, accuracy: Accuracy | None, box_room: float) -> Relaxation:
        def on_round(bound: float) -> None:
            node.bound = max(node.bound, bound)
            if is_root and generation.centre:
                bound = self._probes.if_due(master, node.pricers, generation.centre, node.bound)
                node.bound = max(node.bound, bound)
            is_due = is_root and next(rounds) % _ROUNDS_BETWEEN_DRAFTS == 0
            duals = generation.draft(_NEARLY_SOLVED) if is_due else None
            if duals is not None:
                columns = _promising(master, duals)
                self.tally.draft = replace(node, columns=columns, duals=duals, expensive=True)
                self.tally.support = generation.support or self.tally.support
            self.on_round()

        is_root, is_in_tree = node is self._first and not self.tally.root, accuracy is None
        n, tuning, rounds = self.fleet.requests, self.tuning, count(1)
        box = Box(np.zeros(n), self._penalty, self._penalty)
        if node.duals is not None:
            box = Box(node.duals[:n], min(1.0, box_room / n) * self._penalty, self._penalty)
        master = self.new_master(node.restriction, box)
        master.add(node.columns)
        if tuning.uses_plans:
            master.add(Columns.of_plan(self.fleet, self.incumbent.plan or []))
        impatience = 0.0 if self.options.root_only else tuning.impatience
        accuracy = accuracy or Accuracy(impatience, threads=self.options.threads)
        generation = ColumnGeneration(
            master, node.pricers, self.incumbent, tuning, self.clock, accuracy, on_round
        )
        try:
            relaxation = generation.run(node.duals)
        except Stopped as stop:
            if is_root and generation.centre and stop.ending is Ending.LABEL_MEMORY:
                bound = self._probes.at_the_end(master, node.pricers, generation.centre)
                node.bound = max(node.bound, bound)
            raise
        self.tally.columns += relaxation.columns_added
        node.columns = _promising(master, relaxation.solution.duals)
        node.duals, node.expensive = relaxation.centre.duals, relaxation.expensive
        if is_in_tree:
            self.tally.support = master.support(relaxation.solution)
        if not accuracy.proves:
            node.bound = relaxation.centre.bound
        if not master.uses_artificials(relaxation.solution):
            self.incumbent.offer(master.rounded(relaxation.solution))
        return relaxation

    def _relax_root(self, node: Node) -> Relaxation:
        self._first = node
        relaxation, tally = self.relax(node), self.tally
        tally.root_bounds, tally.root = [min(node.bound, self.incumbent.value)], replace(node)
        # Subset-row cuts come next, and gain more than further weak rounds of these would.
        hurries = self.tuning.separates_subsets and not self.options.root_only
        # The cuts on arcs take it that every stop is visited.
        cuts = self.options.cuts and not node.restriction.may_go_outside.any()
        for _ in range(_MOST_CUT_ROUNDS if cuts else 0):
            if self._is_pruned(node) or (hurries and relaxation.expensive):
                break
            if hurries and self._by_fleet_size(node, relaxation):
                break
            if hurries and self.options.threads > 1:
                self.on_solved(node, relaxation, False)
            if not self._add_arc_cuts(node, relaxation):
                break
            relaxation = self.relax(node)
            tally.root_bounds.append(min(node.bound, self.incumbent.value))
            if hurries and self._is_weak(tally.root_bounds[-2], node.bound):
                break
        return relaxation

    def _is_weak(self, before: float, after: float) -> bool:
        """Whether a round of cuts closed little of the gap. A poor plan makes no round weak."""
        return after - before <= _WEAK_ROUND * min(self.incumbent.cutoff - before, 0.01 * before)

    def _add_arc_cuts(self, node: Node, relaxation: Relaxation) -> bool:
        flow, rows = relaxation.master.flows(relaxation.solution), node.restriction.rows
        with self.clock.phase("cuts"):
            shortest = np.min([network.shortest for network in self.networks], axis=0)
            found = separate(self.fleet.relaxed_type, shortest, flow, self.options.cuts)
        cuts = [cut for cut in found if cut not in rows]
        self.tally.cuts.update(cut.family for cut in cuts)
        node.restrict(node.restriction._replace(rows=(*rows, *cuts)))
        return bool(cuts)

    def _cut_subsets(self, node: Node, relaxation: Relaxation) -> Relaxation:
        """Add rounds of subset-row cuts for as long as they pay."""
        weak_rounds = 0
        while weak_rounds < _MOST_WEAK_ROUNDS and not self._is_pruned(node):
            master, solution, before = relaxation.master, relaxation.solution, node.bound
            binding = master.binding_subsets(solution)
            if len(binding) > _MOST_SUBSET_ROWS:
                break
            with self.clock.phase("cuts"):
                rows = separate_subsets(*master.support(solution), self.fleet.requests, binding)
            if not (new := set(rows).difference(binding)):
                break
            self.tally.cuts[SUBSET_ROW] += len(new)
            node.restrict(node.restriction._replace(subset_rows=rows))
            relaxation = self.relax(node)
            weak_rounds += self._is_weak(before, node.bound)
            if not self._is_pruned(node):
                self._use(node, relaxation)
        return relaxation

    def _use(self, node: Node, relaxation: Relaxation) -> None:
        self.on_solved(node, relaxation, False)
        self._fix(node, relaxation)

    def _fix(self, node: Node, relaxation: Relaxation) -> None:
        """Reduced-cost fixing: drop what only routes too dear for a better plan would use.

        A route whose reduced cost is `slack` above the least puts a plan as far above the bound.
        """
        if not self.tuning.fixes_by_reduced_cost or self._is_pruned(node):
            return
        master, centre = relaxation.master, relaxation.centre
        slack = max(0.0, self.incumbent.cutoff - centre.bound) + GAP
        gap = max(0.0, slack - ZERO) / (abs(centre.bound) + ZERO)
        if gap > _WIDEST_GAP_TO_FIX:
            return
        rowless = all(row.family != BRANCHING for row in node.restriction.rows)
        pricers, arcs = list(node.pricers), np.zeros_like(node.restriction.allowed)
        with self.clock.phase("pricing"):
            for kind in np.flatnonzero(node.restriction.most_vehicles).tolist():
                costs = master.pricing_costs(centre.duals, kind)
                fixing = Fixing(centre.least_costs[kind], slack, gap, rowless)
                pricers[kind], usable = pricers[kind].narrowed(costs, fixing)
                arcs |= usable
        node.pricers = tuple(pricers)
        node.restriction = node.restriction._replace(allowed=node.restriction.allowed & arcs)


def _promising(master: Master, duals: Floats) -> Columns:
    """The routes that a node's successors start from."""
    return master.columns[master.promising(duals, 7 * master.fleet.requests)]


def _dear_trip(problem: Problem) -> float:
    """About the most that a route of one request costs: three long legs, and the vehicle."""
    longest = least_arc_costs(problem.with_vehicle(fixed_cost=0.0))[problem.allowed].max(
        initial=0.0
    )
    return 3 * float(longest) + problem.vehicle.fixed_cost
