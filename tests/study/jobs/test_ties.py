import numpy as np
import pytest

import rdarp
from rdarp.study.jobs import ties
from rdarp.study.public import main_file


def plan(cost, risk, status="optimal", unserved=()):
    return rdarp.Result(
        status=status, cost=cost, bound=cost if status == "optimal" else cost - 5, max_risk=risk,
        unserved=unserved, seconds={"total": 1.0},
    )  # fmt: skip


INFEASIBLE = rdarp.Result(status="infeasible", seconds={"total": 1.0})


@pytest.mark.parametrize(
    ("tighter", "shown", "proved"),
    [
        ([plan(101, 5)], 20, [20, 20]),
        ([INFEASIBLE], 20, [20, 20]),
        ([plan(100, 15), plan(100, 12), plan(110, 3)], 12, [12, 12]),
        ([plan(100, 0)], 0, [0, 0]),
        ([plan(100.0005, 15), plan(100.04, 9)], 20, [20, 15]),
        ([plan(100, 15), plan(104, 9, "feasible")], 15, []),
        ([plan(120, 9, "feasible")], 20, [20, 20]),
        ([plan(100.0005, 15), plan(104, 9, "feasible")], 20, [20]),
        ([plan(90, 9, unserved=("one",))], 20, [20, 20]),
    ],
)
def test_what_each_tighter_solve_proves(monkeypatch, tighter, shown, proved):
    answers, asked = iter(tighter), []
    monkeypatch.setattr(ties, "solve", lambda _, **options: asked.append(options) or next(answers))
    tie = ties.break_tie(None, plan(100, 20), measure="risk", time_limit=60, max_risk=30)
    assert (tie.max_risk, list(tie.statistics.values())) == (shown, proved)
    assert [options["time_limit"] for options in asked] == [60, 59, 58][: len(tighter)]
    assert 19.9999 < asked[0]["max_risk"] < 20


def test_an_unproved_cost_has_no_least_measure():
    tie = ties.break_tie(None, plan(100, 20, "feasible"), measure="risk", time_limit=60)
    assert (tie.status, tie.max_risk, tie.statistics) == ("feasible", 20, {})


@pytest.mark.parametrize(
    ("name", "measure", "least"), [("AM-32-7-b", "risk", 60.46), ("PM-25-6-b", "detour", 3.59)]
)
def test_real_ties(real_data, name, measure, least):
    instance = rdarp.read(main_file(real_data, name), arc_mask=True)
    cheapest = rdarp.solve(instance, threads=1)
    tie = ties.break_tie(instance, cheapest, measure=measure, time_limit=600, threads=1)
    assert np.round(getattr(tie, f"max_{measure}"), 2) == least
    assert tie.statistics["least_measure"] == getattr(tie, f"max_{measure}")
    assert tie.cost == pytest.approx(cheapest.cost, abs=1e-6)
    assert rdarp.check(instance, tie) == []
