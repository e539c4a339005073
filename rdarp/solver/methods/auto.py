"""Branch-and-price over fragments where they are few, and stop by stop where they are not."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns
from rdarp.solver.core.fleet import Fleet, Plan
from rdarp.solver.core.network import Network, build_network, cost_range, narrowed_fleet
from rdarp.solver.core.options import Options
from rdarp.solver.core.outcome import Ending, Outcome, Stopped
from rdarp.solver.core.problem import with_depots
from rdarp.solver.core.units import EPSILON, GAP
from rdarp.solver.local.search import NeighbourhoodSearch
from rdarp.solver.methods.interface import Method
from rdarp.solver.pricing.candidates import Watch, drivable
from rdarp.solver.pricing.enumeration import Fragments, enumerate_fragments
from rdarp.solver.pricing.fragment_pricer import FragmentPricer, under_cap
from rdarp.solver.pricing.interface import Pricer
from rdarp.solver.pricing.label_pricer import LabelPricer
from rdarp.solver.search.incumbent import Incumbent
from rdarp.solver.search.tree import Tree
from rdarp.solver.search.tuning import Tuning

_FIRST_ITERATIONS_PER_REQUEST = 6
_LATER_ITERATIONS_PER_REQUEST = 50


def _shares_of_cost(fleet: Fleet, plan: Plan) -> Floats:
    """A first guess at the duals: a plan's cost, shared out half by the legs that meet each
    request and half by the length of its direct trip. A type's dual pays for its vehicle."""
    n, legs = fleet.requests, np.zeros(2 * fleet.requests + 2)
    for path, vehicle_type in plan:
        problem = fleet.types[vehicle_type]
        stops = with_depots(problem, path)
        lengths = problem.cost[stops[:-1], stops[1:]]
        legs[stops[1:-1]] = (lengths[:-1] + lengths[1:] + problem.vehicle.cost * 2 / len(path)) / 2
    shares = legs[1 : n + 1] + legs[n + 1 : -1]
    direct = fleet.hull.cost.diagonal(n)[1 : n + 1] + EPSILON
    return np.pad((shares + direct * shares.sum() / direct.sum()) / 2, (0, len(fleet.types)))


