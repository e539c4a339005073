"""Why a request cannot be served, or why a plan leaves it out."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.model.instance import Instance
from rdarp.model.result import Unserved
from rdarp.model.times import clock_with_seconds
from rdarp.solver.core.fleet import Fleet, Plan
from rdarp.solver.core.preparation import prepare
from rdarp.solver.core.problem import Problem, Vehicle
from rdarp.solver.local.search import insertable
from rdarp.solver.run.legs import (
    MARGIN,
    Legs,
    direct_legs,
    shortest_depot_legs,
    shortest_rides,
)


class _Limit(NamedTuple):
    """What each request needs at least and may have at most, and the words for a breach."""

    cause: str
    needed: Floats
    most: Floats
    words: str
    times_of_day: bool = False


def impossible_requests(instance: Instance, fleet: Fleet) -> list[Unserved]:
    """Requests that are proved to fit in no plan, whatever the others do.

    Other riders' stops can be shortcuts, so to fail when riding alone proves nothing. To fail even
    with the shortest path in place of each of the three legs does.
    """
    problem, legs = _in_minutes(fleet), direct_legs(instance)
    suspects = [left.request for left in _breaches(instance, problem, legs)]
    if not suspects:
        return []
    ride = shortest_rides(instance, problem, suspects)
    # Some causes need no way to or from the depot, which is the dearest to find.
    proved = {
        left.request: left
        for left in _breaches(
            instance, problem, Legs(np.zeros_like(ride), ride, np.zeros_like(ride))
        )
        if left.cause in ("capacity", "ride limit")
    }
    if others := [request for request in suspects if request not in proved]:
        out, back = shortest_depot_legs(instance, others)
        for left in _breaches(instance, problem, Legs(out, ride, back)):
            proved.setdefault(left.request, left)
    return [proved[request] for request in sorted(proved)]


def explain_unserved(instance: Instance, fleet: Fleet, plan: Plan) -> list[Unserved]:
    """Every request that is on no tour of `plan`, with the proved cause or else what blocks it."""
    missing = set(range(1, instance.requests + 1)).difference(*(tour.path for tour in plan))
    if not missing:
        return []
    found = {left.request: left for left in impossible_requests(instance, fleet)}

    def blame(requests: list[int], cause: str, reason: str) -> None:
        for request in requests:
            found[request] = Unserved(request, instance.ids[request - 1], cause, reason)

    def fitting(**lifted: Any) -> list[int]:
        relaxed = replace(fleet, types=tuple(problem._replace(**lifted) for problem in fleet.types))
        return insertable(relaxed, plan, sorted(missing.difference(found)))

    blame(fitting(), "fleet", "the search ended before it was given a vehicle")
    for left in _breaches(instance, _in_minutes(fleet), direct_legs(instance)):
        if left.request not in found:
            blame([left.request], left.cause, f"riding alone, {left.reason}")
    rides, everyone = prepare(instance, fleet.units).hull.max_span, int(instance.load.sum())
    blame(
        fitting(max_span=rides, max_risk=math.inf, max_cumulative=math.inf),
        "cap",
        "it would fit in this plan, but only by breaking a cap",
    )
    blame(
        fitting(capacity=everyone, vehicle=Vehicle(everyone, everyone, 1)),
        "capacity",
        f"the vehicles that could take it are too full (capacity {instance.capacity})",
    )
    blame(
        sorted(missing.difference(found)),
        "fleet",
        f"no vehicle can fit it in among its other riders (fleet of {instance.vehicles})",
    )
    return [found[request] for request in sorted(missing)]


def _in_minutes(fleet: Fleet) -> Problem:
    """The hull, with what is read of it here in the user's units."""
    hull, unit = fleet.hull, fleet.units.time
    times = {
        key: getattr(hull, key) * unit for key in ("earliest", "latest", "service", "max_span")
    }
    return hull._replace(max_cumulative=hull.max_cumulative * fleet.units.of("risk"), **times)


