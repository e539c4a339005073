"""The day as a replan finds it: its vehicles, the stops still to make, and the limits on them."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.model.errors import InputError
from rdarp.model.fleet import VehicleType
from rdarp.model.instance import Instance
from rdarp.model.replan import OutOfService
from rdarp.model.result import Result, Route, Stop, Transfer, shared_minutes
from rdarp.solver.core.loads import loads_of
from rdarp.solver.core.options import Options
from rdarp.solver.core.problem import Path
from rdarp.solver.core.units import GAP, units_for
from rdarp.solver.replan.history import Cutter, Past, site_of
from rdarp.solver.replan.promises import Promises, promise_window, withdrawn_ids
from rdarp.solver.replan.rides import rides_on
from rdarp.solver.replan.roads import Legs, Roads

# What stands for a run's number where a booking goes by taxi.
TAXI = -1


@dataclass(frozen=True, eq=False)
class Outset:
    """Where and when `count` like vehicles can begin what remains: at their depot or, with a
    `past`, on the road. A `spare` has ended a run, and its type has no run left for it."""

    kind: VehicleType
    ready: float
    legs: Legs
    home: Floats
    count: int = 1
    past: Past | None = None
    aboard: tuple[int, ...] = ()
    spare: bool = False

    @property
    def minutes_left(self) -> float:
        """Of the longest run."""
        assert self.kind.max_duration is not None
        out_for = self.ready - self.past.route.stops[0].time if self.past else 0.0
        return self.kind.max_duration - out_for

    @property
    def owes_break(self) -> bool:
        return bool(self.kind.driver_break) and not (self.past and self.past.route.driver_break)


class Run(NamedTuple):
    """The stops that remain of a run. A new one has the `number` 0."""

    outset: Outset
    path: Path
    number: int = 0


# Every vehicle on the road has a run in it, if only to go home.
Roster = tuple[Run, ...]


class Day:
    """Arrays are indexed by node, in the user's units.

    A rider whom a lost vehicle stranded boards again at her pick-up node, whose `site` is then the
    node at which that vehicle stands. `begun` holds the rides so far of all who have boarded,
    and `shared` the minutes that each two of them have been together.
    `waiting_runs` gives the type of each kept run that has yet to leave.
    """

    def __init__(
        self, instance: Instance, kept: Result, promises: Promises, options: Options
    ) -> None:
        self.instance, self.kept, self.options = instance, kept, options
        self.roads, self.units = Roads(instance), units_for(instance)
        self.now = options.events.now if options.events else -math.inf
        self.tolerance = GAP / 2 * max(1.0, self.units.time)
        self.kinds = {kind.name: kind for kind in instance.vehicle_types}
        self.loads = loads_of(instance)
        self.pasts, ahead = self._cut(promises)
        self.out_of_service = self._lost()
        routes = [past.route for past in self.pasts.values()]
        until = {run: past.ready for run, past in self.pasts.items() if not past.is_over}
        self.begun = rides_on(instance, routes, until)
        self.shared = shared_minutes(routes, instance.requests, until)
        self.promises = promises
        self.site, self.transfers = np.arange(len(instance.travel)), dict[int, Stop]()
        for request, ride in self.begun.items():
            if (end := self.pasts[ride.run].route.stops[-1]).transfer and ride.dropoff is None:
                self.site[request], self.transfers[request] = end.transfer.node, end
        self.outsets = [*self._on_the_road(), *self._at_the_depots()]
        self.old_times = {stop.node: stop.time for stops in ahead.values() for stop in stops}
        self.old_paths = {run: tuple(s.node for s in stops) for run, stops in ahead.items()}
        self.old_routes = {route.run: route for route in kept.routes}
        gone = {*self.pasts, *(run.run for run in self.out_of_service)}
        self.waiting_runs = {r.run: self._kind(r) for r in kept.routes if r.run not in gone}
        self._assign_requests()
        self._set_limits()

    def shift(self, kind: VehicleType) -> tuple[float, float, float, float]:
        """The windows for leaving and for returning."""
        first, last = self.instance.earliest, self.instance.latest
        return (
            (*kind.shift, *kind.shift) if kind.shift else (first[0], last[0], first[-1], last[-1])
        )

    def capacities(self, kind: VehicleType) -> list[int]:
        """One for each of the `loads`."""
        index = list(self.kinds).index(kind.name)
        return [load.most[index] for load in self.loads]

    def old_roster(self) -> Roster:
        """The kept runs, as far as there are vehicles for them."""
        runs = [
            Run(outset, self.old_paths[outset.past.route.run], outset.past.route.run)
            for outset in self.outsets
            if outset.past
        ]
        idle = Counter({outset: outset.count for outset in self.outsets if not outset.past})
        for number in sorted(self.waiting_runs, key=lambda run: -len(self.old_paths[run])):
            kind, path = self.waiting_runs[number], self.old_paths[number]
            if path and (outset := next((o for o in idle if o.kind is kind and idle[o]), None)):
                idle[outset] -= 1
                runs.append(Run(outset, path, number))
        return tuple(runs)

    def _kind(self, route: Route) -> VehicleType | None:
        only = next(iter(self.kinds.values())) if len(self.kinds) == 1 else None
        return self.kinds.get(route.vehicle_type or "", only)

    def kind_of(self, route: Route) -> VehicleType:
        if (kind := self._kind(route)) is None:
            raise InputError(
                f"run {route.run} has left, but the fleet no longer has its type "
                f"{route.vehicle_type}; keep the type, and take the run out of service"
            )
        return kind

    def _cut(self, promises: Promises) -> tuple[dict[int, Past], dict[int, list[Stop]]]:
        instance, kept = self.instance, self.kept
        withdrawn = withdrawn_ids(instance, kept, promises, self.now)
        cutter = Cutter(instance, kept, self.options.events, withdrawn)
        pasts, ahead = {}, {}
        for route in kept.routes:
            past, ahead[route.run] = cutter.cut(
                route, self._kind(route) or instance.vehicle_types[0]
            )
            if past:
                self.kind_of(route)
                pasts[route.run] = past
        return _with_transfers_placed(pasts), ahead

    def _lost(self) -> tuple[OutOfService, ...]:
        lost = {run.run: run for run in self.kept.out_of_service}
        for route in self.kept.routes:
            if self.options.events and route.run in self.options.events.out_of_service:
                lost.setdefault(route.run, OutOfService(route.run, self.now, route.vehicle_type))
        return tuple(lost.values())

    def _on_the_road(self) -> list[Outset]:
        outsets = []
        for run, past in self.pasts.items():
            if not past.is_over:
                kind = self.kind_of(past.route)
                aboard = tuple(i for i, r in self.begun.items() if r.run == run and r.is_aboard)
                home = self.roads.home(kind)
                outsets.append(Outset(kind, past.ready, past.legs, home, 1, past, aboard))
        return outsets

    def _at_the_depots(self) -> list[Outset]:
        lost = {run.run: run for run in self.out_of_service}
        used = Counter(self.kind_of(past.route).name for past in self.pasts.values())
        for run in lost.values():
            if run.run not in self.pasts and (kind := self._kind(Route((), run.vehicle_type))):
                used[kind.name] += 1
        outsets = []
        for name, kind in self.kinds.items():
            ready, idle = max(self.now, self.shift(kind)[0]), kind.count - used[name]
            pool = Outset(kind, ready, self.roads.leaving(kind, 0), self.roads.home(kind), idle)
            returns = sorted(
                past.route.stops[-1].time
                for run, past in self.pasts.items()
                if past.is_over and run not in lost and self.kind_of(past.route) is kind
            )
            outsets += [pool] * (idle > 0) + [
                replace(pool, ready=max(ready, back), count=1, spare=True)
                for back in returns[max(0, -idle) :][:1]
            ]
        return outsets

    def _assign_requests(self) -> None:
        """Which requests are `open`, which of those are `owed` a ride, and the `homes` that the
        kept plan gave them. A taxi whose rider may be under way is `ordered`, and stays."""
        instance, n = self.instance, self.instance.requests
        self.prices = np.append(math.inf, instance.outside_cost)
        by_taxi = {handed.id for handed in self.kept.outside}
        taxis = [
            i for i in range(1, n + 1) if instance.ids[i - 1] in by_taxi and self.prices[i] < np.inf
        ]
        longest = instance.max_ride + instance.service[1 : n + 1]
        opens = np.maximum(instance.earliest[1 : n + 1], instance.earliest[n + 1 : -1] - longest)
        self.ordered = {i for i in taxis if opens[i - 1] <= self.now}
        over = {i for i, ride in self.begun.items() if ride.dropoff is not None} | self.ordered
        self.open = [i for i in range(1, n + 1) if i not in over]
        self.owed = {i for i in self.open if i in self.promises or i in self.begun}
        may_hand_out = self.options.events or self.options.allow_unserved
        self.prices[list(self.begun if may_hand_out else self.owed)] = math.inf
        self.homes = dict.fromkeys(taxis, TAXI) | {
            node - n: run for run, path in self.old_paths.items() for node in path if node > n
        }

    def _set_limits(self) -> None:
        """`earliest` cannot be broken. Each row of `latest` is a limit that may have to be."""
        instance, options, n = self.instance, self.options, self.instance.requests
        self.earliest = instance.earliest.copy()
        self.latest = np.full((5, 2 * n + 2), np.inf)
        window, promised, ride_ends, detour_ends, handed_over = self.latest
        window[:] = instance.latest
        self.spans = np.full((2, n + 1), np.inf)
        self.spans[0, 1:] = instance.max_ride + instance.service[1 : n + 1]
        caps = (options.cap_on(quantity) for quantity in ("risk", "detour", "shared"))
        self.max_risk, max_detour, self.max_shared = (
            np.inf if cap is None else cap for cap in caps
        )
        self.spans[1, 1:] = max_detour * instance.detour_base
        for request, promise in self.promises.items():
            opens, promised[request] = promise_window(promise, options.keep_within or 0.0)
            self.earliest[request] = max(opens, self.earliest[request])
        self.exposure = np.zeros(n + 1)
        for request, ride in self.begun.items():
            ride_ends[request + n], detour_ends[request + n] = ride.pickup + self.spans[:, request]
            self.spans[:, request] = self.latest[:, request] = np.inf
            self.exposure[request] = ride.exposure
        for request, end in self.transfers.items():
            self.earliest[request] = max(self.now, end.time)
        self.sequels: list[tuple[int, int]] = []
        for first, second in ordered_pairs(instance):
            before, after = self.begun.get(first), self.begun.get(second)
            alighting = instance.service[first + n]
            if after:
                handed_over[first + n] = min(handed_over[first + n], after.pickup - alighting)
            elif before and before.dropoff is not None:
                self.earliest[second] = max(self.earliest[second], before.dropoff + alighting)
            else:
                self.sequels.append((first + n, second))


def ordered_pairs(instance: Instance) -> list[tuple[int, int]]:
    trips = defaultdict(list)
    for request, entry in enumerate(instance.order or (), 1):
        if entry:
            trips[entry[0]].append((entry[1], request))
    return [
        (first[1], second[1])
        for own in trips.values()
        for first, second in combinations(sorted(own), 2)
        if first[0] < second[0]
    ]


def _with_transfers_placed(pasts: dict[int, Past]) -> dict[int, Past]:
    """A lost vehicle stands at the last of its stops that the day still has."""

    def node_of(run: int) -> int:
        stops = pasts[run].route.stops[:-1]
        for stop in reversed(stops):
            if stop.transfer is None:
                return stop.node
            if stop.transfer.node >= 0:
                return site_of(stop)
        return 0

    def placed(stop: Stop) -> Stop:
        lost = stop.transfer
        return replace(stop, transfer=Transfer(lost.run, node_of(lost.run))) if lost else stop

    return {
        run: replace(past, route=replace(past.route, stops=tuple(map(placed, past.route.stops))))
        for run, past in pasts.items()
    }
