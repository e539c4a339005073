"""Exact pricing stop by stop, for when fragments are too many to list."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from rdarp.model.arrays import Bits, Flags, Floats, Ints
from rdarp.solver.core.clock import Clock, Stopped
from rdarp.solver.core.columns import Columns
from rdarp.solver.core.network import Network, with_arcs
from rdarp.solver.pricing.candidates import SOUND, Watch, cheapest, diverse, find_faults
from rdarp.solver.pricing.containers import FINISHED, FIRST_ROOM, FULL, MOST_BYTES, NONE, STORED
from rdarp.solver.pricing.dominance import Rule
from rdarp.solver.pricing.enumeration import enumerate_fragments
from rdarp.solver.pricing.extension import (
    LEAVE_BY,
    NODE,
    PRICE,
    TIME,
    most_riders,
    new_labels,
    pickups_after,
)
from rdarp.solver.pricing.fragment_pricer import FragmentPricer, revisit_times
from rdarp.solver.pricing.interface import IMPROVING, Priced, Pricer, Prices
from rdarp.solver.pricing.label_graph import least_by_arc, trace_labels
from rdarp.solver.pricing.labeling import Pass, Store, grow_labels
from rdarp.solver.pricing.published import Calibrator, Tariff, route_exposures
from rdarp.solver.pricing.suspects import Suspects

_EDGES_PER_LABEL, _BYTES_PER_EDGE, _BYTES_TO_QUEUE_A_LABEL = 3, 20, 20
# A beam is not worth its extra iterations if an exact pass takes fewer labels than this a unit.
_LABELS_PER_BEAM = 1500


@dataclass(frozen=True)
class Effort:
    """One level of pricing. With no beam, and not `published`, it is exact."""

    beam: int = 0
    published: bool = False
    compares_served: bool = False

    @property
    def exact(self) -> bool:
        return not (self.beam or self.published)


BEAM_EFFORTS = (Effort(beam=4), Effort(beam=30), Effort())
PAPER_EFFORTS = (Effort(published=True), Effort())


@dataclass(frozen=True)
class LabelPricer:
    """`exposure_rows` is the measure that the master has rows for, if any. Once fixing has thinned
    the arcs, it hands over to fragments if they can be listed in `enumeration_steps`."""

    network: Network
    efforts: tuple[Effort, ...]
    suspects: Suspects
    watch: Watch
    clock: Clock
    exposure_rows: str | None = None
    enumeration_steps: int = 0
    last_counts: dict[Effort, int] = field(default_factory=dict)
    name: str = "labeling"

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
                columns = self.with_exposures(columns[faults == SOUND], effort.published)
                return Priced(columns, least, effort.exact)

    def with_exposures(self, columns: Columns, calibrated: bool) -> Columns:
        if self.exposure_rows is None:
            return columns
        exposures = route_exposures(self.network, columns.stops, self._driver_risk, calibrated)
        return Columns(columns.stops, exposures[:, 1:])

    def narrowed(
        self, prices: Prices, least: float, slack: float, rowless: bool
    ) -> tuple[Pricer, Flags]:
        by_arc = np.full(prices.by_arc.shape, np.inf)
        least_by_arc(self._label(prices, Effort(), slack), by_arc)
        network = with_arcs(self.network, by_arc <= least + slack)
        if rowless and self.enumeration_steps:
            fragments = enumerate_fragments(network, None, self.enumeration_steps, self.clock)
            if fragments is not None:
                pricer = FragmentPricer.of(network, fragments, self.watch, self.clock)
                return pricer.narrowed(prices, least, slack, rowless)
        return replace(self, network=network), network.problem.allowed

    @property
    def _driver_risk(self) -> float:
        return float(self.exposure_rows == "detour")

    def _label(self, prices: Prices, effort: Effort, most_slack: float = -1.0) -> Store:
        run, nodes = self._pass(prices, effort, most_slack), len(prices.by_arc)
        calibrator = None
        if effort.published:
            calibrator = Calibrator(np.zeros(nodes, np.int64), np.zeros(nodes), np.zeros(nodes))
        most_room = MOST_BYTES // self._bytes_per_label
        room = max(FIRST_ROOM, min(2 * self.last_counts.get(effort, 0), most_room))
        store = self._new_store(room, effort, most_slack >= 0)
        while (state := grow_labels(self.network, run, store, calibrator)) != FINISHED:
            self.clock.check()
            if state == FULL:
                if room >= most_room:
                    raise Stopped("exact pricing would outgrow memory")
                room = min(8 * room, most_room)
                store = self._new_store(room, effort, most_slack >= 0)
        self.last_counts[effort] = int(store.counters[STORED])
        return store

    @cached_property
    def _slots(self) -> int:
        return most_riders(self.network)

    @cached_property
    def _tables(self) -> tuple[Ints, Ints, Floats, Bits]:
        """The parts of a Pass that no price changes."""
        problem = self.network.problem
        codes = np.random.PCG64(0).random_raw((2, len(problem.travel)))
        return *pickups_after(problem.allowed, problem.requests), revisit_times(self.network), codes

    @cached_property
    def _bytes_per_label(self) -> int:
        label = sum(
            array.nbytes for array in new_labels(self.network.problem.requests, self._slots, 1)[:3]
        )
        return label + _BYTES_TO_QUEUE_A_LABEL + _EDGES_PER_LABEL * _BYTES_PER_EDGE

    def _pass(self, prices: Prices, effort: Effort, most_slack: float) -> Pass:
        problem = self.network.problem
        limits = problem.max_cumulative, problem.max_duration
        capped = problem.max_risk < np.inf
        if effort.exact:
            limits = self.watch.cumulative, self.watch.duration
            rule = Rule(True, capped, True, limits[0] < np.inf, limits[1] < np.inf)
        elif effort.published:
            rule = Rule(True, False, effort.compares_served, limits[0] < np.inf, False)
        else:
            rule = Rule(effort.beam > 10, capped and effort.beam > 10, False, False, False)
        prices_exposure = bool(prices.by_exposure.any())
        starts, pickups, revisit_by, codes = self._tables
        return Pass(
            tariff=Tariff(prices.by_arc, prices.by_exposure, prices_exposure, self._driver_risk),
            rule=rule,
            max_cumulative=limits[0],
            max_duration=limits[1],
            starts=starts,
            pickups=pickups,
            revisit_by=revisit_by,
            codes=codes,
            suspect_child=self.suspects.child,
            surcharge=self.suspects.surcharge,
            most_slack=most_slack,
        )

    def _new_store(self, room: int, effort: Effort, records: bool) -> Store:
        problem = self.network.problem
        nodes = len(problem.travel)
        edges = _EDGES_PER_LABEL * room if records else nodes + 2
        store = Store(
            labels=new_labels(problem.requests, self._slots, room),
            heads=np.full(1 << (room // 2).bit_length(), NONE, dtype=np.int32),
            keys=np.empty(room),
            items=np.empty(room, dtype=np.int64),
            counters=np.array([1, 1, 0]),
            beam=np.full((nodes - 1, self._slots + 2, effort.beam), np.inf),
            edges=np.empty((edges, 3), dtype=np.int32),
            slacks=np.empty(edges),
        )
        store.keys[0] = store.items[0] = 0
        store.labels.real[0, [TIME, LEAVE_BY]] = problem.earliest[0], problem.latest[0]
        return store
