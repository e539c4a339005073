"""What a replanned day owes to the plan before it, and how it differs from that plan."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from rdarp.model.times import clock, clock_with_seconds


@dataclass(frozen=True)
class Events:
    """What the dispatcher knows at `now`: the minutes by which runs are `late`, and lost runs."""

    now: float
    late: Mapping[int, float] = field(default_factory=dict)
    out_of_service: frozenset[int] = frozenset()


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
    """What became of one booking. Its time, vehicle and run are None in a plan without it.

    `rebooked`: the booking itself changed, and its promise with it. `moved`: another time or
    run. `dropped`: it is still booked, but no longer served. `to taxi`: it goes by taxi, and did
    not before. `from taxi`: it went by taxi, and now rides. A taxi has neither time nor run.
    """

    id: str
    kind: Literal["added", "cancelled", "rebooked", "moved", "dropped", "to taxi", "from taxi"]
    old_pickup: float | None = None
    pickup: float | None = None
    old_vehicle: int | None = None
    vehicle: int | None = None
    old_run: int | None = None
    run: int | None = None

    @property
    def concerns_taxi(self) -> bool:
        return self.kind in ("to taxi", "from taxi") or self.old_pickup is self.pickup is None

    def describe(self, clock_times: bool) -> str:
        times = [time for time in (self.old_pickup, self.pickup) if time is not None]
        if not times:
            return f"{self.id}: {'was not planned' if self.kind == 'to taxi' else 'was by taxi'}"
        texts = [clock(time) if clock_times else f"{time:.2f}" for time in times]
        if clock_times and len(set(texts)) == 1 and max(times) - min(times) >= 1 / 60:
            texts = [clock_with_seconds(time) for time in times]
        numbers = self.old_run or self.old_vehicle, self.run or self.vehicle
        runs = [str(number) for number in numbers if number]
        when, where = (" -> ".join(dict.fromkeys(words)) for words in (texts, runs))
        return f"{self.id}: {'was ' * (self.pickup is None)}{when}, run {where}"


@dataclass(frozen=True)
class PastStop:
    """A stop that has happened, or that a vehicle is on its way to. No replan changes it.

    A `no-show` is a stop for a booking that has since been called off. It is on no route.
    """

    run: int
    action: Literal["leave", "pick up", "drop off", "return", "no-show", "break"]
    time: float
    id: str | None = None
    x: float | None = None
    y: float | None = None


@dataclass(frozen=True)
class OutOfService:
    """A run whose vehicle was lost for the day at `time`. If it had not left, it has no route."""

    run: int
    time: float
    vehicle_type: str | None = None


Limit = Literal[
    "promise",
    "pick-up window",
    "drop-off window",
    "ride",
    "detour",
    "exposure",
    "shared time",
    "order",
    "shift",
    "duration",
    "break",
    "cumulative risk",
    "count",
]


@dataclass(frozen=True)
class Broken:
    """A limit that could no longer be kept, of the booking `id` or else of the run.

    Exposure and cumulative risk are in minutes times the score. `count` is a second run of a bus
    that was back at the depot, beyond its type's count, and has the minutes of that run.
    `shared time` is listed for the one of two bookings that boarded later.
    """

    limit: Limit
    minutes: float
    run: int
    id: str | None = None

    def describe(self) -> str:
        whose = f"run {self.run}" if self.id is None else f"{self.id}, run {self.run}"
        if self.limit == "count":
            return f"{whose}: a bus goes out again for {self.minutes:.1f} minutes, over the count"
        return f"{whose}: {self.limit} by {self.minutes:.1f} minutes"
