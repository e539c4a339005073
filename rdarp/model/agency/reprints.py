"""Which drivers' pages a replan has outdated."""

from rdarp.model.result import Result
from rdarp.model.times import clock


def outdated_runs(result: Result, kept: Result) -> tuple[int, ...]:
    """Those that are new or gone, or differ in a stop, a printed minute or the break."""
    new, old = _pages(result), _pages(kept)
    return tuple(sorted(run for run in new | old if new.get(run) != old.get(run)))


def _pages(result: Result) -> dict[int, list[object]]:
    """Bookings are told apart by id, as their nodes' numbers change with the export."""
    riders = {
        rider.request: (rider.id, rider.load, rider.wheelchairs, rider.stretchers, rider.ride_alone)
        for rider in result.riders
    }
    pages: dict[int, list[object]] = {}
    for route in result.routes:
        n, rest = route.stops[-1].node // 2, route.driver_break
        page = pages[route.run] = [route.vehicle_type, rest and clock(rest.start)]
        for stop in route.stops:
            who = riders.get((stop.node - 1) % n + 1) if 0 < stop.node <= 2 * n else None
            page.append((who, stop.node <= n, clock(stop.time), stop.x, stop.y, not stop.transfer))
    return pages
