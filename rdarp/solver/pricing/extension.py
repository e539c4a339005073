"""The resources of the riders aboard a partial route, and how one more stop changes them.

Ride limits follow Gschwind and Irnich's dynamic time windows, and are exact: if service here
starts at t, a rider must alight by min(t + RIDE_LEFT, DEADLINE). EXPOSURE and CUMULATIVE count
only the waiting that a single arc forces, so they are lower bounds.

A cap on shared time is a ride limit for each pair aboard, which runs from the later boarding to the
first alighting, and is exact in the same way. Each rider has a clock for a ride of that length from
her own boarding. The later boarder's is the looser in both its parts, so it is the pair's.
"""

from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Bits, Floats, Ints
from rdarp.solver.core.jit import inner, plain_int
from rdarp.solver.core.network import Network
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.symmetry import RiderOrder
from rdarp.solver.core.units import EPSILON
from rdarp.solver.core.vehicle import has_room
from rdarp.solver.pricing.containers import as_bits, bit_of, lowest_member, words_for
from rdarp.solver.pricing.resources import RUN_COLUMNS, TIME
from rdarp.solver.pricing.scratch import Allocator

# Columns of `real`, after those of the run. Service here can start from TIME to LATEST.
# A beam prefers a low RANK.
LATEST, RISK_ABOARD, RANK, FIRST_SLOT = range(RUN_COLUMNS, RUN_COLUMNS + 4)
# From FIRST_SLOT on, each rider aboard has a slot of these. TURN is higher for who boarded later.
RIDE_LEFT, DEADLINE, EXPOSURE, TURN, SLOT_WIDTH = range(5)
# Under a cap on shared time, each also has a clock of the first two, counted from the row's end.
_CLOCK_WIDTH = DEADLINE + 1
# Columns of `ints`. SHADOW is its state in the graph of completion bounds, and BEAM the group that
# it competes in. It is PARKED if it stands at its parent's node. From FIRST_RIDER on come the
# riders aboard, in rising order.
NODE, PARENT, BEATEN_BY, STATE, SUSPECT, SHADOW, BEAM, PARKED = range(8)
RIDERS, FIRST_RIDER = range(8, 10)


class Labels(NamedTuple):
    """A row a partial route. `memory` holds the requests that it has served, and `halves` the
    subset-row cuts that it is half way to paying for."""

    real: Floats
    ints: Ints
    memory: Bits
    halves: Bits


class Onward(NamedTuple):
    """Bit sets of requests: those whose pick-up `follows` a node, and who `shares` with a rider."""

    follows: Bits
    shares: Bits


def most_riders(network: Network) -> int:
    problem = network.problem
    loads = np.sort(problem.load[1 : problem.requests + 1])
    fitting = np.count_nonzero(np.cumsum(loads) <= problem.vehicle.capacity)
    return int(max(1, min(fitting, network.can_share.sum(axis=1).max() + 1)))


def new_labels(
    problem: Problem, slots: int, count: int, cut_words: int = 0, empty: Allocator = np.empty
) -> Labels:
    """Room for `count` labels. Only the first is set, to zeros: an empty vehicle at the depot."""
    per_rider = SLOT_WIDTH + _CLOCK_WIDTH * (problem.max_shared < np.inf)
    labels = Labels(
        empty((count, FIRST_SLOT + per_rider * slots), np.float64),
        empty((count, FIRST_RIDER + slots), np.int32),
        empty((count, words_for(problem.requests)), np.uint64),
        empty((count, cut_words), np.uint64),
    )
    labels.real[0] = labels.ints[0] = labels.memory[0] = labels.halves[0] = 0
    return labels


def onward_of(network: Network) -> Onward:
    pickups = slice(network.problem.requests + 1)
    return Onward(as_bits(network.problem.allowed[:, pickups]), as_bits(network.can_share))


