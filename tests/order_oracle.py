"""Days on which riders' trips have an order, and their answers by brute force.

Every plan is tried, with its breaks in every position, and all of its routes are scheduled by one
linear program. Shares no code with the solver or the checker.
"""

import math
from dataclasses import replace
from functools import cache
from itertools import permutations, product

import numpy as np

from rdarp import Instance
from tests import fleet_oracle
from tests.fleet_days import random_day, with_costs
from tests.oracle import TIE, minimise


@cache
def mixed_day(seed):
    """A day of `fleet_days` with wider windows, on which most trips belong to one or two riders."""
    rng, day = np.random.default_rng([seed, 13]), random_day(seed, 4)
    n, later = day.requests, rng.choice([10, 25])
    fleet = [
        replace(kind, shift=kind.shift and (kind.shift[0], kind.shift[1] + 2 * later))
        for kind in day.fleet
    ]
    riders = rng.permutation(list(rng.choice(["AABB", "AAA-", "AAAB", "AA--"])))
    numbers = (day.earliest + day.latest)[1 : n + 1] // rng.choice([1, 1, 1, 30])
    order = [None if who == "-" else (who, k) for who, k in zip(riders, numbers, strict=True)]
    return replace(day, fleet=fleet, latest=day.latest + later, order=order)


@cache
def errands_day(seed):
    """Riders go on from where they alight, soon after. Every method can solve these days."""
    rng = np.random.default_rng([seed, 14])
    riders = rng.choice(["AABB", "AAAB", "AABC", "AABBC"])
    points = rng.integers(0, 16, (4, 2))
    roads = np.abs(points[:, None] - points).sum(axis=2) * rng.choice([1, 1, 1, 0.5, 1.5], (4, 4))
    origins, destinations, booked = [], [], []
    for k, rider in enumerate(riders):
        goes_on = k and riders[k - 1] == rider
        origins.append(destinations[-1] if goes_on else rng.integers(3))
        destinations.append((origins[-1] + rng.integers(1, 3)) % 3)
        booked.append(booked[-1] + rng.integers(5, 25) if goes_on else rng.integers(40, 70))
    places, n = [3, *origins, *destinations, 3], len(riders)
    earliest, latest = np.zeros(2 * n + 2), np.full(2 * n + 2, 300.0)
    earliest[1 : n + 1], latest[1 : n + 1] = booked, booked + rng.choice([15, 30, 30], n)
    return Instance(
        travel=roads[np.ix_(places, places)],
        earliest=earliest,
        latest=latest,
        vehicles=rng.choice([2, 3]),
        capacity=3,
        service=rng.choice([0, 1, 2]),
        risk=rng.choice([0.5, 1, 2], n),
        max_ride=1.5 * roads[origins, destinations] + rng.choice([15, 30]),
        booked=np.where(earliest > 0, earliest, math.nan),
        linked=list(riders),
        order=list(zip(riders, booked, strict=True)),
        name=f"errands-{seed}",
    )


@cache
def paid_day(seed):
    """One of those days with costs by the hour, and with taxis."""
    day = (errands_day, errands_day, mixed_day)[seed % 3](seed)
    return replace(with_costs(np.random.default_rng([seed, 15]), day), name=f"paid-order-{seed}")


@cache
def relay_day(seed):
    """No vehicle makes both of A's trips, and the others' times are fixed. So to keep her order,
    a vehicle that is paid by the hour may have to wait, perhaps with someone aboard."""
    rng = np.random.default_rng([seed, 16])
    (home, far), others = np.sort(rng.integers(-20, 20, 2)), rng.integers(-20, 20, (2, 2))
    places = np.array([0, home, far, *others[0], far, home, *others[1], 0])
    opens = np.array([0, 40, 40, 40 + rng.integers(-15, 15), rng.integers(50, 110), *[0] * 5])
    allowed = np.ones((10, 10), bool)
    allowed[np.ix_([1, 5], [2, 6])] = allowed[np.ix_([2, 6], [1, 5])] = False
    return Instance(
        travel=abs(places[:, None] - places),
        earliest=opens,
        latest=opens + np.array([300, 40, 60, 0, 0, *[300] * 5]),
        allowed_arcs=allowed,
        vehicles=2,
        capacity=2,
        max_ride=60,
        order=[("A", 1), ("A", 2), None, None],
        cost_per_hour=120,
        cost_per_driving_hour=15,
        outside_cost=np.where(rng.random(4) < 0.4, rng.integers(40, 120, 4), math.inf),
        name=f"relay-{seed}",
    )


