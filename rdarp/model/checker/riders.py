"""What each rider bears, and the limits on it."""

from collections.abc import Iterator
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


def borne_on(instance: Instance, route: Route) -> dict[int, Borne]:
    """Each rider's figures, with exposure taken from the overlaps of pairs of rides."""
    n = instance.requests
    time = {stop.node: stop.time for stop in route.stops[1:-1]}
    rides = {node: (time[node], time[node + n]) for node in time if node <= n}
    direct = {request: leg_time(instance, None, request, request + n) for request in rides}
    return {
        request: Borne(
            pickup=board,
            dropoff=alight,
            ride=alight - board - instance.service[request],
            direct=direct[request],
            detour=(alight - board) / max(SHORTEST_DETOUR_BASE, direct[request]),
            exposure=sum(
                instance.risk[other - 1] * max(0.0, min(alight, until) - max(board, since))
                for other, (since, until) in rides.items()
                if other != request
            ),
        )
        for request, (board, alight) in rides.items()
    }


def rider_violations(
    instance: Instance, result: Result, riders: dict[int, Borne], tolerance: Tolerance
) -> Iterator[str]:
    max_risk, max_detour = result.options.get("max_risk"), result.options.get("max_detour")
    for request, borne in riders.items():
        who = f"request {instance.ids[request - 1]}"
        yield from over(f"{who}: ride", borne.ride, instance.max_ride[request - 1], tolerance.time)
        yield from over(f"{who}: exposure", borne.exposure, max_risk, tolerance.risk)
        yield from over(f"{who}: detour", borne.detour, max_detour, tolerance.detour)
