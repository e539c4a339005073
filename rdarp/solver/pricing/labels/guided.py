"""Labeling under completion bounds, for days on which the start of a run matters."""

import threading
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from rdarp.model.arrays import Flags, Floats
from rdarp.solver.core.columns import stacked
from rdarp.solver.pricing.containers import STORED
from rdarp.solver.pricing.interface import Candidates, ReducedCosts
from rdarp.solver.pricing.labels.completion import (
    NO_COMPLETION,
    NO_GRAPH,
    Completion,
    StateGraph,
    completion_bounds,
    state_graph,
)
from rdarp.solver.pricing.labels.efforts import EXACT, Effort, Pace
from rdarp.solver.pricing.labels.pricer import LabelPricer
from rdarp.solver.pricing.labels.settings import Pass
from rdarp.solver.pricing.labels.store import Store
from rdarp.solver.pricing.lazy_limits import LazyLimits, starts_matter
from rdarp.solver.pricing.resources import LATEST_START
from rdarp.solver.pricing.subset_duals import no_subsets

# A graph with more labels than this for each request costs more than it spares.
_MOST_LABELS_PER_REQUEST = 3000
# An exact pass is light if it takes no more labels than this for each request.
# Otherwise the beams make this many labels for each of its own.
_LIGHT_LABELS_PER_REQUEST, _BEAM_LABELS_PER_EXACT = 700, 5
# A graph grows loose as the duals move on. Once they have moved by this share, it is built afresh
# when the rounds without an exact pass have made about this many times the labels that it took.
# It also is once few of its arcs are left.
_LEAST_MOVE, _WORK_BEFORE_REBUILDING, _FEWEST_ARCS = 0.06, 1.5, 0.7
# An exact pass that keeps all routes within a wider gap is too heavy for what it fixes.
_WIDEST_GAP_TO_FIX = 0.004
# The sample of departures takes one label in so many, and keeps the latest.
_ONE_IN, _SAMPLE = 128, 10_000


class _LatestGraph(threading.local):
    """Each thread has its own, as it works on a node of its own. Work is counted in labels,
    of which the last exact pass `needed` so many. `departures` are those of a sample of them.
    """

    def __init__(self) -> None:
        self.graph, self.pace = NO_GRAPH, Pace()
        self.arcs: Flags | None = None
        self.duals = self.departures = np.zeros(0)
        self.work, self.needed, self.since_exact = 0, 0, 0

    def serves(self, arcs: Flags, duals: Floats) -> bool:
        if self.arcs is None or np.count_nonzero(arcs) < _FEWEST_ARCS * np.count_nonzero(self.arcs):
            return False
        worn = self.work > _WORK_BEFORE_REBUILDING * self.pace.exact_labels
        worn &= bool(np.abs(duals - self.duals).sum() > _LEAST_MOVE * np.abs(duals).sum())
        return self.graph is NO_GRAPH or not (worn or (arcs > self.arcs).any())

    def replace(self, graph: StateGraph, arcs: Flags, duals: Floats) -> None:
        self.graph, self.arcs, self.duals, self.work = graph, arcs, duals, 0


