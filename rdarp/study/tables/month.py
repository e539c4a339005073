"""What each policy costs over many days, with the interval that holds its true price."""

from typing import Any

import pandas as pd

from rdarp.io.phrases import counted
from rdarp.model.errors import InputError
from rdarp.study.data import COST_PARTS, Data
from rdarp.study.names import Job, Setting
from rdarp.study.tables.days import UnderCaps, cap_label
from rdarp.study.tables.kind import Companion
from rdarp.study.tables.table import Column, Table, text

_ADDED = ["bookings", "unserved", "carried", "cost", "bound", *COST_PARTS, "hours"]
_ADDED += ["driving_hours", "exposure", "price", "least_price", "most_price", "free_cost"]
_ADDED += ["free_bound", "seconds"]


class Month(UnderCaps):
    caption = (
        "For each day and policy, and in sum: the cost, hours, peak vehicles and riders' exposure, "
        "and the interval that holds the policy's true price."
    )

    def jobs(self) -> list[Job]:
        return [
            Job("policy", day, setting, sweep=self.name)
            for day in self.instances
            for setting in self.settings
        ]

    def options_of(self, job: Job) -> dict[str, Any]:
        search = {key: self.study.config[f"month_{key}"] for key in ("time_limit", "threads")}
        return Setting.named(job.setting).options | search

    def companions(self) -> list[Companion]:
        keys = {"kind": "month", "title": self.title, "table": self.name}
        return [("figures", self.name, keys | {"optional": self.optional})]

    def rows(self, data: Data) -> pd.DataFrame:
        """One for each policy on each day that has bookings."""
        runs = self._runs(data)
        runs = runs[~runs["requests"].isin([0])].reset_index(drop=True)
        if runs.empty:
            raise InputError(f"no day of the table {self.name!r} has bookings; check its dates")
        runs = runs.assign(
            policy=runs["setting"].map(cap_label),
            bookings=runs["requests"],
            bound=_best_bounds(runs),
            hours=runs["run_minutes"] / 60,
            driving_hours=runs["driving"] / 60,
            exposure=runs["mean_risk"] * runs["carried"],
        )
        return _with_shares(runs.join(_prices(runs)))

    def sums(self, data: Data) -> pd.DataFrame:
        """One row a policy, over the days on which all policies can be compared."""
        days = _comparable(self.rows(data)).groupby(["setting", "policy"], sort=False)
        sums = days[_ADDED].sum(skipna=False).join(days[["peak_vehicles", "max_risk"]].max())
        proved = days["status"].agg(lambda statuses: set(statuses) == {"optimal"})
        return _with_shares(
            sums.assign(
                day=days.size().map(lambda count: counted(count, "day")),
                status=proved.map({True: "optimal", False: "feasible"}),
                mean_risk=sums["exposure"] / sums["carried"].astype(float),
            ).reset_index()
        )

    def table(self, data: Data) -> Table:
        rows = self.rows(data)
        return Table(self.title, _columns(rows), rows, self._notes(data), self.sums(data))

    def in_sum(self, data: Data) -> Table:
        sums = self.sums(data)
        return Table("", _columns(sums), sums, self._notes(data))

    def _runs(self, data: Data) -> pd.DataFrame:
        """A day is called by its date, if no two have the same."""
        runs = data.of(self.jobs())
        is_dated = runs["date"].nunique() == len(self.instances)
        return runs.assign(day=runs["date" if is_dated else "instance"])

    def _notes(self, data: Data) -> list[str]:
        runs, rows = self._runs(data), self.rows(data)
        skipped = runs.loc[runs["requests"].isin([0]), "day"].unique()
        left_out = rows.loc[~rows.index.isin(_comparable(rows).index), "day"].unique()
        notes = [
            "Price: the cost over that of the same days without a cap. The true price, between "
            "optimal plans, is proved to lie from its least to its most.",
            f"Each solve had up to {rows['time_limit'].max():g} seconds, and set out from the best "
            "plan under a tighter cap. The gap is to the best bound of this cap or a looser one.",
            "Hours run from depot to depot. Peak: the most vehicles that are out at once. Exposure "
            "is that of a booking that the fleet carries. These are the figures of the plans "
            "found; another plan of the same cost may differ.",
        ]
        if len(skipped):
            notes.append(f"Skipped, as they have no bookings: {', '.join(skipped)}.")
        if len(left_out):
            notes.append(
                "Left out of the sums, as a policy has no plan there or serves fewer than "
                f"another: {', '.join(left_out)}."
            )
        return notes


