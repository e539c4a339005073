"""The answers for a mixed fleet, by brute force. Shares no code with the solver or the checker.

A path is a route's stops without the depots. Every order of stops is tried for every type, with
the break in every position, and each is scheduled by a linear program over the whole route.
A route costs what its cheapest schedule does, and any requests with a price may go by taxi.
`tests/fleet_days.py` makes the days.
"""

import math
from collections import defaultdict
from functools import cache
from itertools import accumulate, combinations, pairwise, product

import numpy as np

from tests.oracle import SLACK, TIE, minimise, non_dominated, solver

BEFORE_THE_RUN = -1


def have_room(day, kind, aboard):
    def total(by_request):
        return sum(by_request[i - 1] for i in aboard)

    walking = total(day.load) - total(day.wheelchairs) - total(day.stretchers)
    return (
        walking + kind.seats_per_wheelchair * total(day.wheelchairs) <= kind.seats
        and total(day.wheelchairs) <= kind.wheelchairs
        and total(day.stretchers) <= kind.stretchers
        and all(total(day.loads[name]) <= kind.capacities.get(name, 0) for name in day.loads)
        and (len(aboard) < 2 or not total(day.ride_alone))
    )


class Vehicle:
    """The day as one type sees it."""

    def __init__(self, instance, kind):
        self.instance, self.kind, self.end = instance, kind, 2 * instance.requests + 1
        driving = instance.travel.copy()
        if instance.allowed_arcs is not None:
            driving[~instance.allowed_arcs] = math.inf
        moves = instance.travel > 0
        if instance.places is not None:
            moves = np.array(instance.places)[:, None] != np.array(instance.places)
        self.direct = (instance.travel + instance.stop_time * moves).diagonal(instance.requests)
        if depot := kind.depot:
            driving[0], driving[:, -1] = depot.outbound, depot.inbound
            moves[0] = depot.outbound > 0
            if instance.places is not None and depot.place is not None:
                moves[0] = np.array(instance.places) != depot.place
        moves[:, -1] = False
        self.driving = driving.tolist()
        # From one start of service to the next.
        self.step = (instance.service[:, None] + driving + instance.stop_time * moves).tolist()
        self.opens, self.closes = instance.earliest.tolist(), instance.latest.tolist()
        if kind.shift:
            self.opens[0], self.closes[0] = self.opens[-1], self.closes[-1] = kind.shift
        self.longest_span = [0, *(instance.max_ride + instance.service[1 : instance.requests + 1])]
        self.paths = self._paths()

    def cost(self, path, max_risk=None, max_detour=None, max_shared=None):
        """That of the cheapest schedule within the caps, or infinity if there is none."""
        if not self.kind.cost_per_hour:
            return (
                self.floor(path) if self.holds(path, max_risk, max_detour, max_shared) else math.inf
            )
        return self._cost(path, self.least(path, "duration", max_risk, max_detour, max_shared))

    def floor(self, path):
        """The cost if the vehicle never had to wait or rest: no schedule does better."""
        return self._cost(path, sum(self.step[i][j] for i, j in pairwise((0, *path, self.end))))

    def _cost(self, path, duration):
        if duration == math.inf:
            return math.inf
        kind, driving = (
            self.kind,
            sum(self.driving[i][j] for i, j in pairwise((0, *path, self.end))),
        )
        per_minute = kind.cost_per_driving_hour / 60, kind.cost_per_hour / 60
        return kind.cost + per_minute[0] * driving + per_minute[1] * duration

    def _paths(self):
        """For each set of riders, the orders that are not plainly impossible, by rising floor."""
        n, found = self.instance.requests, defaultdict(list)

        @cache
        def fits(aboard):
            return have_room(self.instance, self.kind, aboard)

        def extend(stops, time, seen, riding):
            """`riding` holds the least time that each rider aboard has spent so far."""
            choices = [i + n for i in riding] + [i for i in range(1, n + 1) if i not in seen]
            for node in choices + ([self.end] if seen and not riding else []):
                step = self.step[stops[-1]][node]
                start = max(self.opens[node], time + step)
                if step == math.inf or start > self.closes[node] + SLACK:
                    continue
                ridden = {i: minutes + step for i, minutes in riding.items()}
                if any(minutes > self.longest_span[i] + SLACK for i, minutes in ridden.items()):
                    continue
                if node == self.end:
                    found[seen].append(stops[1:])
                elif node > n:
                    del ridden[node - n]
                    extend((*stops, node), start, seen, ridden)
                elif fits(frozenset((*riding, node))):
                    extend((*stops, node), start, seen | {node}, ridden | {node: 0.0})

        extend((0,), self.opens[0], frozenset(), {})
        return {riders: sorted(paths, key=self.floor) for riders, paths in found.items()}

    def break_positions(self, path):
        """The indices of the stops that the break may follow, the depots included."""
        if self.kind.driver_break is None:
            return [None]
        aboard = accumulate(
            (1 if node <= self.instance.requests else -1 for node in path), initial=0
        )
        empty = [index for index, riders in enumerate(aboard) if riders == 0]
        return [BEFORE_THE_RUN, *empty, len(path) + 1]

    def timing(self, path, position):
        """Each stop's window and each leg's least time, with the break at `position`."""
        stops = (0, *path, self.end)
        opens, closes = [self.opens[i] for i in stops], [self.closes[i] for i in stops]
        steps = [self.step[i][j] for i, j in pairwise(stops)]
        if position is None:
            return opens, closes, steps
        # The instance has made sure that the break fits the shift.
        minutes, (first, last) = self.kind.driver_break.minutes, self.kind.driver_break.between
        if position == BEFORE_THE_RUN:
            opens[0] = max(opens[0], first) + minutes
        elif position == len(stops) - 1:
            closes[-1] = min(last, closes[-1] - minutes)
        else:
            closes[position] = min(closes[position], last - self.instance.service[stops[position]])
            opens[position + 1] = max(opens[position + 1], first + minutes)
            steps[position] += minutes
        return opens, closes, steps

    def schedule(self, path, position, measure, max_risk=None, max_detour=None, max_shared=None):
        """The least largest `measure` of any schedule, and its times; or infinity and None.

        The measure is "risk", "detour", "shared" or the run's "duration".
        """
        opens, closes, steps = self.timing(path, position)
        time = -math.inf
        for opening, closing, step in zip(opens, closes, (0, *steps), strict=True):
            if (time := max(opening, time + step)) > closing + SLACK:
                return math.inf, None
        if sum(steps) > self.kind.max_duration + SLACK:
            return math.inf, None
        *start, largest = np.eye(len(opens) + 1)
        span, borne = self._borne(path, start)
        borne["duration"] = [start[-1] - start[0]]
        cumulative = sum(self.instance.risk[i - 1] * span[i] for i in span)
        at_most = [
            *((start[k] - start[k + 1], -step) for k, step in enumerate(steps)),
            *((span[i], self.longest_span[i]) for i in span),
            (start[-1] - start[0], self.kind.max_duration),
            (cumulative, self.instance.max_cumulative_risk),
            *((row, max_risk) for row in borne["risk"] if max_risk is not None),
            *((row, max_detour) for row in borne["detour"] if max_detour is not None),
            *((row, max_shared) for row in borne["shared"] if max_shared is not None),
            *((row - largest, 0.0) for row in borne[measure]),
        ]
        least = minimise(largest, [*opens, 0.0], [*np.maximum(opens, closes), math.inf], at_most)
        return least, solver().getSolution().col_value[:-1] if least < math.inf else None

    def _borne(self, path, start):
        """Each ride's length, and each measure of each rider, from the stops' `start` times."""
        n, risk = self.instance.requests, self.instance.risk
        place = {node: index for index, node in enumerate(path, 1)}
        span = {i: start[place[i + n]] - start[place[i]] for i in path if i <= n}
        exposure = {i: 0 * start[0] for i in span}
        shared = [0 * start[0]]
        for i, j in combinations(span, 2):
            if place[j] < place[i + n]:
                together = start[min(place[i + n], place[j + n])] - start[place[j]]
                exposure[i] += risk[j - 1] * together
                exposure[j] += risk[i - 1] * together
                shared.append(together)
        detour = [span[i] / max(15.0, self.direct[i]) for i in span]
        return span, {"risk": list(exposure.values()), "detour": detour, "shared": shared}

    def unhindered(self, path, measure):
        """The measure if the vehicle never had to wait: no schedule does better."""
        steps = (self.step[i][j] for i, j in pairwise((0, *path)))
        return max(self._borne(path, list(accumulate(steps, initial=0.0)))[1][measure])

    def least(self, path, measure, max_risk=None, max_detour=None, max_shared=None):
        return min(
            self.schedule(path, position, measure, max_risk, max_detour, max_shared)[0]
            for position in self.break_positions(path)
        )

    def points(self, path, measure, **caps):
        """For each position of the break, the least cost and the least measure.

        One schedule has both: taking the waits at either end out of any schedule lengthens no ride.
        """
        for position in self.break_positions(path):
            if (least := self.schedule(path, position, measure, **caps)[0]) < math.inf:
                paid = self.kind.cost_per_hour and self.schedule(path, position, "duration")[0]
                yield self._cost(path, paid), least

    def holds(self, path, max_risk=None, max_detour=None, max_shared=None):
        for measure, cap in (("risk", max_risk), ("detour", max_detour), ("shared", max_shared)):
            if cap is not None and self.unhindered(path, measure) > cap + TIE:
                return False
        return any(
            self.schedule(path, position, "risk", max_risk, max_detour, max_shared)[0] < math.inf
            for position in self.break_positions(path)
        )


