"""Fragments whose waiting costs more than the labels' lower bounds say."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from rdarp.model.arrays import Ints
from rdarp.solver.core.network import Network
from rdarp.solver.core.problem import Path
from rdarp.solver.core.schedule import CUMULATIVE, best_schedule
from rdarp.solver.core.units import EPSILON
from rdarp.solver.pricing.containers import NONE


class Suspects:
    """A trie of fragments, which labels walk from entry 0 while someone is aboard.

    `surcharge` is the cumulative risk to add where a fragment ends at that entry: infinite if it
    has no schedule. Labeling is exact for the fragments listed and a relaxation for all others,
    so listing those of each false route, until none is left, makes it exact.
    """

    def __init__(self, nodes: int) -> None:
        self.child = np.full((1, nodes), NONE, dtype=np.int32)
        self.surcharge = np.zeros(1)
        self._entries = 1

    def learn(self, network: Network, paths: list[Path]) -> bool:
        """List the paths' understated fragments; false if all were listed already."""
        learnt = False
        for fragment in (found for path in paths for found in _fragments(network, path)):
            surcharge = _understatement(network, fragment)
            if surcharge > EPSILON:
                entry = self._entry(fragment)
                learnt |= bool(surcharge > self.surcharge[entry])
                self.surcharge[entry] = surcharge
        return learnt

    def _entry(self, fragment: Ints) -> int:
        entry = 0
        for node in fragment:
            if self.child[entry, node] == NONE:
                if self._entries == len(self.child):
                    self.child = np.concatenate((self.child, np.full_like(self.child, NONE)))
                    self.surcharge = np.concatenate((self.surcharge, np.zeros(self._entries)))
                self.child[entry, node] = self._entries
                self._entries += 1
            entry = self.child[entry, node]
        return entry


def _fragments(network: Network, path: Path) -> Iterator[Ints]:
    stops = np.array(path)
    ends = np.flatnonzero(np.cumsum(network.problem.load[stops]) == 0) + 1
    return (stops[start:end] for start, end in pairwise((0, *ends)))


def _understatement(network: Network, fragment: Ints) -> float:
    problem, here, there = network.problem, fragment[:-1], fragment[1:]
    least = best_schedule(problem, fragment, CUMULATIVE, np.empty(len(fragment)))
    if least < np.inf and problem.max_cumulative == np.inf:
        return 0.0
    gaps = np.maximum(network.leg[here, there], problem.earliest[there] - problem.latest[here])
    return float(least - (gaps * np.cumsum(problem.risk[here])).sum())
