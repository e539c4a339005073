"""The best rest of a day under way, by brute force. Shares no code with the solver or the checker.

It takes a result's history as given, and tries every way to go on: each split of the riders among
the vehicles, each order of stops, and each place for the breaks. One linear program schedules the
whole day, past included, with a slack on each limit that may be broken.
"""

import math
from collections import Counter
from itertools import accumulate, combinations, pairwise, permutations, product
from typing import NamedTuple

import numpy as np

from tests.fleet_oracle import Vehicle, have_room
from tests.oracle import minimise

# A minute of breach outweighs any saving on these small days.
WEIGHT = 1e5


class Start(NamedTuple):
    """`stops` have happened, and so has a break that starts at `rested`."""

    vehicle: Vehicle
    stops: tuple = ()
    rested: float | None = None


def least_harm(day, result):
    """The least of WEIGHT times the minutes broken, plus the cost, for the riders it serves."""
    n, starts = day.requests, list(_starts(day, result))
    seen = [stop.node for start in starts for stop in start.stops]
    served = [rider.request for rider in (*result.riders, *result.outside)]
    aboard = [
        [s.node for s in start.stops if 0 < s.node <= n and s.node + n not in seen]
        for start in starts
    ]
    able = [k for k, start in enumerate(starts) if not _is_over(start)]
    sites = {
        i: starts[k].stops[-1].transfer
        for k in range(len(starts))
        for i in aboard[k]
        if k not in able
    }
    waiting = [i for i in served if i + n not in seen and not any(i in aboard[k] for k in able)]
    promised = {promise.id for promise in result.promises}
    choices = [
        able + [None] * bool(day.outside_cost[i - 1] < math.inf and day.ids[i - 1] not in promised)
        for i in waiting
    ]
    best = math.inf
    for split in product(*choices):
        price = sum(
            day.outside_cost[i - 1] for i, k in zip(waiting, split, strict=True) if k is None
        )
        ways = [
            [(start, (), None)]
            if k not in able
            else list(
                _ways(
                    start, aboard[k], [i for i, at in zip(waiting, split, strict=True) if at == k]
                )
            )
            for k, start in enumerate(starts)
        ]
        for plan in product(*ways):
            used = [way for way in plan if way[0].stops or way[1]]
            best = min(best, price + _harm(day, result, used, sites, best - price))
    return best


def _is_over(start):
    return bool(start.stops) and start.stops[-1].node == start.vehicle.end


def _starts(day, result):
    vehicles = {kind.name: Vehicle(day, kind) for kind in day.vehicle_types}
    used = Counter()
    left = {stop.run for stop in result.history}
    for route in result.routes:
        own = [stop for stop in result.history if stop.run == route.run]
        if own:
            rested = next((stop.time for stop in own if stop.action == "break"), None)
            stops = route.stops[: len(own) - (rested is not None)]
            used[route.vehicle_type or "1"] += 1
            yield Start(vehicles[route.vehicle_type or "1"], stops, rested)
    used.update(run.vehicle_type or "1" for run in result.out_of_service if run.run not in left)
    for name, vehicle in vehicles.items():
        yield from [Start(vehicle)] * max(0, vehicle.kind.count - used[name])


def _ways(start, aboard, riders):
    """Each order of the stops that has room, with each place for a break that is owed."""
    day, kind, n = start.vehicle.instance, start.vehicle.kind, start.vehicle.instance.requests
    for path in permutations([*riders, *(i + n for i in (*aboard, *riders))]):
        if any(path.index(i) > path.index(i + n) for i in riders):
            continue
        parties = list(accumulate(path, lambda on, i: on ^ {(i - 1) % n + 1}, initial=set(aboard)))
        if all(have_room(day, kind, party) for party in parties):
            places = [None]
            if kind.driver_break and start.rested is None and (path or start.stops):
                places = [k for k, party in enumerate(parties) if not party]
                places += [len(parties)] + [-1] * (not start.stops)
            yield from ((start, path, place) for place in places)


