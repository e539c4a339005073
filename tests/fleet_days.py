"""Small seeded days that mix every rule of a fleet, each drawn tight enough to matter often."""

import math
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np

from rdarp import Break, Depot, Instance, VehicleType

# The days on which the solver is held to the brute force. Every rule decides some of them.
SEEDS = range(85)
PAID_SEEDS = range(60)


@cache
def random_day(seed, requests=None):
    """A day of 3 to 5 requests, built round a random plan, which most days still admit."""
    rng = np.random.default_rng([seed, 11])
    day = _town(rng, requests or int(rng.choice([3, 4, 4, 5])), f"fleet-{seed}")
    times = np.zeros(len(day.travel))
    allowed = rng.random(day.travel.shape) > rng.choice([0, 0, 0.2])
    crews = np.array_split(rng.permutation(day.requests) + 1, rng.choice([1, 2, 2, 3]))
    fleet = [_planted_type(rng, day, crew, times, allowed) for crew in crews]
    if len(fleet) == 1 or (len(fleet) == 2 and rng.random() < 0.5):
        fleet.insert(rng.integers(2), _spare_type(rng, day, fleet[0]))
    day = _with_limits(rng, day, times, None if allowed.all() else allowed)
    if rng.random() < 0.08:
        return replace(day, vehicles=len(crews), capacity=int(day.load.max() + rng.integers(2)))
    return replace(day, fleet=fleet)


@cache
def short_day(seed):
    """A day with too few vehicles for some seeds, and too little of something else for others."""
    rng, day = np.random.default_rng([seed, 12]), random_day(seed)
    fleet = [replace(kind, count=1) for kind in day.fleet]
    if fleet:
        del fleet[rng.integers(len(fleet))]
    service = day.service.copy()
    service[rng.integers(1, 2 * day.requests + 1)] += rng.choice([0, 0, 0, 40])
    return replace(day, fleet=fleet, vehicles=len(fleet) or 1, service=service)


@cache
def paid_day(seed, requests=None):
    """By default 3 or 4 requests, with taxis, and with hourly costs that may differ by type."""
    rng = np.random.default_rng([seed, 13])
    day = random_day(1000 + seed, requests=requests or int(rng.choice([3, 4, 4])))
    return replace(with_costs(rng, day), name=f"paid-{seed}")


@cache
def laden_day(seed, requests=None):
    return with_loads(np.random.default_rng([seed, 14]), random_day(2000 + seed, requests))


def with_loads(rng, day):
    """Stretchers, two further loads and rides alone, and a dear type that takes any one request."""
    n = day.requests
    dogs, bags = rng.choice([0, 0, 1, 2], n), rng.choice([0, 10, 25], n)
    fleet = [
        replace(
            kind,
            stretchers=rng.choice([0, 1, 1, 2]),
            capacities={"dogs": rng.integers(1, 5), "bags": rng.choice([25, 35, 60])},
        )
        for kind in day.vehicle_types
    ]
    room = {"seats": 3, "wheelchairs": 2, "stretchers": 1, "capacities": {"dogs": 2, "bags": 25}}
    return replace(
        day,
        name=f"laden {day.name}",
        fleet=[*fleet, VehicleType(name="Ambulance", count=2, cost=30, **room)],
        vehicles=None,
        vehicle_cost=0,
        stretchers=np.minimum(day.load - day.wheelchairs, rng.random(n) < 0.4),
        loads={"dogs": dogs, "bags": bags},
        ride_alone=rng.random(n) < 0.15,
    )


@cache
def sociable_day(seed, requests=4):
    """Long rides that overlap, and windows that force waiting with riders aboard."""
    rng = np.random.default_rng([seed, 15])
    day = _town(rng, requests, f"sociable-{seed}")
    opens = np.repeat([0, 8, 25, 0], [1, requests, requests, 1]) + rng.integers(
        0, 20, len(day.travel)
    )
    closes = opens + rng.choice([3, 12, 40, 80], len(opens))
    opens[[0, -1]], closes[[0, -1]] = 0, 300
    limits = {
        "earliest": opens + 15,
        "latest": closes + 15,
        "max_ride": rng.choice([30, 60], requests),
    }
    return replace(day, vehicles=requests, capacity=9, vehicle_cost=10, linked=None, **limits)


