import highspy
import numpy as np
import pytest

from rdarp.solver.core.simplex import minimise


def least_by_highs(cost, matrix, limits):
    highs = highspy.Highs()
    highs.silent()
    variables = highs.addVariables(len(cost))
    highs.addConstrs(matrix @ variables <= limits)
    highs.minimize(highs.qsum(cost * variables))
    solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue() if solved else None


def test_degenerate_programs_agree_with_highs():
    verdicts = set()
    for seed in range(200):
        rng = np.random.default_rng(seed)
        rows, width = rng.integers(1, 14, 2)
        cost = rng.integers(0, 3, width).astype(float)
        matrix = rng.integers(-2, 3, (rows, width)).astype(float)
        limits = rng.integers(-2, 3, rows).astype(float)
        tableau = np.block([[cost, 0.0], [matrix, limits[:, None]]])
        solution = np.empty(width)
        least = least_by_highs(cost, matrix, limits)
        verdicts.add(least is None)
        assert minimise(tableau, int(rows) + 1, solution) == (least is not None), seed
        if least is not None:
            assert cost @ solution == pytest.approx(least, abs=1e-7), seed
            assert np.all(matrix @ solution <= limits + 1e-7) and np.all(solution >= 0), seed
    assert verdicts == {True, False}
