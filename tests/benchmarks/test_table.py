import math

import pytest

from benchmarks.runs import Case, Run
from benchmarks.table import contradiction, summary


def test_a_plan_that_leaves_riders_out_has_no_gap_and_loses():
    one, two = Case("R1a", "darp", 1, 100.0), Case("R2a", "darp", 1, 200.0)
    ours = {one: Run("feasible", 101.0), two: Run("2 left")}
    theirs = {one: Run("feasible", 110.0), two: Run("feasible", 240.0)}
    first, second, duel = summary({"heuristic": ours, "ortools": theirs})
    assert "1 of 2 serve everyone" in first and "best known by 1.00%" in first
    assert "2 of 2 serve everyone" in second and "by 15.00%, at worst 20.00%" in second
    assert "1 won, 0 tied, 1 lost" in duel


@pytest.mark.parametrize(
    ("known", "exact", "run", "wrong"),
    [
        (100.0, True, Run("optimal", 100.005, 100.005), False),
        (100.0001, True, Run("optimal", 100.005, 100.005), True),
        (100.0, False, Run("feasible", 105.0, 101.0), True),
        (100.0, False, Run("feasible", 99.0), False),
        (100.0, True, Run("feasible", 99.0), True),
        (100.0, False, Run("infeasible"), True),
        (math.inf, True, Run("infeasible"), False),
        (math.inf, True, Run("feasible", 5.0), True),
    ],
)
def test_a_run_that_contradicts_a_known_cost_is_caught(known, exact, run, wrong):
    assert bool(contradiction(Case("a", "darp", 1, known, exact), run)) == wrong


def test_a_plan_below_a_published_bound_is_caught():
    case = Case("a", "darp", 1, known_bound=100.0)
    assert contradiction(case, Run("feasible", 99.9))
    assert not contradiction(case, Run("feasible", 99.995))
