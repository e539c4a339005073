"""Best-first branch-cut-and-price."""

import heapq
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns
from rdarp.solver.core.network import Network, cost_range, narrowed_fleet
from rdarp.solver.core.options import Options
from rdarp.solver.core.outcome import Ending, Outcome, Stopped
from rdarp.solver.core.units import GAP
from rdarp.solver.pricing.interface import Pricer
from rdarp.solver.search.branching import BRANCHING, branch
from rdarp.solver.search.column_generation import Relaxation, generate_columns
from rdarp.solver.search.cuts.separation import separate
from rdarp.solver.search.incumbent import Incumbent
from rdarp.solver.search.master import ZERO, Box, Master
from rdarp.solver.search.progress import Progress
from rdarp.solver.search.restriction import Restriction, unrestricted
from rdarp.solver.search.tuning import Tuning

_MOST_CUT_ROUNDS = 20
_MOST_TREE_BYTES = 1_500_000_000
_LARGEST_PENALTY = 1e11
_BOX_GROWTH = 3


@dataclass
class Node:
    """A subproblem, with the routes and duals of its parent to start from."""

    bound: float
    restriction: Restriction
    pricers: tuple[Pricer, ...]
    columns: Columns
    duals: Floats | None = None

    @property
    def size(self) -> int:
        arrays = self.restriction.allowed, self.columns.stops, self.columns.side_entries
        return sum(pricer.size for pricer in self.pricers) // 2 + sum(
            array.nbytes for array in arrays
        )


