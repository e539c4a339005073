"""The findings in words and small tables, for any format to lay out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from rdarp.study import claims, verdicts
from rdarp.study.data import Data
from rdarp.study.product import READING_NOTES
from rdarp.study.report import findings
from rdarp.study.tables.claims import Claims
from rdarp.study.tables.comparison import TABLE, Comparison
from rdarp.study.tables.month import Month
from rdarp.study.tables.policies import Policies
from rdarp.study.tables.published_set import CONFLICT, PublishedSet
from rdarp.study.tables.rest import Rest
from rdarp.study.tables.table import INSTANCE, Column, Table, text

_MEANINGS = {
    verdicts.MATCHES: "Ours, in cost and in the largest exposure or detour.",
    verdicts.TIE: "Our cost, with a measure that our proof leaves possible: another of several "
    "cheapest plans.",
    verdicts.OTHER_DRAW: "The optimum of another draw than the one that we solve.",
    verdicts.NEWLY_SOLVED: "Left open at the time limit, and proved here.",
    verdicts.CHEAPER: "Dearer than a plan of ours.",
    verdicts.LOWER_END: "The end of a front that stops short of ours.",
    verdicts.BELOW: "Cheaper than our proven optimum.",
    verdicts.MEASURE_BELOW: "Our cost, but with a measure that no plan of that cost reaches.",
    verdicts.OPEN: "Not judged, as we have no proof.",
}
_PLAN = text("plan", "Plan")


class Section(NamedTuple):
    """Paragraphs and tables, and the names of the study's tables that have more."""

    heading: str
    blocks: Sequence[str | Table]
    more: Sequence[str] = ()


def claims_section(product: Claims, data: Data) -> Section:
    table = product.table(data)
    rows, blocks = table.rows, []
    for claim in rows[rows["claim"] == claims.HEADLINE].dropna(subset="ours").to_dict("records"):
        blocks.append(
            f"One claim matters most. The paper has the cheapest plans lower the largest exposure "
            f"by {-claim['stated']:.2f}% against the historical routes. Against our reconstruction "
            f"of those routes it {'rises' if claim['ours'] > 0 else 'falls'} by "
            f"{abs(claim['ours']):.2f}%. We cannot reproduce the paper's historical exposures, as "
            "the trip log is not public, so this is a doubt and not a disproof."
        )
    counts = ", ".join(
        f"{name} ({count})" for name, count in rows["verdict"].value_counts().items()
    )
    blocks.append(f"The verdicts on its {len(rows)} figures: {counts}.")
    return Section(table.title, [*blocks, replace(table, title="")])


def month_section(month: Month, data: Data) -> Section:
    table, sentences = month.in_sum(data), []
    for row in table.rows.dropna(subset="price_percent").to_dict("records"):
        least, most = row["least_price_percent"], row["most_price_percent"]
        proved = f"at least {least:.2f}%" if pd.isna(most) else f"from {least:.2f}% to {most:.2f}%"
        if most - least < 0.005:
            proved = "just that"
        sentences.append(
            f"{row['policy']} adds {row['price']:,.0f} to the {row['free_cost']:,.0f} that the "
            f"plans without a cap cost over {row['day']}, or {row['price_percent']:.2f}%. Its true "
            f"price is proved to be {proved}."
        )
    words = " ".join(sentences) or "No policy can be compared with the plans without a cap."
    return Section(month.title, [words, table], [month.name])


def policies_section(policies: Policies, data: Data) -> Section:
    table = policies.in_sum(data)
    sentences = [
        f"{row['policy']}: {row['price_percent']:+z.2f}% against {row['cap_price_percent']:+z.2f}%."
        for row in table.rows.dropna(subset="price_percent").to_dict("records")
    ]
    lead = "The mean price of each policy, against that of a cap that protects riders as well."
    words = " ".join([lead, *sentences]) if sentences else "No policy has a plan to compare."
    return Section(policies.title, [words, replace(table, title="")], [policies.name])


def sets_section(sets: Sequence[PublishedSet], data: Data) -> Section:
    rows = pd.concat([table.rows(data).assign(table=table.name) for table in sets])
    rows = rows.assign(
        newly_proved=rows["proved"] & ~rows["published_proved"],
        behind=rows["dearer"] | rows["cost"].isna(),
    )
    counts = {
        "published_proved": ("Published", "Proved"),
        "proved": ("Ours", "Proved"),
        "newly_proved": ("Newly", "Proved"),
        "improved": ("Cheaper", "Our plan"),
        "behind": ("Dearer or none", "Our plan"),
    }
    groups = rows.groupby("table", sort=False)
    sums = groups[[*counts, "seconds"]].sum().join(groups[["time_limit", "threads"]].max())
    columns = [
        text("table", "Set"),
        Column("instances", "Instances", digits=0),
        *(Column(key, *heading, digits=0) for key, heading in counts.items()),
        Column("seconds", "In sum", "Our seconds", 0),
        Column("time_limit", "Limit", "Our seconds", 0),
        Column("threads", "Threads", digits=0),
    ]
    words = (
        "Newly proved and cheaper mean only that the result is not in the sources that each table "
        "cites. The cheaper plans are in results/plans, for anyone to check."
    )
    if conflicts := ", ".join(rows.loc[rows["verdict"] == CONFLICT, "instance"]):
        words += f" Our result and the published one cannot both be right on {conflicts}."
    table = Table("", columns, sums.assign(instances=groups.size()).reset_index())
    return Section("Other authors' benchmarks", [words, table], list(sums.index))


