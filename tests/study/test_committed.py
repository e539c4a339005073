"""The tables under results/, against the independent solver and against what the docs say."""

import csv
import re

import pytest

from rdarp.study import verdicts
from rdarp.study.shipped import SHIPPED

TABLES = SHIPPED / "results/tables"
READINGS = {
    "plain": ("benchmark", "paratransit-plain", "edarp-plain"),
    "masked": ("paratransit", "edarp"),
}

pytestmark = pytest.mark.skipif(not TABLES.is_dir(), reason="run `make study` first")


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_every_reference_optimum_is_met():
    ours = {}
    for reading, names in READINGS.items():
        for name in names:
            for row in rows(TABLES / f"{name}.csv"):
                ours.setdefault((row["instance"], reading), {}).update(row)
    for known in rows(SHIPPED / "tests/reference/optima.csv"):
        row, setting = ours[known["instance"], known["reading"]], known["setting"]
        assert row[f"{setting}_status"] == known["status"], known
        if known["status"] == "optimal":
            assert float(row[f"{setting}_cost"]) == pytest.approx(float(known["cost"]), abs=1e-3)


def test_the_docs_give_the_counts_of_the_comparison():
    columns = [verdicts.MATCHES, verdicts.TIE, verdicts.MEASURE_BELOW, verdicts.CHEAPER]
    columns += [verdicts.NEWLY_SOLVED, verdicts.BELOW, verdicts.LOWER_END]
    plans = rows(TABLES / "comparison.csv")
    assert verdicts.OPEN not in {plan["verdict"] for plan in plans}
    expected = []
    for table in dict.fromkeys(plan["table"] for plan in plans):
        given = [plan["verdict"] for plan in plans if plan["table"] == table]
        counts = [len(given), *map(given.count, columns)]
        expected.append(f"| `{table}` | {' | '.join(map(str, counts))} |")
    page = (SHIPPED / "docs/comparison.md").read_text(encoding="utf-8")
    assert re.findall(r"^\| `[\w-]+` \| \d+ \|.*$", page, re.MULTILINE) == expected


def test_a_cell_is_the_first_point_of_its_front():
    cells = {row["instance"]: row for row in rows(TABLES / "paratransit-plain.csv")}
    fronts = rows(TABLES / "pareto.csv")
    assert len(fronts) == 4
    for front in fronts:
        for quantity in ("cost", "max_risk"):
            cell = float(cells[front["instance"]][f"darp_{quantity}"])
            assert cell == pytest.approx(float(front[f"cheapest_{quantity}"]), abs=1e-3)
