import pytest

from benchmarks.__main__ import chosen, main
from benchmarks.instances import load
from benchmarks.runs import Case, Solver, first_near, run
from benchmarks.suites import SUITES


def test_the_suites_hold_every_case_with_a_known_cost():
    sizes = {"cells": 163, "r-set": 20, "a-set": 62, "lilim": 60, "r-proofs": 20}
    sizes |= {"multi-depot": 21, "malheiros": 24, "ropke": 40, "sartori": 25}
    assert {name: len(SUITES[name].cases) for name in sizes} == sizes


def test_only_picks_instances_settings_and_solvers():
    def picked(suite, *only):
        return [(c.name, c.setting, s.label, c.seconds) for c, s in chosen(suite, set(only), 2)]

    assert picked("real-days", "day-7", "risk-15") == [("day-7", "risk-15", "auto", 2)]
    days = "day-7-paid", "day-9-paid-mixed", "darp"
    assert picked("paid", *days) == [("day-7-paid", "darp", "auto", 2)]
    assert picked("paid-mixed", *days) == [("day-9-paid-mixed", "darp", "auto", 2)]
    assert picked("a-set", "a2-16", "ortools") == [("a2-16", "darp", "ortools", 2)]


def test_a_paid_day_has_the_rates_on_every_type(real_data):
    for name in ("day-29-paid", "day-29-paid-mixed", "trips-12-0-paid"):
        day = load(name)
        rates = {(t.cost, t.cost_per_hour, t.cost_per_driving_hour) for t in day.vehicle_types}
        assert rates == {(60, 45, 15)}
        assert (day.outside_cost.min() < 1000) == name.endswith("mixed")


def test_the_first_plan_near_the_bound_is_heard_during_the_search():
    assert first_near([(1, 110), (2, 102), (3, 100)], 100) == 2
    assert first_near([(1, 110)], 100) is None
    done = run(Case("cordeau-16-0", "darp", 10), Solver("auto"), 1)
    assert 0 < done.near_after < done.seconds


def test_a_short_run_prints_its_row(capsys):
    assert main(["crowds", "--only", "same8", "--seconds", "0.3", "--threads", "1"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["same8", "darp", "auto", "90.000"] in [row[:3] + row[4:5] for row in rows]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["r-set", "--only", "R99"], "no such case: R99"),
        (["r-set"], "set RDARP_DATA"),
        (["--seconds", "-1"], "above 0"),
        (["--beside", "nowhere"], "a checkout of rdarp"),
    ],
)
def test_bad_arguments_are_named(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("RDARP_DATA", str(tmp_path))
    with pytest.raises(SystemExit):
        main(arguments)
    assert message in capsys.readouterr().err
