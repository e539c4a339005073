import pytest

from rdarp.study import verdicts
from rdarp.study.verdicts import Plan

PROVED, HELD = Plan("optimal", 100.0, 20.0), Plan("feasible", 100.0, 20.0)
NOTHING, INFEASIBLE = Plan("unknown"), Plan("infeasible")


@pytest.mark.parametrize(
    ("published", "ours", "verdict"),
    [
        (PROVED, Plan("optimal", 100.015, 19.99), verdicts.MATCHES),
        (INFEASIBLE, INFEASIBLE, verdicts.MATCHES),
        (PROVED, Plan("optimal", 100.0, 18.0), verdicts.TIE),
        (PROVED, Plan("optimal", 100.0, 22.0, least_nearby=22.0), verdicts.MEASURE_BELOW),
        (PROVED, Plan("optimal", 100.0, 22.0, least_nearby=20.01), verdicts.TIE),
        (PROVED, Plan("optimal", 100.0, 22.0), verdicts.OPEN),
        (PROVED, Plan("optimal", 99.97, 20.0), verdicts.CHEAPER),
        (PROVED, Plan("feasible", 99.0, 20.0), verdicts.CHEAPER),
        (HELD, Plan("optimal", 99.0, 20.0), verdicts.CHEAPER),
        (INFEASIBLE, PROVED, verdicts.CHEAPER),
        (HELD, PROVED, verdicts.NEWLY_SOLVED),
        (NOTHING, PROVED, verdicts.NEWLY_SOLVED),
        (NOTHING, INFEASIBLE, verdicts.NEWLY_SOLVED),
        (PROVED, Plan("optimal", 100.03, 20.0), verdicts.BELOW),
        (HELD, INFEASIBLE, verdicts.BELOW),
        (PROVED, Plan("feasible", 101.0, 20.0), verdicts.OPEN),
        (PROVED, HELD, verdicts.OPEN),
        (NOTHING, HELD, verdicts.OPEN),
        (PROVED, NOTHING, verdicts.OPEN),
    ],
)
def test_plans(published, ours, verdict):
    assert verdicts.judge_plan(published, ours) == verdict


@pytest.mark.parametrize(
    ("ours", "verdict"),
    [
        (Plan("optimal", 120.0, 0.0), verdicts.LOWER_END),
        (Plan("optimal", 90.0, 25.0), verdicts.BELOW),
        (Plan("feasible", 90.0, 25.0), verdicts.OPEN),
        (Plan("optimal", 90.0, 20.0), verdicts.CHEAPER),
        (PROVED, verdicts.MATCHES),
    ],
)
def test_the_low_end_of_a_front_is_judged_by_its_measure_first(ours, verdict):
    assert verdicts.judge_safest(PROVED, ours) == verdict


def test_other_numbers():
    pairs = [(9.0, 9.01), (9.0, 17.0), (9.0, 8.0), ("no gap", "no gap"), ("no gap", 0.0), (1, None)]
    assert [verdicts.judge_number(*pair) for pair in pairs] == [
        *("matches", "ours is higher", "ours is lower", "matches", "differs", "no value here")
    ]