def _harm(day, result, plan, sites, cutoff):
    n, now, end = day.requests, result.now, 2 * day.requests + 1
    size = sum(len(start.stops) + len(path) + 3 for start, path, _ in plan)
    unit, lower, upper = np.eye(size), np.zeros(size), np.full(size, math.inf)
    hard, soft, wages, driving, first = [], [], np.zeros(size), 0.0, 0
    time, exposure, boarded = {}, {}, {s.node for start, *_ in plan for s in start.stops}
    shared = {}
    for start, path, place in plan:
        vehicle, kind, past = start.vehicle, start.vehicle.kind, start.stops
        nodes = [*([s.node for s in past] or [0]), *path] + [end] * (not _is_over(start))
        where = [s.transfer.node if s.transfer else s.node for s in past] or [0]
        where += [sites[i].node if i in sites else i for i in nodes[len(where) :]]
        t, rest = unit[first : first + len(nodes)], unit[first + len(nodes)]
        lower[first : first + len(nodes)] = [max(now, vehicle.opens[i]) for i in nodes]
        for k, stop in enumerate(past):
            lower[first + k] = upper[first + k] = stop.time
        last, due = max(0, len(past) - 1), kind.driver_break
        for k, (a, b) in enumerate(pairwise(where)):
            driving += kind.cost_per_driving_hour / 60 * (vehicle.driving[a][b] if a != b else 0)
            if k >= last:
                leg = vehicle.step[a][b] - day.service[a] if a != b else 0.0
                if leg == math.inf:
                    return math.inf
                ready = t[k] - t[k + 1], -day.service[nodes[k]] - leg
                pause = due.minutes if place == k - last else 0.0
                hard.append((ready[0], ready[1] - pause))
                if past and k == last:
                    hard.append((-t[k + 1], -now - leg - pause))
                    if start.rested is not None and start.rested >= past[-1].time - 1e-9:
                        hard.append((ready[0], ready[1] - due.minutes))
                        hard.append((-t[k + 1], -start.rested - due.minutes - leg))
        if start.rested is not None:
            lower[first + len(nodes)] = upper[first + len(nodes)] = start.rested
        elif place is not None:
            k = place + last
            lower[first + len(nodes)] = max(due.between[0], vehicle.opens[0], now * (place >= 0))
            hard += [(t[k] - rest, -day.service[nodes[k]])] if place >= 0 else []
            hard += [(rest - t[k + 1], -due.minutes)] if k + 1 < len(nodes) else []
        ends = t[-1], vehicle.closes[-1]
        if start.rested is not None or place is not None:
            soft.append((rest, due.between[1]))
            if place == len(path) + 1 or (_is_over(start) and start.rested >= past[-1].time):
                ends = rest, vehicle.closes[-1] - due.minutes
        soft += [ends, (t[-1] - t[0], kind.max_duration)]
        wages += kind.cost_per_hour / 60 * (t[-1] - t[0])
        driving += kind.cost
        spells = {
            i: (k, nodes.index(i + n) if i + n in nodes else len(nodes) - 1)
            for k, i in enumerate(nodes)
            if 0 < i <= n
        }
        cumulative = sum(day.risk[i - 1] * (t[b] - t[a]) for i, (a, b) in spells.items())
        soft.append((cumulative + 0 * rest, day.max_cumulative_risk))
        for i, (a, b) in spells.items():
            exposure[i] = exposure.get(i, 0 * rest) + sum(
                day.risk[j - 1] * (t[min(b, d)] - t[max(a, c)])
                for j, (c, d) in spells.items()
                if j != i and min(b, d) > max(a, c)
            )
        for (i, (a, b)), (j, (c, d)) in combinations(sorted(spells.items()), 2):
            if min(b, d) > max(a, c):
                shared[i, j] = shared.get((i, j), 0.0) + t[min(b, d)] - t[max(a, c)]
        for k, node in enumerate(nodes[1:-1], 1):
            if not (past[k].transfer if k < len(past) else node in sites):
                time[node] = t[k]
            elif k >= len(past):
                hard.append(
                    (
                        -t[k],
                        -next(r for r in result.routes if r.run == sites[node].run).stops[-1].time,
                    )
                )
        first += len(nodes) + 1
    if driving >= cutoff:
        return math.inf
    _limit_riders(day, result, time, exposure, boarded, hard, soft)
    for pair, minutes in shared.items() if "max_shared" in result.options else ():
        (soft if boarded.issuperset(pair) else hard).append((minutes, result.options["max_shared"]))
    soft = [(row, limit) for row, limit in soft if limit < math.inf]
    slacks = np.eye(len(soft))
    rows = [(np.append(row, np.zeros(len(soft))), limit) for row, limit in hard]
    rows += [(np.append(row, -slacks[k]), limit) for k, (row, limit) in enumerate(soft)]
    costs = np.append(wages, np.full(len(soft), WEIGHT))
    lower, upper = (
        np.pad(lower, (0, len(soft))),
        np.pad(upper, (0, len(soft)), constant_values=math.inf),
    )
    return driving + (minimise(costs, lower, upper, rows) if rows else 0.0)


def _limit_riders(day, result, time, exposure, boarded, hard, soft):
    n, options = day.requests, result.options
    soft += [(at, day.latest[node]) for node, at in time.items()]
    for i in exposure:
        span = time[i + n] - time[i]
        soft.append((span, day.max_ride[i - 1] + day.service[i]))
        if options["max_detour"] is not None:
            soft.append((span, options["max_detour"] * day.detour_base[i - 1]))
        if options["max_risk"] is not None:
            (soft if i in boarded else hard).append((exposure[i], options["max_risk"]))
    for promise in result.promises:
        if (at := time.get(day.ids.index(promise.id) + 1)) is not None:
            sooner, later = sorted((promise.pickup, promise.first_pickup))
            hard.append((-at, options["keep_within"] - later + 1e-9))
            soft.append((at, sooner + options["keep_within"]))
    trips = [(i, *entry) for i, entry in enumerate(day.order or (), 1) if entry and i in time]
    for (i, rider, sooner), (j, same, later) in permutations(trips, 2):
        if rider == same and sooner < later:
            (soft if j in boarded else hard).append((time[i + n] - time[j], -day.service[i + n]))
