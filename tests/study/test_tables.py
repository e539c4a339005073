"""Tables from results written by hand, so that every expected number can be checked by eye."""

import csv
from pathlib import Path

import pytest

import rdarp
from rdarp import Front, Result
from rdarp.study.build import build_table
from rdarp.study.outline import Outline

SECONDS = {"total": 3.0, "master": 1.0, "pricing": 1.5}
PAPER = {"reference": {"name": "the paper"}}


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def result(cost, risk=10.0, status="optimal", **more):
    return Result(status=status, cost=cost, max_risk=risk, max_detour=2.0, seconds=SECONDS, **more)


def build(table, *names, **config):
    study = Outline({"tables": {"t": {"title": "T", **table}}, **config})
    for name in ("t", *names):
        build_table(study.tables[name].spec, Path("results/tables", name))
    return [
        list(csv.DictReader(Path(f"results/tables/{name}.csv").read_text().splitlines()))
        for name in ("t", *names)
    ]


@pytest.fixture
def benchmark_runs():
    runs = {
        "a2-16": (result(294.248, 19.0), result(318.63, 9.5)),
        "a3-30": (result(400.0), Result(status="infeasible", seconds=SECONDS)),
        "a8-96": (result(1250.0, 40.0), result(1375.0, 12.0, "feasible", bound=1300.0)),
    }
    for name, (plain, capped) in runs.items():
        rdarp.save(plain, f"results/runs/{name}/darp.json")
        rdarp.save(capped, f"results/runs/{name}/risk-15.json")
    return {"kind": "caps", "instances": list(runs), "settings": ["darp", "risk-15"]}


def test_caps_and_their_summary(benchmark_runs):
    (rows,) = build(benchmark_runs, notice="Made up.")
    assert [row["risk-15_status"] for row in rows] == ["optimal", "infeasible", "feasible", ""]
    assert rows[0]["darp_cost"] == "294.248"
    assert rows[3]["instance"] == "DARP (%)"
    assert float(rows[3]["risk-15_cost"]) == pytest.approx((8.2862 + 10) / 2, abs=1e-3)
    assert float(rows[3]["risk-15_max_risk"]) == pytest.approx((-50 - 70) / 2)
    markdown = Path("results/tables/t.md").read_text(encoding="utf-8")
    for shown in ("294.25 |", "∅ |", "1375.00† |", "- †: not proved", "- Made up."):
        assert shown in markdown


def test_comparison_with_the_paper(benchmark_runs):
    table = benchmark_runs | {"published": "benchmark"}
    _, plans, rest, counts = build(table, "comparison", "comparison-rest", "verdicts", **PAPER)
    assert [row["verdict"] for row in plans] == [
        *("matches", "same cost, another tie", "we are cheaper", "matches"),
        *("published is below our proven optimum", "not proved here"),
    ]
    assert [plans[2][key] for key in ("published_cost", "our_cost", "cost_difference")] == [
        *("494.84", "400", "-94.84")
    ]
    assert (plans[2]["published_seconds"], plans[2]["our_seconds"]) == ("2.9", "3")
    (summary,) = (row for row in rest if row["column"] == "risk-15_max_risk")
    assert list(summary.values())[3:] == ["-55.81", "-60", "-4.19", "ours is lower"]
    (counted,) = counts
    assert [counted[key] for key in ("plans", "published_proofs", "our_proofs", "matches")] == [
        *("6", "5", "5", "2")
    ]


def test_the_end_of_an_unfinished_front_is_not_proved():
    points = (result(800.0, 40.0), result(850.0, 20.0), result(1000.0, 10.0))
    fronts = {
        "PM-25-5-a": Front(status="optimal", points=points, seconds=SECONDS),
        "PM-25-5-a-tw45": Front(status="feasible", points=points[:2], seconds=SECONDS),
        "PM-25-5-a-tw60": Front(status="unknown", seconds=SECONDS),
    }
    for name, front in fronts.items():
        rdarp.save(front, f"results/fronts/{name}/risk.json")
    table = {"kind": "fronts", "instances": ["PM-25-5-a"], "widths": [30, 45, 60]}
    rows, plans = build(table | {"published": "windows"}, "comparison", **PAPER)
    keys = ("front_points", "safest_status", "trade_cost_percent", "trade_measure_percent")
    assert [[row[key] for key in keys] for row in rows] == [
        ["3", "optimal", "25", "75"],
        ["2", "feasible", "6.25", "50"],
        ["0", "unknown", "", ""],
    ]
    assert [row["verdict"] for row in plans[3:]] == ["not proved here"] * 3


def test_the_share_of_the_gap_that_cuts_close():
    bounds = {
        "none": 90.0,
        "infeasible-path": 90.0,
        "two-path": 94.0,
        "capacity": 92.0,
        "all": 95.0,
    }
    for name in ("a2-16", "a2-20"):
        rdarp.save(result(100.0), f"results/runs/{name}/risk-30.json")
        for cuts, bound in bounds.items():
            root = {"root_bound": bound if name == "a2-16" else 100.0, "cuts": {cuts: 7}}
            path = f"results/roots/{name}/risk-30/{cuts}.json"
            limit = {"time_limit": 2.0 if cuts == "capacity" else 60.0}
            rdarp.save(result(105.0, status="feasible", statistics=root, options=limit), path)
    ((gapped, tight),) = build(
        {"kind": "cuts", "instances": ["a2-16", "a2-20"], "setting": "risk-30"}
    )
    assert gapped["none_bound_percent"] == "90"
    assert [gapped[f"{cuts}_closed_percent"] for cuts in list(bounds)[1:]] == ["0", "40", "", "50"]
    assert gapped["two-path_cuts"] == "7"
    assert tight["all_closed_percent"] == "no gap"
