"""Whole days, where a proof may be out of reach: the price of each cap, and how sure that is."""

import numpy as np
import pandas as pd

from rdarp.model.errors import InputError
from rdarp.study.data import Data
from rdarp.study.names import Job, Setting, shown_measure
from rdarp.study.product import Instances, SettingName, Several
from rdarp.study.tables.kind import TableKind
from rdarp.study.tables.table import MEASURE_NOTES, TIE_NOTE, Column, Table, percent_change, text


class UnderCaps(TableKind):
    """Days under several caps. Each solve sets out from the plans under the tighter ones, so no
    cap looks cheaper than a looser one."""

    instances: Instances
    settings: Several[SettingName]

    def check(self) -> None:
        if "darp" not in self.settings:
            raise InputError("the settings need `darp`, as the baseline")

    def starts(self, job: Job) -> list[Job]:
        if job.kind == "tie" or job not in self.jobs():
            return []
        own, settings = Setting.named(job.setting), map(Setting.named, self.settings)
        return [
            job._replace(setting=name)
            for name, other in zip(self.settings, settings, strict=True)
            if other.implies(own) and not own.implies(other)
        ]


class Days(UnderCaps):
    caption = "For each day and cap: the driving, the vehicles, the gap, and the price of the cap."

    def jobs(self) -> list[Job]:
        solves = [Job("solve", day, setting) for day in self.instances for setting in self.settings]
        ties = [job._replace(kind="tie", measure=shown_measure([job.setting])) for job in solves]
        return solves + ties

    def rows(self, data: Data) -> pd.DataFrame:
        runs = data.cheapest([job for job in self.jobs() if job.kind == "tie"])
        useful = ~runs["trivial_bound"]
        runs = runs.assign(
            cap=[cap_label(setting) for setting in runs["setting"]],
            bookings=runs["requests"],
            bound=runs["bound"].where(useful),
            gap_percent=100 * runs["gap"].where(useful),
            vehicles=runs["vehicles_used"],
        )
        return runs.join(_prices(runs))

    def table(self, data: Data) -> Table:
        rows = self.rows(data)
        columns = [
            text("instance", "Day"),
            Column("setting"),
            text("cap", "Cap"),
            Column("bookings", "Bookings", digits=0),
            *[Column("unserved", "Unserved", digits=0)] * bool(rows["unserved"].any()),
            Column("status"),
            Column("cost"),
            Column("bound"),
            Column("driving", "Driving", "Plan", status="status"),
            Column("gap_percent", "Gap (%)", "Plan"),
            Column("vehicles", "Vehicles", "Plan", 0),
            Column("max_risk", "H̄", "Plan"),
            Column("extra_driving_percent", "Found", "Extra driving (%)"),
            Column("least_extra_percent", "At least", "Extra driving (%)"),
            Column("most_extra_percent", "At most", "Extra driving (%)"),
            Column("extra_vehicles", "Extra vehicles", digits=0),
            Column("seconds", "Seconds", digits=0),
        ]
        notes = [
            f"Driving is in minutes. Each solve had up to {rows['time_limit'].max():g} seconds; "
            "it set out from the best plan under a tighter cap. The gap is to its proven bound, "
            "where it has a useful one.",
            MEASURE_NOTES["risk"],
            TIE_NOTE,
            "Extra: over the same day without a cap. The true price lies between the two limits, "
            "which follow from the bounds.",
            "Vehicles are those that the plan uses. It minimises cost, so fewer may do.",
        ]
        return Table(self.title, columns, rows, notes)


def cap_label(setting: str) -> str:
    return "No cap" if setting == "darp" else Setting.named(setting).label


def _prices(runs: pd.DataFrame) -> pd.DataFrame:
    """Each capped plan against the free one of its day, where both serve as many."""
    is_free = runs["setting"] == "darp"
    free = runs[["instance"]].merge(runs[is_free], how="left", on="instance")
    comparable = ~is_free & (runs["unserved"] == free["unserved"]).fillna(False)
    # The bounds are on cost, which may be more than minutes of driving.
    bounded = np.isclose(runs["cost"], runs["driving"]) & np.isclose(free["cost"], free["driving"])
    # A cap never lowers the optimum.
    least = percent_change(free["cost"], runs["bound"]).fillna(0).clip(lower=0)
    prices = {
        "extra_driving_percent": percent_change(free["driving"], runs["driving"]),
        "extra_vehicles": runs["vehicles"] - free["vehicles"],
        "least_extra_percent": least.where(bounded),
        "most_extra_percent": percent_change(free["bound"], runs["cost"]).where(bounded),
    }
    return pd.DataFrame(prices)[comparable]
