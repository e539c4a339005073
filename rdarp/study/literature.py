"""The best published results on other authors' benchmark sets. docs/study.md names the sources."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

FILE = Path(__file__).with_name("literature.csv")


class Published(NamedTuple):
    """None is not published. The seconds are those of the authors' own hardware."""

    collection: str
    vehicles: int | None
    cost: float | None
    bound: float | None
    proved: bool
    seconds: float | None


@cache
def best_published() -> dict[str, Published]:
    """By the study's name for each instance."""
    with FILE.open(encoding="utf-8", newline="") as file:
        return {
            row["instance"]: Published(
                collection=row["set"],
                vehicles=int(row["vehicles"]) if row["vehicles"] else None,
                cost=_number(row["cost"]),
                bound=_number(row["lower_bound"]),
                proved=row["proved"] == "yes",
                seconds=_number(row["seconds"]),
            )
            for row in csv.DictReader(file)
        }


def _number(cell: str) -> float | None:
    return float(cell) if cell else None
