"""Interior-point stabilisation: well-centred duals, near the best so far.

The master of long routes is so degenerate that the simplex method's duals swing widely. These come
from the central path of a proximal master instead, ever nearer to its optimum as the gap closes
(the primal-dual column generation of Gondzio et al., 2013).
"""

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.core.columns import Columns
from rdarp.solver.lp.barrier import SparseColumns, central_point
from rdarp.solver.search.master import ZERO, Master
from rdarp.solver.search.stabilisation import DualPoint

# The share of the gap that a round's duals leave open.
_CENTRALITY = 0.2
# How far a request's dual moves if no route serves it, as a share of the mean dual, and the factors
# on that after a round that betters the centre and after one that does not.
_FIRST_STEP, _AFTER_SERIOUS_STEP, _AFTER_NULL_STEP = 0.05, 1.2, 0.9
# The step is too short while the rows are missed by more than this on average.
# It is then lengthened at once, but to no more than a share of the mean dual.
_MISSED, _IF_TOO_SHORT, _LONGEST_JUMP = 0.015, 3.0, 0.5
# The duals of vehicles follow from the others, so they move far more freely.
_VEHICLE_WEIGHT = 1e-3
# A cut with so much slack has no dual, as each that has one slows pricing.
_SLACK = 0.1
_MOST_IDLE_ROUNDS = 3


class InteriorStep:
    """`gap` is how far the master's objective seems to lie above the `centre`'s bound.

    A round is idle if it brings neither a route nor a better centre. `support` holds the routes
    and their values at the latest point.
    """

    def __init__(self, master: Master, centre: DualPoint, gap: float) -> None:
        self.centre, self.gap, self._master = centre, gap, master
        self.idle_rounds = 0
        self.support: tuple[Columns, Floats] | None = None
        self._proved: DualPoint | None = None
        n, types = master.fleet.requests, len(master.fleet.types)
        self._step = _FIRST_STEP * max(float(np.abs(centre.duals[:n]).mean()), gap / n, ZERO)
        self._longest = _LONGEST_JUMP * self._step / _FIRST_STEP
        self._slacks, self._sides = _standard_form(*master.row_bounds)
        self._weights = np.full(len(self._sides), _VEHICLE_WEIGHT)
        self._weights[:n] = self._weights[n + types : len(centre.duals)] = 1.0

    def observe(self, point: DualPoint) -> None:
        if point.bound > self.centre.bound:
            self.centre, self._step = point, _AFTER_SERIOUS_STEP * self._step
        else:
            self._step *= _AFTER_NULL_STEP

    def correct(self, centre: DualPoint) -> None:
        """Take the centre's bound as now known. If it was overrated, a proved one may be better."""
        if self._proved and self._proved.bound > centre.bound:
            centre = self._proved
        self.centre, self._proved = centre, centre if centre.exactly else self._proved

    def next_duals(self, tolerance: float) -> Floats | None:
        """None once the gap is within `tolerance`, and not just for want of a longer step."""
        if self.idle_rounds >= _MOST_IDLE_ROUNDS:
            return None
        master, centre, weights = self._master, self.centre.duals, self._weights / self._step
        n, rows, own = master.fleet.requests, len(centre), master.sparse_columns()
        if not len(own.costs) + len(self._slacks.costs):
            return None
        near = np.pad(centre, (0, len(weights) - rows))
        gap = _CENTRALITY * max(self.gap, tolerance)
        values, duals = central_point(own.beside(self._slacks), self._sides, near, weights, gap)
        self.support = master.columns, values[: len(master.columns)]
        missed = weights * (duals - near)
        self.gap = max(0.0, np.einsum("i,i", self._sides, duals) + gap - self.centre.bound)
        if self.gap <= tolerance:
            if np.abs(missed[:rows]).sum() <= _MISSED * n:
                return None
            self._step = max(self._step, min(_IF_TOO_SHORT * self._step, self._longest))
        slack_rows = self._slacks.rows[self._slacks.starts[:-1]]
        loose = slack_rows[values[len(own.costs) :] > _SLACK]
        duals[loose[loose >= n + len(master.fleet.types)]] = 0.0
        return master.signed(duals[:rows])


def _standard_form(lower: Floats, upper: Floats) -> tuple[SparseColumns, Floats]:
    """The slack columns and right-hand sides that make all rows equations.

    A row with two bounds gets a further row, in which a second slack limits its own.
    """
    unequal = np.flatnonzero(lower < upper)
    ranged = np.flatnonzero(np.isfinite(upper - lower)[unequal])
    further = len(lower) + np.arange(len(ranged))
    matrix = np.zeros((len(unequal) + len(ranged), len(lower) + len(ranged)))
    matrix[np.arange(len(unequal)), unequal] = np.where(upper[unequal] < np.inf, 1.0, -1.0)
    matrix[ranged, further] = matrix[len(unequal) + np.arange(len(ranged)), further] = 1.0
    sides = np.append(np.where(upper < np.inf, upper, lower), (upper - lower)[unequal[ranged]])
    return SparseColumns.of(np.zeros(len(matrix)), matrix), sides
