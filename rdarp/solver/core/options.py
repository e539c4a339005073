"""What one call asks for."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rdarp.model.replan import Events
from rdarp.model.result import Measure
from rdarp.solver.core.units import Units


@dataclass(frozen=True, kw_only=True)
class Options:
    """Checked, with defaults settled, and in the user's units.

    `cap` is on `measure`. With a `budget` on cost, the largest `measure` is minimised. With a
    `step`, the call is for a front. With `keep_within`, it replans a day, which is under way
    if there are `events`. `other_caps` hold throughout, on the other measure or on `shared` time.
    """

    measure: Measure = "risk"
    cap: float | None = None
    other_caps: Mapping[str, float] = field(default_factory=dict)
    budget: float | None = None
    step: float | None = None
    time_limit: float | None = None
    method: str = "auto"
    lp_solver: str = "highs"
    cuts: tuple[str, ...] = ()
    root_only: bool = False
    allow_unserved: bool = False
    seed: int = 0
    threads: int = 1
    keep_within: float | None = None
    move_saving: float = 0.0
    events: Events | None = None

    def cap_in(self, units: Units) -> float | None:
        return None if self.cap is None else self.cap / units.of(self.measure)

    def cap_on(self, quantity: str) -> float | None:
        return self.cap if quantity == self.measure else self.other_caps.get(quantity)

    @property
    def varies_cap(self) -> bool:
        return self.budget is not None or self.step is not None
