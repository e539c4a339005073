"""The HiGHS back end."""

import math
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.lp.programs import LP_TOLERANCE, MIP_TOLERANCE, Answer, Mip, Solution, Timer

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4


def new_highs(**options: Any) -> highspy.Highs:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def run(highs: highspy.Highs) -> highspy.HighsModelStatus:
    # A thread's first run fixes the size of its scheduler, and a model that asks for another size
    # then fails: ours after the caller's, or theirs after ours. A reset costs next to nothing.
    highspy.Highs.resetGlobalScheduler(True)
    try:
        highs.run()
    finally:
        highspy.Highs.resetGlobalScheduler(True)
    return highs.getModelStatus()


class Program:
    def __init__(self, lower: Floats, upper: Floats) -> None:
        self._highs = new_highs(presolve="off", simplex_scale_strategy=0)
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

    def change_first_costs(self, costs: Floats) -> None:
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def objective_without(self, columns: Ints, seconds: float) -> float | None:
        """Each trial starts from the same optimal basis, which saves a third of the time."""
        highs, count, banned = self._highs, len(columns), columns.astype(np.int32)
        basis, zeros = highs.getBasis(), np.zeros(count)
        highs.changeColsBounds(count, banned, zeros, zeros)
        self._basis_is_feasible = False
        solution = self.solve(seconds)
        highs.changeColsBounds(count, banned, zeros, np.full(count, np.inf))
        highs.setBasis(basis)
        return solution.objective if solution else None

    def solve(self, seconds: float) -> Solution | None:
        highs = self._highs
        # HiGHS measures its limit against the time of all runs so far.
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        solved = self._solves_by(_PRIMAL_SIMPLEX if self._basis_is_feasible else _DUAL_SIMPLEX)
        # Huge artificial prices can defeat a tight tolerance. Proofs do not rest on it.
        for tolerance in (LP_TOLERANCE, 1e-7, 1e-5):
            if not solved and highs.getModelStatus() != highspy.HighsModelStatus.kTimeLimit:
                highs.clearSolver()
                self._tolerate(tolerance)
                solved = self._solves_by(_DUAL_SIMPLEX) or self._solves_by(_PRIMAL_SIMPLEX)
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

    def _solves_by(self, simplex: int) -> bool:
        self._highs.setOptionValue("simplex_strategy", simplex)
        return run(self._highs) == highspy.HighsModelStatus.kOptimal


def solve_mip(mip: Mip, timer: Timer, report: Callable[[Answer], Any] = lambda _: None) -> Answer:
    """`report` is told of each better solution or bound on the way."""
    highs = _load(mip)
    highs.setOptionValue("time_limit", timer.remaining)
    answer = Answer()

    def note_solution(event: Any) -> None:
        nonlocal answer
        answer = answer._replace(values=np.array(event.data_out.mip_solution))
        report(answer)

    def note_bound(event: Any) -> None:
        nonlocal answer
        progress = event.data_out
        if answer.bound < progress.mip_dual_bound < math.inf:
            answer = answer._replace(bound=progress.mip_dual_bound, nodes=progress.mip_node_count)
            report(answer)
        if not timer.remaining:
            event.interrupt()

    highs.cbMipImprovingSolution.subscribe(note_solution)
    highs.cbMipInterrupt.subscribe(note_bound)
    status, info = run(highs), highs.getInfo()
    nodes = max(0, info.mip_node_count)
    if status == highspy.HighsModelStatus.kInfeasible:
        return Answer(True, None, math.inf, nodes)
    if status == highspy.HighsModelStatus.kOptimal:
        return Answer(True, np.array(highs.getSolution().col_value), info.mip_dual_bound, nodes)
    return answer


def _load(mip: Mip) -> highspy.Highs:
    highs = new_highs(mip_rel_gap=0.0, mip_abs_gap=0.0, mip_feasibility_tolerance=MIP_TOLERANCE)
    count, rows = len(mip.cost), mip.rows
    everyone = np.arange(count, dtype=np.int32)
    highs.addCols(count, mip.cost, mip.lower, mip.upper, 0, [], [], [])
    highs.changeColsIntegrality(count, everyone, mip.whole.astype(np.uint8))
    highs.addRows(
        len(rows.lower),
        rows.lower,
        rows.upper,
        len(rows.variables),
        rows.starts[:-1].astype(np.int32),
        rows.variables.astype(np.int32),
        rows.coefficients,
    )
    if mip.start is not None:
        highs.setSolution(count, everyone, mip.start)
    return highs
