"""Vehicle types, with their depots and their drivers' breaks."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.model.errors import InputError
from rdarp.model.validation import (
    LARGEST_VALUE,
    LATEST_OPENING,
    assign,
    counts,
    floats,
    frozen,
    named,
    numbers,
)

RATES = ("cost_per_hour", "cost_per_driving_hour")


@dataclass(frozen=True, kw_only=True)
class Break:
    """`minutes` with nobody aboard, starting no earlier and no later than `between` says."""

    minutes: float
    between: tuple[float, float]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Depot:
    """Where a type's runs start and end, in place of row 0 and the last column of `travel`.

    `outbound` and `inbound` are the minutes of driving to and from each node; infinity is no
    road, and the first and last entries are unused. `place` is its label among `Instance.places`.
    Where runs end elsewhere than they start, the `end_` fields say where.
    """

    outbound: Floats
    inbound: Floats
    name: str = ""
    place: str | None = None
    coordinates: tuple[float, float] | None = None
    end_name: str | None = None
    end_place: str | None = None
    end_coordinates: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        called = f"depot {self.name}" if self.name else "depot"
        clean: dict[str, Any] = {
            "outbound": _legs(f"{called}: outbound", self.outbound),
            "inbound": _legs(f"{called}: inbound", self.inbound),
            "name": str(self.name),
        }
        for key in ("place", "end_name", "end_place"):
            clean[key] = None if getattr(self, key) is None else str(getattr(self, key))
        for key in ("coordinates", "end_coordinates"):
            if getattr(self, key) is not None:
                where = numbers(f"{called}: {key}", getattr(self, key), (2,), -LARGEST_VALUE)
                clean[key] = tuple(where.tolist())
        assign(self, clean)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """numpy hands back writeable arrays from a pickle or a deep copy."""
        assign(self, state)
        Depot.__post_init__(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Depot) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"Depot({self.name!r})"

    def _key(self) -> tuple[object, ...]:
        legs = self.outbound.tobytes(), self.inbound.tobytes()
        return *legs, self.name, self.place, self.coordinates, self.at(is_end=True)

    def at(self, is_end: bool) -> tuple[str, str | None, tuple[float, float] | None]:
        """The name, place and coordinates of a run's start, or of its end."""
        end = self.end_name or "", self.end_place, self.end_coordinates
        return end if is_end and any(end) else (self.name, self.place, self.coordinates)


@dataclass(frozen=True, kw_only=True)
class VehicleType:
    """Up to `count` like vehicles. What is None comes from the instance.

    At most `wheelchairs` are aboard at once, and each takes `seats_per_wheelchair` of the `seats`.
    At most `stretchers` are, and they take no seat. `capacities` limits each of the instance's
    `loads` by its name; one that is left out is 0.
    `shift` replaces the windows of both depot nodes. `cost` is added once for each vehicle used,
    `cost_per_driving_hour` for its driving, and `cost_per_hour` for its time away from the depot.
    """

    name: str = ""
    count: int = 1
    seats: int | None = None
    wheelchairs: int = 0
    seats_per_wheelchair: int = 0
    depot: Depot | None = None
    shift: tuple[float, float] | None = None
    max_duration: float | None = None
    cost: float = 0.0
    driver_break: Break | None = None
    cost_per_hour: float | None = None
    cost_per_driving_hour: float | None = None
    stretchers: int = 0
    capacities: Mapping[str, int] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        assign(self, {"name": "" if self.name is None else str(self.name)})
        try:
            assign(self, self._cleaned())
            self._require_room()
        except InputError as error:
            raise _fault(self, str(error)) from None

    def _cleaned(self) -> dict[str, Any]:
        clean: dict[str, Any] = {
            "count": int(counts("count", self.count, ())),
            "cost": float(numbers("cost", self.cost, ())),
        }
        for key in ("wheelchairs", "seats_per_wheelchair", "stretchers"):
            clean[key] = int(counts(key, getattr(self, key), (), least=0))
        clean["capacities"] = {
            name: int(counts(f"capacities[{name!r}]", most, (), least=0))
            for name, most in named("capacities", self.capacities).items()
        }
        if self.seats is not None:
            clean["seats"] = int(counts("seats", self.seats, (), least=0))
        for key in RATES:
            if getattr(self, key) is not None:
                clean[key] = float(numbers(key, getattr(self, key), ()))
        if self.shift is not None:
            clean["shift"] = _span("shift", self.shift)
        if self.max_duration is not None:
            longest = numbers("max_duration", self.max_duration, (), unlimited=True)
            clean["max_duration"] = float(longest)
        if self.driver_break is not None:
            clean["driver_break"] = _break(self.driver_break)
        if not isinstance(self.depot, Depot | None):
            raise InputError(f"depot must be a Depot, not {self.depot!r}")
        return clean

    def _require_room(self) -> None:
        takes_wheelchair = self.wheelchairs > 0 and self.seats_per_wheelchair == 0
        if self.seats == 0 and not takes_wheelchair and not self.stretchers:
            raise InputError("seats is 0 and no wheelchair fits, so it can carry nobody")


def as_fleet(given: Any) -> tuple[VehicleType, ...]:
    """The types as a tuple, each called by a name of its own or else by its number."""
    if not isinstance(given, Sequence) or not all(isinstance(t, VehicleType) for t in given):
        raise InputError("fleet must be a list of VehicleType")
    names = Counter(kind.name or str(number) for number, kind in enumerate(given, 1))
    for name, times in names.items():
        if times > 1:
            raise InputError(f"vehicle type {name}: name is that of {times} types; each needs one")
    return tuple(given)


def completed(kind: VehicleType, number: int, **defaults: Any) -> VehicleType:
    """The type with a name, and with each of `defaults` that it leaves as None."""
    kind = replace(kind, name=kind.name or str(number))
    if kind.seats is None and defaults["seats"] is None:
        raise _fault(kind, "seats is missing, and there is no capacity to stand for it")
    return replace(kind, **{key: defaults[key] for key in defaults if getattr(kind, key) is None})


def _fault(kind: VehicleType, cause: str) -> InputError:
    return InputError(f"vehicle type {kind.name or 'without a name'}: {cause}")


def _legs(name: str, given: Any) -> Floats:
    legs = np.array(floats(name, given))
    if legs.ndim != 1 or len(legs) < 4:
        raise InputError(f"{name} must have one entry a node; its shape is {legs.shape}")
    legs[[0, -1]] = 0.0
    return numbers(name, frozen(legs), legs.shape, unlimited=True)


def _span(name: str, given: Any) -> tuple[float, float]:
    if floats(name, given).shape != (2,):
        raise InputError(f"{name} must be two times, not {given!r}")
    start = float(numbers(f"{name}[0]", given[0], (), -LATEST_OPENING, LATEST_OPENING))
    end = float(numbers(f"{name}[1]", given[1], (), -LARGEST_VALUE, unlimited=True))
    if start > end:
        raise InputError(f"{name} starts at {start:g}, after it ends at {end:g}")
    return start, end


def _break(given: Any) -> Break:
    if not isinstance(given, Break):
        raise InputError(f"driver_break must be a Break, not {given!r}")
    minutes = float(numbers("break: minutes", given.minutes, (), most=LATEST_OPENING))
    if minutes == 0:
        raise InputError("break: minutes is 0; leave the break out if there is none")
    return Break(minutes=minutes, between=_span("break: between", given.between))
