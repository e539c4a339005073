"""Recomputes a result from the instance and its stop times alone.

Shares no code with the solver, so that one mistake cannot pass both.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from rdarp.model.instance import Instance
from rdarp.model.result import Front, Result, Route

TOLERANCE = 1e-6


def check(instance: Instance, result: Result | Front) -> list[str]:
    """Every way in which the result breaks the instance, its own caps or its own figures.

    An empty list means that the plan holds. It says nothing of optimality or infeasibility.
    """
    if isinstance(result, Front):
        return list(_front_violations(instance, result))
    if not result.has_plan:
        return [f"the status is {result.status}, yet there are routes"] if result.routes else []
    return list(_shape_violations(instance, result)) or list(_plan_violations(instance, result))


def _front_violations(instance: Instance, front: Front) -> Iterator[str]:
    for number, point in enumerate(front.points, 1):
        if not point.has_plan:
            yield f"point {number} has no plan"
        yield from (f"point {number}: {violation}" for violation in check(instance, point))
    figures = [(p.cost or 0.0, getattr(p, f"max_{front.measure}") or 0.0) for p in front.points]
    for number, (cheaper, dearer) in enumerate(pairwise(figures), 1):
        if not (cheaper[0] < dearer[0] and cheaper[1] > dearer[1]):
            yield f"points {number} and {number + 1}: cost must rise and {front.measure} fall"


def _shape_violations(instance: Instance, result: Result) -> Iterator[str]:
    """Faults in which stops are visited. Times cannot be judged until there are none."""
    n = instance.requests
    visits: Counter[int] = Counter()
    for vehicle, route in enumerate(result.routes, 1):
        nodes = [stop.node for stop in route.stops]
        if len(nodes) < 2 or nodes[0] != 0 or nodes[-1] != 2 * n + 1:
            yield f"vehicle {vehicle} does not run from node 0 to node {2 * n + 1}"
        if not all(math.isfinite(stop.time) for stop in route.stops):
            yield f"vehicle {vehicle} has a stop time that is not a finite number"
        visits.update(nodes[1:-1])
        for position, node in enumerate(nodes[1:-1], 1):
            if not 1 <= node <= 2 * n:
                yield f"vehicle {vehicle} stops at node {node}, which is no pick-up or drop-off"
            elif node <= n and node + n not in nodes[position:]:
                yield f"vehicle {vehicle} never drops off request {instance.ids[node - 1]}"
            elif node > n and node - n not in nodes[:position]:
                yield f"vehicle {vehicle} reaches {instance.describe_node(node)} before its pick-up"
    left_out = {left.request for left in result.unserved}
    if left_out and not result.options.get("allow_unserved"):
        yield "requests are listed as unserved, but the options do not allow it"
    for node in range(1, 2 * n + 1):
        due = 0 if (node - 1) % n + 1 in left_out else 1
        if visits[node] != due:
            yield f"{instance.describe_node(node)} is visited {visits[node]} times, not {due}"


def _plan_violations(instance: Instance, result: Result) -> Iterator[str]:
    used = sum(len(route.stops) > 2 for route in result.routes)
    if used > instance.vehicles:
        yield f"the plan uses {used} vehicles, but the fleet has {instance.vehicles}"
    cost = 0.0
    borne: dict[int, dict[str, float]] = {}
    for vehicle, route in enumerate(result.routes, 1):
        cost += sum(instance.travel[a.node, b.node] for a, b in pairwise(route.stops))
        yield from (f"vehicle {vehicle}: {fault}" for fault in _route_violations(instance, route))
        borne |= _borne(instance, route)
    for request, figures in borne.items():
        for what, limit in (
            ("ride", instance.max_ride[request - 1]),
            ("exposure", result.options.get("max_risk")),
            ("detour", result.options.get("max_detour")),
        ):
            yield from _over(f"request {instance.ids[request - 1]}: {what}", figures[what], limit)
    yield from _over("the cost", cost, result.options.get("max_cost"))
    yield from _misstatements(result, cost, borne)


def _route_violations(instance: Instance, route: Route) -> Iterator[str]:
    n, at = instance.requests, instance.describe_time
    aboard, cumulative_risk = 0, 0.0
    for stop in route.stops:
        where = instance.describe_node(stop.node)
        opens, closes = instance.earliest[stop.node], instance.latest[stop.node]
        if not opens - TOLERANCE <= stop.time <= closes + TOLERANCE:
            window = f"{at(opens)}-{at(closes)}"
            yield f"{where} is served at {at(stop.time)}, outside its window {window}"
        if 1 <= stop.node <= 2 * n:
            sign = 1 if stop.node <= n else -1
            aboard += sign * instance.load[(stop.node - 1) % n]
            cumulative_risk -= sign * instance.risk[(stop.node - 1) % n] * stop.time
            if sign > 0 and aboard > instance.capacity:
                yield f"{aboard} are aboard after {where}, over the capacity {instance.capacity}"
    for start, end in pairwise(route.stops):
        if instance.allowed_arcs is not None and not instance.allowed_arcs[start.node, end.node]:
            yield f"the arc from node {start.node} to node {end.node} is forbidden"
        arrival = start.time + instance.service[start.node] + instance.travel[start.node, end.node]
        if end.time < arrival - TOLERANCE:
            yield (
                f"{instance.describe_node(end.node)} is served at {at(end.time)}, "
                f"before the vehicle can arrive at {at(arrival)}"
            )
    yield from _over("duration", route.stops[-1].time - route.stops[0].time, instance.max_duration)
    yield from _over("cumulative risk", cumulative_risk, instance.max_cumulative_risk)


def _borne(instance: Instance, route: Route) -> dict[int, dict[str, float]]:
    """Each rider's figures, with exposure taken from the overlaps of pairs of rides."""
    n = instance.requests
    time = {stop.node: stop.time for stop in route.stops[1:-1]}
    rides = {node: (time[node], time[node + n]) for node in time if node <= n}
    return {
        request: {
            "pickup": board,
            "dropoff": alight,
            "ride": alight - board - instance.service[request],
            "detour": (alight - board) / max(15.0, instance.travel[request, request + n]),
            "exposure": sum(
                instance.risk[other - 1] * max(0.0, min(alight, until) - max(board, since))
                for other, (since, until) in rides.items()
                if other != request
            ),
        }
        for request, (board, alight) in rides.items()
    }


