"""When one partial route makes another needless."""

from typing import NamedTuple

from rdarp.model.arrays import Floats
from rdarp.solver.core.jit import inner
from rdarp.solver.pricing.containers import NONE, serves_no_fewer
from rdarp.solver.pricing.extension import (
    CUMULATIVE,
    DEADLINE,
    DRIVING,
    EXPOSURE,
    FIRST_RIDER,
    LEAVE_BY,
    NODE,
    PRICE,
    RIDE_LEFT,
    RIDERS,
    SUSPECT,
    TIME,
    Labels,
    slot_of,
)


class Rule(NamedTuple):
    """What dominance compares beyond price, time and the riders aboard."""

    rides: bool
    exposures: bool
    served: bool
    cumulative: bool
    duration: bool


@inner
def dominates(rule: Rule, revisit_by: Floats, labels: Labels, one: int, other: int) -> bool:
    """Whether every completion of `other` also completes `one`, at no higher price.

    The riders aboard must be the same. With fewer, `one` would have to skip stops, which can cost
    time or price when travel is not metric, arcs are forbidden or cuts carry duals. A label that
    may yet become a suspect fragment faces a test that others do not, so it only beats its like.
    """
    real, whole = labels.real, labels.whole
    if real[one, PRICE] > real[other, PRICE] or real[one, TIME] > real[other, TIME]:
        return False
    if whole[one, NODE] != whole[other, NODE] or whole[one, RIDERS] != whole[other, RIDERS]:
        return False
    for number in range(whole[one, RIDERS]):
        slot = slot_of(number)
        if whole[one, FIRST_RIDER + number] != whole[other, FIRST_RIDER + number]:
            return False
        if rule.rides and not _rides_no_worse(real, one, slot, other, slot):
            return False
        if rule.exposures and real[one, slot + EXPOSURE] > real[other, slot + EXPOSURE]:
            return False
    if rule.served and whole[one, SUSPECT] != NONE and whole[one, SUSPECT] != whole[other, SUSPECT]:
        return False
    return _route_no_worse(rule, revisit_by, labels, one, other)


@inner
def dominates_as_published(
    rule: Rule, revisit_by: Floats, labels: Labels, one: int, other: int
) -> bool:
    """The paper's rule, for labels at one node. It can lose the optimum, so it proves nothing.

    It lets `one` carry a subset of the riders, and it does not compare their exposures. A rider's
    delay buffer is how much later the ride could have begun.
    """
    real, whole = labels.real, labels.whole
    if real[one, PRICE] > real[other, PRICE] or real[one, TIME] > real[other, TIME]:
        return False
    for associated in range(labels.words, 2 * labels.words):
        if labels.memory[one, associated] & ~labels.memory[other, associated]:
            return False
    match = 0
    for number in range(whole[one, RIDERS]):
        rider = whole[one, FIRST_RIDER + number]
        while match < whole[other, RIDERS] and whole[other, FIRST_RIDER + match] != rider:
            match += 1
        slot, other_slot = slot_of(number), slot_of(match)
        if match == whole[other, RIDERS] or not _rides_no_worse(real, one, slot, other, other_slot):
            return False
        if _delay_buffer(real, one, slot) < _delay_buffer(real, other, other_slot):
            return False
    return _route_no_worse(rule, revisit_by, labels, one, other)


@inner
def _rides_no_worse(real: Floats, one: int, slot: int, other: int, other_slot: int) -> bool:
    return (
        real[one, slot + RIDE_LEFT] >= real[other, other_slot + RIDE_LEFT]
        and real[one, slot + DEADLINE] >= real[other, other_slot + DEADLINE]
    )


@inner
def _delay_buffer(real: Floats, label: int, slot: int) -> float:
    return real[label, slot + DEADLINE] - real[label, slot + RIDE_LEFT] - real[label, TIME]


@inner
def _route_no_worse(rule: Rule, revisit_by: Floats, labels: Labels, one: int, other: int) -> bool:
    real = labels.real
    if rule.cumulative and real[one, CUMULATIVE] > real[other, CUMULATIVE]:
        return False
    if rule.duration and (
        real[one, DRIVING] > real[other, DRIVING] or real[one, LEAVE_BY] < real[other, LEAVE_BY]
    ):
        return False
    node, time = labels.whole[other, NODE], real[other, TIME]
    return not rule.served or serves_no_fewer(
        labels.memory, one, other, labels.words, revisit_by, node, time
    )
