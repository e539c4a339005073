"""Why a plan leaves a request out: the first rule without which it would fit."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rdarp.model.instance import Instance
from rdarp.model.result import Unserved
from rdarp.solver.core.fleet import Fleet, Plan
from rdarp.solver.core.loads import Kind, loads_of
from rdarp.solver.core.preparation import with_loads
from rdarp.solver.core.problem import Problem
from rdarp.solver.local.search import insertable
from rdarp.solver.unserved.impossible import failing_alone, impossible_requests, linked_to
from rdarp.solver.unserved.lone_trip import Breach, boarding_words
from rdarp.solver.unserved.order import out_of_turn

# The unserved that are looked into after the time limit, times the day's requests: about a second.
_MOST_PAIRS_WHEN_LATE = 500_000
_NOT_LOOKED_INTO = Breach(
    "fleet", "the search ended with no vehicle for it, and no time to say why"
)


class _Trial(NamedTuple):
    """Those of `requests` that fit once the rules are `lifted`, and they take none of the loads
    that they are `spared`, get the `verdict`."""

    requests: list[int]
    lifted: tuple[Callable[[Problem], Problem], ...]
    verdict: Callable[[int], Breach]
    spared: tuple[Kind, ...] = ()


def explain_unserved(
    instance: Instance,
    fleet: Fleet,
    plan: Plan,
    impossible: list[Unserved] | None = None,
    out_of_time: bool = False,
) -> list[Unserved]:
    """Every request that is on no tour of `plan`, with the proved cause or else what blocks it.

    This runs after the time limit, so pass the `impossible` requests if they are known already.
    If the search ran `out_of_time`, it may have left thousands, and only some are looked into.
    """
    missing = fleet.left_off(plan)[1]
    if not missing:
        return []
    if impossible is None:
        impossible = impossible_requests(instance, fleet)
    found = {left.request: Breach(left.cause, left.reason) for left in impossible}
    unproved = [request for request in missing if request not in found]
    if out_of_time:
        found |= dict.fromkeys(
            unproved[_MOST_PAIRS_WHEN_LATE // fleet.requests :], _NOT_LOOKED_INTO
        )
    unexplained = [request for request in unproved if request not in found]
    found |= _fitting_as_it_is(instance, fleet, plan, unexplained, out_of_time)
    for request, (cause, reason) in failing_alone(instance, fleet).items():
        found.setdefault(request, Breach(cause, f"riding alone, {reason}"))
    for trial in _trials(instance, fleet, missing):
        types = _sparing(instance, fleet, trial) if trial.spared else fleet.types
        for lift in trial.lifted:
            types = tuple(map(lift, types))
        unexplained = [request for request in trial.requests if request not in found]
        fitting = insertable(replace(fleet, types=types), plan, unexplained)
        found |= {request: trial.verdict(request) for request in fitting}
    able = " that could take it" if len(fleet.types) > 1 else ""
    busy = f"no vehicle{able} can fit it in among its other riders (fleet of {instance.vehicles})"
    return [
        Unserved(request, instance.ids[request - 1], *found.get(request, Breach("fleet", busy)))
        for request in missing
    ]


def _sparing(instance: Instance, fleet: Fleet, trial: _Trial) -> tuple[Problem, ...]:
    others = ~np.isin(np.arange(1, fleet.requests + 1), trial.requests)
    loads = [
        load._replace(taken=load.taken * others)
        if load.kind in ("persons", *trial.spared)
        else load
        for load in loads_of(instance)
    ]
    return with_loads(fleet.types, loads)


def _fitting_as_it_is(
    instance: Instance, fleet: Fleet, plan: Plan, requests: list[int], out_of_time: bool
) -> dict[int, Breach]:
    """A request that could simply be added was held back by its rider's other trips, or by time."""
    fitting = insertable(fleet, plan, requests)
    fitting += [i for i in requests if fleet.outside_cost[i] < math.inf and i not in fitting]
    held_back = linked_to(instance, fleet, sorted(set(requests) - set(fitting)), "does not fit")
    trips = np.bincount(fleet.group)[fleet.group]
    lack = "the search ended before it found room" if out_of_time else "no room was found"
    together = Breach("linked", f"it would fit, but {lack} for all of its rider's trips")
    too_late = Breach("fleet", "the search ended before it was given a vehicle")
    # A trip whose mates are unserved too has no handover to keep in this plan.
    clashing = out_of_turn(fleet, plan, [i for i in fitting if trips[i] == 1])
    return {i: held_back.get(i, together if trips[i] > 1 else too_late) for i in fitting} | clashing


