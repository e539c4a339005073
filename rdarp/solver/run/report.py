"""Turns a method's outcome into a scheduled, checked Result."""

from typing import Any

import numpy as np

from rdarp._version import __version__
from rdarp.model.arrays import Floats, Ints
from rdarp.model.checker import check
from rdarp.model.instance import Instance
from rdarp.model.result import Result, Rider, Route, Stop, Unserved
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.outcome import Outcome
from rdarp.solver.core.problem import Problem, plan_cost, with_depots
from rdarp.solver.core.schedule import final_times


def provenance(instance: Instance, options: dict[str, Any], clock: Clock) -> dict[str, Any]:
    """The fields that results and fronts share."""
    about = {
        "name": instance.name,
        "requests": instance.requests,
        "vehicles": instance.vehicles,
        "capacity": instance.capacity,
        "clock_times": instance.clock_times,
        "geographic": instance.geographic,
    }
    return {
        "instance": about | dict(instance.source),
        "options": options,
        "seconds": clock.seconds(),
        "version": __version__,
    }


def assemble(
    instance: Instance,
    problem: Problem,
    outcome: Outcome,
    options: dict[str, Any],
    clock: Clock,
    unserved: tuple[Unserved, ...] = (),
) -> Result:
    measure = options["measure"]
    common: dict[str, Any] = {
        "objective": "cost" if options.get("max_cost") is None else measure,
        "reason": outcome.reason,
        "unserved": unserved,
        "statistics": outcome.statistics,
    }
    if outcome.paths is None:
        return Result(
            status="infeasible" if outcome.proved else "unknown",
            bound=None if outcome.proved else outcome.bound,
            **common,
            **provenance(instance, options, clock),
        )
    timed = [
        (with_depots(problem, path), final_times(problem, path, measure)) for path in outcome.paths
    ]
    timed.sort(key=lambda route: (route[1][0], route[0][1]))
    riders = [
        rider
        for vehicle, (stops, times) in enumerate(timed, 1)
        for rider in _riders(instance, problem, vehicle, stops, times)
    ]
    values = {
        "cost": float(plan_cost(problem, outcome.paths)),
        "risk": max((rider.exposure for rider in riders), default=0.0),
        "detour": max((rider.detour for rider in riders), default=0.0),
    }
    value = values[common["objective"]]
    bound = None if outcome.bound is None else min(outcome.bound, value)
    result = Result(
        status="optimal" if outcome.proved else "feasible",
        cost=values["cost"],
        bound=value if outcome.proved else bound,
        max_risk=values["risk"],
        max_detour=values["detour"],
        routes=tuple(_route(instance, stops, times) for stops, times in timed),
        riders=tuple(sorted(riders, key=lambda rider: rider.request)),
        **common,
        **provenance(instance, options, clock),
    )
    if violations := check(instance, result):
        raise RuntimeError(f"a bug in rdarp: its plan fails the check: {'; '.join(violations)}")
    return result


def _route(instance: Instance, stops: Ints, times: Floats) -> Route:
    places = [(None, None)] * len(stops)
    if instance.coordinates is not None:
        places = instance.coordinates[stops].tolist()
    visits = zip(stops.tolist(), times.tolist(), places, strict=True)
    return Route(tuple(Stop(node, time, *place) for node, time, place in visits))


def _riders(
    instance: Instance, problem: Problem, vehicle: int, stops: Ints, times: Floats
) -> list[Rider]:
    n, gaps, risk_aboard = problem.requests, np.diff(times), np.cumsum(problem.risk[stops])
    position = {node: place for place, node in enumerate(stops.tolist())}
    riders = []
    for request in (node for node in position if 1 <= node <= n):
        board, alight = position[request], position[request + n]
        span = float(times[alight] - times[board])
        others = risk_aboard[board:alight] - problem.risk[request]
        riders.append(
            Rider(
                request=request,
                id=instance.ids[request - 1],
                vehicle=vehicle,
                load=int(problem.load[request]),
                risk=float(problem.risk[request]),
                pickup=float(times[board]),
                dropoff=float(times[alight]),
                ride=span - float(problem.service[request]),
                direct=float(problem.travel[request, request + n]),
                detour=span / float(problem.detour_base[request]),
                # Rounding drops the dust that adding and removing scores leaves on a lone rider.
                exposure=max(0.0, round(float((gaps[board:alight] * others).sum()), 10)),
            )
        )
    return riders