def _limits(instance: Instance, problem: Problem, legs: Legs) -> list[_Limit]:
    """All that a route of one request must meet, the plainest cause first."""
    n, earliest, latest = instance.requests, instance.earliest, instance.latest
    pickups, dropoffs = slice(1, n + 1), slice(n + 1, 2 * n + 1)
    each = np.ones(n)
    blocked = np.isinf(legs).any(axis=0)
    out, ride, back = np.where(blocked, 0.0, legs)
    boards = np.maximum(earliest[pickups], earliest[0] + out)
    alights = np.maximum(earliest[dropoffs], boards + ride)
    returns = np.maximum(earliest[-1], alights + back)
    leave_by = np.minimum(latest[0], np.minimum(latest[pickups], latest[dropoffs] - ride) - out)
    span = np.maximum(ride, earliest[dropoffs] - latest[pickups])
    trip = ride - instance.service[pickups]
    direct = np.abs(trip - instance.direct_time) < MARGIN
    over_ride_limit = "{} minutes, over its ride limit of {}"
    return [
        _Limit(
            "capacity",
            instance.load * each,
            instance.capacity * each,
            "its party of {} is over a vehicle's capacity of {}",
        ),
        _Limit("window", blocked * each, 0 * each, "the allowed arcs give no way to serve it"),
        _Limit(
            "ride limit",
            direct * trip,
            instance.max_ride,
            "its direct trip takes " + over_ride_limit,
        ),
        _Limit("ride limit", trip, instance.max_ride, "its quickest trip takes " + over_ride_limit),
        _Limit(
            "window",
            boards,
            latest[pickups],
            "no vehicle can reach its pick-up before {}, and the window closes at {}",
            times_of_day=True,
        ),
        _Limit(
            "window",
            alights,
            latest[dropoffs],
            "it cannot be dropped off before {}, and the window closes at {}",
            times_of_day=True,
        ),
        _Limit(
            "window",
            returns,
            latest[-1] * each,
            "its vehicle cannot be back before {}, and the depot closes at {}",
            times_of_day=True,
        ),
        _Limit(
            "ride limit",
            span - instance.service[pickups],
            instance.max_ride,
            "its windows force a ride of " + over_ride_limit,
        ),
        _Limit(
            "window",
            np.maximum(out + ride + back, returns - leave_by),
            instance.max_duration * each,
            "a route that serves it lasts at least {} minutes, over the limit of {}",
        ),
        _Limit(
            "cap",
            span / instance.detour_base,
            problem.max_span[pickups] / instance.detour_base,
            "its detour is at least {}, over the cap of {}",
        ),
        _Limit(
            "cap",
            instance.risk * span,
            problem.max_cumulative * each,
            "its own cumulative risk is at least {}, over a vehicle's cap of {}",
        ),
    ]


def _breaches(instance: Instance, problem: Problem, legs: Legs) -> list[Unserved]:
    found: dict[int, Unserved] = {}
    for limit in _limits(instance, problem, legs):
        for index in np.flatnonzero(limit.needed > limit.most + MARGIN).tolist():
            if index not in found:
                on_clock = limit.times_of_day and instance.clock_times
                figures = _told_apart(limit.needed[index], limit.most[index], on_clock)
                reason = limit.words.format(*figures)
                found[index] = Unserved(index + 1, instance.ids[index], limit.cause, reason)
    return [found[index] for index in sorted(found)]


def _told_apart(needed: float, most: float, on_clock: bool) -> list[str]:
    """Both figures, with just enough digits to differ."""
    if on_clock and most >= 0:
        seconds = math.ceil(needed * 60 - MARGIN), math.floor(most * 60 + MARGIN)
        texts = [clock_with_seconds(s / 60) for s in seconds]
        return texts if texts[0][:-3] == texts[1][:-3] else [text[:-3] for text in texts]
    digits = next((d for d in range(2, 7) if round(needed, d) != round(most, d)), 7)
    return [f"{value:.{digits}f}".rstrip("0").rstrip(".") for value in (needed, most)]