@dataclass
class Tree:
    """One search, with a network for each type of vehicle.

    `improve` is the primal heuristic, given a node's routes and the node count.
    """

    networks: Sequence[Network]
    incumbent: Incumbent
    options: Options
    tuning: Tuning
    clock: Clock
    improve: Callable[[Columns, int], None] | None = None
    stops_at_first_plan: bool = False
    solved_root: Node | None = None
    nodes: int = 0
    columns: int = 0
    cuts: Counter[str] = field(default_factory=Counter)
    root_bounds: list[float] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.fleet = narrowed_fleet(self.incumbent.fleet, self.networks)
        self._penalty = 1.0 + max(
            3 * float(problem.cost[problem.allowed].max(initial=0.0)) + problem.vehicle.cost
            for problem in self.fleet.types
        )
        self._waiting: list[tuple[float, int, Node]] = []
        self._waiting_bytes = 0
        self._ticket = count()
        self._left_open = np.inf
        self._progress = Progress(self.clock, self.fleet.units.of(self.incumbent.measure or "cost"))
        self._pricer_name: str | None = None

    def plant(
        self,
        pricers: Sequence[Pricer],
        columns: Columns,
        duals: Floats | None = None,
        floor: float = 0.0,
    ) -> None:
        """Queue the root. `floor` is a bound that is known already."""
        if not self.incumbent.measure:
            floor = max(floor, cost_range(self.fleet)[0])
        self._pricer_name = " and ".join(sorted({pricer.name for pricer in pricers}))
        self._queue(Node(floor, unrestricted(self.fleet), tuple(pricers), columns, duals))

    def search(self) -> Outcome:
        """Run to a proof, or until stopped."""
        ending = Ending.ROOT_ONLY if self.options.root_only else Ending.ROUNDING
        while self._waiting and self._waiting[0][0] < self.incumbent.cutoff:
            if self.stops_at_first_plan and self.incumbent.plan:
                ending = Ending.FIRST_PLAN
                break
            node = heapq.heappop(self._waiting)[-1]
            self._waiting_bytes -= node.size
            try:
                if self._waiting_bytes > _MOST_TREE_BYTES:
                    raise Stopped(Ending.TREE_MEMORY)
                self._explore(node)
            except Stopped as stop:
                self._queue(node)
                ending = stop.ending
                break
        return self._outcome(ending)

    def adapt(self, node: Node) -> None:
        """A hook to bring a node up to date with the incumbent before it is solved."""

    def new_master(self, restriction: Restriction, box: Box) -> Master:
        return Master(self.fleet, restriction, box, self.options.lp_solver, self.clock)

    def _bound(self) -> float:
        return min(self._left_open, self._waiting[0][0] if self._waiting else np.inf)

    def _outcome(self, ending: Ending) -> Outcome:
        proved = bool(self._bound() >= self.incumbent.cutoff)
        bound = self.incumbent.value if proved else self._bound()
        roots = [root if root < np.inf else None for root in self.root_bounds or [np.inf]]
        statistics = {
            "root_bound": roots[-1],
            "root_bound_without_cuts": roots[0],
            "nodes": self.nodes,
            "columns": self.columns,
            "cuts": dict(self.cuts),
            "pricer": self._pricer_name,
        }
        return Outcome(
            Ending.PROVED if proved else ending,
            self.incumbent.plan,
            float(bound) if bound < np.inf else None,
            statistics,
        )

    def _queue(self, node: Node) -> None:
        self._waiting_bytes += node.size
        heapq.heappush(self._waiting, (node.bound, -next(self._ticket), node))

    def _explore(self, node: Node) -> None:
        self.adapt(node)
        master, relaxation = self._relax(node) if self.nodes else self._relax_root(node)
        self.nodes += 1
        if node.bound >= self.incumbent.cutoff:
            return
        if self.options.root_only:
            self._left_open = node.bound
            return
        if self.tuning.fixes_by_reduced_cost:
            self._fix(node, master, relaxation)
        # The heuristic runs at nodes 1, 2, 4, 8 and so on, each time for longer.
        if self.improve and self.nodes.bit_count() == 1:
            before = self.incumbent.value
            self.improve(master.support(relaxation.solution)[0], self.nodes)
            if node.bound >= self.incumbent.cutoff:
                return
            if self.incumbent.value < before and self.tuning.fixes_by_reduced_cost:
                self._fix(node, master, relaxation)
        trials = self.tuning.branching_trials
        children = branch(master, relaxation.solution, node.restriction, trials)
        for restriction in children:
            duals = np.pad(
                relaxation.centre.duals, (0, len(restriction.rows) - len(node.restriction.rows))
            )
            self._queue(replace(node, restriction=restriction, duals=duals))
        if not children:
            self.settle(node)

    def settle(self, node: Node) -> None:
        """Deal with a node whose solution is whole, yet whose bound does not prune it."""
        self._left_open = min(self._left_open, node.bound)

    def _relax(self, node: Node) -> tuple[Master, Relaxation]:
        """Solve a node's master, widening the box until the artificials go or it is pruned."""

        def on_bound(bound: float) -> None:
            node.bound = max(node.bound, bound)
            overall = min(node.bound, self._bound())
            best = self.incumbent.value
            self._progress.report(self.nodes, len(self._waiting), self.columns, best, overall)

        width, tuning, n = self._penalty, self.tuning, self.fleet.requests
        if node.duals is not None:
            width *= tuning.box_share
        while True:
            centre = np.zeros(n) if node.duals is None else node.duals[:n]
            box = Box(centre, width, max(width, self._penalty))
            master = self.new_master(node.restriction, box)
            master.add(node.columns)
            cutoff = self.incumbent.cutoff
            relaxation = generate_columns(
                master, node.pricers, node.duals, tuning.smoothing, cutoff, self.clock, on_bound
            )
            solution = relaxation.solution
            self.columns += relaxation.columns_added
            node.columns = master.columns[master.promising(solution.duals, 4 * n)]
            node.duals = relaxation.centre.duals
            if not master.uses_artificials(solution):
                self.incumbent.offer(master.rounded(solution))
                return master, relaxation
            if node.bound >= cutoff:
                return master, relaxation
            width *= _BOX_GROWTH
            if width > _LARGEST_PENALTY:
                raise Stopped(Ending.ROUNDING)

    def _relax_root(self, node: Node) -> tuple[Master, Relaxation]:
        master, relaxation = self._relax(node)
        self.root_bounds = [min(node.bound, self.incumbent.value)]
        self.solved_root = replace(node)
        for _ in range(_MOST_CUT_ROUNDS if self.options.cuts else 0):
            if node.bound >= self.incumbent.cutoff or not self._add_cuts(node, master, relaxation):
                break
            master, relaxation = self._relax(node)
            self.root_bounds.append(min(node.bound, self.incumbent.value))
        return master, relaxation

    def _add_cuts(self, node: Node, master: Master, relaxation: Relaxation) -> bool:
        flow, rows = master.flows(relaxation.solution), node.restriction.rows
        with self.clock.phase("cuts"):
            shortest = np.min([network.shortest for network in self.networks], axis=0)
            found = separate(self.fleet.hull, shortest, flow, self.options.cuts)
        cuts = [cut for cut in found if cut not in rows]
        self.cuts.update(cut.family for cut in cuts)
        node.restriction = node.restriction._replace(rows=(*rows, *cuts))
        node.duals = np.pad(relaxation.centre.duals, (0, len(cuts)))
        return bool(cuts)

    def _fix(self, node: Node, master: Master, relaxation: Relaxation) -> None:
        """Drop what only routes too dear for a better plan would use.

        A plan with a route priced `slack` above the least costs at least `slack` above the bound.
        """
        centre = relaxation.centre
        slack = self.incumbent.cutoff - centre.bound + GAP
        if slack > 0.2 * abs(centre.bound) + ZERO:
            return
        rowless = all(row.family != BRANCHING for row in node.restriction.rows)
        with self.clock.phase("pricing"):
            pricers, arcs = list(node.pricers), np.zeros_like(node.restriction.allowed)
            for kind in np.flatnonzero(node.restriction.most_vehicles).tolist():
                prices, least = master.prices(centre.duals, kind), centre.least_prices[kind]
                pricers[kind], usable = pricers[kind].narrowed(prices, least, slack, rowless)
                arcs |= usable
        node.pricers = tuple(pricers)
        node.restriction = node.restriction._replace(allowed=node.restriction.allowed & arcs)
