"""What a policy costs, beside the cap on exposure that protects riders as well."""

from typing import Any

import pandas as pd

from rdarp.io.phrases import counted
from rdarp.model.errors import InputError
from rdarp.study.data import Data
from rdarp.study.names import Job
from rdarp.study.options import as_text
from rdarp.study.tables.kind import Companion, WithLimits
from rdarp.study.tables.table import (
    INSTANCE,
    MEASURE_NOTES,
    SHARED_NOTE,
    Column,
    Table,
    percent_change,
    text,
)
from rdarp.study.tables.varied import Varied

_BASELINE = "default"
_SAME_COST = 1e-4
_FIGURES = ["status", "cost", "bound", "max_risk", "max_shared", "seconds"]
_IN_WORDS = {
    "max_shared": "Shared ≤ {} min",
    "max_risk": "Risk ≤ {}",
    "max_detour": "Detour ≤ {}",
    "capacity": "Seats ≤ {}",
}


class Policies(Varied, WithLimits):
    caption = (
        "The price of each policy, beside that of a cap at the largest exposure under the policy."
    )

    def check(self) -> None:
        super().check()
        if _BASELINE in self.variants:
            raise InputError("vary: a combination that changes nothing is no policy")

    def jobs(self) -> list[Job]:
        policies = super().jobs()
        baselines = [Job("sweep", name, _BASELINE, sweep=self.name) for name in self.instances]
        return [*baselines, *policies, *(job._replace(kind="match") for job in policies)]

    def options_of(self, job: Job) -> dict[str, Any]:
        is_policy = job.kind == "sweep" and job.setting != _BASELINE
        return self.limits | (super().options_of(job) if is_policy else {})

    def starts(self, job: Job) -> list[Job]:
        return [job._replace(kind="sweep")] * (job.kind == "match" and job.sweep == self.name)

    def companions(self) -> list[Companion]:
        keys = {"kind": "policies", "title": self.title, "table": self.name}
        return [("figures", self.name, keys | {"optional": self.optional})]

    def rows(self, data: Data) -> pd.DataFrame:
        """One for each instance and policy, with the plans without it and under its cap."""
        jobs = super().jobs()
        rows = data.of(jobs)[["instance", "setting", "unserved", *_FIGURES]]
        free = data.of(job._replace(setting=_BASELINE) for job in jobs)
        capped = data.of(job._replace(kind="match") for job in jobs)
        rows = rows.join(free[_FIGURES].add_prefix("free_"))
        rows = rows.join(capped[_FIGURES].add_prefix("cap_"))

        def price(runs: pd.DataFrame) -> Any:
            alike = (runs["unserved"] == free["unserved"]).fillna(False)
            return percent_change(free["cost"], runs["cost"]).where(alike)

        return rows.assign(
            policy=[_in_words(self.variants[job.setting]) for job in jobs],
            price_percent=price(rows),
            cap_price_percent=price(capped),
            proved=rows[["status", "free_status", "cap_status"]].eq("optimal").all(axis=1),
        )

    def in_sum(self, data: Data) -> Table:
        rows = self.rows(data)
        priced = rows.dropna(subset=["price_percent", "cap_price_percent"])
        saving = priced["cost"] - priced["cap_cost"]
        groups = priced.assign(
            cap_cheaper=saving > _SAME_COST, policy_cheaper=saving < -_SAME_COST
        ).groupby("policy", sort=False)
        means = ["free_max_risk", "max_risk", "max_shared", "cap_max_shared"]
        sums = groups[[*means, "price_percent", "cap_price_percent"]].mean()
        sums = sums.join(groups[["cap_cheaper", "policy_cheaper"]].sum())
        sums["plans"] = groups.size()
        sums["status"] = groups["proved"].all().map({True: "optimal", False: "feasible"})
        sums = sums.reindex(rows["policy"].unique()).fillna({"plans": 0})
        ruled_out = rows["status"].eq("infeasible") & rows["free_status"].ne("infeasible")
        sums["infeasible"] = ruled_out.groupby(rows["policy"]).sum()
        columns = [
            text("policy", "Policy"),
            Column("plans", "Compared", "Instances", 0),
            Column("infeasible", "Infeasible", "Instances", 0),
            Column("free_max_risk", "Without", "Mean H̄", 1),
            Column("max_risk", "Policy", "Mean H̄", 1),
            Column("price_percent", "Policy", "Mean price (%)", status="status"),
            Column("cap_price_percent", "Cap", "Mean price (%)", status="status"),
            Column("policy_cheaper", "Policy", "Cheaper on", 0),
            Column("cap_cheaper", "Cap", "Cheaper on", 0),
            Column("max_shared", "Policy", "Mean S̄", 1),
            Column("cap_max_shared", "Cap", "Mean S̄", 1),
        ]
        notes = [
            *self.reading_notes(),
            "Price: the cost over that of the same instance without a policy.",
            "Cap: in place of the policy, exposure is capped at the H̄ of the policy's plan. So the "
            "rider who is worst off is protected as well. Another plan of the policy's cost may "
            "have another H̄.",
            "A policy that only takes plans away is never cheaper than its cap, which allows its "
            "plan; the table shows how much dearer it is. Means are over the instances compared.",
            "Infeasible: under the policy, though not without it.",
            MEASURE_NOTES["risk"],
            SHARED_NOTE,
            self.limits_in_words(data.of(self.jobs())),
        ]
        return Table(self.title, columns, sums.reset_index(names="policy"), notes)

    def table(self, data: Data) -> Table:
        def plan(prefix: str, group: str) -> list[Column]:
            return [
                Column(f"{prefix}status"),
                Column(f"{prefix}cost", "Cost", group, status=f"{prefix}status"),
                Column(f"{prefix}bound"),
                *[Column(f"{prefix}price_percent", "Price (%)", group)] * (prefix != "free_"),
                Column(f"{prefix}max_risk", "H̄", group),
                Column(f"{prefix}max_shared", "S̄", group),
                Column(f"{prefix}seconds"),
            ]

        columns = [INSTANCE, Column("setting"), text("policy", "Policy"), *plan("free_", "Without")]
        columns += [*plan("", "With the policy"), *plan("cap_", "With the cap")]
        title = f"{self.title}, on each of {counted(len(self.instances), 'instance')}"
        return Table(title, columns, self.rows(data), overview=self.in_sum(data))


def _in_words(options: dict[str, Any]) -> str:
    return ", ".join(
        "Four depots"
        if (key, value) == ("multi_depot", True)
        else _IN_WORDS.get(key, key + " {}").format(as_text(value))
        for key, value in options.items()
    )