def joint_least(day, plan, measure, max_risk=None, max_detour=None, max_shared=None):
    """The least largest `measure` of (vehicle, path) pairs that keep the order, or infinity.

    The measure "wages" is what their hours on the road cost.
    """
    positions = product(*(vehicle.break_positions(path) for vehicle, path in plan))
    caps = {"risk": max_risk, "detour": max_detour, "shared": max_shared}
    return min(_schedule(day, plan, breaks, measure, caps) for breaks in positions)


def _schedule(day, plan, breaks, measure, caps):
    *variables, largest = np.eye(sum(len(path) + 2 for _, path in plan) + 1)
    lower, upper, at_most, time, wages = [], [], [], {}, 0.0
    for (vehicle, path), position in zip(plan, breaks, strict=True):
        if not _holds_alone(vehicle, path, position):
            return math.inf
        start = variables[len(lower) : len(lower) + len(path) + 2]
        opens, closes, steps = vehicle.timing(path, position)
        span, borne = vehicle._borne(path, start)
        lower, upper = lower + opens, upper + list(np.maximum(opens, closes))
        time |= dict(zip(path, start[1:], strict=False))
        wages += vehicle.kind.cost_per_hour / 60 * (start[-1] - start[0])
        at_most += [
            *((start[k] - start[k + 1], -step) for k, step in enumerate(steps)),
            *((span[i], vehicle.longest_span[i]) for i in span),
            (start[-1] - start[0], vehicle.kind.max_duration),
            (sum(day.risk[i - 1] * span[i] for i in span), day.max_cumulative_risk),
            *((row, cap) for key, cap in caps.items() if cap is not None for row in borne[key]),
            *((row - largest, 0.0) for row in borne.get(measure, ())),
        ]
    trips = [(i, *entry) for i, entry in enumerate(day.order, 1) if entry and i in time]
    for (first, rider, sooner), (second, same, later) in permutations(trips, 2):
        if rider == same and sooner < later:
            dropoff = first + day.requests
            at_most.append((time[dropoff] - time[second], -day.service[dropoff]))
    return minimise(
        wages if measure == "wages" else largest, [*lower, 0.0], [*upper, math.inf], at_most
    )


@cache
def _holds_alone(vehicle, path, position):
    return vehicle.schedule(path, position, "risk")[0] < math.inf


@cache
def _least_alone(vehicle, path, measure):
    return vehicle.least(path, measure)


@cache
def plans(day, riders=None):
    """Each plan for `riders` (or all) that is not plainly impossible, by rising cost.

    That cost includes taxis, but not the hours on the road.
    """
    riders = frozenset(range(1, day.requests + 1) if riders is None else riders)
    found = (
        (price + sum(vehicle._cost(path, 0.0) for vehicle, path in plan), plan)
        for price, split in fleet_oracle._plans(day, riders)
        for plan in product(*([(v, path) for path in v.paths[group]] for v, group in split))
    )
    return sorted(found, key=lambda pair: pair[0])


def optimum(day, riders=None, **caps):
    """The least cost of any plan for `riders` (or all), or None if there is none."""
    best = math.inf
    for cost, plan in plans(day, riders):
        if cost + sum(v.floor(path) - v._cost(path, 0.0) for v, path in plan) < best - TIE:
            best = min(best, cost + (joint_least(day, plan, "wages", **caps) if plan else 0.0))
    return best if best < math.inf else None


@cache
def front(day, measure):
    """Every non-dominated (cost, largest measure), by rising cost, where hours are free."""
    points, lowest = [], math.inf
    for cost, plan in plans(day):
        if (
            all(
                vehicle.unhindered(path, measure) < lowest - TIE
                and _least_alone(vehicle, path, measure) < lowest - TIE
                for vehicle, path in plan
            )
            and (least := joint_least(day, plan, measure)) < lowest - TIE
        ):
            points = [point for point in points if point[0] < cost - TIE]
            points.append((cost, lowest := least))
    return points
