"""What a replanned day owes to the plan before it, and how it differs from that plan."""

from dataclasses import dataclass
from typing import Literal

from rdarp.model.times import clock, clock_with_seconds


@dataclass(frozen=True)
class Promise:
    """A pick-up that stays near two times: that of the kept plan, and that of its first plan.

    The second keeps it from drifting away over many replans.
    """

    id: str
    pickup: float
    first_pickup: float


@dataclass(frozen=True)
class Change:
    """What became of one booking. Times and vehicles are None in a plan that does not serve it.

    `rebooked`: the booking itself changed, and its promise with it. `moved`: another time or
    vehicle, within the promise. `dropped`: it is still booked, but no longer served.
    """

    id: str
    kind: Literal["added", "cancelled", "rebooked", "moved", "dropped"]
    old_pickup: float | None = None
    pickup: float | None = None
    old_vehicle: int | None = None
    vehicle: int | None = None

    def describe(self, clock_times: bool) -> str:
        times = [time for time in (self.old_pickup, self.pickup) if time is not None]
        texts = [clock(time) if clock_times else f"{time:.2f}" for time in times]
        if clock_times and len(set(texts)) == 1 and max(times) - min(times) >= 1 / 60:
            texts = [clock_with_seconds(time) for time in times]
        vehicles = [str(number) for number in (self.old_vehicle, self.vehicle) if number]
        when, where = (" -> ".join(dict.fromkeys(words)) for words in (texts, vehicles))
        return f"{self.id}: {'was ' * (self.pickup is None)}{when}, vehicle {where}"
