"""Exact pricing stop by stop, for when fragments are too many to list."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from rdarp.model.arrays import Bits, Flags, Floats
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns
from rdarp.solver.core.network import Network, with_arcs
from rdarp.solver.core.outcome import Ending, Stopped
from rdarp.solver.core.problem import Problem
from rdarp.solver.pricing.candidates import SOUND, Watch, cheapest, diverse, find_faults
from rdarp.solver.pricing.containers import FINISHED, FIRST_ROOM, MOST_BYTES, NONE, PAUSED, STORED
from rdarp.solver.pricing.dominance import Rule
from rdarp.solver.pricing.empty_legs import latest_useful_start
from rdarp.solver.pricing.enumeration import enumerate_fragments
from rdarp.solver.pricing.extension import (
    LEAVE_BY,
    NODE,
    PRICE,
    RESTED,
    TIME,
    Onward,
    most_riders,
    new_labels,
    onward_of,
)
from rdarp.solver.pricing.fragment_pricer import FragmentPricer, revisit_times
from rdarp.solver.pricing.interface import IMPROVING, Priced, Pricer, Prices
from rdarp.solver.pricing.label_graph import least_by_arc, trace_labels
from rdarp.solver.pricing.labeling import Pass, Store, grow_labels
from rdarp.solver.pricing.suspects import Suspects

_EDGES_PER_LABEL, _BYTES_PER_EDGE, _BYTES_TO_QUEUE_A_LABEL = 3, 20, 20
# A beam is not worth its extra iterations if an exact pass takes fewer labels than this a unit.
_LABELS_PER_BEAM = 1500


@dataclass(frozen=True)
class Effort:
    """One level of pricing. With no beam it is exact."""

    beam: int = 0

    @property
    def exact(self) -> bool:
        return not self.beam

    def rule(self, problem: Problem, watch: Watch) -> Rule:
        capped = problem.max_risk < np.inf
        if self.exact:
            return Rule(True, capped, True, watch.cumulative < np.inf, watch.duration < np.inf)
        return Rule(self.beam > 10, capped and self.beam > 10, False, False, False)


@dataclass(frozen=True)
class LabelPricer:
    """Once fixing has thinned the arcs, it hands over to fragments if they can be listed in
    `enumeration_steps`. `last_counts` are the labels that each effort took the last time."""

    network: Network
    suspects: Suspects
    watch: Watch
    clock: Clock
    efforts: tuple[Effort, ...] = (Effort(beam=4), Effort(beam=30), Effort())
    enumeration_steps: int = 0
    last_counts: dict[Effort, int] = field(default_factory=dict)
    name: str = "labeling"

    @classmethod
    def of(cls, network: Network, clock: Clock, **settings: Any) -> Self:
        return cls(network, Suspects(len(network.leg)), Watch(), clock, **settings)

    @property
    def levels(self) -> int:
        return len(self.efforts)

    @property
    def size(self) -> int:
        return self.network.leg.nbytes

    def price(self, prices: Prices, level: int) -> Priced:
        problem, effort = self.network.problem, self.efforts[level]
        if effort.beam and self.last_counts.get(Effort(), np.inf) < _LABELS_PER_BEAM * effort.beam:
            effort = Effort()
        while True:
            self.clock.check()
            store = self._label(prices, effort)
            price = store.labels.real[:, PRICE]
            nodes = store.labels.whole[: store.counters[STORED], NODE]
            ends = cheapest(np.flatnonzero(nodes == len(problem.travel) - 1), price)
            routes = trace_labels(store.labels.whole, ends)
            chosen = diverse(routes, problem.requests)
            columns, faults = Columns.of(routes[chosen]), find_faults(problem, routes[chosen])
            improving = price[ends[chosen]] < prices.to_beat - IMPROVING
            least = price[ends].min(initial=np.inf)
            del store, price, nodes
            false_routes = columns[improving & (faults != SOUND)].paths()
            learnt = self.suspects.learn(self.network, false_routes)
            stuck = SOUND not in faults[improving]
            if stuck and effort.exact:
                learnt |= self.watch.learn(problem, faults[improving])
            if not (stuck and learnt):
                columns = self.columns_of(columns[faults == SOUND], effort)
                return Priced(columns, least, effort.exact)

    def columns_of(self, columns: Columns, effort: Effort) -> Columns:
        """A hook to give routes their side entries."""
        return columns

    def grower(self, prices: Prices, effort: Effort, run: Pass, store: Store) -> Callable[[], int]:
        """What works for one slice of a pass."""
        return partial(grow_labels, self.network, run, store)

    def narrowed(
        self, prices: Prices, least: float, slack: float, rowless: bool
    ) -> tuple[Pricer, Flags]:
        by_arc = np.full(prices.by_arc.shape, np.inf)
        least_by_arc(self._label(prices, Effort(), slack), by_arc)
        network = with_arcs(self.network, (by_arc <= least + slack) & (by_arc < np.inf))
        if rowless and self.enumeration_steps:
            fragments = enumerate_fragments(network, None, self.enumeration_steps, self.clock)
            if fragments is not None:
                pricer = FragmentPricer.of(network, fragments, self.watch, self.clock)
                return pricer.narrowed(prices, least, slack, rowless)
        return replace(self, network=network), network.problem.allowed

    def _label(self, prices: Prices, effort: Effort, most_slack: float = -1.0) -> Store:
        run = self._pass(prices, effort, most_slack)
        most_room = MOST_BYTES // self._bytes_per_label
        room = max(FIRST_ROOM, min(2 * self.last_counts.get(effort, 0), most_room))
        while True:
            store = self._new_store(room + 3 * len(prices.by_arc), effort, most_slack >= 0)
            grow = self.grower(prices, effort, run, store)
            while (state := grow()) == PAUSED:
                self.clock.check()
            if state == FINISHED:
                self.last_counts[effort] = int(store.counters[STORED])
                return store
            if room >= most_room:
                raise Stopped(Ending.LABEL_MEMORY)
            room = min(8 * room, most_room)
            del store, grow

    @cached_property
    def _slots(self) -> int:
        return most_riders(self.network)

    @cached_property
    def _tables(self) -> tuple[Onward, Floats, Bits]:
        """The parts of a Pass that no price changes."""
        codes = np.random.PCG64(0).random_raw((2, len(self.network.leg)))
        return onward_of(self.network), revisit_times(self.network), codes

    @cached_property
    def _bytes_per_label(self) -> int:
        label = sum(
            array.nbytes for array in new_labels(self.network.problem.requests, self._slots, 1)
        )
        return label + _BYTES_TO_QUEUE_A_LABEL + _EDGES_PER_LABEL * _BYTES_PER_EDGE

    def _pass(self, prices: Prices, effort: Effort, most_slack: float) -> Pass:
        problem, watch = self.network.problem, self.watch
        onward, revisit_by, codes = self._tables
        return Pass(
            by_arc=prices.by_arc,
            rule=effort.rule(problem, watch),
            max_cumulative=watch.cumulative if effort.exact else problem.max_cumulative,
            max_duration=watch.duration if effort.exact else problem.max_duration,
            onward=onward,
            revisit_by=revisit_by,
            codes=codes,
            suspect_child=self.suspects.child,
            surcharge=self.suspects.surcharge,
            most_slack=most_slack,
        )

    def _new_store(self, room: int, effort: Effort, records: bool) -> Store:
        problem = self.network.problem
        nodes = len(problem.travel)
        edges = _EDGES_PER_LABEL * (room if records else nodes)
        store = Store(
            labels=new_labels(problem.requests, self._slots, room),
            heads=np.full(1 << (room // 2).bit_length(), NONE, dtype=np.int32),
            keys=np.empty(room),
            items=np.empty(room, dtype=np.int64),
            counters=np.array([1, 1, 0]),
            beam=np.full((nodes - 1, 2 * self._slots + 4, effort.beam), np.inf),
            waiting_at=np.full((2, problem.requests + 1), NONE),
            choices=np.empty(problem.requests + 1, dtype=np.int64),
            edges=np.empty((edges, 3), dtype=np.int32),
            slacks=np.empty(edges),
        )
        store.keys[0] = store.items[0] = 0
        store.labels.real[0, [TIME, LEAVE_BY]] = problem.earliest[0], latest_useful_start(problem)
        store.labels.whole[0, RESTED] = not problem.vehicle.break_minutes
        return store
