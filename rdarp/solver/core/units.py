"""The units that the solver counts in, and so its tolerances.

Rounding error grows with the size of the numbers, so no tolerance can be absolute in the user's
units. The solver divides times and risk scores by powers of two, which is exact, until they are
the size of a day in minutes with scores near 1. In those units one set of tolerances serves all.
"""

import math
from typing import NamedTuple

import numpy as np

from rdarp.model.instance import SHORTEST_DETOUR_BASE, Instance

# Slack on every limit: far above rounding error, far below the checker's tolerance.
EPSILON = 1e-9
# Costs, or measures, that are closer than this are equal.
GAP = 1e-6
# A budget limits an objective, so its slack is of that size, yet within the checker's.
OVER_BUDGET = GAP / 2

_USUAL_TIMES, _USUAL_SCORES = (64.0, 2048.0), (0.25, 4.0)


class Units(NamedTuple):
    """How many of the user's minutes, of their risk score and of their rates make one here."""

    time: float = 1.0
    score: float = 1.0
    rate: float = 1.0

    def of(self, quantity: str) -> float:
        """The unit of cost, risk, detour or shared time."""
        detour = max(1.0, self.time / SHORTEST_DETOUR_BASE)
        units = {"cost": self.time * self.rate, "risk": self.time * self.score, "detour": detour}
        return self.time if quantity == "shared" else units[quantity]


def units_for(instance: Instance) -> Units:
    direct = instance.direct_time
    if instance.allowed_arcs is not None:
        direct = direct * instance.allowed_arcs.diagonal(instance.requests)[1:-1]
    shifts = [kind.shift[0] for kind in instance.fleet if kind.shift]
    longest = np.abs(np.concatenate((instance.earliest, direct, shifts))).max()
    types = instance.vehicle_types
    rate = max((t.cost_per_hour or 0) + (t.cost_per_driving_hour or 0) for t in types) / 60
    return Units(
        _unit(longest, *_USUAL_TIMES),
        _unit(instance.risk.max(), *_USUAL_SCORES),
        max(1.0, _unit(rate, *_USUAL_SCORES)),
    )


def _unit(largest: float, low: float, high: float) -> float:
    """The power of two nearest 1 that brings `largest` between `low` and `high`."""
    if largest > high:
        return 2.0 ** math.ceil(math.log2(largest / high))
    return 2.0 ** math.floor(math.log2(largest / low)) if 0 < largest < low else 1.0