@inner
def list_next_stops(onward: Onward, labels: Labels, label: int, stops: Ints) -> int:
    """Write the stops that may come next, and count them: the drop-offs of those aboard, or else
    the depot, and the pick-ups of unserved requests that can share with all aboard."""
    ints, requests = labels.ints, len(onward.shares) - 1
    riders, count = ints[label, RIDERS], plain_int(max(1, ints[label, RIDERS]))
    stops[0] = 2 * requests + 1
    for number in range(riders):
        stops[number] = ints[label, FIRST_RIDER + number] + requests
    for word in range(labels.memory.shape[1]):
        left = onward.follows[ints[label, NODE], word] & ~labels.memory[label, word]
        for number in range(riders):
            left &= onward.shares[ints[label, FIRST_RIDER + number], word]
        while left:
            stops[count] = lowest_member(word, left)
            left ^= bit_of(stops[count])
            count += 1
    return count


@inner
def slot_of(rider_number: int) -> int:
    return FIRST_SLOT + SLOT_WIDTH * rider_number


@inner
def has_clocks(labels: Labels) -> bool:
    return labels.real.shape[1] > slot_of(labels.ints.shape[1] - FIRST_RIDER)


@inner
def _clock_of(labels: Labels, rider_number: int) -> int:
    return labels.real.shape[1] - _CLOCK_WIDTH * (rider_number + 1)


@inner
def shared_limit(labels: Labels, label: int, one: int, other: int, part: int) -> float:
    """The RIDE_LEFT or the DEADLINE by which one of the riders in these two slots must alight."""
    real = labels.real
    return max(
        real[label, _clock_of(labels, one) + part], real[label, _clock_of(labels, other) + part]
    )


@inner
def least_gap(network: Network, here: int, node: int) -> float:
    return max(
        network.leg[here, node], network.problem.earliest[node] - network.problem.latest[here]
    )


@inner
def extend(
    network: Network, labels: Labels, source: int, target: int, node: int, time: float
) -> bool:
    """Write to `target` the label `source` taken on to one of its next stops, which it can serve
    from `time`; false if that is hopeless. The run's other resources are left alone."""
    problem, real, ints = network.problem, labels.real, labels.ints
    boards = problem.load[node] > 0
    if time > problem.latest[node] + EPSILON or (boards and not _fits(problem, ints, source, node)):
        return False
    if network.order.orders_anyone and not _keeps_order(network.order, labels, source, node):
        return False
    real[target, TIME] = time
    ints[target, NODE], ints[target, PARENT] = node, source
    ints[target, PARKED] = node == ints[source, NODE]
    if not _carry_riders(network, labels, source, target):
        return False
    if boards:
        _board(network, labels, target)
    if problem.max_shared < np.inf and not _carry_clocks(network, labels, source, target):
        return False
    if not (_narrow_deadlines(network, labels, target) and _can_unload(network, labels, target)):
        return False
    risk_aboard = real[source, RISK_ABOARD] + problem.risk[node]
    real[target, RISK_ABOARD] = risk_aboard if ints[target, RIDERS] else 0.0
    for word in range(labels.memory.shape[1]):
        labels.memory[target, word] = labels.memory[source, word]
    if boards:
        labels.memory[target, node >> 6] |= bit_of(node)
    return True


@inner
def _fits(problem: Problem, ints: Ints, label: int, pickup: int) -> bool:
    demand = problem.demand[pickup]
    for number in range(ints[label, RIDERS]):
        demand += problem.demand[ints[label, FIRST_RIDER + number]]
    return has_room(problem.vehicle, demand)


@inner
def _keeps_order(order: RiderOrder, labels: Labels, label: int, node: int) -> bool:
    ints, requests = labels.ints, len(order.family) - 1
    if node <= requests:
        twin_aboard = False
        for number in range(ints[label, RIDERS]):
            rider = ints[label, FIRST_RIDER + number]
            if rider == order.elder[node]:
                return True
            twin_aboard |= order.family[rider] == order.family[node]
        return not twin_aboard
    for number in range(ints[label, RIDERS]):
        if ints[label, FIRST_RIDER + number] == node - requests:
            for other in range(ints[label, RIDERS]):
                if alights_first(order, labels, label, other, number):
                    return False
    return True


