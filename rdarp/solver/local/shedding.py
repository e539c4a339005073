"""Fleet minimisation: how long a run keeps trying to do without one more vehicle."""

import math

# An attempt that leaves at most so many unserved is worth going on with, up to that share of a run.
_WORTH_WAITING = ((2, 0.3), (1, 0.6))


class Shedding:
    """While it `goes_on`, a walker that serves all gives up a vehicle and places its riders anew.

    Most fleets cannot shrink, and that shows at once: the number of unserved stops falling.
    """

    def __init__(self, wanted: bool) -> None:
        self.goes_on, self._fewest = wanted, math.inf

    @property
    def is_short(self) -> bool:
        """Whether all walkers are at work on a fleet that has not yet served everyone."""
        return self.goes_on and self._fewest < math.inf

    def observe(self, share: float, unserved: float) -> None:
        """In the lap up to this share of the run, no walker had fewer `unserved`."""
        is_near = any(unserved <= most and share < until for most, until in _WORTH_WAITING)
        gains = unserved < self._fewest and share < _WORTH_WAITING[0][1]
        self.goes_on &= is_near or gains
        self._fewest = min(self._fewest, unserved) if unserved else math.inf
