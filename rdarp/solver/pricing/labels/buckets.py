"""The live labels of each node and set of riders, side by side in memory.

Most of a heavy pass goes into looking for a dominating label. So each has a short entry in its
bucket, which rules out nearly all pairs without touching the labels themselves.
"""

from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Ints
from rdarp.solver.core.jit import inner, plain_bool, plain_int
from rdarp.solver.core.segment import duration
from rdarp.solver.pricing.extension import (
    DEADLINE,
    NODE,
    RIDE_LEFT,
    RIDERS,
    Labels,
    slot_of,
)
from rdarp.solver.pricing.labels.dominance import Rule
from rdarp.solver.pricing.resources import LATEST_START, REDUCED_COST, TIME, segment_of
from rdarp.solver.pricing.scratch import Allocator

# Columns of `spans`: where a bucket's entries begin and end, and where its room ends.
FIRST, END, LIMIT = range(3)
_ENTRIES_PER_LABEL, _FIRST_ROOM, _MANY_RIVALS = 3, 2, 8

# Unsigned in a kernel, which spares the test for a negative index.
Place = int | np.uint64


class Summary(NamedTuple):
    """A label dominates only those whose figures are all as high.

    Rounding to single precision keeps that order. `memory` is the first word of the label's.
    """

    cost: np.float32
    cost_before_wages: np.float32
    time: np.float32
    earliness: np.float32
    haste: np.float32
    memory: np.uint64


_FIGURES = [(name, np.float32) for name in Summary._fields if name != "memory"]
_ENTRY = np.dtype([("memory", np.uint64), ("label", np.int32), *_FIGURES])
BYTES_IN_BUCKETS = 6 + _ENTRIES_PER_LABEL * _ENTRY.itemsize


class Buckets(NamedTuple):
    """A hash picks a row of `spans`, whose `entries` rise in cost. So many entries are `taken`."""

    spans: Ints
    entries: np.ndarray
    taken: Ints


def new_buckets(labels: int, empty: Allocator) -> Buckets:
    spans = empty((1 << (labels // 4).bit_length(), 3), np.int32)
    spans[:] = 0
    return Buckets(spans, empty((_ENTRIES_PER_LABEL * labels,), _ENTRY), np.zeros(1, np.int64))


@inner
def has_overflowed(buckets: Buckets) -> bool:
    return buckets.taken[0] > len(buckets.entries)


@inner
def bucket_of(buckets: Buckets, code: np.uint64) -> int:
    return plain_int(code & np.uint64(len(buckets.spans) - 1))


@inner
def places_of(buckets: Buckets, bucket: int) -> tuple[np.uint64, np.uint64]:
    return np.uint64(buckets.spans[bucket, FIRST]), np.uint64(buckets.spans[bucket, END])


@inner
def summary_of(rule: Rule, labels: Labels, label: int) -> Summary:
    """What the rule does not compare is 0."""
    real, haste = labels.real, 0.0
    cost, start, time = real[label, REDUCED_COST], real[label, LATEST_START], real[label, TIME]
    wages = rule.run.cost_per_minute * (start + duration(segment_of(real, label)))
    for number in range(labels.ints[label, RIDERS] if rule.compares.rides else 0):
        haste -= real[label, slot_of(number) + RIDE_LEFT] + real[label, slot_of(number) + DEADLINE]
    return Summary(
        np.float32(cost),
        np.float32(cost - wages if rule.run.cost_per_minute else 0.0),
        np.float32(time),
        np.float32(-start if rule.run.compared.duration < np.inf else 0.0),
        np.float32(haste),
        labels.memory[label, 0],
    )


@inner
def still_open(rule: Rule, labels: Labels, label: int, rivals: np.uint64) -> np.uint64:
    """Of the first 63 requests, some that the label may yet serve, and so no rival may have served.

    They are only worth finding for many `rivals`.
    """
    node, time, found = labels.ints[label, NODE], labels.real[label, TIME], np.uint64(0)
    if rule.compares.served and rivals > _MANY_RIVALS:
        for request in range(np.uint64(min(64, rule.revisit_by.shape[1]))):
            found |= np.uint64(time <= rule.revisit_by[node, request]) << np.uint64(request)
    return found & ~labels.memory[label, 0]


@inner
def summary_at(buckets: Buckets, place: Place) -> Summary:
    entry = buckets.entries[place]
    return Summary(
        entry["cost"],
        entry["cost_before_wages"],
        entry["time"],
        entry["earliness"],
        entry["haste"],
        entry["memory"],
    )


@inner
def label_at(buckets: Buckets, place: Place) -> int:
    return plain_int(buckets.entries[place]["label"])


@inner
def may_dominate(one: Summary, other: Summary, same_riders: bool) -> bool:
    """By all figures but the cost, which the order of a bucket settles."""
    return plain_bool(
        (one.cost_before_wages <= other.cost_before_wages)
        & (one.time <= other.time)
        & (one.earliness <= other.earliness)
        & ((one.haste <= other.haste) | (not same_riders))
    )


@inner
def insert(buckets: Buckets, bucket: int, label: int, summary: Summary) -> None:
    """A full bucket moves to a place twice as large. Without one, the buckets have overflowed."""
    spans, entries = buckets.spans, buckets.entries
    first, end = plain_int(spans[bucket, FIRST]), plain_int(spans[bucket, END])
    if end == spans[bucket, LIMIT]:
        moved, count = buckets.taken[0], end - first
        buckets.taken[0] += max(2 * count, _FIRST_ROOM)
        if has_overflowed(buckets):
            return
        for offset in range(count):
            entries[moved + offset] = entries[first + offset]
        first, end = moved, moved + count
        spans[bucket, FIRST], spans[bucket, LIMIT] = first, buckets.taken[0]
    spans[bucket, END] = end + 1
    while end > first and entries[end - 1]["cost"] >= summary.cost:
        entries[end] = entries[end - 1]
        end -= 1
    entry = entries[end]
    entry["cost"], entry["cost_before_wages"] = summary.cost, summary.cost_before_wages
    entry["time"], entry["earliness"] = summary.time, summary.earliness
    entry["haste"], entry["memory"], entry["label"] = summary.haste, summary.memory, label
