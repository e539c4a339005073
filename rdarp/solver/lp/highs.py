"""The HiGHS back end."""

import highspy
import numpy as np

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.lp.interface import LP_TOLERANCE, Solution

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4


class HighsProgram:
    def __init__(self, lower: Floats, upper: Floats) -> None:
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_scale_strategy", 0)
        self._tolerate(LP_TOLERANCE)
        no_entries = np.zeros(0, dtype=np.int32)
        self._highs.addRows(len(lower), lower, upper, 0, no_entries, no_entries, np.zeros(0))
        self._basis_is_feasible = False

    def add_columns(self, costs: Floats, coefficients: Floats) -> None:
        count = len(costs)
        columns, rows = np.nonzero(coefficients)
        starts = np.searchsorted(columns, np.arange(count)).astype(np.int32)
        self._highs.addCols(
            count,
            costs,
            np.zeros(count),
            np.full(count, np.inf),
            len(rows),
            starts,
            rows.astype(np.int32),
            coefficients[columns, rows],
        )

    def delete_columns(self, columns: Ints) -> None:
        self._highs.deleteCols(len(columns), columns.astype(np.int32))

    def limit_columns(self, columns: Ints, upper: float) -> None:
        count = len(columns)
        self._highs.changeColsBounds(
            count, columns.astype(np.int32), np.zeros(count), np.full(count, upper)
        )
        self._basis_is_feasible = False

    def solve(self, seconds: float) -> Solution | None:
        highs = self._highs
        # HiGHS measures its limit against the time of all runs so far.
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        solved = self._run(_PRIMAL_SIMPLEX if self._basis_is_feasible else _DUAL_SIMPLEX)
        # Huge artificial prices can defeat a tight tolerance. Proofs do not rest on it.
        for tolerance in (LP_TOLERANCE, 1e-7, 1e-5):
            if not solved:
                highs.clearSolver()
                self._tolerate(tolerance)
                solved = self._run(_DUAL_SIMPLEX) or self._run(_PRIMAL_SIMPLEX)
        if not solved:
            return None
        self._basis_is_feasible = True
        solution = highs.getSolution()
        return Solution(
            highs.getObjectiveValue(), np.array(solution.col_value), np.array(solution.row_dual)
        )

    def _tolerate(self, tolerance: float) -> None:
        self._highs.setOptionValue("primal_feasibility_tolerance", min(tolerance, 1e-7))
        self._highs.setOptionValue("dual_feasibility_tolerance", tolerance)

    def _run(self, simplex: int) -> bool:
        self._highs.setOptionValue("simplex_strategy", simplex)
        self._highs.run()
        return self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
