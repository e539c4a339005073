from rdarp.study import verdicts
from rdarp.study.report import findings

PUBLISHED = {"masked": "caps", "plain": "caps", "fronts": "fronts"}


def row(table, plan, theirs, ours, verdict, status="optimal", instance="AM-25-5-b"):
    costs = {"published_cost": theirs, "our_cost": ours, "cost_difference": ours - theirs}
    names = {"table": table, "instance": instance, "plan": plan}
    return names | costs | {"published_status": status, "verdict": verdict}


def test_a_plan_counts_once_under_the_reading_that_suits_it():
    rows = [
        row("masked", "darp", 100, 110, verdicts.BELOW),
        row("plain", "darp", 100, 100, verdicts.TIE),
        row("masked", "risk-30", 105, 110, verdicts.BELOW),
        row("plain", "risk-30", 105, 101, verdicts.CHEAPER),
        row("masked", "risk-15", 105, 120, verdicts.BELOW),
        row("plain", "risk-15", 105, 115, verdicts.BELOW),
    ]
    assert [(cell.row["table"], cell.verdict) for cell in findings.cells_of(rows, PUBLISHED)] == [
        *(("plain", verdicts.TIE), ("plain", verdicts.CHEAPER), ("masked", verdicts.BELOW))
    ]


def test_why_we_are_cheaper():
    cells = findings.cells_of(
        [
            row("masked", "darp", 110, 99, verdicts.CHEAPER),
            row("masked", "risk-30", 105, 105, verdicts.MATCHES),
            row("masked", "risk-15", 200, 100, verdicts.CHEAPER),
            row("masked", "risk-20", 250, 200, verdicts.CHEAPER, "feasible"),
            row("masked", "detour-4", 120, 120, verdicts.MATCHES),
            row("fronts", "cheapest", 105.01, 105, verdicts.MATCHES),
            row("fronts", "cheapest", 90, 90, verdicts.MATCHES, instance="AM-25-5-b-tw45"),
        ],
        PUBLISHED,
    )
    assert [(a.row["plan"], b.row["plan"]) for a, b in findings.contradictions(cells)] == [
        ("darp", "risk-30")
    ]
    (saving,) = findings.savings(cells)
    causes = (findings.CONTRADICTED, findings.CALLED_OPTIMAL, findings.AT_TIME_LIMIT)
    assert saving == ("masked", "AM", dict.fromkeys(causes, 1), 20, 50)
