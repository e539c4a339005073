"""Several loads against several capacities: every rule on who may be aboard together.

Kernels see all the loads of a request as the bit fields of one integer, its demand, so one addition
and one test serve them all. Above each field lies a guard bit. A vehicle's room holds its
capacities with every guard set, and subtracting a demand clears the guard of each that it exceeds.
"""

from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import Literal, NamedTuple

import numpy as np

from rdarp.model.arrays import Ints
from rdarp.model.errors import InputError
from rdarp.model.fleet import VehicleType
from rdarp.model.instance import Instance

Kind = Literal["persons", "seats", "wheelchairs", "stretchers", "company", "further"]

_BITS = 63


class Load(NamedTuple):
    """What each request has `taken`, and the `most` that each type holds.

    `of_walker` is what one more person takes who walks and needs nothing else.
    """

    kind: Kind
    taken: Ints
    most: Ints
    of_walker: int = 0
    name: str = ""


class Packed(NamedTuple):
    """`demand` is by request, and `rooms` by type."""

    demand: Ints
    rooms: list[int]
    guards: int


def loads_of(instance: Instance) -> list[Load]:
    """Persons come first. Types that fold seats alike for a wheelchair share a load of seats.

    One who rides alone takes as much company as all the others could, who take 1 each.
    """
    types, chairs = instance.vehicle_types, instance.wheelchairs

    def by_type(values: Iterable[int]) -> Ints:
        return np.array(list(values), dtype=np.int64)

    loads = [Load("persons", instance.load, by_type(map(_persons, types)), 1)]
    walking = instance.load - chairs - instance.stretchers
    for folded in sorted({kind.seats_per_wheelchair for kind in types}):
        seats = by_type(_seats(kind, folded) for kind in types)
        loads.append(Load("seats", walking + folded * chairs, seats, 1))
    loads.append(Load("wheelchairs", chairs, by_type(t.wheelchairs for t in types)))
    loads.append(Load("stretchers", instance.stretchers, by_type(t.stretchers for t in types)))
    for name, taken in instance.loads.items():
        most = by_type(kind.capacities.get(name, 0) for kind in types)
        loads.append(Load("further", taken, most, name=name))
    if instance.ride_alone.any():
        everyone = min(instance.requests + 1, int(loads[0].most.max()))
        taken = np.where(instance.ride_alone, everyone, 1)
        loads.append(Load("company", taken, np.full(len(types), everyone), 1))
    return [load for load in loads if load.taken.any() or load.of_walker]


def _persons(kind: VehicleType) -> int:
    assert kind.seats is not None
    unseated = kind.wheelchairs * (kind.seats_per_wheelchair == 0)
    return kind.seats + unseated + kind.stretchers


def _seats(kind: VehicleType, folded: int) -> int:
    """With `folded` seats to a wheelchair. If the type folds otherwise, this is never exceeded."""
    assert kind.seats is not None
    return kind.seats + folded * kind.wheelchairs * (folded != kind.seats_per_wheelchair)


def packed(loads: list[Load]) -> Packed:
    """A field is wide enough for those who fit in some vehicle and one request more, which is the
    most that anything sums before it tests. Loads that never bind get none, and equal ones share.
    """
    riders, distinct = int(loads[0].most.max()) + 1, dict[bytes, Load]()
    for load in loads:
        same = distinct.setdefault(load.taken.tobytes(), load)
        distinct[load.taken.tobytes()] = same._replace(most=np.minimum(same.most, load.most))
    demand, rooms = np.zeros_like(loads[0].taken), np.zeros_like(loads[0].most)
    shift = guards = 0
    for _, taken, most, *_ in distinct.values():
        peak, largest = int(np.sort(taken)[-riders:].sum()), int(taken.max())
        if most.min() >= peak:
            continue
        most = np.minimum(most, peak)
        width = (max(int(most.max()), largest) + largest).bit_length()
        if shift + width >= _BITS:
            raise InputError(
                f"the loads are too many or too large: their sums take over {_BITS} bits together; "
                "count them in larger units"
            )
        demand, rooms = demand + (taken << shift), rooms + (most << shift)
        guards |= 1 << (shift + width)
        shift += width + 1
    return Packed(demand, (rooms | guards).tolist(), guards)


def largest_room(rooms: list[int], guards: int) -> int:
    """The room that has the most of each load."""
    ends = [bit + 1 for bit in range(_BITS) if guards >> bit & 1]
    fields = ((1 << end) - (1 << start) for start, end in zip([0, *ends], ends, strict=False))
    return reduce(or_, (max(room & field for room in rooms) for field in fields), 0)