def _misstatements(
    result: Result, cost: float, borne: dict[int, dict[str, float]]
) -> Iterator[str]:
    true = {
        "cost": cost,
        "risk": max((figures["exposure"] for figures in borne.values()), default=0.0),
        "detour": max((figures["detour"] for figures in borne.values()), default=0.0),
    }
    claims = [
        ("cost", result.cost, true["cost"]),
        ("max_risk", result.max_risk, true["risk"]),
        ("max_detour", result.max_detour, true["detour"]),
    ]
    for rider in result.riders:
        if rider.request not in borne:
            yield f"request {rider.id} is listed as a rider, but is on no route"
        for what, value in borne.get(rider.request, {}).items():
            claims.append((f"request {rider.id}: {what}", getattr(rider, what), value))
    if result.status == "optimal":
        claims.append(("the bound of an optimal plan", result.bound, true[result.objective]))
    elif result.bound is not None:
        yield from _over("the bound", result.bound, true[result.objective])
    for what, stated, value in claims:
        # Wide enough for figures written to three decimals.
        if stated is None or not abs(stated - value) <= 5.1e-4:
            yield f"{what} is given as {stated}, but the stops give {value:.6f}"


def _over(what: str, value: float, limit: float | None) -> Iterator[str]:
    if limit is not None and value > limit + TOLERANCE:
        yield f"{what} is {value:.6f}, over the limit {limit:g}"
