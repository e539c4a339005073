import pytest

from benchmarks.__main__ import chosen, main
from benchmarks.suites import SUITES


def test_the_suites_hold_every_case_with_a_known_cost():
    sizes = {"cells": 163, "r-set": 20, "a-set": 62, "lilim": 60, "r-proofs": 3}
    assert {name: len(SUITES[name].cases) for name in sizes} == sizes


def test_only_picks_instances_settings_and_solvers():
    def picked(suite, *only):
        return [(c.name, c.setting, s.label, c.seconds) for c, s in chosen(suite, set(only), 2)]

    assert picked("real-days", "day-7", "risk-15") == [("day-7", "risk-15", "auto", 2)]
    assert picked("a-set", "a2-16", "ortools") == [("a2-16", "darp", "ortools", 2)]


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
