"""The heuristic's plans against the optima that the exact method proves."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from rdarp.study.data import Data
from rdarp.study.names import Job, Setting
from rdarp.study.product import Instances, SettingName, Several
from rdarp.study.tables.days import cap_label
from rdarp.study.tables.kind import Companion, WithLimits
from rdarp.study.tables.table import INSTANCE, Column, Table, percent_change, text

_SAME_COST = 1e-4


class Heuristic(WithLimits):
    """Its own limits are the heuristic's. The exact solves are those of the other tables."""

    caption = "How far the heuristic's plan lies above the proved optimum, under each cap."

    instances: Instances
    settings: Several[SettingName]

    def jobs(self) -> list[Job]:
        exact = self._exact()
        return [*exact, *map(self._heuristic, exact)]

    def options_of(self, job: Job) -> dict[str, Any]:
        return Setting.named(job.setting).options | self.limits | {"method": "heuristic"}

    def companions(self) -> list[Companion]:
        keys = {"kind": "profile", "title": self.title, "table": self.name, "metric": "cost"}
        return [("figures", self.name, keys | {"optional": self.optional})]

    def contest_keys(self) -> list[str]:
        return ["method"]

    def contest(self, data: Data, compare: Sequence[str]) -> pd.DataFrame:
        runs = data.of(self.jobs())
        runs = runs.assign(problem=runs["instance"] + "/" + runs["setting"])
        runs = runs[runs["status"].eq("infeasible").groupby(runs["problem"]).transform("sum") == 0]
        return runs.assign(contender=runs["kind"].map({"solve": "exact", "sweep": "heuristic"}))

    def rows(self, data: Data) -> pd.DataFrame:
        rows = data.of(self._exact())
        found = data.of(map(self._heuristic, self._exact()))
        proved = rows["status"] == "optimal"
        cost = found["cost"].where((found["unserved"] == rows["unserved"]).fillna(False))
        return rows.assign(
            cap=rows["setting"].map(cap_label),
            proved=proved,
            heuristic_cost=cost,
            heuristic_seconds=found["seconds"],
            above_percent=percent_change(rows["cost"], cost).where(proved),
            is_optimal=proved & (cost < rows["cost"] + _SAME_COST),
        )

    def in_sum(self, data: Data) -> Table:
        sums = (
            self.rows(data)
            .groupby("cap", sort=False, as_index=False)
            .agg(
                optima=("proved", "sum"),
                plans=("above_percent", "count"),
                optimal=("is_optimal", "sum"),
                mean=("above_percent", "mean"),
                largest=("above_percent", "max"),
            )
        )
        columns = [
            text("cap", "Cap"),
            Column("optima", "Proved optima", digits=0),
            Column("plans", "A plan", "The heuristic finds", 0),
            Column("optimal", "The optimum", "The heuristic finds", 0),
            Column("mean", "Mean", "Above the optimum (%)"),
            Column("largest", "Largest", "Above the optimum (%)"),
        ]
        limits = self.limits_in_words(data.of(map(self._heuristic, self._exact())), "heuristic run")
        notes = [*self.reading_notes(), f"{limits} What it finds depends on the machine's speed."]
        return Table(self.title, columns, sums, notes)

    def table(self, data: Data) -> Table:
        columns = [
            INSTANCE,
            Column("setting"),
            text("cap", "Cap"),
            Column("status"),
            Column("cost", "Cost", "Exact", status="status"),
            Column("seconds", "Seconds", "Exact"),
            Column("heuristic_cost", "Cost", "Heuristic"),
            Column("above_percent", "Above (%)", "Heuristic"),
            Column("heuristic_seconds", "Seconds", "Heuristic"),
        ]
        title = f"{self.title}, on each instance"
        return Table(title, columns, self.rows(data), overview=self.in_sum(data))

    def _exact(self) -> list[Job]:
        return [Job("solve", name, setting) for name in self.instances for setting in self.settings]

    def _heuristic(self, job: Job) -> Job:
        return job._replace(kind="sweep", sweep=self.name)