@cache
def vehicles(instance):
    """One for each type."""
    return [Vehicle(instance, kind) for kind in instance.vehicle_types]


def _splits(instance, riders, free=None):
    """Every way to share the riders among the fleet, as pairs of a vehicle and its riders."""
    if not riders:
        yield ()
        return
    free = free or {vehicle: vehicle.kind.count for vehicle in vehicles(instance)}
    for vehicle, count in free.items():
        for group in vehicle.paths if count else ():
            if group <= riders and min(riders) in group:
                for rest in _splits(instance, riders - group, free | {vehicle: count - 1}):
                    yield (vehicle, group), *rest


def _plans(instance, riders):
    """Every way to hand some riders to taxis and split the rest, as a price and a split."""
    priced = [i for i in riders if instance.outside_cost[i - 1] < math.inf]
    for size in range(len(priced) + 1):
        for handed in combinations(priced, size):
            price = float(sum(instance.outside_cost[i - 1] for i in handed))
            yield from ((price, split) for split in _splits(instance, riders.difference(handed)))


def _everyone(instance):
    return frozenset(range(1, instance.requests + 1))


@cache
def _cheapest_path(vehicle, group, max_risk, max_detour, max_shared):
    """Its cost and itself; or infinity and None."""
    best = math.inf, None
    for path in vehicle.paths[group]:
        if vehicle.floor(path) >= best[0]:
            break
        if (cost := vehicle.cost(path, max_risk, max_detour, max_shared)) < best[0]:
            best = cost, path
    return best


