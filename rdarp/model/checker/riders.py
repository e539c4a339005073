"""What each rider bears, and the limits on it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from rdarp.model.checker.legs import leg_time
from rdarp.model.checker.tolerance import Tolerance, over
from rdarp.model.instance import SHORTEST_DETOUR_BASE, Instance
from rdarp.model.result import Result, Route


class Borne(NamedTuple):
    pickup: float
    dropoff: float
    ride: float
    direct: float
    detour: float
    exposure: float


def spells_on(instance: Instance, route: Route) -> dict[int, tuple[float, float]]:
    """When each request boards, and when it alights or is stranded."""
    n, time = instance.requests, {stop.node: stop.time for stop in route.stops[1:-1]}
    return {i: (time[i], time.get(i + n, route.stops[-1].time)) for i in time if i <= n}


def borne_on(instance: Instance, routes: Sequence[Route]) -> dict[int, Borne]:
    """Each rider's figures, with exposure taken from the overlaps of pairs of rides.

    A stranded rider's ride goes on while she waits. If nobody fetches her, it has no end.
    """
    n, exposure = instance.requests, defaultdict[int, float](float)
    for spells in (spells_on(instance, route) for route in routes):
        for request, (board, alight) in spells.items():
            exposure[request] += sum(
                instance.risk[other - 1] * max(0.0, min(alight, until) - max(board, since))
                for other, (since, until) in spells.items()
                if other != request
            )
    time = {s.node: s.time for route in routes for s in route.stops[1:-1] if not s.transfer}
    borne = {}
    for request in exposure:
        board, alight = time[request], time.get(request + n, math.nan)
        direct = leg_time(instance, None, request, request + n)
        borne[request] = Borne(
            pickup=board,
            dropoff=alight,
            ride=alight - board - instance.service[request],
            direct=direct,
            detour=(alight - board) / max(SHORTEST_DETOUR_BASE, direct),
            exposure=exposure[request],
        )
    return borne


def shared_on(instance: Instance, routes: Sequence[Route]) -> dict[tuple[int, int], float]:
    """How long each two requests are aboard together. Stranded riders may meet on a second run."""
    shared = defaultdict[tuple[int, int], float](float)
    for route in routes:
        spells = sorted(spells_on(instance, route).items())
        for (one, first), (other, second) in combinations(spells, 2):
            shared[one, other] += max(0.0, min(first[1], second[1]) - max(first[0], second[0]))
    return shared


def rider_violations(
    instance: Instance, result: Result, riders: dict[int, Borne], tolerance: Tolerance
) -> Iterator[str]:
    max_risk, max_detour = result.options.get("max_risk"), result.options.get("max_detour")
    for request, borne in riders.items():
        who = f"request {instance.ids[request - 1]}"
        yield from over(f"{who}: ride", borne.ride, instance.max_ride[request - 1], tolerance.time)
        yield from over(f"{who}: exposure", borne.exposure, max_risk, tolerance.risk)
        yield from over(f"{who}: detour", borne.detour, max_detour, tolerance.detour)
    if (max_shared := result.options.get("max_shared")) is not None:
        for (one, other), minutes in shared_on(instance, result.routes).items():
            who = f"requests {instance.ids[one - 1]} and {instance.ids[other - 1]}"
            yield from over(f"{who}: shared time", minutes, max_shared, tolerance.time)
