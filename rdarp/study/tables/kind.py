"""What a kind of table implements, and what those share that can stand beside published numbers."""

from collections.abc import Sequence
from typing import Annotated, Any

import pandas as pd
from pydantic import Field, PositiveInt

from rdarp.io.phrases import counted
from rdarp.model.errors import InputError
from rdarp.study.data import Data
from rdarp.study.names import Job, published_name
from rdarp.study.product import Instances, Product
from rdarp.study.published import as_rows
from rdarp.study.tables.table import MEASURE_SYMBOLS, Column, Table

PUBLISHED, RECONSTRUCTED = "historical", "reconstructed"

# The section of the config, the name, and the keys of a table or figure.
Companion = tuple[str, str, dict[str, Any]]


class TableKind(Product):
    def table(self, data: Data) -> Table:
        raise NotImplementedError

    def companions(self) -> list[Companion]:
        """The tables and figures that come with it, unless the config has some of those names."""
        return []

    def options_of(self, job: Job) -> dict[str, Any]:
        """The options of a job that is named after this table."""
        raise InputError(f"the table {self.name!r} has no runs of its own")

    def starts(self, job: Job) -> list[Job]:
        """The jobs from whose plans this one sets out."""
        return []

    def contest(self, data: Data, compare: Sequence[str]) -> pd.DataFrame:
        """For a performance profile: rows of the data, each with its `problem` and `contender`."""
        raise NotImplementedError

    def contest_keys(self) -> list[str]:
        """What a profile may compare by. Without any, the table offers none."""
        return []


class WithLimits(TableKind):
    """A table with runs of its own, whose seconds and threads the config may set."""

    time_limit: Annotated[float, Field(gt=0, le=1e7)] | None = None
    threads: PositiveInt = 1

    @property
    def limits(self) -> dict[str, Any]:
        return {"threads": self.threads} | (
            {"time_limit": self.time_limit} if self.time_limit else {}
        )

    @staticmethod
    def limits_in_words(runs: pd.DataFrame, run: str = "solve") -> str:
        seconds, threads = runs["time_limit"].max(), int(runs["threads"].fillna(1).max())
        return f"Each {run} had up to {seconds:g} s on {counted(threads, 'thread')}."


class WithPublished(Product):
    """Instances, which may have their rows in a table of the reference."""

    instances: Instances
    published: str | None = None

    def files(self) -> list[str]:
        return [self.study.reference_file] if self.published else []

    def published_rows(self, instances: Sequence[str]) -> pd.DataFrame:
        """Indexed by our names; empty where there is nothing published."""
        if not self.published:
            return pd.DataFrame(index=pd.Index(instances, name="instance"))
        rows = as_rows(self.study.published(self.published))
        ours = pd.Index(instances, name="instance")
        return rows.reindex(list(map(published_name, instances))).set_axis(ours)


class WithHistory(WithPublished):
    """Instances, which may be shown beside the routes that were really driven."""

    historical: bool = False

    def check(self) -> None:
        for name in self.histories():
            if self.study.catalogue.find(name).generate:
                raise InputError(f"`historical` needs files, and {name!r} is generated")

    def histories(self) -> list[str]:
        return self.instances if self.historical else []

    def history(self, data: Data) -> pd.DataFrame:
        """The published and the reconstructed figures of each instance, if they are asked for."""
        if not self.historical:
            return pd.DataFrame(index=pd.Index(self.instances, name="instance"))
        theirs = self.published_rows(self.instances).filter(regex=f"^{PUBLISHED}_")
        ours = data.historical.set_index("instance")[["cost", "max_risk", "max_detour"]]
        return theirs.join(ours.add_prefix(f"{RECONSTRUCTED}_"))

    def history_groups(self) -> dict[str, str]:
        groups = {PUBLISHED: "Historical"} if self.published else {}
        return groups | {RECONSTRUCTED: "Reconstructed"} if self.historical else {}

    def history_columns(self, measure: str) -> list[Column]:
        quantities = {"cost": "Cost", f"max_{measure}": MEASURE_SYMBOLS[measure]}
        return [
            Column(f"{prefix}_{quantity}", label, group)
            for prefix, group in self.history_groups().items()
            for quantity, label in quantities.items()
        ]

    def history_notes(self) -> list[str]:
        source = self.study.reference["name"] if self.published else ""
        notes = {
            PUBLISHED: f"the routes driven, as {source} has them.",
            RECONSTRUCTED: "our estimate of the routes driven, from each rider's vehicle, ride "
            "time and booked time. A leg costs the longer of its two directions.",
        }
        return [f"{group}: {notes[prefix]}" for prefix, group in self.history_groups().items()]


class Comparable(WithPublished, TableKind):
    """A table whose columns are named as those of the reference, so that cells can be paired."""

    def plans(self) -> dict[str, str]:
        """The prefixes of its columns that stand for a plan, each with the measure shown."""
        return {}


class Summary(TableKind):
    """A table that is worked out from others."""

    tables: list[str]

    @classmethod
    def summing_up(cls, tables: list[TableKind]) -> dict[str, Any] | None:
        """Its keys in a study of these tables; None if it would be empty."""
        raise NotImplementedError

    def tables_named(self) -> list[TableKind]:
        return [self.study.table(name) for name in self.tables]


def with_published(tables: Sequence[TableKind]) -> list[Comparable]:
    return [table for table in tables if isinstance(table, Comparable) and table.published]
