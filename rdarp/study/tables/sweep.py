"""Any options of reading and solving, crossed over instances: one row a run."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from rdarp.study.data import Data
from rdarp.study.options import as_text
from rdarp.study.tables.kind import Companion
from rdarp.study.tables.table import (
    INSTANCE,
    MEASURE_NOTES,
    SHARED_NOTE,
    Column,
    Table,
    percent_change,
    text,
)
from rdarp.study.tables.varied import CAPS, Varied, is_number
from rdarp.study.verdicts import PROOFS

# These change how a problem is solved, and not the problem.
SEARCH_KEYS = ("method", "lp_solver", "cuts", "threads", "time_limit")
LEAST_SECONDS = 0.01


class Sweep(Varied):
    caption = "One row for each instance and each combination of the values that are varied."

    def companions(self) -> list[Companion]:
        def keys(kind: str, title: str, source: str = "table") -> dict[str, Any]:
            return {"kind": kind, "title": title, source: self.name, "optional": self.optional}

        summary = keys("sweep-summary", f"{self.title}, in sum", "sweep")
        profile = keys("profile", f"{self.title}: performance profile")
        return [
            ("tables", f"{self.name}-summary", summary),
            ("figures", self.name, keys("sweep", self.title)),
            *[("figures", f"{self.name}-profile", profile)] * bool(self._searches()),
        ]

    def varied(self) -> list[str]:
        """The keys with more than one value, but for the seed, which only repeats a run."""
        labels = self.labels()
        return [key for key in self.keys if key != "seed" and labels[key].nunique() > 1]

    def labels(self) -> pd.DataFrame:
        """Each variant's values as text."""
        texts = {
            label: [as_text(options[key]) if key in options else _unset(key) for key in self.keys]
            for label, options in self.variants.items()
        }
        return pd.DataFrame.from_dict(texts, orient="index", columns=self.keys)

    def values(self) -> pd.DataFrame:
        """Each variant's values: a column of numbers if all are numbers, and else of text."""
        given = pd.DataFrame(
            self.variants.values(), index=list(self.variants), columns=self.keys, dtype=object
        )
        texts = self.labels().where(given.notna())
        numeric = [key for key in self.keys if given[key].dropna().map(is_number).all()]
        return texts.assign(**{key: given[key].astype(float) for key in numeric})

    def runs(self, data: Data) -> pd.DataFrame:
        """The data's rows, with each cost's excess over the least of its instance in this sweep."""
        runs = data.of(self.jobs())
        least = runs.groupby("instance")["cost"].transform("min")
        return runs.assign(
            extra_percent=percent_change(least, runs["cost"]),
            gap_percent=100 * runs["gap"].mask(runs["trivial_bound"]),
            proved=runs["status"].isin(PROOFS),
        )

    def table(self, data: Data) -> Table:
        runs = self.runs(data).add_prefix("run_")
        rows = runs.join(self.values(), on="run_setting").join(
            self.labels().add_prefix("label_"), on="run_setting"
        )
        figures = {
            "status": Column("status"),
            "cost": Column("plan_cost" if "cost" in self.keys else "cost", "Cost", status="status"),
            "bound": Column("bound"),
            "gap_percent": Column("gap_percent", "Gap (%)"),
            "max_risk": Column("reached_risk", "H̄"),
            "max_detour": Column("reached_detour", "D̄"),
            "max_shared": Column("reached_shared", "S̄"),
            "vehicles_used": Column("vehicles_used", "Vehicles", digits=0),
            "unserved": Column("unserved", "Unserved" * bool(runs["run_unserved"].any()), digits=0),
            "nodes": Column("nodes", "Nodes", digits=0),
            "seconds": Column("seconds", "Seconds"),
            "job": Column("job"),
        }
        if "max_shared" not in self.keys:
            del figures["max_shared"]
        named = {f"run_{key}": column.key for key, column in figures.items()}
        rows = rows.rename(columns={"run_instance": "instance", **named})
        notes = [
            *self.reading_notes(),
            *MEASURE_NOTES.values(),
            "Both are those of the plan found; another plan of the same cost may have lower ones.",
            *[SHARED_NOTE] * ("max_shared" in self.keys),
        ]
        return Table(
            self.title, [INSTANCE, *key_columns(self.keys), *figures.values()], rows, notes
        )

    def contest_keys(self) -> list[str]:
        return self.keys

    def contest(self, data: Data, compare: Sequence[str]) -> pd.DataFrame:
        compare = compare or self._searches() or self.varied() or self.keys
        runs = self.runs(data)
        others = self.in_words([key for key in self.keys if key not in compare])
        return runs.assign(
            problem=runs["instance"] + "/" + runs["setting"].map(others),
            contender=runs["setting"].map(self.in_words(compare)),
        )

    def in_words(self, keys: Sequence[str]) -> dict[str, str]:
        """For each variant, its values of those keys."""
        return {
            str(label): ", ".join(f"{key} {texts[key]}" for key in keys)
            for label, texts in self.labels().to_dict("index").items()
        }

    def _searches(self) -> list[str]:
        return [key for key in self.varied() if key in SEARCH_KEYS]


def key_columns(keys: Sequence[str]) -> list[Column]:
    """The CSV has each value with its type, and the other formats have it in words."""
    return [
        column for key in keys for column in (Column(key), text(f"label_{key}", key, in_csv=False))
    ]


def _unset(key: str) -> str:
    return "none" if key in CAPS else "default"
