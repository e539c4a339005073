"""Joins what has happened and what is planned into one checked Result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, pairwise
from typing import Any

import numpy as np

from rdarp.model.checker import check
from rdarp.model.result import BreakTaken, Outside, Result, Rider, Route, Stop, Unserved
from rdarp.solver.answer.report import provenance, statistics_of
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.outcome import Outcome
from rdarp.solver.core.units import GAP
from rdarp.solver.replan.breaches import breaches
from rdarp.solver.replan.changes import changes
from rdarp.solver.replan.day import Day, Roster, Run
from rdarp.solver.replan.history import site_of
from rdarp.solver.replan.judge import Judge
from rdarp.solver.replan.rides import Ride, rides_on
from rdarp.solver.replan.timing import Schedule
from rdarp.solver.timetable.route import depot_points


@dataclass(frozen=True)
class Answer:
    """`gap` is how far the objective lies above the bound, if there is one. `outcome` is that of
    the search. `schedules` replace those that the judge would give."""

    roster: Roster
    outcome: Outcome
    unserved: Sequence[Unserved]
    gap: float | None
    schedules: Sequence[Schedule] | None = None


def result_of(judge: Judge, answer: Answer, clock: Clock) -> Result:
    day, kept, options = judge.day, judge.day.kept, judge.day.options
    routes = _routes(day, answer.roster, answer.schedules or judge.schedules(answer.roster) or ())
    rides = rides_on(day.instance, routes, {})
    riders = tuple(_riders(day, routes, rides))
    unserved = {left.request for left in answer.unserved}
    by_taxi = [i for i in sorted({*day.open, *day.ordered}) if i not in rides and i not in unserved]
    parts = _cost_parts(day, routes, by_taxi)
    values = {
        "cost": parts["cost"],
        "risk": max((rider.exposure for rider in riders), default=0.0),
        "detour": max((rider.detour for rider in riders), default=0.0),
    }
    objective = "cost" if options.budget is None else options.measure
    reason, gap = _reason(day, answer, clock), answer.gap
    result = Result(
        status="feasible" if reason else "optimal",
        objective=objective,
        reason=reason,
        **parts,
        bound=None if gap is None else values[objective] - (max(0.0, gap) if reason else 0.0),
        max_risk=values["risk"],
        max_detour=values["detour"],
        routes=tuple(routes),
        riders=riders,
        unserved=tuple(answer.unserved),
        statistics=statistics_of(answer.outcome, day.units.of(objective)),
        promises=tuple(day.promises.values()),
        revision=kept.revision + 1,
        last_run=max([kept.last_run, *day.old_routes, *(route.run for route in routes)]),
        now=day.now if options.events else None,
        history=tuple(stop for past in day.pasts.values() for stop in past.history),
        out_of_service=day.out_of_service,
        broken=tuple(breaches(day, routes, rides)) if options.events else (),
        **provenance(day.instance, options, clock),
    )
    if violations := check(day.instance, result):
        raise RuntimeError(f"a bug in rdarp: its replan fails the check: {'; '.join(violations)}")
    return replace(result, changes=changes(day.instance, result, kept), seconds=clock.seconds())


def _reason(day: Day, answer: Answer, clock: Clock) -> str | None:
    """Why the plan is not called optimal."""
    outcome, gap = answer.outcome, answer.gap
    if outcome.reason:
        return clock.ending.value if clock.interrupted else outcome.reason
    if gap is None:
        return "the search proved nothing of this plan"
    if gap <= 10 * GAP * day.units.of("cost"):
        return None
    saving = day.options.move_saving
    if not saving:
        return "the search proved a bound that leaves out some of what has happened"
    return (
        f"up to {gap:.2f} could be saved, but no way was found that saves {saving:g} a rider moved"
    )


def _routes(day: Day, roster: Roster, schedules: Sequence[Schedule]) -> list[Route]:
    """By their numbers. New runs get theirs in the order in which they leave."""
    fresh = count(1 + max([day.kept.last_run, *day.old_routes], default=0))
    timed = sorted(zip(roster, schedules, strict=True), key=lambda pair: pair[1].times[0])
    routes = [_route(day, run._replace(number=run.number or next(fresh)), s) for run, s in timed]
    routes += [replace(past.route, figures=None) for past in day.pasts.values() if past.is_over]
    return sorted(routes, key=lambda route: route.run)


def _route(day: Day, run: Run, schedule: Schedule) -> Route:
    instance, kind, past = day.instance, run.outset.kind, run.outset.past
    start, end = depot_points(instance, kind)
    times = schedule.times.tolist()
    stops = list(past.route.stops) if past else [Stop(0, times[0], start[0], start[1])]
    rest = past.route.driver_break if past else None
    if schedule.place is not None and kind.driver_break:
        after = schedule.place + len(stops) - 1
        rest = BreakTaken(float(schedule.break_start), kind.driver_break.minutes, after)
    for node, time in zip(run.path, times[1:], strict=False):
        x, y = (None, None) if instance.coordinates is None else instance.coordinates[node].tolist()
        stops.append(replace(day.transfers.get(node, Stop(node, time, x, y)), node=node, time=time))
    stops.append(Stop(2 * instance.requests + 1, times[-1], end[0], end[1]))
    return Route(tuple(stops), kind.name if instance.fleet else None, rest, run.number)


def _riders(day: Day, routes: list[Route], rides: dict[int, Ride]) -> Iterator[Rider]:
    instance, direct, base = day.instance, day.instance.direct_time, day.instance.detour_base
    places = {route.run: place for place, route in enumerate(routes, 1)}
    for request, ride in sorted(rides.items()):
        if ride.dropoff is not None:
            at, span = request - 1, ride.dropoff - ride.pickup
            yield Rider(
                request=request,
                id=instance.ids[at],
                vehicle=places[ride.run],
                load=int(instance.load[at]),
                risk=float(instance.risk[at]),
                pickup=ride.pickup,
                dropoff=ride.dropoff,
                ride=float(span - instance.service[request]),
                direct=float(direct[at]),
                detour=float(span / base[at]),
                exposure=float(f"{ride.exposure:.12g}"),
                wheelchairs=int(instance.wheelchairs[at]),
                stretchers=int(instance.stretchers[at]),
                ride_alone=bool(instance.ride_alone[at]),
                run=ride.run,
            )


def _cost_parts(day: Day, routes: list[Route], by_taxi: list[int]) -> dict[str, Any]:
    instance, driving = day.instance, 0.0
    parts = dict.fromkeys(("driving_cost", "time_cost", "vehicle_cost"), 0.0)
    for route in routes:
        kind, minutes = day.kind_of(route), _driving(day, route)
        driving += minutes
        parts["driving_cost"] += minutes * ((kind.cost_per_driving_hour or 0.0) / 60)
        duration = route.stops[-1].time - route.stops[0].time
        parts["time_cost"] += duration * (kind.cost_per_hour or 0.0) / 60
        parts["vehicle_cost"] += kind.cost
    prices = instance.outside_cost
    outside = tuple(Outside(i, instance.ids[i - 1], float(prices[i - 1])) for i in by_taxi)
    parts["outside_cost"] = float(sum(handed.price for handed in outside))
    return parts | {"cost": sum(parts.values()), "driving": driving, "outside": outside}


def _driving(day: Day, route: Route) -> float:
    kind, sites = day.kind_of(route), [site_of(stop) for stop in route.stops]
    legs = [(a, b) for a, b in pairwise(sites) if a != b]
    minutes = np.array([day.instance.travel[leg] for leg in legs])
    if kind.depot and legs:
        minutes[0] = kind.depot.outbound[legs[0][1]]
        if route.stops[-1].transfer is None:
            minutes[-1] = kind.depot.inbound[legs[-1][0]]
    return float(minutes.sum())