def with_costs(rng, day):
    def rates():
        return {
            "cost_per_hour": rng.choice([0, 30, 45, 120, 120]),
            "cost_per_driving_hour": rng.choice([0, 15, 15, 60]),
        }

    fleet = [replace(kind, **_perhaps(rng, 0.5, rates()) or {}) for kind in day.fleet]
    prices = np.round(rng.uniform(0, 60, day.requests), rng.choice([0, 2]))
    return replace(
        day,
        fleet=fleet,
        vehicle_cost=0 if fleet else rng.choice([0, 20]),
        outside_cost=np.where(rng.random(day.requests) < rng.choice([0, 0.5, 1]), prices, math.inf),
        **rates(),
    )


def _town(rng, n, name):
    """The places and parties. Roads are one-way fast or slow, so a way round may be quicker."""
    points = rng.uniform(0, 14, (2 * n + 2, 2))
    points[n + 1 : -1, 0] += rng.choice([0, 12])
    roads = np.linalg.norm(points[:, None] - points, axis=2)
    roads *= rng.choice(
        [0, 0.2, 0.7, 1, 1.3, 2.5], roads.shape, p=[0.08, 0.1, 0.2, 0.35, 0.17, 0.1]
    )
    np.fill_diagonal(roads, rng.choice([0, 0, 1]))  # a campus is one place, with a drive within it
    place = np.arange(2 * n + 2)
    for _ in range(rng.integers(n + 1)):
        place[rng.integers(1, 2 * n + 1)] = place[rng.integers(2 * n + 1)]
    place[-1] = 0
    load = rng.choice([1, 1, 2, 3], n)
    service = rng.choice([0.0, 1.0, 3.0], 2 * n + 2)
    service[[0, -1]] = rng.choice([0, 0, 0, 2]), 0
    return Instance(
        # Whole numbers make ties, and limits that are met exactly.
        travel=np.round(roads, rng.choice([0, 6]))[np.ix_(place, place)],
        earliest=0,
        latest=math.inf,
        vehicles=1,
        capacity=1,
        service=service,
        load=load,
        wheelchairs=np.minimum(load, rng.choice([0, 0, 0, 1, 1, 2], n)),
        risk=rng.choice([0.0, 0.3, 1.0, 1.0, 2.0, 3.5], n),
        stop_time=rng.choice([0, 2, 5]),
        places=place if rng.random() < 0.6 else None,
        linked=rng.choice(["", "Ada", "Ada", "Bo"], n),
        name=name,
    )


def _depot(rng, day):
    """None, a yard of its own, or a yard at one of the stops."""
    if rng.random() < 0.35:
        return None
    nodes = len(day.travel)
    if rng.random() < 0.4:
        at = rng.integers(1, nodes - 1)
        place = day.places[at] if day.places and rng.random() < 0.8 else None
        return Depot(outbound=day.travel[at], inbound=day.travel[:, at], place=place)
    legs = rng.integers(0, 18, (2, nodes)).astype(float)
    legs[rng.random(legs.shape) < 0.06] = math.inf
    return Depot(outbound=legs[0], inbound=legs[1], place=rng.choice(["Yard", None]))


