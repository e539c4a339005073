"""Bounds for a root whose exact pricing is too heavy to be done in every round.

Scaled-down duals make every route dearer, so an exact pass there is far lighter. Their Lagrangian
bound falls short by about as much as they were scaled.
"""

from collections.abc import Sequence

import numpy as np

from rdarp.solver.core.clock import Clock
from rdarp.solver.core.outcome import Stopped
from rdarp.solver.pricing.interface import Pricer
from rdarp.solver.search.master import Master
from rdarp.solver.search.stabilisation import DualPoint

# Probes may take this share of the time, and begin with this many seconds.
_SHARE, _FIRST_SECONDS = 0.12, 0.2
# Until then, and without a time limit, a search must not depend on the clock.
_FIRST_AGE = 5.0
# The share by which the duals are lowered at first, and at least: quick passes overrate them.
_FIRST_DISCOUNT, _LEAST_DISCOUNT = 0.16, 0.008
# Halving the discount makes a pass about this many times longer.
_GROWTH = 3.0


class Probes:
    """Each that ends in time halves the discount, and each that does not raises it."""

    def __init__(self, clock: Clock) -> None:
        self._clock, self._began = clock, clock.elapsed
        self._discount, self._spent, self._needed = _FIRST_DISCOUNT, 0.0, _FIRST_SECONDS

    def if_due(
        self, master: Master, pricers: Sequence[Pricer], centre: DualPoint, proved: float
    ) -> float:
        """A bound from the `centre`'s duals, if it is time and they promise more than is `proved`.

        The last probe comes while there is still time for it.
        """
        clock, age = self._clock, self._clock.elapsed - self._began
        seconds = _SHARE * age - self._spent
        is_due = age > _FIRST_AGE and seconds > self._needed and clock.remaining < np.inf
        is_last = self._needed < clock.remaining < 2 * self._needed
        promise = 1 - proved / centre.bound if centre.bound > 0 else 0.0
        if centre.exactly or promise < 1.5 * _LEAST_DISCOUNT or not (is_due or is_last):
            return -np.inf
        self._discount = max(min(self._discount, promise / 2), _LEAST_DISCOUNT)
        return self._probe(master, pricers, centre, max(seconds, 2 * self._needed))

    def at_the_end(self, master: Master, pricers: Sequence[Pricer], centre: DualPoint) -> float:
        """Where an exact pass has run out of memory: the best bound of those that do not."""
        bound, failures = -np.inf, 0
        while failures < 2 and self._discount > _LEAST_DISCOUNT and centre.bound > 0:
            found = self._probe(master, pricers, centre, self._clock.remaining / 4)
            bound, failures = max(bound, found), failures + (found <= bound)
        return bound

    def _probe(
        self, master: Master, pricers: Sequence[Pricer], centre: DualPoint, seconds: float
    ) -> float:
        duals, least = (1 - self._discount) * centre.duals, np.full(len(pricers), np.inf)
        clock, began = self._clock.branch(), self._clock.elapsed
        try:
            with clock.share(seconds), clock.phase("pricing"):
                for kind in np.flatnonzero(master.restriction.most_vehicles).tolist():
                    least[kind] = pricers[kind].floor(master.pricing_costs(duals, kind), clock)
        except Stopped:
            self._discount, self._needed = min(1.4 * self._discount, 0.5), clock.elapsed - began
            return -np.inf
        finally:
            self._spent += clock.elapsed - began
        self._needed = max(_GROWTH * (clock.elapsed - began), _FIRST_SECONDS)
        bound, lowered = master.lagrangian_bound(duals, least), (1 - self._discount) * centre.bound
        if (master.vehicle_duals(duals) > least).any() and bound < lowered:
            # Such routes are charged for every vehicle, which costs more than a larger discount.
            self._discount += (lowered - bound) / centre.bound / 3
        else:
            self._discount /= 2
        return bound