def _columns(rows: pd.DataFrame) -> list[Column]:
    return [
        text("day", "Day"),
        Column("instance"),
        Column("setting"),
        text("policy", "Policy"),
        Column("bookings", "Bookings", digits=0),
        Column("unserved", "Unserved" * bool(rows["unserved"].any()), digits=0),
        Column("status"),
        Column("cost", "Cost", digits=0, status="status"),
        *map(Column, (*COST_PARTS, "bound")),
        Column("gap_percent", "Gap (%)"),
        Column("hours", "Hours", digits=1),
        Column("driving_hours"),
        Column("peak_vehicles", "Peak", digits=0),
        Column("mean_risk", "Mean", "Exposure", 1),
        Column("max_risk", "Largest", "Exposure", 1),
        *map(Column, ("price", "least_price", "most_price")),
        Column("price_percent", "Found", "Price (%)"),
        Column("least_price_percent", "Least", "Price (%)"),
        Column("most_price_percent", "Most", "Price (%)"),
        Column("seconds"),
    ]


def _best_bounds(runs: pd.DataFrame) -> "pd.Series[float]":
    """A cap only takes plans away, so a looser policy's bound holds for a tighter one."""
    own = runs[["instance", "unserved", "setting"]].reset_index()
    pairs = own.merge(
        runs[["instance", "unserved", "setting", "bound"]],
        on=["instance", "unserved"],
        suffixes=("", "_other"),
    )
    holds = [
        Setting.named(setting).implies(Setting.named(other))
        for setting, other in zip(pairs["setting"], pairs["setting_other"], strict=True)
    ]
    # Rounding can lift a bound a hair over a plan of the same cost.
    return pairs[holds].groupby("index")["bound"].max().clip(upper=runs["cost"])


def _prices(runs: pd.DataFrame) -> pd.DataFrame:
    """Each plan against the one without a cap, where both serve as many."""
    is_free = runs["setting"] == "darp"
    free = runs[["instance"]].merge(runs[is_free], how="left", on="instance")
    prices = {
        "price": runs["cost"] - free["cost"],
        "least_price": (runs["bound"] - free["cost"]).fillna(0).clip(lower=0),
        "most_price": runs["cost"] - free["bound"],
        "free_cost": free["cost"],
        "free_bound": free["bound"],
    }
    return pd.DataFrame(prices)[~is_free & (runs["unserved"] == free["unserved"]).fillna(False)]


def _with_shares(rows: pd.DataFrame) -> pd.DataFrame:
    """The optimum without a cap lies from its bound to its cost, so each limit takes the end that
    widens the interval."""

    def percent(part: Any, whole: str) -> Any:
        return 100 * part / rows[whole].where(rows[whole] > 0)

    return rows.assign(
        gap_percent=percent(rows["cost"] - rows["bound"], "cost"),
        price_percent=percent(rows["price"], "free_cost"),
        least_price_percent=percent(rows["least_price"], "free_cost"),
        most_price_percent=percent(rows["most_price"], "free_bound"),
    )


def _comparable(rows: pd.DataFrame) -> pd.DataFrame:
    has_price = rows["price"].notna() | ((rows["setting"] == "darp") & rows["cost"].notna())
    return rows[has_price.groupby(rows["instance"]).transform("all")]