@inner
def alights_first(order: RiderOrder, labels: Labels, label: int, one: int, other: int) -> bool:
    """Whether the order has the rider in slot `one` alight before the rider in slot `other`."""
    real, ints = labels.real, labels.ints
    return (
        real[label, slot_of(one) + TURN] < real[label, slot_of(other) + TURN]
        and (order.first_out[ints[label, FIRST_RIDER + one], ints[label, FIRST_RIDER + other]])
    )


@inner
def _carry_riders(network: Network, labels: Labels, source: int, target: int) -> bool:
    """Charge the leg to all aboard. Each must still reach their drop-off by the shortest path."""
    problem, real, ints = network.problem, labels.real, labels.ints
    here, node = ints[source, NODE], ints[target, NODE]
    leg, gap = network.leg[here, node], least_gap(network, here, node)
    staying = 0
    latest = problem.latest[node]
    for number in range(ints[source, RIDERS]):
        rider, slot = ints[source, FIRST_RIDER + number], slot_of(number)
        needed = network.shortest[node, rider + problem.requests]
        ride_left, deadline = real[source, slot + RIDE_LEFT] - leg, real[source, slot + DEADLINE]
        latest = min(latest, deadline - needed)
        exposure = real[source, slot + EXPOSURE]
        exposure += gap * (real[source, RISK_ABOARD] - problem.risk[rider])
        if ride_left < needed - EPSILON or real[target, TIME] > latest + EPSILON:
            return False
        if exposure > problem.max_risk + EPSILON:
            return False
        if node != rider + problem.requests:
            new_slot = slot_of(staying)
            ints[target, FIRST_RIDER + staying] = rider
            real[target, new_slot + RIDE_LEFT] = ride_left
            real[target, new_slot + DEADLINE] = deadline
            real[target, new_slot + EXPOSURE] = exposure
            real[target, new_slot + TURN] = real[source, slot + TURN]
            staying += 1
    ints[target, RIDERS] = staying
    real[target, LATEST] = latest
    return True


@inner
def _board(network: Network, labels: Labels, label: int) -> None:
    problem, real, ints = network.problem, labels.real, labels.ints
    rider, number = ints[label, NODE], plain_int(ints[label, RIDERS])
    turn = 0.0
    for other in range(number):
        turn = max(turn, real[label, slot_of(other) + TURN])
    ints[label, RIDERS] += 1
    while number > 0 and ints[label, FIRST_RIDER + number - 1] > rider:
        ints[label, FIRST_RIDER + number] = ints[label, FIRST_RIDER + number - 1]
        for field in range(SLOT_WIDTH):
            real[label, slot_of(number) + field] = real[label, slot_of(number - 1) + field]
        number -= 1
    ints[label, FIRST_RIDER + number] = rider
    real[label, slot_of(number) + RIDE_LEFT] = problem.max_span[rider]
    real[label, slot_of(number) + DEADLINE] = problem.latest[rider + problem.requests]
    real[label, slot_of(number) + EXPOSURE] = 0.0
    real[label, slot_of(number) + TURN] = turn + 1.0


@inner
def _carry_clocks(network: Network, labels: Labels, source: int, target: int) -> bool:
    """Charge the leg to the clocks of those who stay, start the newcomer's, and narrow them all."""
    problem, real, ints = network.problem, labels.real, labels.ints
    node, riders, old = ints[target, NODE], ints[target, RIDERS], plain_int(0)
    leg = network.leg[ints[source, NODE], node]
    latest = min(real[target, LATEST], _latest_to_part(network, labels, source, node, leg))
    for number in range(riders):
        rider, left, deadline = ints[target, FIRST_RIDER + number], problem.max_shared, np.inf
        if rider != node:
            while ints[source, FIRST_RIDER + old] != rider:
                old += 1
            left = real[source, _clock_of(labels, old) + RIDE_LEFT] - leg
            deadline = real[source, _clock_of(labels, old) + DEADLINE]
        deadline = min(deadline, latest + left)
        real[target, _clock_of(labels, number) + DEADLINE] = deadline
        real[target, _clock_of(labels, number) + RIDE_LEFT] = min(
            left, deadline - real[target, TIME]
        )
    real[target, LATEST] = latest
    if real[target, TIME] > latest + EPSILON:
        return False
    return node > problem.requests or _latest_to_part(network, labels, target, node, 0.0) > -np.inf


