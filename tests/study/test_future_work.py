"""Policies beside their matching caps, solved in full, and the heuristic against optima."""

from pathlib import Path

import pytest

import rdarp
from rdarp import Result
from rdarp.study.jobs import drawing, solving
from rdarp.study.report.sections import policies_section
from rdarp.study.shipped import SHIPPED
from tests.study.test_tables import SECONDS, build, build_tables, outline, result, save

FILE = SHIPPED / "instances/demo/square-12.txt"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def draw(study):
    drawing.run(study.spec(study.figures["t"], "figure_titles", "figure_footnotes"), "t.png")


def test_the_cap_is_the_exposure_that_the_policy_reaches(caplog):
    caplog.set_level("WARNING", "rdarp")  # puts back the level that a job sets
    vary = [{"max_detour": 1.5}, {"max_ride": 0.1}, {"multi_depot": True}]
    table = {"kind": "policies", "instances": ["day"], "vary": vary}
    study = outline(table, instances={"day": {"file": str(FILE)}})
    for job in study.tables["t"].jobs():
        files = f"results/{job.answer}", f"results/{job.usage}", *study.starts(job)
        solving.run(job.kind, study.task(job), "20", "", *files)
    ((detour, no_rides, depots),) = build_tables(study, "t")

    instance = rdarp.read(FILE)
    free, policy = rdarp.solve(instance), rdarp.solve(instance, max_detour=1.5)
    capped = rdarp.solve(instance, max_risk=policy.max_risk)
    assert free.cost < capped.cost < policy.cost
    for key, plan in (("price_percent", policy), ("cap_price_percent", capped)):
        assert float(detour[key]) == pytest.approx(100 * (plan.cost / free.cost - 1), abs=1e-3)
    assert (no_rides["status"], no_rides["cap_cost"]) == ("infeasible", "")
    assert depots["policy"] == "Four depots"
    assert rdarp.load("results/matching-caps/t/day/multi_depot-true.json").instance["options"] == {}
    words, sums = policies_section(study.tables["t"], study.data(study.tables["t"])).blocks
    assert f"Detour ≤ 1.5: +{float(detour['price_percent']):.2f}% against" in words
    assert sums.rows[["plans", "infeasible"]].to_numpy().tolist() == [[1, 0], [0, 1], [1, 0]]
    draw(study)


def test_the_heuristic_is_judged_against_proofs_alone():
    none = Result(status="unknown", seconds=SECONDS)
    runs = {
        "a2-16": (result(100.0), result(100.0, status="feasible")),
        "a2-20": (result(200.0), result(203.0, status="feasible")),
        "a2-24": (result(300.0), none),
        "a3-24": (result(400.0, status="feasible"), result(390.0, status="feasible")),
        "a3-30": (Result(status="infeasible", seconds=SECONDS), none),
    }
    for name, (exact, found) in runs.items():
        save(exact, f"results/runs/{name}/darp.json", time_limit=3600)
        save(found, f"results/sweeps/t/{name}/darp.json", time_limit=2)
    table = {"kind": "heuristic", "instances": list(runs), "settings": ["darp"]}
    (rows,) = build(table)
    assert [row["above_percent"] for row in rows] == ["0", "1.5", "", "", ""]
    page = " ".join(Path("results/tables/t.md").read_text("utf-8").split())
    assert "| No cap | 3 | 2 | 1 | 0.75 | 1.50 |" in page
    assert "Each heuristic run had up to 2 s" in page
    draw(outline(table))
