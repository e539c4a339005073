"""Branch-and-price over fragments where they are few, and stop by stop where they are not."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.core.clock import Clock, Stopped
from rdarp.solver.core.columns import Columns
from rdarp.solver.core.network import Network, build_network, cost_range
from rdarp.solver.core.outcome import Outcome
from rdarp.solver.core.problem import EPSILON, Path, Problem, plan_cost, with_depots
from rdarp.solver.local.search import NeighbourhoodSearch
from rdarp.solver.methods.interface import MEASURE_GAP, Method
from rdarp.solver.pricing.candidates import Watch, drivable
from rdarp.solver.pricing.enumeration import Fragments, enumerate_fragments
from rdarp.solver.pricing.fragment_pricer import FragmentPricer, under_cap
from rdarp.solver.pricing.interface import Pricer
from rdarp.solver.pricing.label_pricer import BEAM_EFFORTS, LabelPricer
from rdarp.solver.pricing.suspects import Suspects
from rdarp.solver.search.incumbent import GAP, Incumbent
from rdarp.solver.search.strategy import Strategy
from rdarp.solver.search.tree import Tree

_FIRST_ITERATIONS_PER_REQUEST = 6
_LATER_ITERATIONS_PER_REQUEST = 50
# Of a time limit, what the root may take before a proof counts as out of reach.
_ROOT_SHARE, _ROOT_SHARE_IF_LARGE, _LARGE = 0.7, 0.2, 120


def _shares_of_cost(problem: Problem, paths: list[Path]) -> Floats:
    """A first guess at the duals: a plan's cost, shared out half by the legs that meet each
    request and half by the length of its direct trip."""
    n, legs = problem.requests, np.zeros(len(problem.travel))
    for path in paths:
        stops = with_depots(problem, path)
        lengths = problem.travel[stops[:-1], stops[1:]]
        legs[stops[1:-1]] = (lengths[:-1] + lengths[1:]) / 2
    shares = legs[1 : n + 1] + legs[n + 1 : -1]
    direct = problem.travel.diagonal(n)[1 : n + 1] + EPSILON
    return np.append((shares + direct * shares.sum() / direct.sum()) / 2, 0.0)


class Auto(Method):
    """From one cap to the next it keeps fragments, routes, duals, plans and bounds."""

    def __init__(
        self, problem: Problem, measure: str | None, strategy: Strategy, clock: Clock
    ) -> None:
        super().__init__(problem, measure, strategy, clock)
        self._fragments: Fragments | None = None
        self._fragments_cap = -math.inf
        self._routes = Columns.of_paths(problem, [])
        self._duals: Floats | None = None
        self._plans: list[list[Path]] = []
        self._proofs: list[tuple[float, Outcome]] = []

    def least_cost(self, cap: float | None = None) -> Outcome:
        limit, floor = math.inf if cap is None else cap, 0.0
        for looser, proof in self._proofs:
            if looser >= limit:
                if proof.paths is None or self.measure_of(proof.paths) <= limit:
                    return proof
                floor = max(floor, plan_cost(self.problem, proof.paths))
        outcome = self._search(cap, floor)
        if outcome.proved:
            self._proofs.append((limit, outcome))
        return outcome

    def break_tie(self, cheapest: list[Path]) -> Outcome:
        """Cap just below the plan until the cost rises. That last solve is mostly the front's
        next point too, so ties are settled at almost no cost."""
        cost = plan_cost(self.problem, cheapest)
        while (measure := self.measure_of(cheapest)) >= MEASURE_GAP:
            tighter = self.least_cost(measure - MEASURE_GAP)
            if tighter.paths is None or plan_cost(self.problem, tighter.paths) > cost + GAP:
                settled = tighter.proved or (tighter.bound or 0.0) > cost + GAP
                return Outcome(cheapest, settled, reason=tighter.reason)
            cheapest = tighter.paths
        return Outcome(cheapest, proved=True)

    def least_measure(self, budget: float, start: list[Path] | None = None) -> Outcome:
        """Bisect on the cap; when the interval is narrow, ask only for a hair better."""
        best = Outcome(start) if start else self._search(None, budget=budget)
        if best.paths is None:
            return replace(best, bound=None)
        low, high = 0.0, self.measure_of(best.paths)
        while high - MEASURE_GAP > low:
            cap = (low + high) / 2 if high - low > 0.1 * high else high - MEASURE_GAP
            probe = self._search(cap, budget=budget)
            if probe.paths is not None:
                best, high = probe, self.measure_of(probe.paths)
            elif probe.proved:
                low = cap
            else:
                return replace(best, proved=False, bound=low, reason=probe.reason)
        return replace(best, proved=True, bound=high, reason=None)

    def _search(
        self, cap: float | None, floor: float = 0.0, budget: float | None = None
    ) -> Outcome:
        """The cheapest plan under the cap; with a budget, any plan within it."""
        problem, clock = self.capped(cap), self.clock
        incumbent = Incumbent(problem, budget)
        for plan in self._plans:
            incumbent.offer(plan)
        try:
            with clock.phase("preprocessing"):
                network = build_network(problem, clock)
            floor = max(floor, cost_range(network.problem)[0])
            improve = self._heuristic(network, incumbent)
            self._first_plan(network, incumbent)
            with clock.phase("pricing"):
                pricer = self._pricer(network, math.inf if cap is None else cap)
        except Stopped as stop:
            bound = floor if floor < math.inf else None
            return Outcome(incumbent.paths, bound=bound, reason=str(stop))
        tree = Tree(network, incumbent, self.strategy, clock, None, improve, budget is not None)
        if not self._proofs and not self.strategy.root_only:
            share = _ROOT_SHARE if problem.requests <= _LARGE else _ROOT_SHARE_IF_LARGE
            tree.root_seconds = share * clock.remaining
        duals = self._duals
        if duals is None and incumbent.paths:
            duals = _shares_of_cost(problem, incumbent.paths)
        tree.plant(pricer, self._first_columns(network, incumbent), duals, floor)
        outcome = tree.search()
        if tree.solved_root:
            self._routes, self._duals = tree.solved_root.columns, tree.solved_root.duals
        if outcome.paths:
            self._plans.append(outcome.paths)
        return outcome

    def _pricer(self, network: Network, cap: float) -> Pricer:
        steps, clock = self.strategy.enumeration_steps, self.clock
        if self._fragments is not None and cap <= self._fragments_cap:
            fragments = under_cap(self._fragments, network.problem, cap)
            return FragmentPricer.of(network, fragments, Watch(), clock)
        listed = enumerate_fragments(network, self.measure, steps, clock)
        if listed is not None:
            self._fragments, self._fragments_cap = listed, cap
            return FragmentPricer.of(network, listed, Watch(), clock)
        suspects = Suspects(len(network.leg))
        return LabelPricer(network, BEAM_EFFORTS, suspects, Watch(), clock, enumeration_steps=steps)

    def _first_columns(self, network: Network, incumbent: Incumbent) -> Columns:
        problem = network.problem
        columns = self._routes + Columns.of_paths(problem, incumbent.paths or [])
        return drivable(problem, columns)

    def _first_plan(self, network: Network, incumbent: Incumbent) -> None:
        if self.strategy.searches_neighbourhoods:
            start = self._plans[-1] if self._plans else None
            self._improve(network.problem, incumbent, start, _FIRST_ITERATIONS_PER_REQUEST)

    def _heuristic(
        self, network: Network, incumbent: Incumbent
    ) -> Callable[[Columns, int], None] | None:
        """Round a node's solution, and search from there."""

        def improve(fractional: Columns, nodes: int) -> None:
            start: list[Path] = []
            for path in fractional.paths():
                if len(start) < network.problem.vehicles and not any(
                    set(path) & set(p) for p in start
                ):
                    start.append(path)
            # A node's time grows faster with size than an iteration's.
            effort = _LATER_ITERATIONS_PER_REQUEST * max(
                1.0, nodes * network.problem.requests / 200
            )
            self._improve(network.problem, incumbent, start, int(effort))

        return improve if self.strategy.searches_neighbourhoods else None

    def _improve(
        self, problem: Problem, incumbent: Incumbent, start: list[Path] | None, effort: int
    ) -> None:
        with self.clock.phase("heuristic"):
            search = NeighbourhoodSearch(problem, self.strategy.seed)
            incumbent.offer(search.run(self.clock, effort * problem.requests, start).paths)