def runs_section(data: Data) -> Section:
    runs = data.jobs[data.jobs["kind"].isin(["solve", "front", "sweep", "policy", "match"])]
    # A date without bookings is no solve, nor is the cap of a policy without a plan.
    runs = runs[~runs["requests"].isin([0])]
    words = (
        f"Of our {len(runs)} solves and fronts, {runs['status'].isin(verdicts.PROOFS).sum()} are "
        f"proved, in {runs['seconds'].sum():.0f} seconds of solving in sum."
    )
    if heuristic := (runs["method"] == "heuristic").sum():
        words += f" The heuristic, which seeks no proof, made {heuristic} of the solves."
    return Section("How these results were made", [words, *data.provenance()], ["jobs"])


def comparison_sections(comparison: Comparison, rest: Rest, data: Data) -> Iterator[Section]:
    plans, source = comparison.plans(data), comparison.study.reference["name"]
    if plans.empty:
        return
    cells = findings.best_readings(plans)
    yield Section(
        f"The {len(cells)} plans in {source}, against ours",
        [_counts(cells, plans), *_history(rest.rows(data))],
        ["verdicts", "comparison", "comparison-rest"],
    )
    if len(savings := findings.savings(cells)):
        blocks: list[str | Table] = [
            "Each of our plans passed a checker that shares no code with the solver.",
            _savings(savings),
        ]
        if comparison.study.compares_with_the_paper and "AM" in set(savings["family"]):
            blocks.append(
                "The morning (AM) plans may be dearer because the paper's code tests ride limits "
                "with no tolerance. That is an inference, and explains only some of them: "
                "docs/comparison.md has the evidence."
            )
        yield Section("Where we are cheaper, and why", blocks)
    if len(ruled_out := findings.ruled_out(cells, plans, comparison.other_draws(data))):
        words = "No plan for the file that we solve has these figures, however we read it."
        yield Section(f"Where {source} is below what we proved", [words, _ruled_out(ruled_out)])
    if len(contradictions := findings.contradictions(cells)):
        words = (
            "These are published as optimal, yet another published plan for the same instance "
            "meets the same cap for less. One is not optimal, or the two are for different data."
        )
        yield Section(f"Where {source} contradicts itself", [words, _pairs(contradictions)])


def _counts(cells: pd.DataFrame, plans: pd.DataFrame) -> Table:
    counts = cells["verdict"].value_counts().reindex(list(_MEANINGS)).dropna()
    rows = pd.DataFrame({"plans": counts, "meaning": counts.index.map(_MEANINGS)})
    notes = [note for reading, note in READING_NOTES.items() if reading in set(plans["reading"])]
    if len(notes) > 1:
        notes.insert(0, "Each published plan counts once, in the reading that suits it best.")
    columns = [Column("plans", "Plans", digits=0), text("meaning", "What they are", width=80)]
    return Table("", columns, rows, notes)


def _history(cells: pd.DataFrame) -> list[str]:
    costs = cells[cells["column"] == "historical_cost"]
    costs = costs[~costs["instance"].str.contains("-tw")].drop_duplicates("instance")
    words = (
        "Our reconstruction of the routes that were driven gives the published cost in "
        f"{(costs['verdict'] == verdicts.MATCHES).sum()} of {len(costs)} rows, on the instances "
        "that we solve."
    )
    return [words] if len(costs) else []


def _savings(rows: pd.DataFrame) -> Table:
    causes = {
        findings.AT_TIME_LIMIT: "held at the time limit",
        findings.CONTRADICTED: "beaten by another published one",
        findings.CALLED_OPTIMAL: "called optimal",
    }
    columns = [TABLE, text("family", "Instances"), Column("plans", "Plans", digits=0)]
    columns += [Column(key, key.capitalize(), "We save (%)") for key in ("median", "largest")]
    columns += [Column(key, label, "The published plan is", 0) for key, label in causes.items()]
    return Table("", columns, rows)


def _ruled_out(rows: pd.DataFrame) -> Table:
    columns = [TABLE, INSTANCE, _PLAN, Column("published_cost", "Cost", "Published")]
    columns += [Column("published_measure", "H̄ or D̄", "Published")]
    columns += [
        text("proof", "What we proved", width=50),
        text("draws", "On other draws", width=50),
    ]
    return Table("", columns, rows)


def _pairs(rows: pd.DataFrame) -> Table:
    columns = [text("row", "Instance")]
    for group, suffix in (("Called optimal", ""), ("Cheaper", "_other")):
        columns += [
            text(f"published_table{suffix}", "Table", group=group),
            text(f"plan{suffix}", "Plan", group=group),
            Column(f"published_cost{suffix}", "Cost", group),
        ]
    return Table("", columns, rows)
