"""A point on the central path of a linear program whose duals are drawn towards a centre.

No solver offers this. Theirs run on to the optimum, where the duals of a degenerate program are as
extreme as the simplex method's. Nothing rests on its accuracy: any duals give a Lagrangian bound.
"""

from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.core.jit import kernel, reordering

_MOST_ITERATIONS = 25
# How far a step may go towards the boundary, and the error that is left in the rows.
_STEP, _ROW_ERROR = 0.95, 0.01


class SparseColumns(NamedTuple):
    """Column j has `entries[starts[j]:starts[j + 1]]` in those `rows`, which rise."""

    costs: Floats
    starts: Ints
    rows: Ints
    entries: Floats

    @classmethod
    def of(cls, costs: Floats, matrix: Floats) -> "SparseColumns":
        """From a matrix with a line for each column."""
        places = np.flatnonzero(matrix != 0)
        starts = np.searchsorted(places, matrix.shape[1] * np.arange(len(matrix) + 1))
        return cls(costs, starts, places % matrix.shape[1], matrix.ravel()[places])

    def beside(self, other: "SparseColumns") -> "SparseColumns":
        return SparseColumns(
            np.append(self.costs, other.costs),
            np.append(self.starts, other.starts[1:] + self.starts[-1]),
            np.append(self.rows, other.rows),
            np.append(self.entries, other.entries),
        )


def central_point(
    columns: SparseColumns, sides: Floats, centre: Floats, weights: Floats, gap: float
) -> tuple[Floats, Floats]:
    """Values x and duals y whose complementary slackness falls short by about `gap`.

    The dual is to maximise sides . y - sum(weights (y - centre)^2) / 2, with no reduced cost below
    zero. This is Mehrotra's predictor-corrector method, stopped early.
    """
    count, duals = len(columns.costs), centre.copy()
    target, reduced = gap / count, columns.costs - _by_column(columns, centre)
    shift = max(-reduced.min(), 0.3 * np.abs(reduced).mean(), target)
    slacks = reduced.clip(0.0) + shift / 2
    values = max(target, 10 * shift / count) / slacks
    for _ in range(_MOST_ITERATIONS):
        short = sides - weights * (duals - centre) - _by_row(columns, values, len(sides))
        errors = columns.costs - _by_column(columns, duals) - slacks
        products = values * slacks
        mean = products.sum() / count
        if mean < 1.3 * target > np.abs(errors).max() and np.abs(short).max() < _ROW_ERROR:
            break
        factor = _factor(columns, values / slacks, weights)
        system = Newton(factor, values, slacks, short, errors)
        predicted = _direction(columns, system, target - products)
        reached = ((values + predicted.values) * (slacks + predicted.slacks)).sum() / count
        aim = max(target, reached**2 / mean) - predicted.values * predicted.slacks
        step = _direction(columns, system, aim - products)
        values, slacks, duals = values + step.values, slacks + step.slacks, duals + step.duals
    return values, duals


class Newton(NamedTuple):
    """One iteration's system: the rows are `short`, and the slacks have `errors`."""

    factor: Floats
    values: Floats
    slacks: Floats
    short: Floats
    errors: Floats


class Step(NamedTuple):
    values: Floats
    slacks: Floats
    duals: Floats


def _direction(columns: SparseColumns, system: Newton, rises: Floats) -> Step:
    """Towards such `rises` of values times slacks, for as far as both stay positive."""
    factor, values, slacks, short, errors = system
    duals = short - _by_row(columns, (rises - values * errors) / slacks, len(short))
    _substitute(factor, duals)
    of_slacks = errors - _by_column(columns, duals)
    of_values = (rises - values * of_slacks) / slacks
    primal = _STEP / max(_STEP, -(of_values / values).min())
    dual = _STEP / max(_STEP, -(of_slacks / slacks).min())
    return Step(primal * of_values, dual * of_slacks, dual * duals)


@kernel
def _by_column(columns: SparseColumns, duals: Floats) -> Floats:
    sums = np.empty(len(columns.costs))
    for column in range(len(sums)):
        total = 0.0
        for place in range(columns.starts[column], columns.starts[column + 1]):
            total += columns.entries[place] * duals[np.uint64(columns.rows[place])]
        sums[column] = total
    return sums


@kernel
def _by_row(columns: SparseColumns, values: Floats, rows: int) -> Floats:
    sums = np.zeros(rows)
    for column in range(len(values)):
        for place in range(columns.starts[column], columns.starts[column + 1]):
            sums[np.uint64(columns.rows[place])] += columns.entries[place] * values[column]
    return sums


@kernel
def _factor(columns: SparseColumns, scales: Floats, weights: Floats) -> Floats:
    """The lower Cholesky factor of A diag(scales) A' + diag(weights).

    LAPACK would start threads of its own, beyond those that the caller allows.
    """
    _, starts, rows, entries = columns
    lower = np.zeros((len(weights), len(weights)))
    for column in range(len(scales)):
        for place in range(starts[column], starts[column + 1]):
            line, entry = lower[rows[place]], scales[column] * entries[place]
            for other in range(np.uint64(starts[column]), np.uint64(place + 1)):
                line[np.uint64(rows[other])] += entry * entries[other]
    for row in range(len(lower)):
        line = lower[row]
        for other in range(row):
            line[other] = (line[other] - _dot(line, lower[other], other)) / lower[other, other]
        # Rounding must not turn a pivot negative.
        least = max(1e-12 * line[row], weights[row])
        line[row] = np.sqrt(max(line[row] + weights[row] - _dot(line, line, row), least))
    return lower


@kernel
def _substitute(lower: Floats, sides: Floats) -> None:
    """Solve L L' x = sides in place."""
    for row in range(len(sides)):
        sides[row] = (sides[row] - _dot(lower[row], sides, row)) / lower[row, row]
    for row in range(len(sides) - 1, -1, -1):
        sides[row] = solved = sides[row] / lower[row, row]
        for other in range(np.uint64(row)):
            sides[other] -= lower[row, other] * solved


@reordering
def _dot(one: Floats, other: Floats, length: int) -> float:
    total = 0.0
    for place in range(np.uint64(length)):
        total += one[place] * other[place]
    return total
