"""What the names of instances and settings mean, and where their results are kept."""

import re
from typing import Literal, NamedTuple

from rdarp.model.choices import CUT_FAMILIES
from rdarp.model.result import Measure

INSTANCE = r"[A-Za-z0-9][A-Za-z0-9_.-]*"
SETTING = r"darp|(?:risk|detour)-\d+(?:\.\d+)?"
CUT_CHOICES = ("none", *CUT_FAMILIES, "all")
MASKED = "-masked"
MULTI_DEPOT = "-multi-depot"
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

    def implies(self, other: "Setting") -> bool:
        """Whether every plan under this setting keeps the other too."""
        return not other.cap or (
            self.measure == other.measure and float(self.cap) <= float(other.cap)
        )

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


def aliases(instance: str) -> set[str]:
    """The names that ask for an instance: PM-25-5-a and PM-25-5 both for PM-25-5-a-tw45-masked."""
    plain = instance.removesuffix(MASKED)
    usual = re.sub(r"-tw\d+$", "", plain)
    return {instance, plain, usual, published_name(usual)}


def cut_families(choice: str) -> list[str]:
    return [family for family in CUT_FAMILIES if choice in (family, "all")]


def other_draws(instance: str) -> list[str]:
    """The draws of a paratransit instance's size, but for its own. Any other name has none."""
    found = PARATRANSIT.fullmatch(instance)
    if not found:
        return []
    before, after = instance[: found.start("draw")], instance[found.end("draw") :]
    return [f"{before}{draw}{after}" for draw in "abc" if draw != found["draw"]]


JobKind = Literal["solve", "tie", "paper", "root", "front", "sweep", "policy", "match"]
_FOLDERS = {
    "solve": "runs",
    "tie": "ties",
    "paper": "paper-runs",
    "root": "roots",
    "front": "fronts",
    "sweep": "sweeps",
    "policy": "policies",
    "match": "matching-caps",
}


class Job(NamedTuple):
    """One call on the solver. A sweep's `setting` is the label of the values that it varies.

    A `match` caps exposure at what the sweep's run of that label reaches.
    """

    kind: JobKind
    instance: str
    setting: str = ""
    measure: str = ""  # of a tie or a front
    cuts: str = ""  # of a root
    sweep: str = ""  # the table of a sweep, a policy or a match

    @property
    def name(self) -> str:
        parts = (self.sweep, self.instance, self.setting, self.measure, self.cuts)
        return "/".join([_FOLDERS[self.kind], *filter(None, parts)])

    @property
    def answer(self) -> str:
        """The file of its result or front, under results/."""
        return f"{self.name}.json"

    @property
    def usage(self) -> str:
        """The file that says what it took, and what it ran on."""
        return f"usage/{self.name}.json"


def table_data(table: str) -> str:
    """The rows of results/data that one table rests on, for those that are worked out from it."""
    return f"data/tables/{table}.csv"