class Auto(Method):
    """From one cap to the next it keeps fragments, routes, duals, plans and bounds."""

    def __init__(
        self, fleet: Fleet, options: Options, clock: Clock, tuning: Tuning | None = None
    ) -> None:
        super().__init__(fleet, options, clock)
        self._tuning = tuning or Tuning()
        self._fragments: dict[int, tuple[float, Fragments]] = {}
        self._routes = Columns.of_tours(fleet.requests, [])
        self._duals: Floats | None = None
        self._plans: list[Plan] = [list(fleet.start)] if fleet.start else []
        self._proofs: list[tuple[float, Outcome]] = []

    def least_cost(self, cap: float | None = None) -> Outcome:
        limit, floor = math.inf if cap is None else cap, 0.0
        for looser, proof in self._proofs:
            if looser >= limit:
                if proof.plan is None or self.measure_of(proof.plan) <= limit:
                    return proof
                floor = max(floor, self.fleet.cost(proof.plan))
        outcome = self._search(cap, floor)
        if outcome.proved:
            self._proofs.append((limit, outcome))
        return outcome

    def break_tie(self, cheapest: Plan) -> Outcome:
        """Cap just below the plan until the cost rises. That last solve is mostly the front's
        next point too, so ties are settled at almost no cost."""
        cost = self.fleet.cost(cheapest)
        while (measure := self.measure_of(cheapest)) >= GAP:
            tighter = self.least_cost(measure - GAP)
            if tighter.plan is None or self.fleet.cost(tighter.plan) > cost + GAP:
                settled = (tighter.bound or 0.0) > cost + GAP
                return Outcome(Ending.PROVED if settled else tighter.ending, cheapest)
            if not self.measure_of(tighter.plan) < measure - GAP / 2:
                return Outcome(Ending.ROUNDING, cheapest)
            cheapest = tighter.plan
        return Outcome(Ending.PROVED, cheapest)

    def least_measure(self, budget: float, start: Plan | None = None) -> Outcome:
        """Bisect on the cap; when the interval is narrow, ask only for a hair better."""
        best = Outcome(Ending.FIRST_PLAN, start) if start else self._search(None, budget=budget)
        if best.plan is None:
            return replace(best, bound=None)
        low, high = 0.0, self.measure_of(best.plan)
        while high - GAP > low:
            cap = (low + high) / 2 if high - low > 0.1 * high else high - GAP
            probe = self._search(cap, budget=budget)
            if probe.plan is None and probe.proved:
                low = cap
            elif probe.plan is None:
                return replace(best, ending=probe.ending, bound=low)
            elif (reached := self.measure_of(probe.plan)) < high - GAP / 4:
                best, high = probe, reached
            else:
                return replace(best, ending=Ending.ROUNDING, bound=low)
        return replace(best, ending=Ending.PROVED, bound=high)

    def _search(
        self, cap: float | None, floor: float = 0.0, budget: float | None = None
    ) -> Outcome:
        """The cheapest plan under the cap; with a budget, any plan within it."""
        fleet, clock = self.capped(cap), self.clock
        incumbent = Incumbent(fleet, budget)
        for plan in self._plans:
            incumbent.offer(plan)
        try:
            with clock.phase("preprocessing"):
                networks = [build_network(problem, clock) for problem in fleet.types]
            fleet = narrowed_fleet(fleet, networks)
            floor = max(floor, cost_range(fleet)[0])
            improve = self._heuristic(fleet, incumbent)
            self._first_plan(fleet, incumbent)
            with clock.phase("pricing"):
                pricers = [self._pricer(*typed, cap) for typed in enumerate(networks)]
        except Stopped as stop:
            return Outcome(stop.ending, incumbent.plan, floor if floor < math.inf else None)
        first_will_do = budget is not None
        tree = Tree(networks, incumbent, self.options, self._tuning, clock, improve, first_will_do)
        duals = self._duals
        if duals is None and incumbent.plan:
            duals = _shares_of_cost(fleet, incumbent.plan)
        tree.plant(pricers, self._first_columns(fleet, incumbent), duals, floor)
        outcome = tree.search()
        if tree.solved_root:
            self._routes, self._duals = tree.solved_root.columns, tree.solved_root.duals
        if outcome.plan:
            self._plans.append(outcome.plan)
        return outcome

    def _pricer(self, vehicle_type: int, network: Network, cap: float | None) -> Pricer:
        steps, clock = self._tuning.enumeration_steps, self.clock
        limit = math.inf if cap is None else cap
        listed_under, fragments = self._fragments.get(vehicle_type, (-math.inf, None))
        if fragments is not None and limit <= listed_under:
            fragments = under_cap(fragments, network.problem, limit)
            return FragmentPricer.of(network, fragments, Watch(), clock)
        measure = self.measure if self.options.varies_cap else None
        if (fragments := enumerate_fragments(network, measure, steps, clock)) is None:
            return LabelPricer.of(network, clock, enumeration_steps=steps)
        if measure:
            self._fragments[vehicle_type] = limit, fragments
        return FragmentPricer.of(network, fragments, Watch(), clock)

    def _first_columns(self, fleet: Fleet, incumbent: Incumbent) -> Columns:
        known = self._routes + Columns.of_tours(fleet.requests, incumbent.plan or [])
        columns = Columns.of_tours(fleet.requests, [])
        for vehicle_type, problem in enumerate(fleet.types):
            columns += drivable(problem, known[known.types == vehicle_type])
        return columns

    def _first_plan(self, fleet: Fleet, incumbent: Incumbent) -> None:
        if self._tuning.searches_neighbourhoods:
            start = self._plans[-1] if self._plans else None
            self._improve(fleet, incumbent, start, _FIRST_ITERATIONS_PER_REQUEST)

    def _heuristic(
        self, fleet: Fleet, incumbent: Incumbent
    ) -> Callable[[Columns, int], None] | None:
        """Round a node's solution, and search from there."""

        def improve(fractional: Columns, nodes: int) -> None:
            start: Plan = []
            for tour in fractional.tours():
                if len(start) < fleet.hull.vehicles and not any(
                    set(tour.path) & set(other.path) for other in start
                ):
                    start.append(tour)
            # A node's time grows faster with size than an iteration's.
            effort = _LATER_ITERATIONS_PER_REQUEST * max(1.0, nodes * fleet.requests / 200)
            self._improve(fleet, incumbent, start, int(effort))

        return improve if self._tuning.searches_neighbourhoods else None

    def _improve(self, fleet: Fleet, incumbent: Incumbent, start: Plan | None, effort: int) -> None:
        with self.clock.phase("heuristic"):
            search = NeighbourhoodSearch(fleet, self.options.seed)
            incumbent.offer(search.run(self.clock, effort * fleet.requests, start).plan)
