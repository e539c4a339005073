"""The public instances against an independent solver's optima. The study runs the rest."""

import csv
from pathlib import Path

import pytest

import rdarp
from rdarp.study.public import main_file

REFERENCE = Path(__file__).parents[1] / "reference"


def reference(table):
    with (REFERENCE / f"{table}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read(folder, name, masked=False):
    return rdarp.read(main_file(folder, name), arc_mask=masked)


def requests(row):
    return int(row["instance"].split("-")[1])


def assert_met(folder, row, **options):
    measure, _, cap = row["setting"].partition("-")
    caps = {f"max_{measure}": float(cap)} if cap else {}
    result = rdarp.solve(
        read(folder, row["instance"], row["reading"] == "masked"), **caps, **options
    )
    cost = pytest.approx(float(row["cost"]), abs=1e-3) if row["cost"] else None
    assert (result.status, result.cost) == (row["status"], cost), row


@pytest.mark.parametrize("setting", ["darp", "risk-30", "risk-15", "detour-4", "detour-2"])
def test_optima_up_to_43_requests(real_data, setting):
    rows = [row for row in reference("optima") if row["setting"] == setting and requests(row) <= 43]
    assert len(rows) >= 28
    for row in rows:
        assert_met(real_data, row)


@pytest.mark.parametrize("options", [{"method": "paper"}, {"lp_solver": "gurobi"}], ids=str)
def test_small_optima_by_other_means(real_data, options):
    for row in reference("optima"):
        if requests(row) <= 20 and row["reading"] == "plain":
            assert_met(real_data, row, **options)


@pytest.mark.parametrize("name", ["b2-24", "b4-40", "b5-50"])
def test_b_instances(real_data, name):
    (cost,) = (float(row["cost"]) for row in reference("best_known") if row["instance"] == name)
    result = rdarp.solve(read(real_data, name))
    assert (result.status, result.cost) == ("optimal", pytest.approx(cost, abs=0.011))


@pytest.mark.parametrize("name", ["PM-25-5-a", "AM-25-5-b", "PM-32-7-c"])
def test_fronts(real_data, name):
    front = rdarp.pareto_front(read(real_data, name))
    assert front.status == "optimal"
    assert [(point.cost, point.max_risk) for point in front.points] == [
        pytest.approx((float(row["cost"]), float(row["max_risk"])), abs=1e-4)
        for row in reference("fronts")
        if row["instance"] == name
    ]


@pytest.mark.parametrize(
    ("name", "bound"), [("a2-24", 440.11), ("a3-36", 588.63), ("a4-48", 673.30)]
)
def test_root_bounds_without_cuts_and_with(real_data, name, bound):
    statistics = rdarp.solve(read(real_data, name), max_risk=30, root_only=True).statistics
    assert statistics["root_bound_without_cuts"] == pytest.approx(bound, abs=0.005)
    assert statistics["root_bound"] > bound + 0.1 and statistics["nodes"] == 1


def test_the_request_that_makes_pm_55_13_infeasible_is_named(real_data):
    result = rdarp.solve(read(real_data, "PM-55-13-a"))
    assert result.status == "infeasible"
    assert all(text in result.reason for text in ("request 46", "37.9", "36.25"))
