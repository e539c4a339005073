"""What the master needs of an LP solver."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from rdarp.model.arrays import Floats, Ints

LP_TOLERANCE = 1e-9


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

    def limit_columns(self, columns: Ints, upper: float) -> None: ...

    def solve(self, seconds: float) -> Solution | None:
        """The optimum, warm-started from the last; None if time ran out or the solver failed."""


def back_end(name: str) -> Callable[[Floats, Floats], LinearProgram]:
    """The class that makes a program from its rows' lower and upper bounds."""
    if name == "gurobi":
        from rdarp.solver.lp.gurobi import GurobiProgram

        return GurobiProgram
    from rdarp.solver.lp.highs import HighsProgram

    return HighsProgram
