"""Tables from results written by hand, so that every expected number can be checked by eye."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import pytest

import rdarp
from rdarp import Front, Result
from rdarp.model.result import Route
from rdarp.study.jobs.writing import build_table
from rdarp.study.outline import Outline
from rdarp.study.report.page import report_page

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
    for name, results in runs.items():
        for setting, tie in zip(("darp", "risk-15"), results, strict=True):
            # The first plan found is not the one of least exposure.
            found = replace(tie, max_risk=99.0) if tie.has_plan else tie
            rdarp.save(found, f"results/runs/{name}/{setting}.json")
            least = dict.fromkeys(("least_measure", "least_measure_nearby"), tie.max_risk)
            tie = replace(tie, seconds={}, statistics=least if tie.status == "optimal" else {})
            rdarp.save(tie, f"results/ties/{name}/{setting}/risk.json")
    return {"kind": "caps", "instances": list(runs), "settings": ["darp", "risk-15"]}


def test_caps_and_their_summary(benchmark_runs):
    (rows,) = build(benchmark_runs, notice="Made up.")
    assert [row["risk-15_status"] for row in rows] == ["optimal", "infeasible", "feasible", ""]
    assert [rows[0][f"darp_{key}"] for key in ("cost", "max_risk", "seconds")] == [
        *("294.248", "19", "3")
    ]
    assert rows[3]["risk-15_seconds"] == ""
    assert rows[3]["instance"] == "DARP (%)"
    assert float(rows[3]["risk-15_cost"]) == pytest.approx((8.2862 + 10) / 2, abs=1e-3)
    assert float(rows[3]["risk-15_max_risk"]) == pytest.approx((-50 - 70) / 2)
    markdown = Path("results/tables/t.md").read_text(encoding="utf-8")
    for shown in ("294.25 |", "∅ |", "1375.00† |", "12.00† |", "- †: not proved", "- Made up."):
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
    assert not any("seconds" in row["column"] for row in rest)
    page = Path("results/tables/comparison-rest.md").read_text(encoding="utf-8").replace(" ", "")
    assert page.index("|t|rowsin%|4|0|1|1|2|") < page.index("|t|DARP(%)|")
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


def test_the_released_columns_keep_their_names_and_places(benchmark_runs):
    table = benchmark_runs | {"published": "benchmark"}
    rows, plans, counts = build(table, "comparison", "verdicts", **PAPER)
    quantities = "status cost bound max_risk master_seconds pricing_seconds seconds"
    each = [f"{setting}_{key}" for setting in ("darp", "risk-15") for key in quantities.split()]
    assert list(rows[0])[:15] == ["instance", *each]
    assert list(plans[0]).index("verdict") == 18
    assert list(counts[0]).index("not proved here") == 10


def test_a_table_defines_its_reading():
    for masked, name in ((True, "PM-25-5-a-masked"), (False, "PM-25-5-a")):
        for path in ("runs/{}/darp", "ties/{}/darp/risk"):
            rdarp.save(result(1.0), f"results/{path.format(name)}.json")
        build({"kind": "caps", "instances": ["PM-25-5-a"], "settings": ["darp"], "masked": masked})
        page = Path("results/tables/t.md").read_text(encoding="utf-8")
        assert ("- Masked reading: " in page, "- Plain reading: " in page) == (masked, not masked)


def test_the_papers_method_beside_the_others(benchmark_runs):
    effort = {"nodes": 3, "columns": 50, "cuts": {"two-path": 4, "capacity": 1}}
    for name in benchmark_runs["instances"]:
        for setting in benchmark_runs["settings"]:
            status = "feasible" if name == "a3-30" else "optimal"
            run = result(300.0, status=status, statistics=effort, options={"time_limit": 10})
            rdarp.save(run, f"results/paper-runs/{name}/{setting}.json")
    caps = benchmark_runs | {"title": "C", "published": "benchmark"}
    methods = {"kind": "methods", "title": "M", "tables": ["caps"]}
    study = Outline({"tables": {"m": methods, "caps": caps}, **PAPER})
    build_table(study.tables["m"].spec, Path("m"))
    first, *_, proved, total = csv.DictReader(Path("m.csv").read_text().splitlines())
    keys = ("published_seconds", "paper_columns", "paper_cuts", "default_cost")
    assert [first[key] for key in keys] == ["0.2", "50", "5", "294.248"]
    assert [proved[f"{side}_cost"] for side in ("published", "paper", "default")] == ["5", "4", "5"]
    assert (total["setting"], total["paper_nodes"]) == ("of 3", "9")
    assert "had 10 seconds a cell" in Path("m.md").read_text(encoding="utf-8")


def test_the_price_of_a_cap_on_a_day_lies_between_the_bounds():
    routes = (Route(()),)
    runs = {
        "darp": result(100.0, status="feasible", bound=80.0, routes=routes * 4),
        "risk-15": result(120.0, status="feasible", bound=110.0, routes=routes * 6),
        "risk-30": result(99.0, status="feasible", bound=9.0, statistics={"trivial_bound": True}),
        "risk-0": Result(status="unknown"),
    }
    for setting, run in runs.items():
        rdarp.save(run, f"results/runs/a2-16/{setting}.json")
    (rows,) = build({"kind": "days", "instances": ["a2-16"], "settings": list(runs)})
    keys = ("gap", "extra_driving", "least_extra", "most_extra")
    assert [[row[f"{key}_percent"] for key in keys] for row in rows] == [
        ["20", "", "", ""],
        ["8.3333", "20", "10", "50"],
        ["", "-1", "0", "23.75"],
        ["", "", "", ""],
    ]
    assert (rows[1]["vehicles"], rows[1]["extra_vehicles"]) == ("6", "2")


def test_the_report_opens_on_the_findings(benchmark_runs):
    table = benchmark_runs | {"title": "<u>T", "published": "benchmark"}
    study = Outline({"tables": {"t": table}, **PAPER})
    for answer in study.tables["jobs"].answers:
        Path("results", answer).write_text(
            Path("results", answer).read_text().replace('"seconds": {}', '"seconds": {"total": 1}')
        )
        used = Path("results/usage", answer)
        used.parent.mkdir(parents=True, exist_ok=True)
        used.write_text('{"wall_seconds": 1, "cpu_seconds": 1, "peak_mb": 1}')
    for name, product in study.tables.items():
        build_table(product.spec, Path("results/tables", name))
    page = report_page(study.report().spec)
    words = " ".join(re.sub("<[^>]*>", " ", page).split())
    assert "Of our 6 solves and fronts, 5 are proved" in words
    assert "The 6 plans in the paper, against ours 2 match," in words
    assert "t a8-96 darp 1229.65 45.68 the least cost is 1250.00." in words
    assert "<u>T" not in page
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(re.findall(r' id="([^"]+)"', page))