def _trials(instance: Instance, fleet: Fleet, missing: list[int]) -> Iterator[_Trial]:
    """Each lifts rules for all, or only for the `missing`, so the plan itself stays feasible."""
    n = fleet.requests
    chairs = [i for i in missing if instance.fleet and instance.wheelchairs[i - 1]]
    lying = [i for i in missing if instance.stretchers[i - 1]]
    # What is usual is no booking's own: the others take as long.
    stays = fleet.types[0].service[1:-1].reshape(2, n)
    usual = stays.min(axis=1, keepdims=True)
    slow = [i for i in missing if (stays[:, [i - 1]] > usual).any()]

    def uncapped(problem: Problem) -> Problem:
        rides = np.append(0.0, instance.max_ride / fleet.units.time + stays[0])
        return problem._replace(
            max_span=rides, max_risk=math.inf, max_cumulative=math.inf, max_shared=math.inf
        )

    def brisk(problem: Problem) -> Problem:
        service, max_span = problem.service.copy(), problem.max_span.copy()
        for request in slow:
            max_span[request] -= service[request] - usual[0, 0]
            service[[request, request + n]] = usual[:, 0]
        return problem._replace(service=service, max_span=max_span)

    def tireless(problem: Problem) -> Problem:
        return problem.with_vehicle(break_minutes=0.0)

    def over_cap(request: int) -> Breach:
        return Breach("cap", "it would fit in this plan, but only by breaking a cap")

    def no_place(request: int) -> Breach:
        aid = "stretcher" if request in lying else "wheelchair"
        return Breach(aid, f"no vehicle that takes a {aid} has room at that hour")

    def no_capacity(request: int) -> Breach:
        names = " or ".join(name for name, taken in instance.loads.items() if taken[request - 1])
        return Breach("capacity", f"no vehicle has enough free of {names} at that hour")

    def in_company(request: int) -> Breach:
        if instance.ride_alone[request - 1]:
            return Breach("ride alone", "it would fit in this plan, but not alone")
        return Breach("ride alone", "it would fit in this plan, but only with one who rides alone")

    def no_seats(request: int) -> Breach:
        if instance.fleet:
            party = instance.load[request - 1]
            whom = f"{party} with a wheelchair" if request in chairs else party
            return Breach("capacity", f"no vehicle has seats free for {whom} at that hour")
        full = f"the vehicles that could take it are too full (capacity {instance.capacity})"
        return Breach("capacity", full)

    def too_slow(request: int) -> Breach:
        cause = "wheelchair" if instance.wheelchairs[request - 1] else "window"
        return Breach(
            cause, f"it would fit in this plan but for {boarding_words(instance, request)}"
        )

    def resting(request: int) -> Breach:
        return Breach("fleet", "it would fit in this plan but for a driver's break")

    places: tuple[Kind, ...] = "wheelchairs", "stretchers"
    yield _Trial(missing, (uncapped,), over_cap)
    if instance.ride_alone.any():
        yield _Trial(missing, (), in_company, ("company",))
    yield _Trial(chairs + lying, (), no_place, places)
    yield _Trial(missing, (), no_seats, ("seats",) if instance.fleet else ("seats", "wheelchairs"))
    if instance.loads:
        laden = [i for i in missing if any(taken[i - 1] for taken in instance.loads.values())]
        yield _Trial(laden, (), no_capacity, ("seats", "further"))
    yield _Trial(slow, (brisk,), too_slow)
    yield _Trial(chairs + lying, (brisk,), no_place, ("seats", *places))
    if any(problem.vehicle.break_minutes for problem in fleet.types):
        yield _Trial(missing, (tireless,), resting)
