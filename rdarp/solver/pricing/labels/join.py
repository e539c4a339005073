"""Joins heads of routes, from forward labeling, to tails from backward labeling.

A head and its tail end at the same stop, and carry the same riders past it. The stop's own request
is in both, but its ride lies within one.
"""

from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Bits, Floats, Ints
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.jit import inner, kernel, plain_int
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.segment import duration, merge, mirrored
from rdarp.solver.core.units import EPSILON
from rdarp.solver.pricing.containers import NONE, SLICE, bit_of
from rdarp.solver.pricing.extension import (
    DEADLINE,
    FIRST_RIDER,
    LATEST,
    NODE,
    RIDE_LEFT,
    RIDERS,
    Labels,
    slot_of,
)
from rdarp.solver.pricing.labels.admission import code_of
from rdarp.solver.pricing.labels.settings import Pass
from rdarp.solver.pricing.resources import REDUCED_COST, TIME, segment_of
from rdarp.solver.pricing.subset_duals import SubsetDuals, penalty_of

# numpy sorts keys of this type in linear time.
_BUCKET = np.uint16
_BUCKETS = np.iinfo(_BUCKET).max + 1


class Ends(NamedTuple):
    """Some `rows` of one direction's labels, each with its hash, reduced cost and time."""

    labels: Labels
    rows: Ints
    codes: Bits
    costs: Floats
    times: Floats


class Joined(NamedTuple):
    """Routes, each as a forward label and a backward one."""

    heads: Ints
    tails: Ints
    reduced_costs: Floats


def ends_of(run: Pass, labels: Labels, rows: Ints, are_tails: bool) -> Ends:
    """Cheapest first. A tail leaves it to the head to pay for the stop that they share."""
    codes, costs, times = _describe(run, labels, rows, are_tails)
    order = np.argsort(costs)
    if are_tails:
        order = order[np.argsort(codes[order].astype(_BUCKET), kind="stable")]
    return Ends(labels, rows[order], codes[order], costs[order], times[order])


@kernel
def _describe(
    run: Pass, labels: Labels, rows: Ints, are_tails: bool
) -> tuple[Bits, Floats, Floats]:
    codes, costs, times = np.empty(len(rows), np.uint64), np.empty(len(rows)), np.empty(len(rows))
    subsets = run.rule.subsets
    for number, label in enumerate(rows):
        codes[number], times[number] = code_of(run, labels, label), labels.real[label, TIME]
        costs[number] = labels.real[label, REDUCED_COST]
        for word in range(labels.halves.shape[1] if are_tails else 0):
            paid = subsets.counts[labels.ints[label, NODE], word] & ~labels.halves[label, word]
            costs[number] -= penalty_of(subsets, word, paid)
    return codes, costs, times


def join(
    problem: Problem, run: Pass, heads: Ends, tails: Ends, least: float, wanted: float, clock: Clock
) -> Joined:
    """The best route of each head, if it is below `wanted` or beats the `least` known so far."""
    sizes = np.bincount(tails.codes.astype(_BUCKET), minlength=_BUCKETS)
    starts, count = np.concatenate(([0], np.cumsum(sizes))), len(heads.rows)
    joined, done = Joined(heads.rows, np.full(count, NONE), np.full(count, np.inf)), 0
    while True:
        done, least = _join_some(problem, run, heads, tails, starts, joined, done, least, wanted)
        if done == count:
            return Joined(*(column[joined.tails != NONE] for column in joined))
        clock.check()


