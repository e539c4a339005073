"""What the names of instances and settings mean, and where their results are kept."""

import re
from typing import NamedTuple

from rdarp.model.choices import CUT_FAMILIES
from rdarp.model.result import Measure

INSTANCE = r"[A-Za-z0-9][A-Za-z0-9_.-]*"
SETTING = r"darp|(?:risk|detour)-\d+(?:\.\d+)?"
CUT_CHOICES = ("none", *CUT_FAMILIES, "all")
MASKED = "-masked"
USUAL_WIDTH = 30
# A printed cost that we take for ours may be that of a plan this much dearer.
NEARBY_COST = 0.03
PARATRANSIT = re.compile(
    r"(?P<period>AM|PM)-(?P<size>\d+-\d+)-(?P<draw>[abc])(?:-tw(?P<width>45|60))?"
)


class Setting(NamedTuple):
    """`darp` has no cap; `risk-15` and `detour-1.5` name a measure and its cap."""

    measure: str
    cap: str

    @classmethod
    def named(cls, name: str) -> "Setting":
        measure, _, cap = name.partition("-")
        return cls(measure, cap)

    @property
    def options(self) -> dict[str, float]:
        return {f"max_{self.measure}": float(self.cap)} if self.cap else {}

    @property
    def label(self) -> str:
        return f"{self.measure.capitalize()} ≤ {self.cap}" if self.cap else "DARP"


def shown_measure(settings: list[str], setting: str = "darp") -> Measure:
    """A cap shows its own measure. `darp` shows exposure, unless all caps are on detour."""
    among = settings if setting == "darp" else [setting]
    capped = {Setting.named(name).measure for name in among} - {"darp"}
    return "detour" if capped == {"detour"} else "risk"


def at_width(instance: str, width: int) -> str:
    return instance if width == USUAL_WIDTH else f"{instance}-tw{width}"


def published_name(instance: str) -> str:
    """The paper names neither the draw nor the reading: AM-25-5-b-masked is its AM-25-5."""
    plain = instance.removesuffix(MASKED)
    found = PARATRANSIT.fullmatch(plain)
    if not found:
        return plain
    return at_width(f"{found['period']}-{found['size']}", int(found["width"] or USUAL_WIDTH))


def run_path(instance: str, setting: str) -> str:
    return f"runs/{instance}/{setting}.json"


def tie_path(instance: str, setting: str, measure: str) -> str:
    return f"ties/{instance}/{setting}/{measure}.json"


def paper_path(instance: str, setting: str) -> str:
    return f"paper-runs/{instance}/{setting}.json"


def root_path(instance: str, setting: str, cuts: str) -> str:
    return f"roots/{instance}/{setting}/{cuts}.json"


def front_path(instance: str, measure: str) -> str:
    return f"fronts/{instance}/{measure}.json"


def table_path(name: str) -> str:
    return f"tables/{name}.csv"