@inner
def _latest_to_part(network: Network, labels: Labels, label: int, node: int, leg: float) -> float:
    """The latest service at `node`, a `leg` on, from which each pair aboard can part in time."""
    ints, earliest, n = labels.ints, network.problem.earliest, network.problem.requests
    latest = np.inf
    for one in range(ints[label, RIDERS]):
        for other in range(one):
            first, second = ints[label, FIRST_RIDER + one] + n, ints[label, FIRST_RIDER + other] + n
            needed = min(network.shortest[node, first], network.shortest[node, second])
            deadline = shared_limit(labels, label, one, other, plain_int(DEADLINE))
            if (
                shared_limit(labels, label, one, other, plain_int(RIDE_LEFT))
                < leg + needed - EPSILON
                or deadline < min(earliest[first], earliest[second]) - EPSILON
            ):
                return -np.inf
            latest = min(latest, deadline - needed)
    return latest


@inner
def _narrow_deadlines(network: Network, labels: Labels, label: int) -> bool:
    """Service here cannot start after some latest time, which limits how late each ride began."""
    problem, real, ints = network.problem, labels.real, labels.ints
    latest = real[label, LATEST]
    for number in range(ints[label, RIDERS]):
        slot = slot_of(number)
        deadline = min(real[label, slot + DEADLINE], latest + real[label, slot + RIDE_LEFT])
        dropoff = ints[label, FIRST_RIDER + number] + problem.requests
        if deadline < problem.earliest[dropoff] - EPSILON:
            return False
        real[label, slot + DEADLINE] = deadline
        # More ride than the deadline leaves is of no use, and would only hinder dominance.
        ride_left = min(real[label, slot + RIDE_LEFT], deadline - real[label, TIME])
        real[label, slot + RIDE_LEFT] = ride_left
    return True


@inner
def _can_unload(network: Network, labels: Labels, label: int) -> bool:
    """Of any two riders one alights first, and until then each is exposed to the other."""
    problem, real, ints = network.problem, labels.real, labels.ints
    node, n = ints[label, NODE], problem.requests
    for number in range(ints[label, RIDERS]):
        rider = ints[label, FIRST_RIDER + number]
        exposure = real[label, slot_of(number) + EXPOSURE]
        for other_number in range(ints[label, RIDERS]):
            other = ints[label, FIRST_RIDER + other_number]
            if other != rider:
                together = min(network.shortest[node, rider + n], network.shortest[node, other + n])
                exposure += together * problem.risk[other]
            if other < rider and not (
                _can_precede(network, labels, label, rider + n, other_number)
                or _can_precede(network, labels, label, other + n, number)
            ):
                return False
        if exposure > problem.max_risk + EPSILON:
            return False
    return True


@inner
def _can_precede(network: Network, labels: Labels, label: int, stop: int, number: int) -> bool:
    """Whether the rider in slot `number` can bear going by way of `stop`."""
    problem, real, slot = network.problem, labels.real, slot_of(number)
    onward = network.shortest[stop, labels.ints[label, FIRST_RIDER + number] + problem.requests]
    ride = network.shortest[labels.ints[label, NODE], stop] + onward
    return (
        ride <= real[label, slot + RIDE_LEFT] + EPSILON
        and problem.earliest[stop] + onward <= real[label, slot + DEADLINE] + EPSILON
    )