def best_plan(instance, max_risk=None, max_detour=None, max_shared=None, riders=None):
    """A cheapest plan for `riders` (or all) as its cost and (vehicle, path) pairs, or None.

    Those on no path go by taxi.
    """
    plans = _plans(instance, _everyone(instance) if riders is None else frozenset(riders))
    hopes = [
        (price + sum(v.floor(v.paths[group][0]) for v, group in split), price, split)
        for price, split in plans
    ]
    best = None
    for hope, price, split in sorted(hopes, key=lambda entry: entry[0]):
        if best and hope >= best[0]:
            break
        runs = [
            (v, *_cheapest_path(v, group, max_risk, max_detour, max_shared)) for v, group in split
        ]
        cost = price + sum(own for _, own, _ in runs)
        if cost < (best[0] if best else math.inf):
            best = cost, [(vehicle, path) for vehicle, _, path in runs]
    return best


def optimum(instance, max_risk=None, max_detour=None, max_shared=None, riders=None):
    """The least cost of any plan for `riders` (or all), or None if there is none."""
    best = best_plan(instance, max_risk, max_detour, max_shared, riders)
    return best and best[0]


def feasible_routes(instance, max_risk=None, max_detour=None, max_shared=None):
    """For each type's name, every path that it can drive, with its cost and the vehicle's."""
    return {
        vehicle.kind.name: {
            path: cost
            for paths in vehicle.paths.values()
            for path in paths
            if (cost := vehicle.cost(path, max_risk, max_detour, max_shared)) < math.inf
        }
        for vehicle in vehicles(instance)
    }


@cache
def front(instance, measure, **caps):
    """Every non-dominated (cost, largest measure), by rising cost."""

    @cache
    def choices(vehicle, group):
        points = []
        for path in vehicle.paths[group]:
            floor = vehicle.floor(path)
            lowest = min((value for cost, value in points if cost <= floor), default=math.inf)
            if vehicle.unhindered(path, measure) < lowest - TIE:
                points += vehicle.points(path, measure, **caps)
        return non_dominated(points)

    return non_dominated(
        (price + sum(cost for cost, _ in plan), max((value for _, value in plan), default=0.0))
        for price, split in _plans(instance, _everyone(instance))
        for plan in product(*(choices(*share) for share in split))
    )


def on_some_route(instance, max_risk=None, max_detour=None, max_shared=None):
    """The requests that some vehicle can serve, alone or with others, whatever their links."""
    return {
        request
        for vehicle in vehicles(instance)
        for group in vehicle.paths
        if _cheapest_path(vehicle, group, max_risk, max_detour, max_shared)[1]
        for request in group
    }


def servable_sets(instance, max_risk=None, max_detour=None, max_shared=None):
    """Every set of requests that a plan can serve with all of a rider's trips or none."""
    bundles = defaultdict(set)
    for request in _everyone(instance):
        bundles[(instance.linked and instance.linked[request - 1]) or request].add(request)
    for size in range(len(bundles) + 1):
        for chosen in combinations(bundles.values(), size):
            riders = frozenset().union(*chosen)
            if best_plan(instance, max_risk, max_detour, max_shared, riders):
                yield riders


def most_served(instance, max_risk=None, max_detour=None, max_shared=None):
    return max(map(len, servable_sets(instance, max_risk, max_detour, max_shared)))
