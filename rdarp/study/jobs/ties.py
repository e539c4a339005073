"""The least measure among the cheapest plans: a fact of the instance, whichever plan was found."""

import math
from dataclasses import replace
from typing import Any

from rdarp.model.instance import Instance
from rdarp.model.result import Measure, Result
from rdarp.solver import solve
from rdarp.study.names import NEARBY_COST

_SAME_COST = 1e-6


def break_tie(
    instance: Instance, cheapest: Result, *, measure: Measure, time_limit: float, **options: Any
) -> Result:
    """The plan of least `measure` at the proved cost of `cheapest`.

    It caps the measure a hair below the plan's until the cost rises. That is mostly one solve, and
    takes about half as long as `solve(max_cost=...)`. `statistics["least_measure"]` is there once
    it is proved; so is `"least_measure_nearby"`, the least within NEARBY_COST of that cost.
    """
    best, proved, spent = cheapest, {}, 0.0
    if cheapest.status == "optimal" and cheapest.cost is not None:
        cap = nearby = getattr(cheapest, f"max_{measure}")
        while True:
            cap = min(cap, nearby) - max(1e-5, 1e-7 * nearby)
            least_cost, tighter = math.inf, cheapest
            if cap > 0:
                limits = {f"max_{measure}": cap, "time_limit": max(0.0, time_limit - spent)}
                tighter = solve(instance, **options | limits)
                spent += tighter.seconds["total"]
                least_cost = _least_cost(tighter, len(cheapest.unserved))
            if least_cost > cheapest.cost + _SAME_COST:
                proved["least_measure"] = getattr(best, f"max_{measure}")
            if least_cost > cheapest.cost + NEARBY_COST:
                proved["least_measure_nearby"] = nearby
                break
            if tighter.status != "optimal":
                break
            nearby = getattr(tighter, f"max_{measure}")
            if not proved:
                best = tighter
    return replace(best, statistics=best.statistics | proved, seconds={"total": spent})


def _least_cost(result: Result, unserved: int) -> float:
    """A lower bound on the cost of a plan that leaves out no more than `unserved` requests."""
    if result.status == "infeasible":
        return math.inf
    if result.has_plan and len(result.unserved) > unserved:
        return math.inf if result.status == "optimal" else 0.0
    return result.bound or 0.0
