"""Best-first branch-cut-and-price."""

import heapq
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.core.clock import Clock, Stopped
from rdarp.solver.core.columns import Columns
from rdarp.solver.core.network import Network, cost_range
from rdarp.solver.core.outcome import Outcome
from rdarp.solver.pricing.interface import Pricer
from rdarp.solver.search.branching import BRANCHING, branch
from rdarp.solver.search.column_generation import Relaxation, generate_columns
from rdarp.solver.search.cuts.separation import separate
from rdarp.solver.search.incumbent import GAP, Incumbent
from rdarp.solver.search.master import ZERO, Box, ExposureRows, Master, Restriction
from rdarp.solver.search.progress import Progress
from rdarp.solver.search.strategy import Strategy

_MOST_CUT_ROUNDS = 20
_MOST_TREE_BYTES = 1_500_000_000
_LARGEST_PENALTY = 1e11
_BOX_GROWTH = 3


@dataclass
class Node:
    """A subproblem, with the routes and duals of its parent to start from."""

    bound: float
    restriction: Restriction
    pricer: Pricer
    columns: Columns
    duals: Floats | None = None

    @property
    def size(self) -> int:
        arrays = self.restriction.allowed, self.columns.stops, self.columns.exposures
        return self.pricer.size // 2 + sum(array.nbytes for array in arrays)


@dataclass
class Tree:
    """One search. `improve` is the primal heuristic, given a node's routes and the node count."""

    network: Network
    incumbent: Incumbent
    strategy: Strategy
    clock: Clock
    exposure: ExposureRows | None = None
    improve: Callable[[Columns, int], None] | None = None
    stops_at_first_plan: bool = False
    root_seconds: float = np.inf
    solved_root: Node | None = None
    nodes: int = 0
    columns: int = 0
    cuts: Counter[str] = field(default_factory=Counter)
    root_bounds: list[float] = field(default_factory=list)

    def __post_init__(self) -> None:
        problem = self.network.problem
        self._penalty = 1.0 + 3 * float(problem.travel[problem.allowed].max(initial=0.0))
        self._waiting: list[tuple[float, int, Node]] = []
        self._waiting_bytes = 0
        self._ticket = count()
        self._left_open = np.inf
        self._progress = Progress(self.clock)
        self._pricer_name: str | None = None

    def plant(
        self, pricer: Pricer, columns: Columns, duals: Floats | None = None, floor: float = 0.0
    ) -> None:
        """Queue the root. `floor` is a bound that is known already."""
        problem = self.network.problem
        if not self.incumbent.measure:
            floor = max(floor, cost_range(problem)[0])
        self._pricer_name = pricer.name
        restriction = Restriction(problem.allowed, 1, problem.vehicles)
        self._queue(Node(floor, restriction, pricer, columns, duals))

    def search(self) -> Outcome:
        """Run to a proof, or until stopped."""
        reason = "only the root was solved" if self.strategy.root_only else None
        while self._waiting and self._waiting[0][0] < self.incumbent.cutoff:
            if self.stops_at_first_plan and self.incumbent.paths:
                break
            node = heapq.heappop(self._waiting)[-1]
            self._waiting_bytes -= node.size
            try:
                if self._waiting_bytes > _MOST_TREE_BYTES:
                    raise Stopped("the search tree would outgrow memory")
                self._explore(node)
            except Stopped as stop:
                self._queue(node)
                reason = str(stop)
                break
        return self._outcome(reason or "rounding errors left a gap")

    def adapt(self, node: Node) -> None:
        """A hook to bring a node up to date with the incumbent before it is solved."""

    def _bound(self) -> float:
        return min(self._left_open, self._waiting[0][0] if self._waiting else np.inf)

    def _outcome(self, reason: str) -> Outcome:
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
            self.incumbent.paths,
            proved,
            float(bound) if bound < np.inf else None,
            None if proved else reason,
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
        if self.strategy.root_only:
            self._left_open = node.bound
            return
        if self.strategy.fixes_by_reduced_cost:
            self._fix(node, master, relaxation)
        # The heuristic runs at nodes 1, 2, 4, 8 and so on, each time for longer.
        if self.improve and self.nodes.bit_count() == 1:
            before = self.incumbent.value
            self.improve(master.support(relaxation.solution)[0], self.nodes)
            if node.bound >= self.incumbent.cutoff:
                return
            if self.incumbent.value < before and self.strategy.fixes_by_reduced_cost:
                self._fix(node, master, relaxation)
        trials = self.strategy.branching_trials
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
        problem = self.network.problem

        def on_bound(bound: float) -> None:
            node.bound = max(node.bound, bound)
            overall = min(node.bound, self._bound())
            best = self.incumbent.value
            self._progress.report(self.nodes, len(self._waiting), self.columns, best, overall)

        width, strategy, n = self._penalty, self.strategy, problem.requests
        if node.duals is not None:
            width *= strategy.box_share
        while True:
            centre = np.zeros(n) if node.duals is None else node.duals[:n]
            box = Box(centre, width, max(width, self._penalty))
            master = Master(
                problem, node.restriction, self.exposure, box, strategy.lp_solver, self.clock
            )
            master.add(node.columns)
            cutoff = self.incumbent.cutoff
            relaxation = generate_columns(
                master, node.pricer, node.duals, strategy.smoothing, cutoff, self.clock, on_bound
            )
            solution = relaxation.solution
            self.columns += relaxation.columns_added
            node.columns = master.columns[master.promising(solution.duals, 4 * problem.requests)]
            node.duals = relaxation.centre.duals
            if not master.uses_artificials(solution):
                self.incumbent.offer(master.rounded(solution))
                return master, relaxation
            if node.bound >= cutoff:
                return master, relaxation
            width *= _BOX_GROWTH
            if width > _LARGEST_PENALTY:
                raise Stopped("rounding errors kept the master from settling")

    def _relax_root(self, node: Node) -> tuple[Master, Relaxation]:
        with self.clock.share(self.root_seconds):
            master, relaxation = self._relax(node)
        self.root_bounds = [min(node.bound, self.incumbent.value)]
        self.solved_root = replace(node)
        for _ in range(_MOST_CUT_ROUNDS if self.strategy.cuts else 0):
            if node.bound >= self.incumbent.cutoff or not self._add_cuts(node, master, relaxation):
                break
            master, relaxation = self._relax(node)
            self.root_bounds.append(min(node.bound, self.incumbent.value))
        return master, relaxation

    def _add_cuts(self, node: Node, master: Master, relaxation: Relaxation) -> bool:
        flow, rows = master.flows(relaxation.solution), node.restriction.rows
        with self.clock.phase("cuts"):
            found = separate(self.network.problem, self.network.shortest, flow, self.strategy.cuts)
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
            node.pricer, arcs = node.pricer.narrowed(
                master.prices(centre.duals), centre.least_price, slack, rowless
            )
        node.restriction = node.restriction._replace(allowed=node.restriction.allowed & arcs)
