"""How hard a labeling pass tries, and when a quick one is not worth it."""

import math
from dataclasses import dataclass, field

from rdarp.solver.core.problem import Problem
from rdarp.solver.pricing.labels.dominance import Compared
from rdarp.solver.pricing.resources import RunLimits

# A beam finds poorer routes and so needs more rounds. It pays only if an exact pass takes more
# labels than this for each unit of its width, and this many times its own.
_LABELS_PER_BEAM, _TIMES_A_QUICK_PASS = 500, 4
# Quick passes make this many labels for each that exact passes make between them, for a bound.
_QUICK_LABELS_PER_EXACT = 8
# An exact pass with this many labels is heavy.
HEAVY = 200_000
# From this many on, the removal rules spare more labels than early arc fixing.
MANY = 40_000


@dataclass(frozen=True)
class Effort:
    """One level of pricing. With no beam it is exact."""

    beam: int = 0

    @property
    def exact(self) -> bool:
        return not self.beam

    def compares(self, problem: Problem) -> Compared:
        rides = self.exact or self.beam > 10
        return Compared(rides, rides and problem.max_risk < math.inf, served=self.exact)

    def heeded(self, enforced: RunLimits) -> RunLimits:
        """Those of the limits that dominance compares."""
        return enforced if self.exact else RunLimits()


EXACT = Effort()


@dataclass
class Pace:
    """`labels` is how many each effort made the last time. Counts, not seconds, so runs repeat."""

    labels: dict[Effort, int] = field(default_factory=dict)
    _quick_since_exact: int = 0
    _ended: bool = True

    @property
    def exact_labels(self) -> int:
        return self.labels.get(EXACT, 0)

    def room_to_be_exact(self, quick: Effort) -> int:
        """How many labels an exact pass may try in place of this one; 0 if it should not."""
        if not quick.beam or not (quick in self.labels or EXACT in self.labels):
            return 0
        last = self.exact_labels
        cheap = max(_LABELS_PER_BEAM * quick.beam, _TIMES_A_QUICK_PASS * self.labels.get(quick, 0))
        is_due = self._ended and self._quick_since_exact > _QUICK_LABELS_PER_EXACT * last
        is_cheap = last < cheap if self._ended else 4 * last < cheap
        return 2 * max(last, cheap) if is_cheap or is_due else 0

    def note(self, effort: Effort, labels: int, ended: bool = True) -> None:
        self.labels[effort] = labels
        self._ended = ended if effort.exact else self._ended
        self._quick_since_exact = 0 if effort.exact else self._quick_since_exact + labels
