"""Small seeded instances, and their answers by brute force. Shares no code with the solver.

A path is a route's stops without the depots. Every order of stops is tried, and each is scheduled
by a linear program over the whole route. Answers are cached by instance, and instances by seed.
"""

import math
from collections import defaultdict
from functools import cache
from itertools import combinations, pairwise, product

import highspy
import numpy as np

from rdarp.model.instance import Instance

SLACK = 1e-8
# Two costs or measures this close count as the same on a front.
TIE = 1e-6


def random_instance(seed, requests=4, *, vehicles=None, looseness=1.0, **fields):
    """An instance built round a random plan, which all but about one in ten still admit.

    The seed decides which features are present. `looseness` scales the windows' widths, and
    `fields` (hashable, such as `max_duration=math.inf`) replace those of the `Instance`.
    """
    return _planted(seed, requests, vehicles, looseness, **fields)[0]


def random_route(seed, requests, looseness=0.2, **fields):
    """A one-vehicle instance and the path it was built round, which usually has to wait."""
    instance, (path,) = _planted(seed, requests, 1, looseness, **fields)
    return instance, path


@cache
def _planted(seed, requests, vehicles, looseness, **fields):
    rng = np.random.default_rng([seed, requests])
    nodes = 2 * requests + 2
    vehicles = vehicles or int(rng.integers(1, max(3, requests // 2) + 1))
    capacity = int(rng.integers(2, 6))
    load = rng.integers(1, min(3, capacity) + 1 if rng.random() < 0.5 else 2, requests)
    risk = rng.choice([0.0, 0.3, 1.0, 1.0, 2.0, 3.5], requests) if rng.random() < 0.7 else load
    travel = _random_travel(rng, nodes)
    service = rng.choice([0.0, 1.0, 3.0], nodes) * (rng.random() < 0.6)
    service[[0, -1]] *= rng.random() < 0.2

    allowed = rng.random((nodes, nodes)) > 0.2
    times, plan, departures, returns, cumulative = np.zeros(nodes), [], [], [], []
    for riders in np.array_split(rng.permutation(requests) + 1, min(vehicles, requests)):
        times[0] = rng.integers(0, 15)
        plan.append(_random_order(rng, riders, load, capacity))
        for here, there in pairwise((0, *plan[-1], nodes - 1)):
            wait = rng.choice([0, 0, 0, 4, 12])
            times[there] = times[here] + service[here] + travel[here, there] + wait
            allowed[here, there] = True
        departures.append(times[0])
        returns.append(times[-1])
        cumulative.append(risk[riders - 1] @ (times[riders + requests] - times[riders]))
    times[[0, -1]] = min(departures), max(returns)
    width = looseness * rng.choice([1, 2, 3]) * rng.choice([0, 5, 20, 40, 60, 120], nodes)
    before = np.round(width * rng.random(nodes))
    earliest, latest = np.maximum(0, times - before), times + np.maximum(0, width - before)
    earliest[[0, -1]], latest[[0, -1]] = 0, times[-1] + rng.choice([0, 30, math.inf])
    rides = times[requests + 1 : -1] - times[1 : requests + 1] - service[1 : requests + 1]
    duration = max(np.subtract(returns, departures))

    def limit(planned, chance):
        return planned * rng.uniform(0.85, 1.05) if rng.random() < chance else math.inf

    drawn = {
        "travel": travel,
        "earliest": earliest,
        "latest": latest,
        "service": service,
        "vehicles": vehicles,
        "capacity": capacity,
        "load": load,
        "risk": risk,
        "max_ride": np.maximum(0, rides) + rng.choice([0, 5, 15, 40, math.inf], requests),
        "max_duration": limit(duration, 0.35),
        "max_cumulative_risk": limit(max(cumulative), 0.35),
        "allowed_arcs": allowed if rng.random() < 0.3 else None,
        "name": f"random-{seed}",
    }
    return Instance(**drawn | fields), plan


def _random_order(rng, riders, load, capacity):
    """A path that serves `riders` within the capacity, with a liking for shared rides."""
    waiting, aboard, path = [int(rider) for rider in riders], [], []
    while waiting or aboard:
        fits = waiting and sum(load[rider - 1] for rider in (*aboard, waiting[-1])) <= capacity
        if fits and (not aboard or rng.random() < 0.6):
            aboard.append(waiting.pop())
            path.append(aboard[-1])
        else:
            path.append(aboard.pop(rng.integers(len(aboard))) + len(load))
    return tuple(path)


def _random_travel(rng, nodes):
    places = rng.uniform(0, 14, (nodes, 2))
    places[nodes // 2 : -1, 0] += rng.choice([0, 12])  # trips that run one way are worth sharing
    if rng.random() < 0.4:
        for _ in range(nodes // 3):
            places[rng.integers(nodes)] = places[rng.integers(nodes)]
    places[-1] = places[0]
    travel = np.linalg.norm(places[:, None] - places, axis=2)
    if rng.random() < 0.6:
        travel *= rng.choice([0.2, 0.7, 1.0, 1.0, 1.3, 2.5], travel.shape)
    # Whole numbers make ties, and limits that are met exactly.
    return np.round(travel) if rng.random() < 0.5 else travel


def path_cost(instance, path):
    stops = (0, *path, 2 * instance.requests + 1)
    return float(sum(instance.travel[arc] for arc in pairwise(stops)))


@cache
def least_measure(instance, path, measure, max_risk=None, max_detour=None):
    """The least `measure` of any schedule of the path, or infinity; arcs and loads are not judged.

    `measure` is the largest "risk" or "detour", the "cumulative" risk, or the minutes that all
    passengers spend "riding".
    """
    n = instance.requests
    stops = [0, *path, 2 * n + 1]
    place = {node: position for position, node in enumerate(stops)}
    *start, largest = np.eye(len(stops) + 1)
    riders = [node for node in path if node <= n]
    span = {i: start[place[i + n]] - start[place[i]] for i in riders}
    exposure = {i: 0 * largest for i in riders}
    for i, j in combinations(riders, 2):
        if place[j] < place[i + n]:
            together = start[min(place[i + n], place[j + n])] - start[place[j]]
            exposure[i] += instance.risk[j - 1] * together
            exposure[j] += instance.risk[i - 1] * together
    detour = [span[i] / max(15.0, instance.travel[i, i + n]) for i in riders]
    cumulative = sum(instance.risk[i - 1] * span[i] for i in riders)
    measured = {
        "risk": exposure.values(),
        "detour": detour,
        "cumulative": [cumulative],
        "riding": [sum(instance.load[i - 1] * span[i] for i in riders)],
    }[measure]
    at_most = [
        *(
            (start[place[i]] - start[place[j]], -instance.service[i] - instance.travel[i, j])
            for i, j in pairwise(stops)
        ),
        *((span[i], instance.max_ride[i - 1] + instance.service[i]) for i in riders),
        (start[-1] - start[0], instance.max_duration),
        (cumulative, instance.max_cumulative_risk),
        *((row, max_risk) for row in exposure.values() if max_risk is not None),
        *((row, max_detour) for row in detour if max_detour is not None),
        *((row - largest, 0.0) for row in measured),
    ]
    lower, upper = [*instance.earliest[stops], 0.0], [*instance.latest[stops], math.inf]
    return minimise(largest, lower, upper, at_most)


@cache
def solver():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("primal_feasibility_tolerance", SLACK)
    return highs


def minimise(cost, lower, upper, at_most):
    matrix = np.array([row for row, _ in at_most])
    rows, columns = np.nonzero(matrix)
    highs = solver()
    highs.clearModel()
    highs.addCols(len(cost), cost, lower, upper, 0, [], [], [])
    highs.addRows(
        len(matrix),
        np.full(len(matrix), -math.inf),
        [limit for _, limit in at_most],
        len(rows),
        np.searchsorted(rows, np.arange(len(matrix))),
        columns,
        matrix[rows, columns],
    )
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return math.inf
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


@cache
def _orders(instance):
    """For each set of riders, the paths that arcs, loads and windows allow, cheapest first."""
    n = instance.requests
    leg = (instance.travel + instance.service[:, None]).tolist()
    opens, closes, load = (
        instance.earliest.tolist(),
        instance.latest.tolist(),
        instance.load.tolist(),
    )
    found = defaultdict(list)

    def extend(stops, time, seen, aboard, seats):
        choices = [i + n if i in aboard else i for i in range(1, n + 1) if i not in seen - aboard]
        for node in choices + ([2 * n + 1] if seen and not aboard else []):
            start = max(opens[node], time + leg[stops[-1]][node])
            allowed = instance.allowed_arcs is None or instance.allowed_arcs[stops[-1], node]
            if start > closes[node] + SLACK or not allowed:
                continue
            if node == 2 * n + 1:
                found[seen].append(stops[1:])
            elif node > n:
                extend((*stops, node), start, seen, aboard - {node - n}, seats + load[node - n - 1])
            elif load[node - 1] <= seats:
                extend(
                    (*stops, node), start, seen | {node}, aboard | {node}, seats - load[node - 1]
                )

    extend((0,), opens[0], frozenset(), frozenset(), instance.capacity)
    return {
        riders: sorted(paths, key=lambda path: path_cost(instance, path))
        for riders, paths in found.items()
    }


def _holds(instance, path, max_risk, max_detour):
    least = least_measure(instance, path, "risk")
    if least < math.inf and max_detour is not None:
        least = least_measure(instance, path, "risk", None, max_detour)
    return least < math.inf and (max_risk is None or least <= max_risk + SLACK)


def _splits(instance, riders=None, vehicles=None):
    """Every way to share the riders among the fleet, in sets that have some order."""
    if riders is None:
        riders, vehicles = frozenset(range(1, instance.requests + 1)), instance.vehicles
    if not riders:
        yield ()
    elif vehicles:
        for group in _orders(instance):
            if group <= riders and min(riders) in group:
                yield from (
                    (group, *rest) for rest in _splits(instance, riders - group, vehicles - 1)
                )


def feasible_routes(instance, max_risk=None, max_detour=None):
    """Every path that one vehicle can drive, with its cost."""
    return {
        path: path_cost(instance, path)
        for paths in _orders(instance).values()
        for path in paths
        if _holds(instance, path, max_risk, max_detour)
    }


def feasible_plans(instance, max_risk=None, max_detour=None):
    """Every plan, as a tuple of paths, with its cost."""
    routes = feasible_routes(instance, max_risk, max_detour)
    choices = {
        group: [path for path in paths if path in routes]
        for group, paths in _orders(instance).items()
    }
    return {
        plan: sum(routes[path] for path in plan)
        for split in _splits(instance)
        for plan in product(*(choices[group] for group in split))
    }


def optimum(instance, max_risk=None, max_detour=None):
    """The least cost of any plan, or None if there is no plan."""

    @cache
    def cheapest(group):
        held = (p for p in _orders(instance)[group] if _holds(instance, p, max_risk, max_detour))
        return next((path_cost(instance, path) for path in held), math.inf)

    best = min((sum(map(cheapest, split)) for split in _splits(instance)), default=math.inf)
    return best if best < math.inf else None


def front(instance, measure, max_risk=None, max_detour=None):
    """Every non-dominated (cost, largest measure), by rising cost."""

    @cache
    def choices(group):
        return non_dominated(
            (
                path_cost(instance, path),
                least_measure(instance, path, measure, max_risk, max_detour),
            )
            for path in _orders(instance)[group]
            if _holds(instance, path, None, None)
        )

    return non_dominated(
        (sum(cost for cost, _ in plan), max(value for _, value in plan))
        for split in _splits(instance)
        for plan in product(*map(choices, split))
    )


def non_dominated(points):
    kept = []
    for cost, value in sorted(points):
        if value < (kept[-1][1] - TIE if kept else math.inf):
            if kept and cost < kept[-1][0] + TIE:
                kept.pop()
            kept.append((cost, value))
    return kept
