"""On a day under way, a limit may be broken if the result lists it with its true minutes."""

import math
from collections import Counter
from collections.abc import Iterator

from rdarp.model.checker.claims import ROUNDING
from rdarp.model.checker.order import overlaps
from rdarp.model.checker.riders import Borne, shared_on, spells_on
from rdarp.model.checker.tolerance import Tolerance
from rdarp.model.fleet import VehicleType
from rdarp.model.instance import SHORTEST_DETOUR_BASE, Instance
from rdarp.model.result import Result, Route

# A limit, of a request by its id or of a run by its number, and by how much it is passed.
_Excess = tuple[str, str | int, float]


def limit_violations(
    instance: Instance,
    result: Result,
    kinds: dict[int, VehicleType],
    riders: dict[int, Borne],
    tolerance: Tolerance,
) -> Iterator[str]:
    listed: dict[tuple[str, str | int], float] = {
        (b.limit, b.run if b.id is None else b.id): b.minutes for b in result.broken
    }
    true: dict[tuple[str, str | int], float] = {}
    excesses = [*_of_riders(instance, result, riders), *_over_the_count(result, kinds)]
    for route in result.routes:
        excesses += _of_route(instance, kinds[route.run], route)
    for limit, whose, minutes in excesses:
        true[limit, whose] = max(minutes, true.get((limit, whose), 0.0))
    for key in {**true, **listed}:
        limit, whose = key
        called = f"run {whose}" if isinstance(whose, int) else f"request {whose}"
        allowance = tolerance.risk if limit in ("exposure", "cumulative risk") else tolerance.time
        minutes, stated = true.get(key, 0.0), listed.get(key)
        if stated is None and minutes > allowance:
            yield f"{called}: the limit on {limit} is broken by {minutes:.4f}, and not listed"
        elif stated is not None and not abs(stated - minutes) <= ROUNDING + allowance:
            yield f"{called}: {limit} is listed as broken by {stated:.4f}, not by {minutes:.4f}"


def _of_riders(instance: Instance, result: Result, riders: dict[int, Borne]) -> Iterator[_Excess]:
    n, options, promises = instance.requests, result.options, {p.id: p for p in result.promises}
    max_risk, max_detour = (options.get(key) for key in ("max_risk", "max_detour"))
    for request, borne in riders.items():
        name = instance.ids[request - 1]
        if promise := promises.get(name):
            away = max(abs(borne.pickup - told) for told in (promise.pickup, promise.first_pickup))
            yield "promise", name, away - (options.get("keep_within") or 0.0)
        yield "pick-up window", name, _off_window(instance, request, borne.pickup)
        if max_risk is not None:
            yield "exposure", name, borne.exposure - max_risk
        if math.isnan(borne.dropoff):
            continue
        yield "drop-off window", name, _off_window(instance, request + n, borne.dropoff)
        yield "ride", name, borne.ride - instance.max_ride[request - 1]
        if max_detour is not None:
            base = max(SHORTEST_DETOUR_BASE, borne.direct)
            yield "detour", name, (borne.detour - max_detour) * base
    if (max_shared := options.get("max_shared")) is not None:
        for pair, minutes in shared_on(instance, result.routes).items():
            later = max(pair, key=lambda request: (riders[request].pickup, request))
            yield "shared time", instance.ids[later - 1], minutes - max_shared
    for overlap in overlaps(instance, riders):
        yield "order", instance.ids[overlap.request - 1], overlap.free_at - overlap.pickup


def _off_window(instance: Instance, node: int, time: float) -> float:
    return float(max(instance.earliest[node] - time, time - instance.latest[node]))


def _of_route(instance: Instance, kind: VehicleType, route: Route) -> Iterator[_Excess]:
    leaves, returns, rest = route.stops[0].time, route.stops[-1].time, route.driver_break
    opens, closes = kind.shift or (instance.earliest[0], instance.latest[-1])
    yield "shift", route.run, max(opens - leaves, returns - closes)
    if not kind.shift:
        yield "shift", route.run, leaves - instance.latest[0]
    assert kind.max_duration is not None
    yield "duration", route.run, returns - leaves - kind.max_duration
    if rest and kind.driver_break:
        yield "break", route.run, rest.start - kind.driver_break.between[1]
        yield "shift", route.run, max(opens - rest.start, rest.start + rest.minutes - closes)
    spells = spells_on(instance, route).items()
    risk = sum(instance.risk[i - 1] * (last - first) for i, (first, last) in spells)
    yield "cumulative risk", route.run, risk - instance.max_cumulative_risk


def _over_the_count(result: Result, kinds: dict[int, VehicleType]) -> Iterator[_Excess]:
    """A vehicle that was lost before it left counts too. The highest numbers are over."""
    used = Counter(run.vehicle_type for run in result.out_of_service if run.run not in kinds)
    for route in sorted(result.routes, key=lambda route: route.run):
        used[route.vehicle_type] += 1
        if used[route.vehicle_type] > kinds[route.run].count:
            yield "count", route.run, route.stops[-1].time - route.stops[0].time
