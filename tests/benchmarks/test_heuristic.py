import pytest

from benchmarks import heuristic


def test_the_suites_hold_every_case_with_a_known_cost():
    assert [len(heuristic.cases(suite)) for suite in ("r-set", "a-set")] == [20, 62]


def test_a_short_run_prints_a_row_for_each_setting(capsys):
    assert heuristic.main(["days", "--only", "day-336", "--seconds", "0.2"]) == 0
    rows = [line.split()[:2] for line in capsys.readouterr().out.splitlines()]
    assert ["day-336", "darp"] in rows and ["day-336", "risk-15"] in rows


def test_a_plan_that_leaves_riders_out_has_no_gap_and_loses(capsys):
    one, two = heuristic.Case("R1a", None, 1, 100.0), heuristic.Case("R2a", None, 1, 200.0)
    ours = {one: heuristic.Run(101.0, 0, 1, 1), two: heuristic.Run(150.0, 2, 1, 1)}
    theirs = {one: heuristic.Run(110.0, 0, 1, 1), two: heuristic.Run(240.0, 0, 1, 1)}
    heuristic._summarise("r-set", ours, theirs)
    printed = capsys.readouterr().out
    assert "rdarp, darp: everyone served in 1 of 2; on those, mean gap 1.00%" in printed
    assert "OR-Tools, darp: everyone served in 2 of 2; on those, mean gap 15.00%" in printed
    assert "1 won, 0 tied, 1 lost" in printed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--only", "R99"], "no such case: R99"),
        (["r-set"], "set RDARP_DATA"),
        (["--seconds", "-1"], "above 0"),
    ],
)
def test_bad_arguments_are_named(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("RDARP_DATA", str(tmp_path))
    with pytest.raises(SystemExit):
        heuristic.main(arguments)
    assert message in capsys.readouterr().err
