import pytest

from benchmarks import heuristic


def test_the_suites_hold_every_case_with_a_known_cost():
    assert [len(heuristic.cases(suite)) for suite in ("r-set", "a-set")] == [20, 62]


def test_a_short_run_prints_a_gap_for_each_setting(real_data, capsys):
    assert heuristic.main(["a-set", "--only", "a2-16", "--seconds", "0.3"]) == 0
    printed = capsys.readouterr().out
    for setting in ("darp", "risk-30", "risk-15"):
        assert f"rdarp, {setting}: everyone served in 1 of 1; on those, mean gap" in printed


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
