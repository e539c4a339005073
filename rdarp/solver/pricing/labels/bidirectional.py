"""Exact labeling from both ends of the day, after Gschwind, Irnich, Rothenbächer and Tilk (2018).

Both directions extend labels in order of time, a slice each in turn or at once, until they have
passed each other. So they meet wherever their work is equal, on any number of threads.

Take a best route. Each removal rule is held to strict gains, so none acts on it, and a label that
dominates a part of it makes another best route. Forward labeling follows such a route either home,
or to a label that is still waiting: its head. No stop of the rest needs to be earlier than that
label, so backward labeling has followed the rest to a tail, and `join` tries the pair.

Where stops forget requests, a route with a cycle may lose with a removed stop what allowed the
cycle. Then only forward labeling removes any. It leaves a head and an elementary rest that shares
no request with the head's memory, and so does the tail that dominates this rest.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Self

import numpy as np

from rdarp.model.arrays import Flags, Floats, Ints
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.network import Network
from rdarp.solver.core.units import GAP
from rdarp.solver.pricing.containers import FULL, PAUSED, QUEUED, STORED
from rdarp.solver.pricing.extension import NODE, STATE, Onward, most_riders, onward_of
from rdarp.solver.pricing.interface import ReducedCosts
from rdarp.solver.pricing.labels.join import ends_of, join
from rdarp.solver.pricing.labels.labeling import grow_labels
from rdarp.solver.pricing.labels.mirror import (
    mirrored_arcs,
    mirrored_network,
    mirrored_subsets,
    opposites,
    penalties_spared,
)
from rdarp.solver.pricing.labels.removal import dropoff_savings
from rdarp.solver.pricing.labels.settings import Pass
from rdarp.solver.pricing.labels.store import BEATEN, new_store, trace_labels
from rdarp.solver.pricing.ng_memory import NgMemory, revisit_times
from rdarp.solver.pricing.resources import REDUCED_COST, TIME
from rdarp.solver.pricing.selection import cheapest


class Half:
    """One direction of a pass."""

    def __init__(self, network: Network, run: Pass, room: int) -> None:
        words = run.rule.subsets.counts.shape[1]
        self.network, self.run, self.state = network, run, PAUSED
        self.store = new_store(network.problem, most_riders(network), words, room, 0, -1.0)
        self.reached = -np.inf

    def grow(self) -> None:
        """Work for one slice. Every label earlier than `reached` has then had its turn."""
        if self.state == PAUSED:
            self.state = grow_labels(self.network, self.run, self.store)
            self.reached = self.store.keys[0] if self.store.counters[QUEUED] else np.inf

    @property
    def size(self) -> int:
        return int(self.store.counters[STORED])

    def routes(self) -> Ints:
        return np.flatnonzero(self._are_home())

    def labels_between(self, earliest: float, latest: float) -> Ints:
        """Those at a stop that no other has beaten."""
        real, ints = self.store.labels.real[: self.size], self.store.labels.ints[: self.size]
        times = np.ascontiguousarray(real[:, TIME])
        found = (earliest <= times) & (times <= latest) & (ints[:, STATE] != BEATEN)
        found[0] = False
        return np.flatnonzero(found & ~self._are_home())

    def _are_home(self) -> Flags:
        return self.store.labels.ints[: self.size, NODE] == self.network.problem.nodes - 1


@dataclass(frozen=True)
class Bidirectional:
    """A network with its `mirror`, and the parts of a backward Pass that no dual changes."""

    network: Network
    mirror: Network
    onward: Onward
    revisit_by: Floats
    unrestricted: Flags

    @classmethod
    def of(cls, network: Network, unrestricted: Flags) -> Self:
        mirror = mirrored_network(network)
        tables = onward_of(mirror), revisit_times(mirror), mirrored_arcs(unrestricted)
        return cls(network, mirror, *tables)

    def halves(
        self, run: Pass, costs: ReducedCosts, memory: NgMemory, removable: Flags, room: int
    ) -> tuple[Half, Half]:
        """For the exact forward pass `run`, with `room` for so many labels in both.

        Duals stay on their arcs. A mirrored drop-off then saves its request's dual, which the
        removal rules charge as they would any saving, and so they act as often as forwards.
        """
        n, by_arc = self.network.problem.requests, mirrored_arcs(run.by_arc)
        opposite, remembers = opposites(n), memory.remembers_backwards
        savings = dropoff_savings(removable & memory.remembers.all(), self.unrestricted, by_arc)
        # A head has its stop's own request aboard just if its tail has not. Yet they hash alike.
        codes = run.codes.copy()
        codes[0, 1:-1] ^= np.tile(run.codes[1, 1 : n + 1], 2)
        codes[0] = codes[0, opposite]
        backward = run._replace(
            by_arc=by_arc,
            dropoff_savings=savings + penalties_spared(self.network, costs.subsets) + GAP,
            rule=run.rule._replace(
                revisit_by=np.where(remembers[opposite], self.revisit_by, -np.inf),
                subsets=mirrored_subsets(self.network, costs.subsets),
            ),
            onward=self.onward,
            codes=codes,
        )
        forward = run._replace(dropoff_savings=run.dropoff_savings + GAP)
        return Half(self.network, forward, room // 2), Half(self.mirror, backward, room // 2)


def meet(forward: Half, backward: Half, threads: int, clock: Clock) -> bool:
    """Grow both until they have passed each other; false if both run out of room before."""
    with ThreadPoolExecutor(1, "rdarp") as helper:
        while forward.reached + backward.reached <= 2 * GAP:
            if forward.state == backward.state == FULL:
                return False
            clock.check()
            finish: Callable[[], None] = (
                helper.submit(backward.grow).result if threads > 1 else backward.grow
            )
            forward.grow()
            finish()
    return True


def best_routes(
    forward: Half, backward: Half, wanted: float, expensive: bool, clock: Clock
) -> tuple[Ints, Floats]:
    """Once they have met: the cheapest route and others below `wanted`, and their reduced costs."""
    ahead, behind, whole = forward.store.labels, backward.store.labels, forward.routes()
    heads = forward.labels_between(forward.reached, np.inf)
    tails = backward.labels_between(-np.inf, GAP - forward.reached)
    costs = ahead.real[whole, REDUCED_COST]
    joined = join(
        forward.network.problem,
        forward.run,
        ends_of(forward.run, ahead, heads, False),
        ends_of(backward.run, behind, tails, True),
        costs.min(initial=np.inf),
        wanted,
        clock,
    )
    # A route that came home has the backward pass's first label as its tail.
    heads, tails = np.append(whole, joined.heads), np.append(0 * whole, joined.tails)
    costs = np.append(costs, joined.reduced_costs)
    best = cheapest(np.arange(len(costs)), costs, expensive)
    firsts, lasts = trace_labels(ahead.ints, heads[best]), trace_labels(behind.ints, tails[best])
    return _spliced(firsts, lasts, forward.network.problem.requests), costs[best]


def _spliced(heads: Ints, tails: Ints, requests: int) -> Ints:
    """Each row is padded with its last stop, which a head and its mirrored tail share."""
    stops = np.hstack((heads, opposites(requests)[tails[:, ::-1]]))
    repeats = np.diff(stops, prepend=-1) == 0
    stops[repeats] = 2 * requests + 1
    stops = np.take_along_axis(stops, np.argsort(repeats, kind="stable"), axis=1)
    return np.ascontiguousarray(stops[:, : (~repeats).sum(axis=1).max(initial=2)])
