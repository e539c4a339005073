"""Exact pricing stop by stop, for when fragments are too many to list."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from rdarp.model.arrays import Bits, Flags, Floats, Ints
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.network import Network, with_arcs
from rdarp.solver.core.outcome import Ending, Stopped
from rdarp.solver.pricing.containers import FINISHED, FIRST_ROOM, MOST_BYTES, PAUSED, STORED
from rdarp.solver.pricing.extension import NODE, SHADOW, Onward, most_riders, onward_of
from rdarp.solver.pricing.fragments.enumeration import enumerate_fragments
from rdarp.solver.pricing.fragments.pricer import FragmentPricer
from rdarp.solver.pricing.interface import IMPROVING, Candidates, Fixing, Pricer, ReducedCosts
from rdarp.solver.pricing.labels.arc_fixing import least_by_arc
from rdarp.solver.pricing.labels.beam import delivery_guesses
from rdarp.solver.pricing.labels.bidirectional import Bidirectional, best_routes, meet
from rdarp.solver.pricing.labels.completion import NO_COMPLETION, Completion, merging_step
from rdarp.solver.pricing.labels.dominance import Rule
from rdarp.solver.pricing.labels.efforts import EXACT, HEAVY, MANY, Effort, Pace
from rdarp.solver.pricing.labels.labeling import grow_labels
from rdarp.solver.pricing.labels.mirror import has_mirror
from rdarp.solver.pricing.labels.removal import dropoff_savings, removable_requests
from rdarp.solver.pricing.labels.settings import Pass
from rdarp.solver.pricing.labels.store import (
    BYTES_OF_EDGES,
    Store,
    bytes_a_label,
    new_store,
    trace_labels,
)
from rdarp.solver.pricing.labels.suspects import Suspects
from rdarp.solver.pricing.lazy_limits import LazyLimits
from rdarp.solver.pricing.ng_memory import NgMemory, revisit_times
from rdarp.solver.pricing.resources import REDUCED_COST, RunRule, limits_of
from rdarp.solver.pricing.selection import cheapest
from rdarp.solver.pricing.subset_duals import while_in_reach

# Fixing takes a pass of its own, so where passes are heavy it waits for a narrow gap. The removal
# rules need the arcs past a request, so where they spare much, it waits until nearly all can go.
_WIDEST_GAP_IF_HEAVY, _WIDEST_GAP_IF_REMOVING = 0.02, 0.003
# Where fragments were too many, they are tried again once only this share of those arcs is left.
_FEWER_ARCS = 0.8


@dataclass(frozen=True)
class LabelPricer(Pricer):
    """Once fixing has thinned the arcs, it hands over to fragments if they can be listed in
    `enumeration_steps`. `unrestricted` are the arcs before any fixing.

    After an exact pass of `both_ways_from` labels, the next is bidirectional, on up to 2 `threads`.
    """

    name = "labeling"
    suspects: Suspects
    removable: Flags
    unrestricted: Flags
    efforts: tuple[Effort, ...] = (Effort(beam=12), Effort(beam=40), Effort(beam=150), EXACT)
    enumeration_steps: int = 0
    too_many_to_list: float = np.inf
    pace: Pace = field(default_factory=Pace)
    both_ways_from: int | None = None
    threads: int = 1

    @classmethod
    def of(cls, network: Network, clock: Clock, thorough: bool = True, **settings: Any) -> Self:
        """Unless it is `thorough`, it uses ng-routes or the removal rules, as suits."""
        problem, memory = network.problem, NgMemory(network, forgetful=not thorough)
        removable = np.zeros(problem.requests + 1, dtype=np.bool_)
        if not thorough and memory.remembers.all():
            removable = removable_requests(network)
        if not thorough:
            settings.setdefault("both_ways_from", HEAVY // 2)
        limits, suspects, arcs = LazyLimits(problem), Suspects(problem.nodes), problem.allowed
        return cls(network, limits, memory, clock, suspects, removable, arcs, **settings)

    @property
    def levels(self) -> int:
        return len(self.efforts)

    @property
    def size(self) -> int:
        return self.network.leg.nbytes

    def is_heavy_at(self, costs: ReducedCosts) -> bool:
        """Try an exact pass without the removal rules, which fixing arcs would disable."""
        plain = replace(self, removable=np.zeros_like(self.removable))
        run = plain._pass(costs, EXACT, NO_COMPLETION)
        plain._label_within(HEAVY, costs, EXACT, run)
        return self.pace.exact_labels >= HEAVY

    def floor(self, costs: ReducedCosts, clock: Clock) -> float:
        """From one exact pass, which leaves this pricer's pace as it is."""
        completion = self._completion(costs, costs.vehicle_dual)
        apart = replace(self, clock=clock, pace=Pace({EXACT: self._most_room}))
        if completion is NO_COMPLETION:
            found = apart._search(costs, self.levels - 1)
        else:
            store = apart._label(costs, EXACT, self._pass(costs, EXACT, completion))
            found = apart._candidates(EXACT, store, completion.threshold)
        return float(found.reduced_costs.min(initial=costs.vehicle_dual))

    def grower(
        self, costs: ReducedCosts, effort: Effort, run: Pass, store: Store
    ) -> Callable[[], int]:
        """What works for one slice of a pass."""
        return partial(grow_labels, self.network, run, store)

    def narrowed(self, costs: ReducedCosts, fixing: Fixing) -> tuple[Pricer, Flags]:
        if fixing.gap > self._widest_gap_to_fix:
            return self, self.network.problem.allowed
        completion = self._completion(costs, fixing.least + fixing.slack + IMPROVING)
        run = self._pass(costs, EXACT, completion, fixing.slack)
        if (store := self._label_up_to(self._most_room, costs, EXACT, run)) is None:
            # Pricing may still fit, from both ends.
            return self, self.network.problem.allowed
        by_arc = least_by_arc(run.rule, store, self.clock)
        wanted = (by_arc <= fixing.least + fixing.slack) & (by_arc < np.inf)
        network = with_arcs(self.network, wanted)
        arcs, too_many = np.count_nonzero(network.problem.allowed), self.too_many_to_list
        if fixing.rowless and self.enumeration_steps and arcs < _FEWER_ARCS * too_many:
            too_many = int(arcs)
            fragments = enumerate_fragments(network, None, self.enumeration_steps, self.clock)
            if fragments is not None:
                pricer = FragmentPricer.of(network, fragments, self.clock, after=self)
                return pricer.narrowed(costs, fixing)
        return replace(self, network=network, too_many_to_list=too_many), network.problem.allowed

    def restricted(self, arcs: Flags) -> Self:
        return replace(self, network=with_arcs(self.network, arcs), pace=Pace())

    @property
    def _widest_gap_to_fix(self) -> float:
        has_all_arcs = self.network.problem.allowed is self.unrestricted
        if has_all_arcs and self.pace.exact_labels >= MANY and self.removable.any():
            return _WIDEST_GAP_IF_REMOVING
        return _WIDEST_GAP_IF_HEAVY if self.pace.exact_labels >= HEAVY else np.inf

    def _search(self, costs: ReducedCosts, level: int) -> Candidates:
        """Label with the level's effort, or exactly where that is as cheap or a bound is due."""
        effort = self.efforts[level]
        if room := self.pace.room_to_be_exact(effort):
            run = self._pass(costs, EXACT, NO_COMPLETION)
            if self.pace.exact_labels >= self._most_forwards:
                if found := self._label_both_ways(room, costs, run):
                    return found
            elif store := self._label_within(room, costs, EXACT, run):
                return self._candidates(EXACT, store, np.inf)
        run = self._pass(costs, effort, NO_COMPLETION)
        if not effort.exact or (most := self._most_forwards) == np.inf:
            return self._candidates(effort, self._label(costs, effort, run), np.inf)
        # Two halves may be lighter than one direction, so a forward pass is not given up at once.
        if self.pace.exact_labels < most and (
            store := self._label_up_to(3 * int(most), costs, EXACT, run)
        ):
            return self._candidates(EXACT, store, np.inf)
        if (found := self._label_both_ways(self._most_room, costs, run)) is None:
            raise Stopped(Ending.LABEL_MEMORY)
        return found

    @property
    def _most_forwards(self) -> float:
        """The labels of an exact pass in one direction. Backward labels know of no suspects."""
        if self.both_ways_from is None or self.suspects.size or not has_mirror(self.network):
            return np.inf
        return self.both_ways_from

    def _label_both_ways(self, room: int, costs: ReducedCosts, run: Pass) -> Candidates | None:
        room = min(room, self._most_room)
        halves = self._bidirectional.halves(run, costs, self.memory, self.removable, room)
        have_met = meet(*halves, self.threads, self.clock)
        self.pace.note(EXACT, sum(half.size for half in halves), have_met)
        if not have_met:
            return None
        heavy = self._is_expensive
        return Candidates(*best_routes(*halves, costs.vehicle_dual, heavy, self.clock), True, heavy)

    @cached_property
    def _bidirectional(self) -> Bidirectional:
        return Bidirectional.of(self.network, self.unrestricted)

    def _candidates(self, effort: Effort, store: Store, threshold: float) -> Candidates:
        reduced, ints = store.labels.real[:, REDUCED_COST], store.labels.ints
        home = ints[: store.counters[STORED], NODE] == self.network.problem.nodes - 1
        heavy = self._is_expensive
        ends = cheapest(np.flatnonzero(home), reduced, heavy)
        return Candidates(
            trace_labels(ints, ends),
            reduced[ends],
            effort.exact,
            heavy,
            threshold,
        )

    @property
    def _is_expensive(self) -> bool:
        return self.pace.exact_labels >= HEAVY

    def _learn(self, false_routes: Ints) -> None:
        self.suspects.learn(self.network, false_routes)

    @property
    def _knowledge(self) -> object:
        return self.suspects.size, self.limits.in_force

    def _completion(self, costs: ReducedCosts, threshold: float) -> Completion:
        """A hook for completion bounds."""
        return NO_COMPLETION

    def _observe(self, run: Pass, store: Store) -> None:
        """A hook to learn from a pass's labels, whether or not it has ended."""

    def _label(self, costs: ReducedCosts, effort: Effort, run: Pass) -> Store:
        if (store := self._label_up_to(self._most_room, costs, effort, run)) is None:
            raise Stopped(Ending.LABEL_MEMORY)
        return store

    def _label_up_to(
        self, most: int, costs: ReducedCosts, effort: Effort, run: Pass
    ) -> Store | None:
        """Start with room for what the last such pass took, and try again with more."""
        most = min(most, self._most_room)
        room = max(FIRST_ROOM, min(3 * self.pace.labels.get(effort, 0), most))
        while not (store := self._label_within(room, costs, effort, run)) and room < most:
            room = min(8 * room, most)
        return store

    def _label_within(
        self, room: int, costs: ReducedCosts, effort: Effort, run: Pass
    ) -> Store | None:
        problem, words = self.network.problem, run.rule.subsets.counts.shape[1]
        room = min(room, max(FIRST_ROOM, self._most_room))
        store = new_store(problem, self._slots, words, room, effort.beam, run.most_slack)
        store.labels.ints[0, SHADOW] = len(run.completion.graph.nodes) - 1
        grow = self.grower(costs, effort, run, store)
        while (state := grow()) == PAUSED:
            self.clock.check()
        self.pace.note(effort, int(store.counters[STORED]), state == FINISHED)
        self._observe(run, store)
        return store if state == FINISHED else None

    @cached_property
    def _slots(self) -> int:
        return most_riders(self.network)

    @cached_property
    def _tables(self) -> tuple[Onward, Floats, Bits]:
        """The parts of a Pass that no dual changes."""
        codes = np.random.PCG64(0).random_raw((2, len(self.network.leg)))
        return onward_of(self.network), revisit_times(self.network), codes

    @cached_property
    def _most_room(self) -> int:
        return MOST_BYTES // (bytes_a_label(self.network.problem, self._slots) + BYTES_OF_EDGES)

    def _pass(
        self, costs: ReducedCosts, effort: Effort, completion: Completion, most_slack: float = -1.0
    ) -> Pass:
        problem, (child, surcharge) = self.network.problem, self.suspects.trie
        vehicle, (onward, revisit_by, codes) = problem.vehicle, self._tables
        # Read once, as another thread may learn a limit meanwhile.
        limits = self.limits.in_force if effort.exact else limits_of(problem)
        # Fixing may have taken arcs from this type that the master still has for another.
        by_arc = np.where(problem.allowed, costs.by_arc, np.inf)
        is_blind = not (effort.exact or len(completion.bounds))
        rule = Rule(
            compares=effort.compares(problem),
            run=RunRule(
                limits,
                limits if len(completion.bounds) else effort.heeded(limits),
                vehicle.cost_per_minute,
                vehicle.break_closes,
            ),
            revisit_by=self.memory.shortened(revisit_by) if effort.exact else revisit_by,
            subsets=while_in_reach(self.network, costs.subsets),
            order=self.network.order,
        )
        return Pass(
            by_arc=by_arc,
            dropoff_savings=dropoff_savings(self.removable, self.unrestricted, by_arc),
            rule=rule,
            onward=onward,
            codes=codes,
            suspect_child=child,
            surcharge=surcharge,
            most_slack=most_slack,
            completion=completion,
            time_step=merging_step(problem),
            to_deliver=delivery_guesses(problem, costs.by_request if is_blind else None),
        )