def _planted_type(rng, day, riders, times, allowed):
    """A type that can just serve `riders`. Enters the run's `times` and opens its arcs."""
    n, depot = day.requests, _depot(rng, day)
    path, parties = _order(rng, list(riders), n)
    empty_after = [0, *(k for k, aboard in enumerate(parties, 1) if not aboard)]
    break_after = rng.choice([-1, *empty_after, *empty_after[1:-1], len(path) + 1])
    minutes = float(rng.choice([0, 8, 15, 25]))
    leaves = now = float(rng.integers(30, 60))
    break_start = leaves - minutes
    for index, (here, there) in enumerate(pairwise((0, *path, 2 * n + 1))):
        leg = day.travel[here, there]
        if depot and (here == 0 or there > 2 * n):
            leg = min(20, depot.outbound[there] if here == 0 else depot.inbound[here])
        now += day.service[here]
        if index == break_after:
            break_start, now = now + rng.choice([0, leg]), now + minutes
        now += leg + day.stop_time * (there <= 2 * n) + rng.choice([0, 0, 0, 4, 12])
        times[there], allowed[here, there] = now, True
    if break_after > len(path):
        break_start = now
    between = break_start - rng.choice([0, 3, 15]), break_start + rng.choice([0, 3, 15])
    shift = min(leaves, break_start), max(now, break_start + minutes)
    folded = int(rng.choice([0, 1, 2, 3]))
    chairs = [sum(day.wheelchairs[i - 1] for i in aboard) for aboard in parties]
    people = [sum(day.load[i - 1] for i in aboard) for aboard in parties]
    seats = max(total + (folded - 1) * k for total, k in zip(people, chairs, strict=True))
    return VehicleType(
        count=rng.choice([1, 1, 2]),
        seats=seats + rng.choice([0, 0, 1, 4]),
        wheelchairs=max(chairs) + rng.choice([0, 0, 1]),
        seats_per_wheelchair=folded,
        depot=depot,
        shift=_perhaps(rng, 0.7, tuple(shift + rng.choice([0, 5, 30], 2) * np.array([-1, 1]))),
        max_duration=_perhaps(rng, 0.5, np.ceil((now - leaves) * rng.uniform(0.85, 1.05))),
        cost=rng.choice([0, 0, 4, 12.5, 40]),
        driver_break=Break(minutes=minutes, between=between) if minutes else None,
    )


def _spare_type(rng, day, like):
    """A rival that the planted plan does not need: the same but for one rule, or all its own."""
    own = {
        "seats": int(rng.integers(1, 7)),
        "wheelchairs": int(rng.integers(3)),
        "depot": _depot(rng, day),
        "max_duration": _perhaps(rng, 0.7, float(rng.integers(30, 80))),
        "cost": float(rng.choice([0, 7])),
    }
    if rng.random() < 0.5:
        key = rng.choice([key for key in own if like.seats or key != "wheelchairs"])
        return replace(like, name="Spare", count=1, **{key: own[key]})
    start = float(rng.integers(10, 70))
    rest = Break(minutes=rng.choice([10, 20]), between=(start + 25, start + 40))
    shift = start, start + float(rng.integers(60, 130))
    return VehicleType(name="Spare", shift=shift, driver_break=_perhaps(rng, 0.6, rest), **own)


def _order(rng, waiting, n):
    """A path with a liking for shared rides, and who is aboard after each stop."""
    aboard, path, parties = [], [], []
    while waiting or aboard:
        if waiting and (not aboard or rng.random() < 0.55):
            aboard.append(waiting.pop())
            path.append(aboard[-1])
        else:
            path.append(aboard.pop(rng.integers(len(aboard))) + n)
        parties.append(tuple(aboard))
    return path, parties


def _with_limits(rng, day, times, allowed):
    """Windows and ride limits round the planted `times`."""
    n = day.requests
    width = rng.choice([1, 2]) * rng.choice([4, 15, 30, 50, 80], len(times))
    before = np.round(width * rng.random(len(times)))
    earliest, latest = np.maximum(0, times - before), times + width - before
    earliest[[0, -1]], latest[[0, -1]] = 0, times.max() + rng.choice([110, math.inf])
    spans = times[n + 1 : -1] - times[1 : n + 1]
    return replace(
        day,
        earliest=earliest,
        latest=latest,
        allowed_arcs=allowed,
        max_ride=np.maximum(0, spans - day.service[1 : n + 1]) + rng.choice([0, 5, 15, 40], n),
        max_duration=rng.choice([100, math.inf, math.inf]),
        max_cumulative_risk=rng.choice([0.8 * day.risk @ spans, *[math.inf] * 5]),
        booked=_perhaps(rng, 0.4, np.where(rng.random(len(times)) < 0.5, earliest, math.nan)),
    )


def _perhaps(rng, chance, value):
    return value if rng.random() < chance else None
