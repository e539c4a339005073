"""The limits that a replanned day breaks, in its past or in what is to come."""

from collections import Counter
from collections.abc import Iterator

from rdarp.model.replan import Broken, Limit
from rdarp.model.result import Route, shared_minutes
from rdarp.solver.replan.day import Day, ordered_pairs
from rdarp.solver.replan.promises import promise_window
from rdarp.solver.replan.rides import Ride


def breaches(day: Day, routes: list[Route], rides: dict[int, Ride]) -> Iterator[Broken]:
    """The riders' in order of their pick-ups, then the runs'."""
    instance, overlaps = day.instance, dict[int, float]()
    for first, second in ordered_pairs(instance):
        if first in rides and second in rides and (dropoff := rides[first].dropoff) is not None:
            overlap = dropoff + instance.service[first + instance.requests] - rides[second].pickup
            overlaps[second] = max(overlap, overlaps.get(second, 0.0))
    shared = dict[int, float]()
    for pair, minutes in shared_minutes(routes, instance.requests).items():
        later = max(pair, key=lambda request: (rides[request].pickup, request))
        shared[later] = max(minutes, shared.get(later, 0.0))
    for request, ride in sorted(rides.items(), key=lambda item: item[1].pickup):
        excesses = _of_ride(day, request, ride)
        excesses["shared time"] = shared.get(request, 0.0) - day.max_shared
        excesses["order"] = overlaps.get(request, 0.0)
        yield from _listed(day, excesses, ride.run, instance.ids[request - 1])
    used = Counter(run.vehicle_type for run in day.out_of_service if run.run not in day.pasts)
    for route in routes:
        excesses = _of_route(day, route)
        used[route.vehicle_type] += 1
        if used[route.vehicle_type] > day.kind_of(route).count:
            excesses["count"] = max(route.stops[-1].time - route.stops[0].time, 2 * day.tolerance)
        yield from _listed(day, excesses, route.run, None)


def _listed(day: Day, excesses: dict[Limit, float], run: int, name: str | None) -> Iterator[Broken]:
    for limit, minutes in excesses.items():
        score = day.units.score if limit in ("exposure", "cumulative risk") else 1.0
        if minutes > day.tolerance * score:
            yield Broken(limit, float(minutes), run, name)


def _of_ride(day: Day, request: int, ride: Ride) -> dict[Limit, float]:
    instance, options, dropoff = day.instance, day.options, request + day.instance.requests
    excesses: dict[Limit, float] = {}
    if promise := day.promises.get(request):
        window = promise_window(promise, options.keep_within or 0.0)
        excesses["promise"] = _outside(ride.pickup, *window)
    window = instance.earliest[request], instance.latest[request]
    excesses["pick-up window"] = _outside(ride.pickup, *window)
    if ride.dropoff is not None:
        window, span = (
            (instance.earliest[dropoff], instance.latest[dropoff]),
            ride.dropoff - ride.pickup,
        )
        excesses["drop-off window"] = _outside(ride.dropoff, *window)
        excesses["ride"] = span - instance.service[request] - instance.max_ride[request - 1]
        if (max_detour := options.cap_on("detour")) is not None:
            excesses["detour"] = span - max_detour * instance.detour_base[request - 1]
    excesses["exposure"] = ride.exposure - day.max_risk
    return excesses


def _of_route(day: Day, route: Route) -> dict[Limit, float]:
    instance, kind, n = day.instance, day.kind_of(route), day.instance.requests
    leaves, returns, shift = route.stops[0].time, route.stops[-1].time, day.shift(kind)
    assert kind.max_duration is not None
    excesses: dict[Limit, float] = {
        "shift": max(_outside(leaves, *shift[:2]), returns - shift[3]),
        "duration": returns - leaves - kind.max_duration,
    }
    if (rest := route.driver_break) and kind.driver_break:
        excesses["break"] = rest.start - kind.driver_break.between[1]
        outside = _outside(rest.start, shift[0], shift[3] - rest.minutes)
        excesses["shift"] = max(excesses["shift"], outside)
    times = {stop.node: stop.time for stop in route.stops[1:-1]}
    risk = sum(
        instance.risk[i - 1] * (times.get(i + n, returns) - times[i]) for i in times if i <= n
    )
    excesses["cumulative risk"] = risk - instance.max_cumulative_risk
    return excesses


def _outside(time: float, opens: float, closes: float) -> float:
    return max(opens - time, time - closes)
