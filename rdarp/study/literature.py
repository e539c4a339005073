"""The best published results on other authors' benchmark sets."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

FILE = Path(__file__).with_name("literature.csv")
# Where each set's values come from, and what they assume.
SOURCES = {
    "multi-depot": "Published: Tables 7 and 8 of Braekers, Caris and Janssens (2014), on older "
    "hardware; the cost of a8-80 is from Table 5 of Malheiros et al. (2021).",
    "malheiros": "Published: the best known costs in Table 6 of Malheiros et al. (2021), which "
    "heuristics found. They are distances, with the four depots of Braekers et al.",
    "ropke": "Published: VRPSolver's results in its demos (PDPTW/RESULTS.md at 2646195), on other "
    "hardware and CPLEX, given a cutoff just above the optimum. The instances are Ropke and "
    "Cordeau's (2009), with the fleet size that each file states. A vehicle costs 10,000, so a "
    "gap is a far larger share of the driving than of the cost.",
    "sartori": "Published: the best known solutions of Sartori and Buriol's (2020) instances, in "
    "cssartori/pdptw-instances at caa83f7. They minimise vehicles first. We solve at their fleet "
    "size, so a proof of ours does not show that fewer vehicles cannot do.",
    "r-set": "Published: the best known costs of Cordeau and Laporte's (2003) instances, "
    "second-hand from garciparedes/tfg-dial-a-ride-problem and Dido02/thesis-darp.",
}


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
