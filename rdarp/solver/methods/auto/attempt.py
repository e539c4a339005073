"""One exact search under one cap, on all the threads that it may use."""

import math
import threading
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.core.clock import Clock, logger
from rdarp.solver.core.columns import Columns
from rdarp.solver.core.cost import arc_costs, path_cost
from rdarp.solver.core.cost_bounds import cost_floor, cost_step
from rdarp.solver.core.fleet import Fleet, Plan
from rdarp.solver.core.legs import DRIVING, legs
from rdarp.solver.core.network import Network, build_network
from rdarp.solver.core.options import Options
from rdarp.solver.core.outcome import Ending, Outcome, Stopped
from rdarp.solver.core.problem import Problem, with_depots
from rdarp.solver.core.symmetry import rider_order
from rdarp.solver.core.units import EPSILON
from rdarp.solver.core.workers import helping
from rdarp.solver.methods.auto.primal import HEAD_START, PrimalSearch
from rdarp.solver.pricing.fragments.enumeration import Fragments, enumerate_fragments, under_cap
from rdarp.solver.pricing.fragments.pricer import FragmentPricer
from rdarp.solver.pricing.interface import Pricer, ReducedCosts
from rdarp.solver.pricing.labels.guided import GuidedPricer
from rdarp.solver.pricing.lazy_limits import starts_matter
from rdarp.solver.pricing.scratch import release_scratch
from rdarp.solver.pricing.subset_duals import no_subsets
from rdarp.solver.search.explorer import Explorer
from rdarp.solver.search.incumbent import Incumbent
from rdarp.solver.search.progress import Progress
from rdarp.solver.search.tree import Tree
from rdarp.solver.search.tuning import Tuning

# An estimate of what preprocessing and the master hold for each pair of nodes and type of vehicle.
_BYTES_AN_ARC, _MOST_NETWORK_BYTES = 100, 1_400_000_000
_SECONDS_BETWEEN_LOOKS = 0.01
_STEPS_IF_HEAVY = 1500
# The optimum is about this share of a first plan's cost, and duals that are too high do more harm.
_FIRST_PLAN_DISCOUNT = 0.9


@dataclass
class Memory:
    """What one attempt leaves to the next. Fragments are by type, with the cap that they meet."""

    routes: Columns
    duals: Floats | None = None
    plans: list[Plan] = field(default_factory=list)
    fragments: dict[int, tuple[float, Fragments]] = field(default_factory=dict)


