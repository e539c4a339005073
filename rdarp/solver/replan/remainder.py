"""What remains of a day under way, as an ordinary instance.

Runs under way begin with `stubs`. Those that are alike in all else share a type, which has just
one vehicle for each, so each takes exactly one run's stubs. The instance never forbids a plan that
the day allows, so its bounds hold; where it allows more, `judge` finds out.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rdarp.model.arrays import Floats, Ints
from rdarp.model.fleet import Break, Depot, VehicleType
from rdarp.model.instance import Instance
from rdarp.solver.core.fleet import Fleet, Plan, Tour
from rdarp.solver.core.legs import HOME, OUT, TRAVEL
from rdarp.solver.core.options import Options
from rdarp.solver.core.outcome import Outcome
from rdarp.solver.core.preparation import prepare
from rdarp.solver.core.problem import read_only
from rdarp.solver.replan.day import Day, Outset, Roster, Run
from rdarp.solver.replan.limits import Limits
from rdarp.solver.replan.roads import Legs
from rdarp.solver.replan.stubs import STAND_IN, Stubs, boardings, stubs_of
from rdarp.solver.timetable.joint import joint_cost


@dataclass(frozen=True)
class Remainder:
    """`nodes` gives the day's node for each one here, and 0 for a stub. `types` gives each outset
    the index of its type."""

    instance: Instance
    fleet: Fleet
    options: Options
    nodes: Ints
    types: Mapping[Outset, int]
    stubs: Mapping[Outset, Stubs]

    def roster(self, plan: Plan) -> Roster | None:
        """None unless it begins every run under way with all its stubs."""
        begins = {(self.types[outset], own.nodes[0]): outset for outset, own in self.stubs.items()}
        idle = {kind: outset for outset, kind in self.types.items() if not outset.past}
        runs = []
        for path, kind in plan:
            outset = begins.pop((kind, path[0]), None) or idle.get(kind)
            if outset is None or tuple(path[: len(stubs := self._stubs(outset))]) != stubs:
                return None
            nodes = tuple(self.nodes[list(path[len(stubs) :])].tolist())
            runs.append(Run(outset, nodes, outset.past.route.run if outset.past else 0))
        return None if begins else tuple(runs)

    def starting_from(self, roster: Roster) -> Fleet:
        here = {node: index for index, node in enumerate(self.nodes.tolist())}
        tours = (
            Tour((*self._stubs(outset), *(here[i] for i in path if i in here)), self.types[outset])
            for outset, path, _ in roster
            if outset in self.types
        )
        return replace(self.fleet, start=tuple(tour for tour in tours if tour.path))

    def gap(self, outcome: Outcome, cost: float) -> float | None:
        """How far the day's `cost` of these requests lies above the search's bound."""
        bound = outcome.bound
        if outcome.proved:
            bound = None if outcome.plan is None else joint_cost(self.fleet, outcome.plan)
        for outset, own in self.stubs.items():
            cost += (outset.ready - own.left) * (outset.kind.cost_per_hour or 0.0) / 60
        return None if bound is None else cost - bound * self.fleet.units.of("cost")

    def request_of(self, request: int) -> int:
        """The day's number for a request here, or 0 for a stand-in."""
        dropoff = int(self.nodes[request + self.instance.requests])
        return dropoff and dropoff - int(self.nodes[-1]) // 2

    def _stubs(self, outset: Outset) -> tuple[int, ...]:
        return self.stubs[outset].nodes if outset.past else ()


def whole_day(day: Day, held: Instance, fleet: Fleet) -> Remainder:
    """Before the day has begun, all of it remains."""
    types = {outset: index for index, outset in enumerate(day.outsets)}
    return Remainder(held, fleet, day.options, np.arange(len(held.travel)), types, {})


def remainder(
    day: Day, limits: Limits, requests: list[int], outsets: list[Outset], links: list[str]
) -> Remainder | None:
    """Of these requests and vehicles; None if there is none of either."""
    outsets = [outset for outset in outsets if outset.past or outset.ready <= limits.ends[outset]]
    if not outsets or not (requests or any(outset.past for outset in outsets)):
        return None
    return _Builder(day, limits, requests, outsets).built(links)


