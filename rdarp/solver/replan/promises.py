"""What a kept plan promises to today's bookings, and today as those promises narrow it."""

import logging
import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rdarp.model.errors import InputError
from rdarp.model.instance import Instance
from rdarp.model.replan import Limit, Promise
from rdarp.model.result import Front, Result, Unserved
from rdarp.solver.core.fleet import Plan, Tour
from rdarp.solver.core.options import Options
from rdarp.solver.core.units import GAP, units_for

logger = logging.getLogger("rdarp")

# By request.
Promises = dict[int, Promise]

_WINDOWS: tuple[Limit, Limit] = ("pick-up window", "drop-off window")
_NEEDS = ("load", "wheelchairs", "stretchers", "ride_alone")


def require_keepable(instance: Instance, kept: Any, options: Options) -> None:
    if isinstance(kept, Front):
        raise InputError("keep takes one plan, and this is a front of plans")
    if not isinstance(kept, Result):
        raise InputError(f"keep must be a Result, not {type(kept).__name__}; see rdarp.load")
    if not kept.has_plan:
        raise InputError(f"there is no plan to keep: its status is {kept.status}")
    stops = (stop for route in kept.routes for stop in route.stops[1:-1] if not stop.transfer)
    stranded = {left.request for left in kept.unserved if kept.out_of_service}
    visited = sorted(stop.node for stop in stops if stop.node not in stranded)
    ends = 0, _requests_in(kept)
    listed = sorted(rider.request + end for rider in kept.riders for end in ends)
    if visited != listed or len({rider.id for rider in kept.riders}) < len(kept.riders):
        raise InputError("the plan to keep must list the riders of its routes, each with its id")
    if len({route.run for route in kept.routes}) < len(kept.routes):
        raise InputError("the plan to keep gives two of its routes the same run")
    if any(len(route.stops) < 2 for route in kept.routes):
        raise InputError("each route of the plan to keep must run from a depot to a depot")
    if kept.riders and not {rider.id for rider in kept.riders}.intersection(instance.ids):
        logger.warning("no booking has an id of the kept plan; is it the plan of another day?")
    for quantity in ("risk", "detour", "shared"):
        cap = kept.options.get(f"max_{quantity}")
        if cap is not None and options.cap_on(quantity) is None:
            logger.warning("the kept plan had max_%s %g, and this run has not", quantity, cap)


def promises_of(instance: Instance, kept: Result, within: float, now: float) -> Promises:
    """One for each planned ride that still lies in its booking's windows, or is listed as late.

    Any other booking now asks for another time, and is planned afresh. A pick-up that has
    happened by `now` stays under the promise that it kept or broke.
    """
    n, slack = instance.requests, GAP * max(1.0, units_for(instance).time)
    requests = _requests_by_id(instance.ids)
    earlier = {promise.id: promise for promise in kept.promises}
    late, promises = {(limit.id, limit.limit): limit.minutes for limit in kept.broken}, {}
    for rider in kept.riders:
        if (request := requests.get(rider.id)) is None:
            continue
        ends, times = [request, request + n], np.array([rider.pickup, rider.dropoff])
        excused = [late.get((rider.id, limit), 0.0) for limit in _WINDOWS]
        opens, closes = instance.earliest[ends] - slack, instance.latest[ends] + excused + slack
        if np.all((opens <= times) & (times <= closes)):
            first = earlier[rider.id].first_pickup if rider.id in earlier else rider.pickup
            # A replan has moved it further, so the rider was told again.
            told = first if abs(first - rider.pickup) <= within + slack else rider.pickup
            promise = Promise(rider.id, rider.pickup, told)
            promises[request] = earlier.get(rider.id, promise) if rider.pickup <= now else promise
    return promises


def promise_window(promise: Promise, within: float) -> tuple[float, float]:
    sooner, later = sorted((promise.pickup, promise.first_pickup))
    return later - within, sooner + within


def altered_requests(instance: Instance, kept: Result) -> set[int]:
    """The kept plan's bookings that now have other places, or need more room."""
    n, requests, direct = instance.requests, _requests_by_id(instance.ids), instance.direct_time
    altered = {(node - 1) % n + 1 for node in displaced_nodes(instance, kept)}
    has_places = instance.coordinates is not None and all(
        stop.x is not None for route in kept.routes for stop in route.stops[1:-1]
    )
    for rider in kept.riders:
        if (request := requests.get(rider.id)) is None:
            continue
        same_places = has_places or math.isclose(rider.direct, direct[request - 1], abs_tol=1e-3)
        grown = (getattr(instance, need)[request - 1] > getattr(rider, need) for need in _NEEDS)
        if not same_places or any(grown):
            altered.add(request)
    return altered


