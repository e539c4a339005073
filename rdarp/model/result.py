"""What the solver returns: a plan with its status, or a front of such plans."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import TYPE_CHECKING, Any, Literal

from rdarp.model.agency.records import DayFigures, Figures, Notice
from rdarp.model.errors import InputError
from rdarp.model.replan import Broken, Change, OutOfService, PastStop, Promise
from rdarp.model.times import clock

if TYPE_CHECKING:
    import pandas as pd

    from rdarp.model.instance import Instance

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Measure = Literal["risk", "detour"]
FrameKind = Literal["riders", "stops", "routes", "unserved", "outside", "figures"]

_MOST_LINES_OF_A_KIND, _MOST_POINTS = 20, 100


@dataclass(frozen=True)
class Transfer:
    """The `run` that went out of service, and the `node` at which it stands."""

    run: int
    node: int


@dataclass(frozen=True)
class Stop:
    """Service at `node` starts at `time`. `x` and `y` are set where the instance has them.

    `transfer` marks a stop that is where a run went out of service, and not at the node's own
    place: the end of that run, and the second pick-up of each rider who was aboard.
    """

    node: int
    time: float
    x: float | None = None
    y: float | None = None
    transfer: Transfer | None = None


@dataclass(frozen=True)
class BreakTaken:
    """A driver's break. `after` is the index in `stops` of the stop that it follows.

    So -1 is at the depot before the run, and the last index is at the depot after it.
    """

    start: float
    minutes: float
    after: int


@dataclass(frozen=True)
class Route:
    """One vehicle's stops, from depot to depot. `vehicle_type` is None without a fleet.

    `run` is the number on its printed page, which lasts through replans. In a `Result`, 0 becomes
    the route's place.
    """

    stops: tuple[Stop, ...]
    vehicle_type: str | None = None
    driver_break: BreakTaken | None = None
    run: int = 0
    figures: Figures | None = field(default=None, compare=False, repr=False)


def shared_minutes(
    routes: Iterable[Route], requests: int, until: Mapping[int, float] | None = None
) -> dict[tuple[int, int], float]:
    """How long each two requests, the lower first, are aboard together on all these routes.

    Those still aboard an unfinished run count `until` the time given for it.
    """
    shared = defaultdict[tuple[int, int], float](float)
    for route in routes:
        times = {stop.node: stop.time for stop in route.stops}
        end = (until or {}).get(route.run) or max(times.values(), default=0.0)
        rides = {i: (times[i], times.get(i + requests, end)) for i in times if 0 < i <= requests}
        for one, other in combinations(sorted(rides), 2):
            boardings, alightings = zip(rides[one], rides[other], strict=True)
            if min(alightings) > max(boardings):
                shared[one, other] += min(alightings) - max(boardings)
    return dict(shared)


@dataclass(frozen=True)
class Rider:
    """What one served request bears. Requests and vehicles count from 1.

    `vehicle` is the place in `routes`, and `run` the number, of the route that drops her off.
    """

    request: int
    id: str
    vehicle: int
    load: int
    risk: float
    pickup: float
    dropoff: float
    ride: float
    direct: float
    detour: float
    exposure: float
    wheelchairs: int = 0
    run: int = 0
    stretchers: int = 0
    ride_alone: bool = False


@dataclass(frozen=True)
class Unserved:
    """A request left out.

    `cause` is window, ride limit, capacity, wheelchair, stretcher, ride alone, cap, order, linked
    or fleet.
    """

    request: int
    id: str
    cause: str
    reason: str


@dataclass(frozen=True)
class Outside:
    """A request that is handed to a taxi. It counts as served, and has no times."""

    request: int
    id: str
    price: float


class InstanceRecord(dict[str, Any]):
    """What an answer says of its instance, and beside it the bookings, for `to_frame`.

    The bookings are no entry, so that riders' names and addresses stay out of a saved result.
    """

    bookings: Sequence[Any] = ()

    @classmethod
    def of(cls, instance: "Instance", entries: dict[str, Any]) -> "InstanceRecord":
        record = cls(entries)
        record.bookings = getattr(instance, "bookings", ())
        return record


def bookings_of(record: dict[str, Any], instance: "Instance | None") -> Sequence[Any]:
    from rdarp.model.instance import Instance

    if not isinstance(instance, Instance | None):
        raise InputError(f"instance must be what `read` returns, not a {type(instance).__name__}")
    return getattr(record if instance is None else instance, "bookings", ())


def _brief(answer: "Result | Front", **figures: object) -> str:
    """A repr of the figures that exist."""
    shown = {"instance": answer.instance.get("name"), "status": answer.status, **figures}
    listed = ", ".join(
        f"{name}={value:.6g}" if isinstance(value, float) else f"{name}={value!r}"
        for name, value in shown.items()
        if value is not None
    )
    return f"<{type(answer).__name__} {listed}>"


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """The answer to one problem.

    `optimal` and `infeasible` are proofs; `feasible` is a plan without one; `unknown` is neither.
    `bound` is a proven lower bound on the `objective`. `max_risk` and `max_detour` are what the
    plan reaches; the caps asked for are in `options`. Without a plan, `unserved` names the
    requests that stood in the way, where they are known. A replanned day has `promises`, among
    the plans that keep which its status holds, and `changes`. `revision` counts the replans, and
    `last_run` is the highest number that a run has had. One replanned at `now` also has its
    `history`, the runs `out_of_service`, and the limits that are `broken`.

    `cost` is the sum of `driving_cost`, `time_cost`, `vehicle_cost` and `outside_cost`, the last
    for the requests in `outside`. `driving` is minutes. A stored result may lack any part.
    A plan in times of day also has `figures`, as does each of its routes, and `notices`.
    `reprint` are the runs whose pages differ from the kept plan's.
    """

    status: Status
    objective: Literal["cost", "risk", "detour"] = "cost"
    cost: float | None = None
    bound: float | None = None
    max_risk: float | None = None
    max_detour: float | None = None
    reason: str | None = None
    routes: tuple[Route, ...] = ()
    riders: tuple[Rider, ...] = ()
    unserved: tuple[Unserved, ...] = ()
    seconds: dict[str, float] = field(default_factory=dict)
    statistics: dict[str, Any] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    instance: dict[str, Any] = field(default_factory=dict)
    version: str = ""
    driving: float | None = None
    vehicle_cost: float | None = None
    promises: tuple[Promise, ...] = ()
    changes: tuple[Change, ...] = ()
    driving_cost: float | None = None
    time_cost: float | None = None
    outside_cost: float | None = None
    outside: tuple[Outside, ...] = ()
    revision: int = 0
    last_run: int = 0
    now: float | None = None
    history: tuple[PastStop, ...] = ()
    out_of_service: tuple[OutOfService, ...] = ()
    broken: tuple[Broken, ...] = ()
    figures: DayFigures | None = None
    notices: tuple[Notice, ...] = ()
    reprint: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        """A first plan's runs are numbered by their places, as are those of older formats."""
        if any(isinstance(route, Route) and not route.run for route in self.routes):
            routes = (replace(r, run=r.run or place) for place, r in enumerate(self.routes, 1))
            object.__setattr__(self, "routes", tuple(routes))
        if any(isinstance(rider, Rider) and not rider.run for rider in self.riders):
            runs = {place: route.run for place, route in enumerate(self.routes, 1)}
            riders = (replace(r, run=r.run or runs.get(r.vehicle, 0)) for r in self.riders)
            object.__setattr__(self, "riders", tuple(riders))

    @property
    def has_plan(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def max_shared(self) -> float | None:
        """The longest that two requests are aboard together, between starts of service."""
        requests = max((stop.node for route in self.routes for stop in route.stops), default=0) // 2
        longest = max(shared_minutes(self.routes, requests).values(), default=0.0)
        return longest if self.has_plan else None

    @property
    def gap(self) -> float | None:
        """How far the bound lies below the plan's objective, as a share of the latter."""
        value = {"cost": self.cost, "risk": self.max_risk, "detour": self.max_detour}[
            self.objective
        ]
        if value is None or self.bound is None:
            return None
        return max(0.0, value - self.bound) / value if value > 0 else 0.0

    def __repr__(self) -> str:
        return _brief(
            self,
            objective=None if self.objective == "cost" else self.objective,
            cost=self.cost,
            bound=self.bound,
            max_risk=self.max_risk,
            max_detour=self.max_detour,
            routes=len(self.routes),
            riders=len(self.riders),
            unserved=len(self.unserved) or None,
            outside=len(self.outside) or None,
        )

    def to_frame(
        self,
        kind: FrameKind = "riders",
        instance: "Instance | None" = None,
    ) -> "pd.DataFrame":
        """A row for each rider carried, stop, route, request left out or request for a taxi.

        All but routes have the bookings' own columns. A loaded result needs `instance` for those.
        `figures` is one row, with the day's sums.
        """
        from rdarp.model.frames import result_frame

        return result_frame(self, kind, bookings_of(self.instance, instance))

    def summary(self) -> str:
        on_what = "" if self.objective == "cost" else f" on {self.objective}"
        by_type = Counter(route.vehicle_type for route in self.routes if route.vehicle_type)
        types = ", ".join(f"{name}: {used}" for name, used in by_type.items())
        vehicles = f"{len(self.routes)} ({types})" if types else len(self.routes)
        gap = None if self.gap is None else f"{self.gap:.2%}"
        if gap and self.statistics.get("trivial_bound"):
            gap = "unknown: the bound is trivial, and says nothing of this plan"
        priced = is_priced(self)
        has_parts = priced or types or self.vehicle_cost
        driving = self.driving_cost if priced else self.driving
        minutes = f" for {self.driving:.1f} minutes" if priced and self.driving else ""
        rows = [
            ("instance", self.instance.get("name"), "{}"),
            ("status", self.status, "{}"),
            ("reason", self.reason, "{}"),
            ("cost", self.cost, "{:.4f}"),
            ("  driving", driving if has_parts else None, "{:.4f}" + minutes),
            ("  time", self.time_cost or None, "{:.4f}"),
            ("  vehicles", self.vehicle_cost if has_parts else None, "{:.4f}"),
            ("  outside", self.outside_cost if self.outside else None, "{:.4f}"),
            ("bound", self.bound, "{:.4f}" + on_what),
            ("gap", gap, "{}"),
            ("vehicles", vehicles if self.has_plan else None, "{}"),
            ("service", self.figures and self.figures.describe(), "{}"),
            ("max risk", self.max_risk, "{:.4f}"),
            ("max detour", self.max_detour, "{:.4f}"),
            ("max shared", self.max_shared if caps_sharing(self) else None, "{:.4f}"),
            ("revision", self._revision_in_words(), "{}"),
            ("promises", self._promises_in_words(), "{}"),
            ("reprint", ", ".join(f"run {run}" for run in self.reprint) or None, "{}"),
            *((label, line, "{}") for label, line in self._listed()),
            ("seconds", self.seconds.get("total"), "{:.2f}"),
        ]
        return "\n".join(
            f"{label:<11}{form.format(value)}" for label, value, form in rows if value is not None
        )

    def _listed(self) -> list[tuple[str, str]]:
        """The first few of each list, and how many more there are."""
        lines = {"broken": [limit.describe() for limit in self.broken]}
        for change in self.changes:
            words = change.describe(bool(self.instance.get("clock_times")))
            lines.setdefault(change.kind, []).append(words)
        lines["outside"] = [
            f"{handed.id}: by taxi for {handed.price:.2f}" for handed in self.outside
        ]
        lines["unserved"] = [f"{left.id} ({left.cause}): {left.reason}" for left in self.unserved]
        return [(label, line) for label in lines for line in _abridged(lines[label])]

    def _revision_in_words(self) -> str | None:
        if self.now is None:
            return str(self.revision) if self.revision else None
        time = clock(self.now) if self.instance.get("clock_times") else f"{self.now:g}"
        lost = "".join(f"; run {run.run} is out of service" for run in self.out_of_service)
        return f"{self.revision}, from {time}{lost}"

    def _promises_in_words(self) -> str | None:
        within = self.options.get("keep_within")
        if within is None or not self.has_plan:
            return None
        served = {rider.id for rider in self.riders}
        served -= {limit.id for limit in self.broken if limit.limit == "promise"}
        kept = sum(promise.id in served for promise in self.promises)
        return f"{kept} of {len(self.promises)} pick-ups kept within {within:g} minutes"


@dataclass(frozen=True, kw_only=True, repr=False)
class Front:
    """Plans by rising cost and falling `measure`, none weakly dominated by another.

    `optimal`: complete, and every point proved. `feasible`: incomplete or approximate, as
    `reason` says. `infeasible`: no plan exists. `unknown`: none was found.
    """

    status: Status
    measure: Measure = "risk"
    reason: str | None = None
    points: tuple[Result, ...] = ()
    seconds: dict[str, float] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    instance: dict[str, Any] = field(default_factory=dict)
    version: str = ""

    @property
    def complete(self) -> bool:
        return self.status in ("optimal", "infeasible")

    def __repr__(self) -> str:
        def ends(name: str) -> tuple[float, ...] | None:
            values = [getattr(point, name) for point in self.points[:1] + self.points[-1:]]
            return tuple(round(float(value), 4) for value in values if value is not None) or None

        measure = f"max_{self.measure}"
        return _brief(self, points=len(self.points), cost=ends("cost"), **{measure: ends(measure)})

    def to_frame(
        self,
        kind: FrameKind | Literal["points"] = "points",
        instance: "Instance | None" = None,
    ) -> "pd.DataFrame":
        """A row for each point; or the frames of all their plans, told apart by `point`."""
        from rdarp.model.frames import front_frame

        return front_frame(self, kind, bookings_of(self.instance, instance))

    def summary(self) -> str:
        lines = [f"instance   {self.instance.get('name', '')}", f"status     {self.status}"]
        if self.reason:
            lines.append(f"reason     {self.reason}")
        lines.append(f"points     {len(self.points)}")
        if self.points:
            lines.append(f"{'cost':>12}{'max ' + self.measure:>12}  status")
        rows = []
        for point in self.points:
            measure = point.max_risk if self.measure == "risk" else point.max_detour
            rows.append(f"{point.cost:12.4f}{measure:12.4f}  {point.status}")
        lines += _abridged(rows, _MOST_POINTS)
        if "total" in self.seconds:
            lines.append(f"seconds    {self.seconds['total']:.2f}")
        return "\n".join(lines)


def caps_sharing(result: Result) -> bool:
    return result.options.get("max_shared") is not None


def is_priced(result: Result) -> bool:
    """Whether the cost is other than the minutes of driving plus the vehicles' cost."""
    if result.outside or result.time_cost:
        return True
    if result.driving_cost is None:
        return False
    return result.driving is None or not math.isclose(result.driving_cost, result.driving)


def _abridged(lines: Sequence[str], most: int = _MOST_LINES_OF_A_KIND) -> list[str]:
    if len(lines) <= most + 1:
        return list(lines)
    return [*lines[:most], f"and {len(lines) - most:,} more, which the saved result lists"]
