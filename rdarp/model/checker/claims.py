"""The figures that a result states, against those that its stops give."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from rdarp.model.checker.costs import Costs
from rdarp.model.checker.promises import is_replan
from rdarp.model.checker.riders import Borne
from rdarp.model.checker.tolerance import Tolerance, over
from rdarp.model.instance import Instance
from rdarp.model.result import Result, Rider

# Another program may write its figures to three decimals.
ROUNDING = 5.1e-4


class Figure(NamedTuple):
    value: float
    allowance: float


def misstatements(
    instance: Instance,
    result: Result,
    costs: Costs,
    riders: dict[int, Borne],
    tolerance: Tolerance,
) -> Iterator[str]:
    riders = {request: r for request, r in riders.items() if not math.isnan(r.dropoff)}
    true = {
        "cost": Figure(costs.total, tolerance.cost),
        "risk": Figure(max((r.exposure for r in riders.values()), default=0.0), tolerance.risk),
        "detour": Figure(max((r.detour for r in riders.values()), default=0.0), tolerance.detour),
    }
    yield from _differs("cost", result.cost, *true["cost"])
    yield from _differs("max_risk", result.max_risk, *true["risk"])
    yield from _differs("max_detour", result.max_detour, *true["detour"])
    for part, value in costs._asdict().items():
        if (stated := getattr(result, part)) is not None:
            yield from _differs(part, stated, value, tolerance.cost)
    for handed in result.outside:
        name, price = instance.ids[handed.request - 1], instance.outside_cost[handed.request - 1]
        if handed.id != name:
            yield f"request {name} is handed outside under the id {handed.id}"
        if not abs(handed.price - price) <= ROUNDING:
            yield f"request {name}: its price outside is given as {handed.price}, not {price:.6f}"
    for rider in result.riders:
        if rider.request in riders:
            yield from _rider_misstatements(instance, rider, riders[rider.request], tolerance)
        else:
            yield f"request {rider.id} is listed as a rider, but is on no route"
    if is_replan(result):
        yield from _run_misstatements(instance, result)
    objective = true[result.objective]
    if result.status == "optimal":
        yield from _differs("the bound of an optimal plan", result.bound, *objective)
    elif result.bound is not None:
        yield from over("the bound", result.bound, *objective)


def _run_misstatements(instance: Instance, result: Result) -> Iterator[str]:
    for run, times in Counter(route.run for route in result.routes).items():
        if times > 1:
            yield f"{times} routes have the run number {run}"
    runs = {stop.node: route.run for route in result.routes for stop in route.stops}
    for rider in result.riders:
        if (run := runs.get(rider.request + instance.requests, rider.run)) != rider.run:
            yield f"request {rider.id}: run is given as {rider.run}, not {run}"


def _rider_misstatements(
    instance: Instance, rider: Rider, borne: Borne, tolerance: Tolerance
) -> Iterator[str]:
    allowances = dict.fromkeys(("pickup", "dropoff", "ride"), tolerance.time)
    allowances |= {"detour": tolerance.detour, "exposure": tolerance.risk}
    # Results of format 1 knew neither stop times nor wheelchairs, and must still hold.
    if instance.stop_time:
        allowances["direct"] = tolerance.time
    if instance.fleet and rider.wheelchairs != (booked := instance.wheelchairs[rider.request - 1]):
        yield f"request {rider.id}: wheelchairs is given as {rider.wheelchairs}, not {booked}"
    for what in ("stretchers", "ride_alone"):
        if getattr(rider, what) != (booked := getattr(instance, what)[rider.request - 1]):
            yield f"request {rider.id}: {what} is given as {getattr(rider, what)}, not {booked}"
    for what, allowance in allowances.items():
        stated, value = getattr(rider, what), getattr(borne, what)
        yield from _differs(f"request {rider.id}: {what}", stated, value, allowance)


def _differs(what: str, stated: float | None, value: float, allowance: float) -> Iterator[str]:
    if stated is None or not abs(stated - value) <= ROUNDING + allowance:
        yield f"{what} is given as {stated}, but the stops give {value:.6f}"
