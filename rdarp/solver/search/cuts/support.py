"""The arcs between stops that carry flow, and rows on sets of stops."""

from collections.abc import Collection, Iterable
from itertools import permutations

import numpy as np

from rdarp.model.arrays import Floats

Arc = tuple[int, int]
# The flow on these arcs is at most this number.
Cut = tuple[Iterable[Arc], int]

# Smaller violations move the bound too little to pay for their row.
LEAST_VIOLATION = 0.01
_ZERO = 1e-6


class Support:
    """`onward[i][j]` is the flow from i to j and `between[i][j]` the flow either way.

    The flow is taken to be a mix of feasible routes. Stops that are joined by whole arcs and at
    most one fractional arc then lie on one of those routes, so no cut is sought among them.
    """

    def __init__(self, flow: Floats) -> None:
        self.onward: list[dict[int, float]] = [{} for _ in flow]
        self.between: list[dict[int, float]] = [{} for _ in flow]
        self.fractional: set[Arc] = set()
        for tail, head in (np.argwhere(flow[1:-1, 1:-1] > _ZERO) + 1).tolist():
            self.onward[tail][head] = float(flow[tail, head])
            both_ways = float(flow[tail, head] + flow[head, tail])
            self.between[tail][head] = self.between[head][tail] = both_ways
            if flow[tail, head] < 1 - _ZERO:
                self.fractional.add((tail, head))

    def is_mixed(self, arcs: Iterable[Arc]) -> bool:
        return len(self.fractional.intersection(arcs)) > 1


def entered_at_least(stops: Collection[int], times: int) -> Cut:
    """Each stop is entered once, so this is a limit on the few arcs within the set."""
    return permutations(sorted(stops), 2), len(stops) - times