def displaced_nodes(instance: Instance, kept: Result) -> set[int]:
    """Today's pick-ups and drop-offs that the kept plan has at other coordinates."""
    nodes, points = todays_nodes(instance, kept), instance.coordinates
    return {
        node
        for route in kept.routes
        for stop in route.stops[1:-1]
        if points is not None and stop.x is not None and stop.y is not None and not stop.transfer
        if (node := nodes.get(stop.node)) and math.dist(points[node], (stop.x, stop.y)) > 1e-6
    }


def withdrawn_ids(instance: Instance, kept: Result, promises: Promises, now: float) -> set[str]:
    """The bookings without a promise whose planned ride is not made: it had not begun, or the
    booking now asks for a later one that is still to come."""
    n, requests, withdrawn = instance.requests, _requests_by_id(instance.ids), set()
    for rider in kept.riders:
        if (i := requests.get(rider.id)) and i not in promises:
            leaves_later = rider.pickup < instance.earliest[i] - GAP and now <= instance.latest[i]
            arrives_later = rider.dropoff <= now < instance.earliest[i + n]
            if rider.pickup > now or leaves_later or arrives_later:
                withdrawn.add(rider.id)
    return withdrawn


def links_of(instance: Instance, told: Collection[int], whole: set[str]) -> list[str]:
    """A later booking that does not fit must not take with it the trips that its rider was `told`
    of, so the two are linked no longer, except for the riders in `whole`."""
    return [
        f"{rider} (promised)" if rider and request in told and rider not in whole else rider
        for request, rider in enumerate(instance.linked or [""] * instance.requests, 1)
    ]


def held_to(instance: Instance, promises: Promises, within: float, whole: set[str]) -> Instance:
    """The day on which each promised pick-up stays with the fleet, and near its time."""
    earliest, latest = instance.earliest.copy(), instance.latest.copy()
    booked = np.full(len(latest), np.nan) if instance.booked is None else instance.booked.copy()
    outside = instance.outside_cost.copy()
    for request, promise in promises.items():
        outside[request - 1] = math.inf
        window = np.clip(promise_window(promise, within), earliest[request], latest[request])
        earliest[request], latest[request] = window.min(), window.max()
        booked[request], booked[request + instance.requests] = promise.pickup, np.nan
    return replace(
        instance,
        earliest=earliest,
        latest=latest,
        booked=booked,
        linked=instance.linked and links_of(instance, promises, whole),
        outside_cost=outside,
    )


def stranded_riders(instance: Instance, promises: Promises, unserved: list[Unserved]) -> set[str]:
    """Those with a promised trip that is unserved, and a linked one that is served."""
    served = set(range(1, instance.requests + 1)).difference(left.request for left in unserved)
    riders = dict(enumerate(instance.linked or (), 1))
    let_down = {riders.get(request) for request in promises if request not in served}
    return {rider for i, rider in riders.items() if rider and i in served and rider in let_down}


def old_tours(instance: Instance, kept: Result, promises: Promises) -> Plan:
    """The kept routes with just the promised riders, by today's numbers."""
    nodes, n = todays_nodes(instance, kept), instance.requests
    nodes = {old: new for old, new in nodes.items() if (new - 1) % n + 1 in promises}
    types = {kind.name: index for index, kind in enumerate(instance.vehicle_types)}
    tours = (
        Tour(
            tuple(nodes[stop.node] for stop in route.stops[1:-1] if stop.node in nodes),
            types.get(route.vehicle_type or "", 0),
        )
        for route in kept.routes
    )
    return [tour for tour in tours if tour.path]


def todays_nodes(instance: Instance, kept: Result) -> dict[int, int]:
    """For each node of the kept plan whose booking still stands, and for the depots."""
    requests, n, old_n = _requests_by_id(instance.ids), instance.requests, _requests_in(kept)
    nodes: dict[int, int] = {}
    for old, name in ids_in(kept).items():
        if request := requests.get(name):
            nodes |= {old: request, old + old_n: request + n}
    return nodes | {0: 0, 2 * old_n + 1: 2 * n + 1}


def ids_in(kept: Result) -> dict[int, str]:
    """By request. One who is unserved may have boarded a run that was then lost."""
    return {left.request: left.id for left in kept.unserved} | {
        rider.request: rider.id for rider in kept.riders
    }


def _requests_by_id(ids: Sequence[str]) -> dict[str, int]:
    return {name: request for request, name in enumerate(ids, 1)}


def _requests_in(result: Result) -> int:
    return max((route.stops[-1].node // 2 for route in result.routes if route.stops), default=0)