@dataclass(frozen=True)
class GuidedPricer(LabelPricer):
    """A beam that the bounds guide finds good routes. Then an exact pass need only look for better
    ones, and follows at once if it has been light."""

    latest: _LatestGraph = field(default_factory=_LatestGraph)
    tries_exact: bool = True

    def restricted(self, arcs: Flags) -> Self:
        """On few arcs a narrow beam misses little, and needs no exact pass. The removal rules
        would lack the arcs past a request."""
        efforts = Effort(beam=4), *self.efforts
        pricer = replace(super().restricted(arcs), removable=np.zeros_like(self.removable))
        return replace(pricer, latest=_LatestGraph(), tries_exact=False, efforts=efforts)

    def _search(self, costs: ReducedCosts, level: int) -> Candidates:
        completion = self._completion(costs, costs.vehicle_dual)
        if completion is NO_COMPLETION:
            return super()._search(costs, level)
        beam = self.efforts[max(0, min(level, self.levels - 2))]
        store = self._label(costs, beam, self._pass(costs, beam, completion))
        found = self._candidates(beam, store, completion.threshold)
        if beam.exact:
            return found
        best = found.reduced_costs.min(initial=completion.threshold)
        completion, better = completion._replace(threshold=best), None
        if level == self.levels - 1:
            store = self._label(costs, EXACT, self._pass(costs, EXACT, completion))
            better = self._candidates(EXACT, store, best)
        elif self.tries_exact:
            better = self._if_due(costs, completion, self.pace.labels[beam])
        if better is None:
            return found
        both = np.concatenate((better.reduced_costs, found.reduced_costs))
        order = np.argsort(both, kind="stable")
        stops = stacked(better.stops, found.stops)[order]
        return better._replace(stops=stops, reduced_costs=both[order])

    def _if_due(self, costs: ReducedCosts, completion: Completion, beam: int) -> Candidates | None:
        """An exact pass, if the last was light or the beams have done enough since. One that runs
        out of room gets twice as much the next time."""
        latest, light = self.latest, _LIGHT_LABELS_PER_REQUEST * self.network.problem.requests
        latest.since_exact += beam
        if latest.needed > light and latest.since_exact < _BEAM_LABELS_PER_EXACT * latest.needed:
            latest.work += beam // 2
            return None
        latest.since_exact, run = 0, self._pass(costs, EXACT, completion)
        store = self._label_within(max(light, 2 * latest.needed), costs, EXACT, run)
        latest.needed = self.pace.exact_labels if store else max(self.pace.exact_labels, light + 1)
        return store and self._candidates(EXACT, store, completion.threshold)

    def _observe(self, run: Pass, store: Store) -> None:
        if len(run.completion.bounds):
            sample = store.labels.real[1 : store.counters[STORED] : _ONE_IN, LATEST_START]
            self.latest.departures = np.append(self.latest.departures, sample)[-_SAMPLE:]

    @property
    def _is_expensive(self) -> bool:
        """On a small day, even guided rounds are cheap."""
        is_guided = self.latest.graph is not NO_GRAPH and starts_matter(self.network.problem)
        return is_guided or super()._is_expensive

    @property
    def _widest_gap_to_fix(self) -> float:
        return super()._widest_gap_to_fix if self.latest.graph is NO_GRAPH else _WIDEST_GAP_TO_FIX

    def _completion(self, costs: ReducedCosts, threshold: float) -> Completion:
        problem, limit, latest = self.network.problem, self.limits.in_force.duration, self.latest
        if limit == np.inf and not problem.vehicle.cost_per_minute:
            return NO_COMPLETION
        by_arc = np.where(problem.allowed, costs.by_arc, np.inf)
        duals = np.zeros(1) if costs.by_request is None else costs.by_request
        if not latest.serves(arcs := by_arc < np.inf, duals):
            latest.replace(self._state_graph(costs), arcs, duals)
        if not len(latest.graph.nodes):
            return NO_COMPLETION
        return completion_bounds(
            latest.graph, self.network, by_arc, limit, threshold, latest.departures
        )

    def _state_graph(self, costs: ReducedCosts) -> StateGraph:
        """From a pass without the limits on a run, the break, the cuts or the removal rules."""
        problem = self.network.problem.with_vehicle(break_minutes=0.0, max_duration=np.inf)
        relaxed = replace(
            self,
            network=self.network._replace(problem=problem),
            limits=LazyLimits(problem),
            removable=np.zeros_like(self.removable),
            pace=self.latest.pace,
        )
        costs = replace(costs, subsets=no_subsets(problem.requests))
        run = relaxed._pass(costs, EXACT, NO_COMPLETION, most_slack=np.inf)
        store = relaxed._label_up_to(_MOST_LABELS_PER_REQUEST * problem.requests, costs, EXACT, run)
        return NO_GRAPH if store is None else state_graph(store, problem.nodes - 1)
