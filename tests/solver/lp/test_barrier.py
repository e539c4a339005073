"""The central path against the simplex method."""

import numpy as np
import pytest

from rdarp.solver.lp.barrier import SparseColumns, central_point
from rdarp.solver.lp.interface import back_end


def partitioning_program(seed, rows=12):
    random = np.random.default_rng(seed)
    matrix = np.vstack((np.eye(rows), random.random((60, rows)) < 0.3))
    return random.uniform(1, 2, len(matrix)) * np.sqrt(1 + matrix.sum(axis=1)), matrix


@pytest.mark.parametrize("gap", [1.0, 1e-2, 1e-4])
def test_its_duals_are_feasible_and_within_the_gap_of_the_optimum(gap):
    for seed in range(10):
        costs, matrix = partitioning_program(seed)
        ones = np.ones(matrix.shape[1])
        program = back_end("highs")(ones, ones)
        program.add_columns(costs, matrix)
        optimum = program.solve(10).objective
        columns = SparseColumns.of(costs[:20], matrix[:20])
        columns = columns.beside(SparseColumns.of(costs[20:], matrix[20:]))
        values, duals = central_point(columns, ones, 0 * ones, 1e-9 * ones, gap)
        assert (matrix @ duals < costs + gap).all() and (values > 0).all(), seed
        assert values @ matrix == pytest.approx(ones, abs=0.01), seed
        assert duals.sum() == pytest.approx(optimum, abs=2 * gap), seed


def test_a_row_that_no_column_covers_moves_its_dual_by_one_step():
    columns = SparseColumns.of(np.array([3.0]), np.array([[1.0, 0.0]]))
    _, duals = central_point(columns, np.ones(2), np.array([3.0, 5.0]), np.full(2, 0.25), 1e-4)
    assert duals == pytest.approx([3.0, 9.0], abs=0.05)
