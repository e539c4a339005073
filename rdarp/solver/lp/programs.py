"""Programs and their answers, in terms that belong to no one solver."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from rdarp.model.arrays import Flags, Floats, Ints

# How far a solver may miss a row, a price or a whole number.
LP_TOLERANCE = 1e-9
MIP_TOLERANCE = 1e-8


class Timer(Protocol):
    @property
    def remaining(self) -> float:
        """Seconds. It may drop to 0 at any moment, as on Ctrl-C."""


class Solution(NamedTuple):
    objective: float
    values: Floats
    duals: Floats


class LinearProgram(Protocol):
    """A minimisation with fixed rows and non-negative columns that come and go."""

    def add_columns(self, costs: Floats, coefficients: Floats) -> None:
        """`coefficients` is dense, with one row for each new column."""

    def delete_columns(self, columns: Ints) -> None:
        """Later columns move up to fill the gaps."""

    def change_first_costs(self, costs: Floats) -> None:
        """Give the first columns these costs."""

    def objective_without(self, columns: Ints, seconds: float) -> float | None:
        """The optimum with these columns at zero, or None as for `solve`. They then come back."""

    def solve(self, seconds: float) -> Solution | None:
        """The optimum, warm-started from the last; None if time ran out or the solver failed."""


class Rows(NamedTuple):
    """Row r holds `variables` and `coefficients` from `starts[r]` up to `starts[r + 1]`."""

    lower: Floats
    upper: Floats
    starts: Ints
    variables: Ints
    coefficients: Floats


class Mip(NamedTuple):
    """Minimise `cost`, which is bounded below. `start` is a solution to improve on."""

    cost: Floats
    lower: Floats
    upper: Floats
    whole: Flags
    rows: Rows
    start: Floats | None = None

    @classmethod
    def of_columns(
        cls,
        costs: Floats,
        coefficients: Floats,
        lower: Floats,
        upper: Floats,
        start: Floats | None = None,
    ) -> "Mip":
        """Take or leave each column, given as to `add_columns`; rows lie in `lower` to `upper`."""
        rows, columns = np.nonzero(coefficients.T)
        starts = np.searchsorted(rows, np.arange(len(lower) + 1))
        matrix = Rows(lower, upper, starts, columns, coefficients[columns, rows].astype(float))
        count = len(costs)
        return cls(costs, np.zeros(count), np.ones(count), np.ones(count, bool), matrix, start)


class Answer(NamedTuple):
    """With `finished`, `values` are optimal, or None and `bound` infinite as there are none."""

    finished: bool = False
    values: Floats | None = None
    bound: float = -math.inf
    nodes: int = 0
