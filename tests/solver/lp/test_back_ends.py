import numpy as np
import pytest

from rdarp import InputError
from rdarp.model.choices import LP_SOLVERS
from rdarp.solver.lp.interface import back_end


@pytest.mark.parametrize("name", LP_SOLVERS)
def test_columns_come_and_go(name):
    program = back_end(name)(np.array([1.0, 1.0, 1.0]), np.array([1.0, np.inf, 2.0]))
    program.add_columns(np.array([3.0, 4.0]), np.array([[1.0, 0, 1], [0, 1, 1]]))
    assert program.solve(10).objective == pytest.approx(7)
    program.add_columns(np.array([9.0, 5.0]), np.ones((2, 3)))
    solution = program.solve(10)
    assert solution.values == pytest.approx([0, 0, 0, 1])
    assert solution.duals[:2].sum() + max(solution.duals[2], 0) >= 5 - 1e-9
    program.limit_columns(np.array([3]), 0.0)
    assert program.solve(10).objective == pytest.approx(7)
    program.delete_columns(np.array([0]))
    assert program.solve(10).values == pytest.approx([0, 1, 0])


def test_the_size_limit_of_the_free_gurobi_licence_is_named():
    program = back_end("gurobi")(np.ones(1), np.ones(1))
    program.add_columns(np.ones(2500), np.ones((2500, 1)))
    try:
        objective = program.solve(10).objective
    except InputError as error:
        assert "2,000" in str(error) and "highs" in str(error)
    else:
        assert objective == pytest.approx(1)  # a full licence
