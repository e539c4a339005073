"""When one partial route makes another needless."""

from typing import NamedTuple

from rdarp.model.arrays import Floats
from rdarp.solver.core.jit import inner
from rdarp.solver.core.symmetry import RiderOrder
from rdarp.solver.pricing.containers import NONE, serves_no_fewer
from rdarp.solver.pricing.extension import (
    DEADLINE,
    EXPOSURE,
    FIRST_RIDER,
    NODE,
    PARKED,
    RIDE_LEFT,
    RIDERS,
    SUSPECT,
    Labels,
    alights_first,
    has_clocks,
    shared_limit,
    slot_of,
)
from rdarp.solver.pricing.resources import REDUCED_COST, TIME, RunRule, run_advantage, run_no_worse
from rdarp.solver.pricing.subset_duals import SubsetDuals, handicap

# As the slot of a spared rider: there is none.
NOBODY = 1 << 30


class Compared(NamedTuple):
    """What an exact pass compares, and a quick one may leave out."""

    rides: bool
    exposures: bool
    served: bool


class Rule(NamedTuple):
    """All that decides a label's future. After `revisit_by[i, r]` at i, request r is forgotten."""

    compares: Compared
    run: RunRule
    revisit_by: Floats
    subsets: SubsetDuals
    order: RiderOrder


@inner
def dominates(rule: Rule, labels: Labels, one: int, other: int, spared: int, saving: float) -> bool:
    """Whether every completion of `other` also completes `one`, at no higher reduced cost.

    They carry the same riders, or else `other` has one more, in its slot number `spared`. Then
    the completion skips that drop-off, which `removal` must allow, and costs at most `saving` more.
    A label that may yet become a suspect fragment faces a test that others do not, so it only
    beats its like.
    """
    real, ints, compares = labels.real, labels.ints, rule.compares
    if real[one, REDUCED_COST] + saving > real[other, REDUCED_COST]:
        return False
    if not run_no_worse(rule.run, real, one, other) or ints[one, NODE] != ints[other, NODE]:
        return False
    riders = ints[one, RIDERS]
    if (
        riders + (spared != NOBODY) != ints[other, RIDERS]
        or ints[one, PARKED] != ints[other, PARKED]
    ):
        return False
    for number in range(riders):
        same = number + (number >= spared)
        slot, other_slot = slot_of(number), slot_of(same)
        if ints[one, FIRST_RIDER + number] != ints[other, FIRST_RIDER + same]:
            return False
        if compares.rides and not rides_no_worse(real, one, slot, other, other_slot):
            return False
        if compares.exposures and real[one, slot + EXPOSURE] > real[other, other_slot + EXPOSURE]:
            return False
    if compares.rides and has_clocks(labels) and not _shares_no_worse(labels, one, other, spared):
        return False
    if advantage(rule, labels, one, other) < saving:
        return False
    if not compares.served:
        return True
    if riders and ints[one, SUSPECT] != NONE and ints[one, SUSPECT] != ints[other, SUSPECT]:
        return False
    if rule.order.orders_anyone and not _as_free(rule.order, labels, one, other, spared):
        return False
    node, time = ints[other, NODE], real[other, TIME]
    return serves_no_fewer(labels.memory, one, other, rule.revisit_by, node, time)


@inner
def advantage(rule: Rule, labels: Labels, one: int, other: int) -> float:
    """The least by which any completion is cheaper for `one` than for `other`."""
    saving = run_advantage(rule.run, labels.real, one, other)
    return saving - handicap(rule.subsets, labels.halves, one, other)


@inner
def _as_free(order: RiderOrder, labels: Labels, one: int, other: int, spared: int) -> bool:
    """Whether `one` may drop its riders off in every order that `other` may."""
    riders = labels.ints[one, RIDERS]
    for first in range(riders):
        for second in range(riders):
            if alights_first(order, labels, one, first, second) and not alights_first(
                order, labels, other, first + (first >= spared), second + (second >= spared)
            ):
                return False
    return True


@inner
def _shares_no_worse(labels: Labels, one: int, other: int, spared: int) -> bool:
    """Whether each pair may stay together as long in `one` as in `other`, where their own ride
    limits part them too."""
    real = labels.real
    for first in range(labels.ints[one, RIDERS]):
        for second in range(first):
            same, same_too = first + (first >= spared), second + (second >= spared)
            for part in range(RIDE_LEFT, DEADLINE + 1):
                rides = min(
                    real[other, slot_of(same) + part], real[other, slot_of(same_too) + part]
                )
                needed = min(rides, shared_limit(labels, other, same, same_too, part))
                if shared_limit(labels, one, first, second, part) < needed:
                    return False
    return True


@inner
def rides_no_worse(real: Floats, one: int, slot: int, other: int, other_slot: int) -> bool:
    return (
        real[one, slot + RIDE_LEFT] >= real[other, other_slot + RIDE_LEFT]
        and real[one, slot + DEADLINE] >= real[other, other_slot + DEADLINE]
    )
