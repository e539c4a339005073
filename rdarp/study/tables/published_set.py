"""Another author's benchmark set: the best published result on each instance, beside ours."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from rdarp.model.errors import InputError
from rdarp.study import literature
from rdarp.study.data import Data
from rdarp.study.literature import best_published
from rdarp.study.names import Job
from rdarp.study.product import Instances
from rdarp.study.tables.kind import Companion, WithLimits
from rdarp.study.tables.table import INSTANCE, Column, Table, percent_change, text

# Published values have two decimals, and may be cut off rather than rounded.
ROUNDING = 0.011

IMPROVED_AND_PROVED, IMPROVED, NEWLY_PROVED = "improved and proved", "improved", "newly proved"
STILL_OPEN, PROVED_AGAIN, MATCHED = "still open", "proved again", "matched"
DEARER, NO_PLAN, CONFLICT = "dearer", "no plan", "in conflict"
_MEANINGS = {
    IMPROVED_AND_PROVED: "cheaper than the published plan, and optimal",
    IMPROVED: "cheaper than the published plan",
    NEWLY_PROVED: "optimal, which the source of the published value does not show",
    STILL_OPEN: "neither we nor the published run prove it, and that run reports no plan",
    PROVED_AGAIN: "the published optimum",
    MATCHED: "the published cost, without a proof of ours",
    CONFLICT: "our plan is below the published bound, or our bound above the published plan",
}


class PublishedSet(WithLimits):
    caption = "The best published result on each instance, and our plan, bound and seconds."

    instances: Instances

    def check(self) -> None:
        for name in self.instances:
            if name not in best_published() or name in self.study.catalogue.own:
                raise InputError(f"rdarp knows no published result for the instance {name!r}")

    def jobs(self) -> list[Job]:
        return [Job("sweep", name, "darp", sweep=self.name) for name in self.instances]

    def options_of(self, job: Job) -> dict[str, Any]:
        if job.setting != "darp":
            raise InputError(f"the table {self.name} has no run {job.setting!r}, only darp")
        return self.limits

    def files(self) -> list[str]:
        return [str(literature.FILE)]

    def companions(self) -> list[Companion]:
        keys = {"kind": "published-set", "title": self.title, "table": self.name}
        return [("figures", self.name, keys | {"optional": self.optional})]

    def rows(self, data: Data) -> pd.DataFrame:
        theirs = pd.DataFrame([best_published()[name] for name in self.instances])
        theirs = theirs.astype(dict.fromkeys(("vehicles", "cost", "bound", "seconds"), float))
        rows = data.of(self.jobs()).join(theirs.add_prefix("published_"))
        useful = ~rows["trivial_bound"]
        rows = rows.assign(
            published_proof=theirs["proved"].map({True: "yes", False: "no"}),
            published_bound=theirs["bound"].fillna(theirs["cost"].where(theirs["proved"])),
            proved=rows["status"] == "optimal",
            bound=rows["bound"].where(useful),
            gap_percent=100 * rows["gap"].where(useful),
            above_percent=percent_change(theirs["cost"], rows["cost"]),
            improved=rows["cost"] < theirs["cost"] - ROUNDING,
            dearer=rows["cost"] > theirs["cost"] + ROUNDING,
        )
        return rows.assign(verdict=list(map(_verdict, rows.to_dict("records"))))

    def with_new_plans(self, data: Data) -> list[Job]:
        """The jobs whose plan beats the published one, or is optimal where none is published."""
        rows = self.rows(data)
        is_new = rows["improved"] | (rows["proved"] & rows["published_cost"].isna())
        return [job for job, new in zip(self.jobs(), is_new, strict=True) if new]

    def table(self, data: Data) -> Table:
        rows = self.rows(data)

        def published(key: str, label: str, **more: Any) -> list[Column]:
            column = Column(f"published_{key}", label, "Published", **more)
            return [column] * bool(rows[column.key].notna().any())

        columns = [
            INSTANCE,
            Column("requests", "Requests", digits=0),
            *published("vehicles", "Vehicles", digits=0),
            *published("cost", "Cost"),
            *published("bound", "Bound"),
            text("published_proof", "Proved", group="Published"),
            *published("seconds", "Seconds", digits=1),
            Column("status"),
            Column("vehicles_used", "Vehicles", "Ours", 0),
            Column("cost", "Cost", "Ours", status="status"),
            Column("bound", "Bound", "Ours"),
            Column("gap_percent", "Gap (%)", "Ours"),
            Column("seconds", "Seconds", "Ours", 1),
            Column("above_percent"),
            text("verdict", "Verdict"),
            *map(Column, ("time_limit", "threads")),
        ]
        verdicts = set(rows["verdict"])
        notes = [
            *(literature.SOURCES[name] for name in rows["published_collection"].unique()),
            f"{self.limits_in_words(rows)} The solver is given no published cost.",
            *(
                f"{verdict.capitalize()}: {meaning}."
                for verdict, meaning in _MEANINGS.items()
                if verdict in verdicts
            ),
            f"Costs within {ROUNDING} count as equal. New means only that it is not in the sources "
            "that we cite.",
        ]
        if self.with_new_plans(data):
            notes.append(f"The new plans are in results/plans/{self.name}.")
        return Table(self.title, columns, rows, notes)


def _verdict(row: Mapping[Any, Any]) -> str:
    """A comparison with a missing value is false."""
    bound = float("inf") if row["status"] == "infeasible" else row["bound"]
    if row["cost"] < row["published_bound"] - ROUNDING or bound > row["published_cost"] + ROUNDING:
        return CONFLICT
    if row["improved"]:
        return IMPROVED_AND_PROVED if row["proved"] else IMPROVED
    if row["proved"]:
        return PROVED_AGAIN if row["published_proved"] else NEWLY_PROVED
    if pd.isna(row["cost"]):
        return NO_PLAN
    if pd.isna(row["published_cost"]):
        return STILL_OPEN
    return DEARER if row["dearer"] else MATCHED