@kernel
def _join_some(
    problem: Problem,
    run: Pass,
    heads: Ends,
    tails: Ends,
    starts: Ints,
    joined: Joined,
    done: int,
    least: float,
    wanted: float,
) -> tuple[int, float]:
    """Work for one slice. Returns how many heads are done, and the least reduced cost."""
    subsets, longest, steps = run.rule.subsets, run.rule.run.enforced.duration, 0
    while done < len(heads.rows) and steps < SLICE:
        head, code, to_beat = heads.rows[done], heads.codes[done], max(least, wanted)
        bucket = plain_int(code & np.uint64(_BUCKETS - 1))
        for place in range(starts[bucket], starts[bucket + 1]):
            cost, tail, steps = heads.costs[done] + tails.costs[place], tails.rows[place], steps + 1
            if cost >= to_beat:
                break
            if tails.codes[place] != code or heads.times[done] + tails.times[place] > 4 * EPSILON:
                continue
            if _serve_twice(problem, heads.labels, head, tails.labels, tail):
                continue
            cost += _penalty_across(subsets, heads.labels, head, tails.labels, tail)
            if cost < to_beat and _fit(problem, longest, heads.labels, head, tails.labels, tail):
                joined.tails[done], joined.reduced_costs[done] = tail, cost
                to_beat, least = cost, min(least, cost)
        done, steps = done + 1, steps + 1
    return done, least


@inner
def _serve_twice(problem: Problem, forward: Labels, head: int, backward: Labels, tail: int) -> bool:
    """Whether both remember a request other than those aboard and the stop's own."""
    node = forward.ints[head, NODE]
    own = node - problem.requests if node > problem.requests else node
    for word in range(forward.memory.shape[1]):
        both = forward.memory[head, word] & backward.memory[tail, word]
        if own >> 6 == word:
            both &= ~bit_of(own)
        for number in range(forward.ints[head, RIDERS]):
            rider = forward.ints[head, FIRST_RIDER + number]
            if rider >> 6 == word:
                both &= ~bit_of(rider)
        if both:
            return True
    return False


@inner
def _penalty_across(
    subsets: SubsetDuals, forward: Labels, head: int, backward: Labels, tail: int
) -> float:
    """Two halves of a cut make a whole. The tail's count without the stop that they share."""
    node, total = forward.ints[head, NODE], 0.0
    for word in range(forward.halves.shape[1]):
        behind = backward.halves[tail, word] ^ subsets.counts[node, word]
        total += penalty_of(subsets, word, forward.halves[head, word] & behind)
    return total


@inner
def _fit(
    problem: Problem, longest: float, forward: Labels, head: int, backward: Labels, tail: int
) -> bool:
    """Whether both are at one stop with the same riders, and some time t there suits both.

    At t, the head lets a rider alight until min(t + RIDE_LEFT, DEADLINE), which is a longest ride
    after her latest boarding. The tail's clock likewise gives the earliest boarding that it bears.
    The first must be a longest ride after the second, which makes four linear conditions. The
    clocks are cut to her windows, which changes nothing unless those alone keep the ride short
    enough, and then there is nothing to test.
    """
    ahead, behind, n = forward.real, backward.real, problem.requests
    node, opposite = forward.ints[head, NODE], backward.ints[tail, NODE]
    boards, riders = node <= n, forward.ints[head, RIDERS]
    if opposite != (node + n if boards else node - n):
        return False
    if backward.ints[tail, RIDERS] != riders + (-1 if boards else 1):
        return False
    earliest = max(ahead[head, TIME], -behind[tail, LATEST])
    latest, other = min(ahead[head, LATEST], -behind[tail, TIME]), plain_int(0)
    for number in range(riders):
        rider = forward.ints[head, FIRST_RIDER + number]
        if rider == node:
            continue
        other += backward.ints[tail, FIRST_RIDER + other] == opposite
        if backward.ints[tail, FIRST_RIDER + other] != rider:
            return False
        slot, other_slot, span = slot_of(number), slot_of(other), problem.max_span[rider]
        other += 1
        if span < problem.latest[rider + n] - problem.earliest[rider]:
            left, deadline = ahead[head, slot + RIDE_LEFT], ahead[head, slot + DEADLINE]
            left_behind = behind[tail, other_slot + RIDE_LEFT]
            deadline_behind = behind[tail, other_slot + DEADLINE]
            if min(left + left_behind, deadline + deadline_behind) < span - 4 * EPSILON:
                return False
            earliest = max(earliest, span - deadline_behind - left)
            latest = min(latest, deadline + left_behind - span)
    run = merge(segment_of(ahead, head), 0.0, mirrored(segment_of(behind, tail)))
    return earliest <= latest + 4 * EPSILON and duration(run) <= longest + 4 * EPSILON
