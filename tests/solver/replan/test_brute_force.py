"""Random days under way, with fleets, breaks, caps, riders' orders, hourly costs and taxis."""

from dataclasses import replace

import numpy as np
import pytest

from rdarp import Instance, VehicleType, check, solve
from rdarp.solver.replan import under_way
from tests import fleet_days, fleet_oracle, order_oracle, replan_oracle

DAYS = (lambda seed: fleet_days.random_day(seed, 4), fleet_days.paid_day, order_oracle.paid_day)
CAPS = ({}, {"max_risk": 25}, {}, {"max_detour": 2.2})


def replans(seed, days=DAYS, all_caps=CAPS):
    """The day, and two replans in a row, each perhaps after a delay or a breakdown."""
    rng, day, caps = np.random.default_rng(seed), days[seed % 3](seed), all_caps[seed % 4]
    # With a road between any two stops, a vehicle can always go on.
    plan = solve(day := replace(day, allowed_arcs=None), threads=1, **caps)
    times = [stop.time for route in plan.routes for stop in route.stops]
    for now in np.sort(rng.uniform(min(times), np.quantile(times, 0.7), 2)) if times else ():
        run = int(rng.choice([route.run for route in plan.routes] or [0]))
        event = [{}, {"late": {run: 12}}, {"late": {run: 4}}, {"out_of_service": [run]}]
        event = event[rng.integers(4)] if run else {}
        kept, plan = plan, solve(day, keep=plan, now=now, move_saving=0, threads=1, **event, **caps)
        yield day, kept, plan, event


def judged(day, kept, result):
    """What kind of case it was, if the brute force covers it."""
    assert result.has_plan and not check(day, result)
    for route in kept.routes:
        past = [(stop.node, stop.time) for stop in route.stops if stop.time <= result.now]
        same = [own.stops for own in result.routes if own.run == route.run]
        assert not past or [(stop.node, stop.time) for stop in same[0][: len(past)]] == past
    promised = {promise.id for promise in result.promises}
    off_the_fleet = result.unserved or promised & {handed.id for handed in result.outside}
    if off_the_fleet or any(limit.limit == "count" for limit in result.broken) or kept.outside:
        return None
    harm = replan_oracle.WEIGHT * sum(limit.minutes for limit in result.broken) + result.cost
    best = replan_oracle.least_harm(day, result)
    assert harm == pytest.approx(best, abs=0.05)
    assert result.bound is None or result.bound <= result.cost + 1e-6
    return result.status, bool(result.broken)


def test_a_replan_breaks_the_least_and_then_costs_the_least(monkeypatch):
    monkeypatch.setattr(under_way, "_FEW_REQUESTS", 3)
    cases = [
        (judged(day, kept, result), *event)
        for seed in range(39, 51)
        for day, kept, result, event in replans(seed)
    ]
    assert {(("optimal", False),), (("optimal", False), "late")} <= set(cases)
    assert {(("feasible", True), "late"), (("feasible", True), "out_of_service")} <= set(cases)


def test_a_replan_keeps_several_loads_and_caps_together():
    def sociable(seed):
        return replace(fleet_days.sociable_day(seed), vehicles=3)

    days = sociable, lambda seed: fleet_days.laden_day(seed, 3), sociable
    caps = (
        {"max_shared": 15},
        {"max_shared": 20, "max_risk": 40},
        {"max_shared": 10},
        {"max_shared": 25, "max_detour": 2.5, "max_risk": 50},
    )
    broken, statuses = set(), set()
    for seed in (24, 50, 61, 94, 95):
        for day, kept, result, _ in replans(seed, days, caps):
            statuses.add(judged(day, kept, result)[0])
            broken |= {limit.limit for limit in result.broken}
    assert {"shared time", "exposure", "detour"} <= broken and statuses == {"optimal", "feasible"}


def test_a_kept_plan_yields_to_a_new_cap_and_to_a_new_need():
    day = replace(fleet_days.sociable_day(1), vehicle_cost=40)
    kept = solve(day)
    assert kept.max_shared > 4
    for changed, caps in ((day, {"max_shared": 4}), (replace(day, ride_alone=True), {})):
        result = solve(changed, keep=kept, keep_within=200, move_saving=0, **caps)
        assert result.cost == pytest.approx(fleet_oracle.optimum(changed, **caps))


def test_a_vehicle_without_seats_is_replanned_under_way():
    fleet = [VehicleType(count=2, seats=0, stretchers=1)]
    opens = [0, 10, 60, 0, 0, 0]
    day = Instance(travel=np.full((6, 6), 9), earliest=opens, latest=200, stretchers=1, fleet=fleet)
    kept = solve(day)
    result = solve(day, keep=kept, now=kept.riders[0].dropoff)
    assert (result.status, result.cost) == ("optimal", 45)
