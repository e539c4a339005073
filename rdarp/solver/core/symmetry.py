"""Orders among riders who are alike, which some optimal plan always keeps.

First in, first out. Let j board after i and alight before i, and let their drop-offs (or their
pick-ups) be at one place. Swapping those two stops leaves every leg and time as it was. Each new
ride lies within the old ride of i, so if j may bear whatever i may, and they take the same room
and have the same score, all limits still hold, for them and for the others. Each swap evens out
two rides' lengths, so swapping ends, with no such pair left.

Twins. Riders who are alike in everything can then trade names. Number them route by route in the
order of boarding: whoever boards while a twin is aboard is the next after the last who did.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Flags, Floats, Ints
from rdarp.solver.core.fleet import Fleet
from rdarp.solver.core.legs import TRAVEL
from rdarp.solver.core.problem import Problem, require_reasons

require_reasons(
    "the order among riders",
    {
        "requests vehicles vehicle": "a swap keeps every route's type, legs and times",
        "stop_travel stop_driving depot_legs allowed service": "the two stops are at one place",
        "earliest latest": "each swapped stop's time lies in the other's window",
        "load demand": "they are equal",
        "max_shared": "the two share as long as before, and with a third no longer than i did",
        "risk max_risk max_cumulative": "the scores are equal wherever they count",
        "outside_cost": "a swap keeps who rides, and twins have the same",
        "max_span detour_base": "j may bear whatever i may",
    },
)


class RiderOrder(NamedTuple):
    """By request. If i boards before j and `first_out[i, j]`, i alights before j too.

    Twins have the same `family`, and each follows its `elder`, which is 0 for the first.
    """

    first_out: Flags
    family: Ints
    elder: Ints
    orders_anyone: bool


def any_order(requests: int) -> RiderOrder:
    everyone = np.arange(requests + 1)
    return RiderOrder(np.zeros((requests + 1,) * 2, np.bool_), everyone, 0 * everyone, False)


def rider_order(fleet: Fleet, later_caps_on: str | None) -> RiderOrder:
    """The order for a fleet that is not yet narrowed. It survives any cap on `later_caps_on`."""
    problem, n = fleet.relaxed_type, fleet.requests
    pickups, dropoffs, place = slice(1, n + 1), slice(n + 1, 2 * n + 1), _places(fleet)
    order = any_order(n)
    if len(set(place[pickups])) == len(set(place[dropoffs])) == n:
        return order
    alike = _equal(problem.load[pickups]) & _equal(problem.demand[pickups])
    if later_caps_on == "risk" or min(problem.max_risk, problem.max_cumulative) < np.inf:
        alike &= _equal(problem.risk[pickups])
    bears_as_much = _rises(problem.max_span[1:])
    if later_caps_on == "detour":
        bears_as_much &= _rises(problem.detour_base[1:])
    at_pickup, at_dropoff = (
        _equal(place[end])
        & _rises(sign * problem.earliest[end])
        & _rises(sign * problem.latest[end])
        for end, sign in ((pickups, -1), (dropoffs, 1))
    )
    first_out = alike & bears_as_much & (at_pickup | at_dropoff)
    np.fill_diagonal(first_out, False)
    order.first_out[1:, 1:] = first_out
    one_way = first_out & at_pickup & at_dropoff & _equal(problem.outside_cost[1:])
    for elder, younger in np.argwhere(np.triu(one_way & one_way.T)) + 1:
        order.family[younger], order.elder[younger] = order.family[elder], elder
    return order._replace(orders_anyone=bool(first_out.any()))


def _places(fleet: Fleet) -> Ints:
    """The same number for stops that no leg and no service time tells apart."""
    relaxed = fleet.relaxed_type
    rough = list(zip(*relaxed.depot_legs[:, TRAVEL], relaxed.service, strict=True))
    counts, place = Counter(rough), np.arange(len(rough))
    first_with: dict[tuple[object, ...], int] = {}
    for node in range(1, len(rough) - 1):
        if counts[rough[node]] > 1:
            legs = (_legs_of(problem, node) for problem in fleet.types)
            place[node] = first_with.setdefault((rough[node], *legs), node)
    return place


def _legs_of(problem: Problem, node: int) -> bytes:
    arcs = np.stack((problem.allowed[node], problem.allowed[:, node]))
    arcs[:, node] = True
    matrices = problem.stop_travel, problem.stop_driving
    legs = (side[node, 1:-1] for matrix in matrices for side in (matrix, matrix.T))
    return b"".join(array.tobytes() for array in (arcs, problem.depot_legs[..., node], *legs))


def _equal(values: np.ndarray) -> Flags:
    return values[:, None] == values


def _rises(values: Floats) -> Flags:
    """Whether the value does not fall from i to j."""
    return values[:, None] <= values
