"""How hot a run is at each moment, in units of the first plan's mean leg."""

import math

_COLDEST_START, _HOTTEST_GUESS = 0.1, 0.7
_ADAPTED_STARTS, _STIFF_ABOVE = (0.6, 5.0), 1.5
# Short routes are never heated much: if they hardly move, it is for want of room.
_HEAT_PER_STOP = 0.09
_COOLS_BY = 7
# Over the last of the cooling, the temperature falls by this much more.
_QUENCH, _QUENCHES_BY = 0.08, 7
# From this many iterations a request, a run can afford to melt its plan and to find out how.
_AMPLE_EFFORT = 250
# A plan has melted when an iteration moves this many requests to another vehicle.
_MELTED = 0.22
_LARGEST_STEP = 0.45
# Shares of the run: cooling waits for the heat to be set, and longer for a plan that serves all.
_SETTING, _LONGEST_WAIT = 0.14, 0.6


class Thermostat:
    """Holds the temperature for a while, and then lets it fall geometrically.

    No one start suits all days. Where windows chain long routes together, a plan is still frozen
    at ten times the heat that turns another to noise.
    """

    def __init__(self, effort: float = 0.0, adapts: bool = False, stops: float = math.inf) -> None:
        """`effort` is the run's iterations for each request, and `stops` those of a mean route."""
        self._hottest = max(_HOTTEST_GUESS, _HEAT_PER_STOP * stops)
        self._guess = min(max(0.045 * math.sqrt(effort), _COLDEST_START), _HOTTEST_GUESS)
        self._adapts = adapts and effort >= _AMPLE_EFFORT
        self.start_again(0.0)

    def start_again(self, share: float) -> None:
        """Forget what was observed, and fit a whole cooling into the run from this share on."""
        self._hot = self._guess
        self._cools_from = share + (_SETTING * (1 - share) if self._adapts else 0.0)

    @property
    def is_stiff(self) -> bool:
        return self._hot > _STIFF_ABOVE

    def progress(self, share: float) -> float:
        """How much of the cooling is done at this share of the run."""
        return max(0.0, (share - self._cools_from) / (1 - self._cools_from))

    def temperature(self, share: float) -> float:
        progress = self.progress(share)
        quenched = max(0.0, 1 - (1 - progress) / _QUENCH)
        return float(min(self._hot, self._hottest) / _COOLS_BY**progress / _QUENCHES_BY**quenched)

    def wait(self, share: float) -> None:
        """Some are still unserved at this share of the run."""
        if share <= _LONGEST_WAIT:
            self._cools_from = max(self._cools_from, share)

    def observe(self, share: float, transfers: float) -> None:
        """Up to this share, an iteration has moved so many requests to another vehicle."""
        if self._adapts and share <= self._cools_from:
            step = _LARGEST_STEP * min(max(1 - transfers / _MELTED, -1.0), 1.0)
            low, high = _ADAPTED_STARTS
            self._hot = min(max(self._hot * math.exp(step), low), high)
