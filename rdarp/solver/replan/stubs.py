"""Stops that put a run under way into an ordinary instance.

Its route must begin with stubs: stops at the vehicle's place, at fixed times, to which no ordinary
stop leads. They pick up the riders aboard, or else pick up and drop off a stand-in. The leg from
the depot to a stub costs no driving, and lasts as long as the run has been out.
"""

import math
from typing import NamedTuple

from rdarp.solver.replan.day import Day, Outset
from rdarp.solver.replan.limits import Limits

STAND_IN = 0


class Stubs(NamedTuple):
    """The `nodes` and their `times`, of a run that counts as having `left` at that time."""

    nodes: tuple[int, ...]
    times: tuple[float, ...]
    left: float


def boardings(day: Day, limits: Limits, outset: Outset) -> dict[int, float]:
    """How long before the outset each rider aboard is picked up, the first first.

    Under a cap, these times give each rider the exposure that she has really had. Going back in
    time, she gathers it from all who are still aboard, and boards once she has all of it. The
    stand-in, who has their joint score, exposes the first of them, and bears no more than she.
    Where a stand-in would take the last seat or add to a cumulative risk, exposure starts at 0.
    A cap on shared time comes first, as both cannot be stated at once.
    """
    risk, due = day.instance.risk, {i: float(limits.exposure[i]) for i in outset.aboard}
    if not due:
        return {STAND_IN: 0.0}
    if limits.max_shared < math.inf:
        return _sharing_leads(day, limits, outset)
    score, before, lead = sum(risk[i - 1] for i in due), {}, 0.0
    is_plain = limits.max_risk == math.inf or limits.max_cumulative_risk < math.inf
    if is_plain or not score or not any(due.values()) or not _has_free_seat(day, outset):
        return dict.fromkeys(due, 0.0)
    while due:
        aboard = score + sum(risk[i - 1] for i in due)
        minutes, first = min((due[i] / (aboard - risk[i - 1]), i) for i in due)
        due = {i: max(0.0, due[i] - minutes * (aboard - risk[i - 1])) for i in due if i != first}
        before[first] = lead = lead + minutes
    return {STAND_IN: lead, **dict(reversed(before.items()))}


def _sharing_leads(day: Day, limits: Limits, outset: Outset) -> dict[int, float]:
    """Each two have then shared what counts against them, or less.

    The times shrink as far as they would give a rider more exposure than counts against her.
    """
    leads, risk = dict.fromkeys(outset.aboard, 0.0), day.instance.risk
    if limits.max_cumulative_risk < math.inf or len(leads) == 1:
        return leads
    so_far = {i: {j: limits.shared.get((min(i, j), max(i, j)), 0.0) for j in leads} for i in leads}
    order = sorted(leads, key=lambda i: day.begun[i].pickup)
    for place, rider in enumerate(order[1:], 1):
        leads[rider] = min(so_far[rider][earlier] for earlier in order[:place])
    leads[order[0]], scale = max(leads.values()), 1.0
    for i in leads if limits.max_risk < math.inf else ():
        if exposure := sum(risk[j - 1] * min(leads[i], leads[j]) for j in leads if j != i):
            scale = min(scale, limits.exposure[i] / exposure)
    return {i: scale * leads[i] for i in sorted(leads, key=lambda i: -leads[i])}


def stubs_of(outset: Outset, before: dict[int, float], numbers: dict[int, int], n: int) -> Stubs:
    """`numbers` gives each of those who board `before` its request among the `n` of an instance."""
    assert outset.past
    stops = [(numbers[rider], outset.ready - lead) for rider, lead in before.items()]
    if STAND_IN in before:
        stops.append((numbers[STAND_IN] + n, outset.ready))
    nodes, times = zip(*stops, strict=True)
    return Stubs(nodes, times, min(times[0], outset.past.route.stops[0].time))


def _has_free_seat(day: Day, outset: Outset) -> bool:
    aboard, loads = [i - 1 for i in outset.aboard], day.loads
    capacities = zip(loads, day.capacities(outset.kind), strict=True)
    return all(load.taken[aboard].sum() + load.of_walker <= most for load, most in capacities)