class Attempt:
    """The calling thread prepares and searches the tree. The others take nodes from it where some
    are waiting, and otherwise search for plans. With a `budget`, any plan within it will do."""

    def __init__(
        self,
        fleet: Fleet,
        cap: float | None,
        budget: float | None,
        options: Options,
        tuning: Tuning,
        memory: Memory,
        clock: Clock,
    ) -> None:
        self._fleet, self._cap = (
            fleet.capped(options.measure, cap),
            math.inf if cap is None else cap,
        )
        self._options, self._tuning, self._memory = options, tuning, memory
        self._later_caps_on = options.measure if options.varies_cap else None
        self._clock, self._incumbent = clock.branch(), Incumbent(self._fleet, budget)
        if budget is not None:
            self._incumbent.on_plan = partial(self._clock.cancel, Ending.FIRST_PLAN)
        else:
            self._incumbent.on_plan = self._log_plan
        self._primal = PrimalSearch(self._incumbent, options, self._clock)
        self._seeks_plans = tuning.uses_plans
        self._tree: Tree | None = None
        self._seeker: dict[str, int] = {}
        self._trivial_bound = cost_floor(self._fleet)

    def run(self, floor: float) -> Outcome:
        """`floor` is a bound that is known already."""
        memory, workers = self._memory, self._options.threads - 1
        for plan in memory.plans:
            self._incumbent.offer(plan)
        if self._seeks_plans and not self._clock.interrupted:
            self._primal.first_plan(memory.plans[-1] if memory.plans else None)
        try:
            with self._clock.guarding_memory(), helping(workers, self._help, self._clock):
                self._tree = self._plant(floor)
                self._tree.search()
        except Stopped as stop:
            bound = max(floor, self._trivial_bound)
            outcome = Outcome(
                stop.ending, self._incumbent.plan, bound if bound < math.inf else None
            )
        else:
            outcome = self._tree.outcome()
            if root := self._tree.explorer.tally.root:
                memory.routes, memory.duals = root.columns, root.duals
        release_scratch()
        if outcome.plan is not None:
            memory.plans.append(outcome.plan)
        elif (fullest := self._primal.plans.fullest) and fullest.unserved and not outcome.proved:
            outcome = replace(outcome, partial=fullest.plan)
        if not outcome.proved and (outcome.bound or 0.0) <= self._trivial_bound:
            outcome.statistics["trivial_bound"] = True
        return outcome

    def _log_plan(self) -> None:
        """A result does not hold these, as they differ from run to run."""
        found = self._clock.elapsed, self._incumbent.value * self._fleet.units.of("cost")
        logger.debug("after %.2f s, a plan of cost %.3f", *found, extra={"plan_found": found})

    def _after_round(self, progress: Progress) -> None:
        progress.report()
        if self._seeks_plans:
            self._primal.after_round()

    def _help(self) -> None:
        tree = self._tree
        if self._primal.age < HEAD_START:
            self._clock.sleep(HEAD_START - self._primal.age)
        elif self._has_turn_for_plans():
            self._primal.take_turn()
        elif tree and tree.explorer.tally.nodes and tree.explore_next():
            pass
        elif self._seeks_plans:
            self._primal.take_turn()
        else:
            self._clock.sleep(_SECONDS_BETWEEN_LOOKS)

    def _has_turn_for_plans(self) -> bool:
        """The first worker seeks plans while that is promising, even if nodes are waiting."""
        me = threading.get_ident()
        return self._seeker.setdefault("thread", me) == me and self._primal.is_promising

    def _plant(self, floor: float) -> Tree:
        fleet, clock, incumbent = self._fleet, self._clock, self._incumbent
        if (
            _BYTES_AN_ARC * sum(problem.allowed.size for problem in fleet.types)
            > _MOST_NETWORK_BYTES
        ):
            raise Stopped(Ending.NETWORK_MEMORY)
        with clock.phase("preprocessing"):
            order = rider_order(fleet, self._later_caps_on)
            networks = [build_network(problem, clock, order) for problem in fleet.types]
        explorer = Explorer(networks, incumbent, self._options, self._tuning, clock)
        self._primal.plans.fleet = fleet = explorer.fleet
        self._trivial_bound, incumbent.step = cost_floor(fleet), cost_step(fleet)
        duals = self._memory.duals
        if duals is None and incumbent.plan is not None:
            duals = _shares_of_cost(fleet, incumbent.plan)
        with clock.phase("pricing"):
            pricers = [self._pricer(kind, network, duals) for kind, network in enumerate(networks)]
        routes, columns = self._memory.routes, Columns.empty()
        for vehicle_type, problem in enumerate(fleet.types):
            columns += routes[routes.types == vehicle_type].feasible_for(problem)
        tree = Tree(explorer, pricers, columns, duals, max(floor, self._trivial_bound))
        explorer.on_round = partial(self._after_round, Progress(tree))
        if self._seeks_plans:
            explorer.on_solved = self._primal.follow
            self._primal.explorer, self._primal.bound = explorer, lambda: tree.bound
        return tree

    def _pricer(self, vehicle_type: int, network: Network, duals: Floats | None) -> Pricer:
        """Over fragments if they are few, or if labels are so many that a long list is worth it."""
        by_labels = partial(
            GuidedPricer.of, network, self._clock, thorough=False, threads=self._options.threads
        )
        if starts_matter(network.problem):
            return by_labels()
        listed_under, fragments = self._memory.fragments.get(vehicle_type, (-math.inf, None))
        if fragments is not None and self._cap <= listed_under:
            fragments = under_cap(fragments, network.problem, self._cap)
            return FragmentPricer.of(network, fragments, self._clock)
        steps, clock, measure = self._tuning.enumeration_steps, self._clock, self._later_caps_on
        if (fragments := enumerate_fragments(network, measure, steps, clock)) is None:
            labels = by_labels(enumeration_steps=steps)
            if duals is not None and labels.is_heavy_at(_reduced_costs(network.problem, duals)):
                fragments = enumerate_fragments(network, measure, _STEPS_IF_HEAVY * steps, clock)
            if fragments is None:
                return labels
        if measure:
            self._memory.fragments[vehicle_type] = self._cap, fragments
        return FragmentPricer.of(network, fragments, clock)


def _reduced_costs(problem: Problem, duals: Floats) -> ReducedCosts:
    by_arc, n = arc_costs(problem), problem.requests
    by_arc[:, 1 : n + 1] -= duals[:n]
    return ReducedCosts(by_arc, 0.0, no_subsets(n))


def _shares_of_cost(fleet: Fleet, plan: Plan) -> Floats:
    """A first guess at the duals: a plan's cost, shared out half by the legs that meet each
    request and half by the length of its direct trip."""
    n, by_stop = fleet.requests, np.zeros(2 * fleet.requests + 2)
    for path, vehicle_type in plan:
        problem = fleet.types[vehicle_type]
        stops = with_depots(problem, path)
        lengths = legs(problem, stops[:-1], stops[1:], DRIVING)
        lengths *= problem.vehicle.cost_per_driving_minute
        overhead = (path_cost(problem, path) - lengths.sum()) / len(path)
        by_stop[stops[1:-1]] = (lengths[:-1] + lengths[1:]) / 2 + overhead
    shares = by_stop[1 : n + 1] + by_stop[n + 1 : -1]
    direct = fleet.types[0].stop_driving.diagonal(n)[1 : n + 1] + EPSILON
    inside = shares > 0
    shares[inside] = (shares + direct * shares.sum() / direct.sum(where=inside, initial=EPSILON))[
        inside
    ] / 2
    outside = fleet.outside_cost[1:]
    shares = np.where(inside | np.isinf(outside), np.minimum(shares, outside), outside)
    return np.pad(_FIRST_PLAN_DISCOUNT * shares, (0, len(fleet.types)))