class _Builder:
    def __init__(
        self, day: Day, limits: Limits, requests: list[int], outsets: list[Outset]
    ) -> None:
        self._day, self._limits, self._requests = day, limits, requests
        before = {outset: boardings(day, limits, outset) for outset in outsets if outset.past}
        self._standing_in = [outset for outset in before if STAND_IN in before[outset]]
        n, size = day.instance.requests, len(requests) + len(self._standing_in)
        pickups = np.array(self._each(range(1, n + 1), 0))
        self._nodes = np.concatenate(([0], pickups, (pickups + n) * (pickups > 0), [2 * n + 1]))
        numbers = {request: number for number, request in enumerate(requests, 1)}
        stand_ins = {o: number for number, o in enumerate(self._standing_in, len(requests) + 1)}
        self._stubs = {
            outset: stubs_of(outset, own, numbers | {STAND_IN: stand_ins.get(outset, 0)}, size)
            for outset, own in before.items()
        }
        self._nodes[[node for own in self._stubs.values() for node in own.nodes]] = 0
        self._sites, self._is_stub = day.site[self._nodes], np.pad(self._nodes[1:-1] == 0, 1)
        alike = defaultdict(list)
        for outset in outsets:
            alike[self._likeness(outset)].append(outset)
        self._groups = list(alike.values())

    def built(self, links: list[str]) -> Remainder:
        day, limits, (time, driving) = self._day, self._limits, self._legs()
        instance, n, allowed = day.instance, day.instance.requests, np.isfinite(driving)
        is_owed = np.isin(np.arange(1, n + 1), list(day.owed))
        aboard = ([i - 1 for i in outset.aboard] for outset in self._standing_in)
        risks = [instance.risk[i - 1] for i in self._requests]
        earliest, latest = self._windows()
        ids = [instance.ids[i - 1] for i in self._requests]
        # In a vehicle without seats, the stand-in takes whatever place it has.
        kinds = [outset.kind for outset in self._standing_in]
        lies = [int(not kind.seats and kind.stretchers > 0) for kind in kinds]
        sits = [int(not kind.seats and not kind.stretchers) for kind in kinds]
        rest = Instance(
            name=instance.name,
            travel=np.where(allowed, driving, 0.0),
            allowed_arcs=allowed,
            earliest=earliest,
            latest=latest,
            service=self._service(),
            load=self._each(instance.load, 1),
            wheelchairs=self._each(instance.wheelchairs, 0)[: len(ids)] + sits,
            stretchers=self._each(instance.stretchers, 0)[: len(ids)] + lies,
            ride_alone=self._each(instance.ride_alone, False),
            loads={name: self._each(instance.loads[name], 0) for name in instance.loads},
            risk=np.array(risks + [instance.risk[riders].sum() for riders in aboard]),
            max_ride=self._each((limits.spans - instance.service[: n + 1])[1:].clip(0), math.inf),
            max_cumulative_risk=limits.max_cumulative_risk,
            ids=ids + [f"\0{k}" for k in range(len(self._standing_in))],
            clock_times=instance.clock_times,
            fleet=[self._type(number, group) for number, group in enumerate(self._groups, 1)],
            linked=self._each(links, ""),
            order=instance.order and self._each(instance.order, None),
            outside_cost=self._each(np.where(is_owed, math.inf, day.prices[1:]), math.inf),
        )
        caps = {"shared": limits.max_shared}
        fleet = self._timed(prepare(rest, day.units, caps), np.where(allowed, time, 0.0))
        fleet = replace(fleet, required=np.array([False, *self._each(is_owed, True)]))
        cap = limits.max_risk if limits.max_risk < math.inf else None
        options = replace(
            day.options, measure="risk", cap=cap, other_caps=caps, allow_unserved=False
        )
        types = {outset: index for index, group in enumerate(self._groups) for outset in group}
        return Remainder(rest, fleet, options, self._nodes, types, self._stubs)

    def _each(self, by_request: Sequence[Any] | NDArray[Any], of_stand_in: Any) -> Any:
        return [by_request[i - 1] for i in self._requests] + [of_stand_in] * len(self._standing_in)

    def _likeness(self, outset: Outset) -> object:
        if not outset.past:
            return outset
        ends, rests_by = self._limits.ends[outset], self._limits.breaks.get(outset)
        return outset.kind.name, outset.owes_break, ends, rests_by, round(self._longest(outset), 9)

    def _longest(self, outset: Outset) -> float:
        out_for = outset.ready - self._stubs[outset].left if outset.past else 0.0
        return max(0.0, self._limits.durations[outset]) + out_for

    def _service(self) -> Floats:
        """A run's last stub lasts until its vehicle is ready."""
        service = np.where(self._nodes > 0, self._day.instance.service[self._nodes], 0.0)
        for outset, (nodes, times, _) in self._stubs.items():
            service[nodes[-1]] = outset.ready - times[-1]
        return service

    def _windows(self) -> tuple[Floats, Floats]:
        earliest, latest = self._day.earliest[self._nodes], self._limits.latest[self._nodes]
        earliest = np.maximum(earliest, np.minimum(self._day.now, latest))
        earliest[[0, -1]], latest[[0, -1]] = self._day.earliest[0], np.inf
        for nodes, times, _ in self._stubs.values():
            earliest[list(nodes)] = latest[list(nodes)] = times
        return earliest, np.maximum(earliest, latest)

    def _legs(self) -> Legs:
        legs = self._day.roads.between(self._sites[:, None], self._sites)
        for part, matrix in enumerate(legs):
            matrix[:, self._is_stub] = np.inf
            for outset, own in self._stubs.items():
                for place, stub in enumerate(own.nodes):
                    matrix[stub] = np.where(self._is_stub, np.inf, outset.legs[part][self._sites])
                    matrix[stub, list(own.nodes[place + 1 :])] = 0.0
        return legs

    def _type(self, number: int, group: list[Outset]) -> VehicleType:
        outset, kind, limits = group[0], group[0].kind, self._limits
        nearest = np.min([each.legs.driving for each in group], axis=0)
        outbound, inbound = (
            np.where(self._is_stub, np.inf, legs[self._sites]) for legs in (nearest, outset.home)
        )
        for each in group if outset.past else ():
            stubs = list(self._stubs[each].nodes)
            outbound[stubs], inbound[stubs] = 0.0, each.legs.driving[-1]
        opens, rest = self._opens(group), None
        closes = max(limits.ends[outset], *(each.ready for each in group))
        if outset.owes_break and (due := kind.driver_break):
            first = max(due.between[0], self._day.now if outset.past else self._day.shift(kind)[0])
            # A driver who has not left may have had the break, or may be having it.
            if outset.past or first + due.minutes > outset.ready:
                last = max(first, limits.breaks[outset])
                rest = Break(minutes=due.minutes, between=(first, last))
                opens, closes = min(opens, first), max(closes, first + due.minutes)
        is_added = outset.past or outset.spare
        return replace(
            kind,
            name=f"{kind.name} under way ({number})" if is_added else kind.name,
            count=sum(each.count for each in group),
            depot=Depot(outbound=outbound, inbound=inbound),
            shift=(opens, closes),
            max_duration=max(map(self._longest, group)),
            cost=0.0 if outset.past else kind.cost,
            driver_break=rest,
            capacities=dict.fromkeys(self._day.instance.loads, 0) | dict(kind.capacities),
        )

    def _opens(self, group: list[Outset]) -> float:
        return min(self._stubs[each].left if each.past else each.ready for each in group)

    def _timed(self, fleet: Fleet, time: Floats) -> Fleet:
        """With the legs' times, which differ from their driving."""
        unit, types = fleet.units.time, []
        travel = read_only(time / unit)
        for problem, group in zip(fleet.types, self._groups, strict=True):
            legs, free = problem.depot_legs.copy(), problem.allowed[0] & ~self._is_stub
            free[[0, -1]] = False
            loading = 0.0 if group[0].past else self._day.instance.service[0]
            arrivals = np.min([each.ready + each.legs.time for each in group], axis=0)
            minutes = loading + arrivals[self._sites[free]] - self._opens(group)
            legs[OUT, TRAVEL, free] = minutes / unit
            for outset in group if group[0].past else ():
                nodes, times, left = self._stubs[outset]
                legs[OUT, TRAVEL, list(nodes)] = (np.array(times) - left) / unit
                if np.isfinite(outset.legs.time[-1]):
                    legs[HOME, TRAVEL, list(nodes)] = outset.legs.time[-1] / unit
            types.append(problem._replace(stop_travel=travel, depot_legs=legs))
        return replace(fleet, types=tuple(types))
