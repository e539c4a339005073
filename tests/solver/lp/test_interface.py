import itertools
import math
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest

from rdarp import InputError
from rdarp.model.choices import LP_SOLVERS
from rdarp.solver.core.clock import Clock
from rdarp.solver.lp.interface import Mip, back_end, licence_held, solve_mip


@pytest.mark.parametrize("name", LP_SOLVERS)
def test_columns_come_and_go(name):
    program = back_end(name)(np.array([1.0, 1.0, 1.0]), np.array([1.0, np.inf, 2.0]))
    program.add_columns(np.array([3.0, 4.0]), np.array([[1.0, 0, 1], [0, 1, 1]]))
    assert program.solve(10).objective == pytest.approx(7)
    program.add_columns(np.array([9.0, 5.0]), np.ones((2, 3)))
    solution = program.solve(10)
    assert solution.values == pytest.approx([0, 0, 0, 1])
    assert solution.duals[:2].sum() + max(solution.duals[2], 0) >= 5 - 1e-9
    assert program.objective_without(np.array([3]), 10) == pytest.approx(7)
    assert program.objective_without(np.array([0, 3]), 10) == pytest.approx(9)
    assert program.solve(10).objective == pytest.approx(5)
    program.delete_columns(np.array([0, 3]))
    assert program.solve(10).values == pytest.approx([0, 1])


def test_the_size_limit_of_the_free_gurobi_licence_is_named():
    program = back_end("gurobi")(np.ones(1), np.ones(1))
    program.add_columns(np.ones(2500), np.ones((2500, 1)))
    try:
        objective = program.solve(10).objective
    except InputError as error:
        assert "2,000" in str(error) and "highs" in str(error)
    else:
        assert objective == pytest.approx(1)  # a full licence


def partitioning(seed, rows=6, columns=12):
    random = np.random.default_rng(seed)
    covers = (random.random((columns, rows)) < 0.35).astype(float)
    return random.uniform(1, 9, columns), covers, np.ones(rows), np.ones(rows)


@pytest.mark.parametrize("name", LP_SOLVERS)
def test_set_partitioning_finds_the_cheapest_of_all_choices(name):
    choices = np.array(list(itertools.product((0, 1), repeat=12)))
    optima = []
    for seed in range(10):
        costs, covers, lower, upper = partitioning(seed)
        optima.append((choices @ costs)[(choices @ covers == 1).all(axis=1)].min(initial=math.inf))
        answer = solve_mip(name, Mip.of_columns(costs, covers, lower, upper), Clock())
        assert answer.finished and answer.bound == pytest.approx(optima[-1])
        found = math.inf if answer.values is None else answer.values @ costs
        assert found == pytest.approx(optima[-1])
    assert min(optima) < max(optima) == math.inf


@pytest.mark.parametrize("name", LP_SOLVERS)
@pytest.mark.parametrize("seconds", [0, 1e-3])
def test_a_stopped_run_is_no_worse_than_its_start(name, seconds):
    costs, covers, lower, upper = partitioning(0, rows=60, columns=900)
    covers[:60], start = np.eye(60), (np.arange(900) < 60).astype(float)
    answer = solve_mip(name, Mip.of_columns(costs, covers, lower, upper, start), Clock(), seconds)
    assert answer.values @ covers == pytest.approx(lower)
    assert answer.bound - 1e-9 <= answer.values @ costs <= start @ costs + 1e-9


@pytest.mark.parametrize("needed", [0, 1])
def test_a_program_without_columns_is_answered(needed):
    mip = Mip.of_columns(np.zeros(0), np.zeros((0, 1)), np.full(1, needed), np.ones(1))
    answer = solve_mip("highs", mip, Clock())
    assert answer.finished and (answer.values is None) == bool(needed)


def solves(name, cost=3.0):
    rows = np.ones(1), np.ones(1)
    program = back_end(name)(*rows)
    program.add_columns(np.array([cost]), np.ones((1, 1)))
    answer = solve_mip(name, Mip.of_columns(np.array([cost]), np.ones((1, 1)), *rows), Clock())
    return program.solve(10).objective == answer.bound == cost


def test_the_callers_own_highs_runs_before_and_after_ours_with_any_threads():
    try:
        for threads in (3, 2, 1):
            theirs = highspy.Highs()
            theirs.silent()
            theirs.setOptionValue("threads", threads)
            theirs.addConstr(theirs.addVariable(0, 5, 1) >= 1)
            assert theirs.run() == highspy.HighsStatus.kOk
            assert solves("highs")
    finally:
        highspy.Highs.resetGlobalScheduler(True)


@pytest.mark.parametrize("name", LP_SOLVERS)
def test_threads_solve_at_once(name):
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(lambda cost: solves(name, float(cost)), range(40)))


def test_a_gurobi_environment_serves_one_thread_and_is_disposed_of(monkeypatch):
    gurobipy = pytest.importorskip("gurobipy")
    events = []

    class Watched(gurobipy.Env):
        is_open = True

        def __init__(self, **options):
            events.append("opened")
            super().__init__(**options)

        def dispose(self):
            events.extend(["disposed"] * self.is_open)  # gurobipy 13 calls this again when freed
            self.is_open = False
            super().dispose()

    def one_solve():
        with licence_held("gurobi"), ThreadPoolExecutor(1) as other:
            assert solves("gurobi") and solves("gurobi") and events == ["opened"]
            assert other.submit(solves, "gurobi").result()
            assert events == ["opened", "opened", "disposed"]

    monkeypatch.setattr(gurobipy, "Env", Watched)
    with ThreadPoolExecutor(1) as fresh_thread:
        fresh_thread.submit(one_solve).result()
    assert events == ["opened", "opened", "disposed", "disposed"]
