"""A bucket's entries must never hide a dominating label, and its memory must never be shared."""

from itertools import permutations

import numpy as np
import pytest

from rdarp.solver.core.clock import Clock
from rdarp.solver.pricing.containers import STORED
from rdarp.solver.pricing.extension import NODE
from rdarp.solver.pricing.labels import buckets
from rdarp.solver.pricing.labels.completion import NO_COMPLETION
from rdarp.solver.pricing.labels.dominance import NOBODY, dominates
from rdarp.solver.pricing.labels.efforts import EXACT
from rdarp.solver.pricing.labels.guided import GuidedPricer
from rdarp.solver.pricing.scratch import scratch
from tests.solver.pricing.brute_force import by_labels, random_prices
from tests.solver.pricing.test_completion import long_day


@pytest.mark.parametrize("per_hour", [0, 45])
def test_a_summary_rules_out_many_pairs_and_none_that_dominates(per_hour):
    beaten = ruled_out = 0
    for seed in range(4):
        network = long_day(seed, per_hour)
        pricer, prices = by_labels(network), random_prices(network, seed, False)
        pricer.limits.in_force = GuidedPricer.of(network, Clock()).limits._all
        run = pricer._pass(prices, EXACT, NO_COMPLETION)
        store = pricer._label(prices, EXACT, run)
        labels, nodes = store.labels, store.labels.ints[: store.counters[STORED], NODE]
        for node in range(1, network.problem.nodes - 1):
            here = np.flatnonzero(nodes == node)[:16].tolist()
            summaries = {label: buckets.summary_of(run.rule, labels, label) for label in here}
            for one, other in permutations(here, 2):
                first, second = summaries[one], summaries[other]
                unserved = buckets.still_open(run.rule, labels, other, np.uint64(99))
                passes = (
                    first.cost <= second.cost
                    and buckets.may_dominate(first, second, True)
                    and not first.memory & unserved
                )
                if dominates(run.rule, labels, one, other, NOBODY, 0.0):
                    assert passes, (seed, one, other)
                    beaten += 1
                ruled_out += not passes
    assert 10 < beaten < ruled_out


def test_a_pass_whose_buckets_overflow_starts_again_with_more_room(monkeypatch):
    network = long_day(1, 45)
    prices = random_prices(network, 0, False)
    least, new_buckets, sizes = by_labels(network).price(prices, 0).least, buckets.new_buckets, []

    def cramped(labels, empty):
        sizes.append(labels)
        made = new_buckets(labels, empty)
        return made._replace(entries=made.entries[:20]) if len(sizes) == 1 else made

    monkeypatch.setattr("rdarp.solver.pricing.labels.store.new_buckets", cramped)
    assert by_labels(network).price(prices, 0).least == pytest.approx(least)
    assert sizes[1] > sizes[0]


def test_scratch_memory_is_used_again_only_once_nothing_views_it():
    first = scratch(1000)((10, 10), np.float64)
    row, address = first[3], first.ctypes.data
    del first
    second = scratch(1000)((10, 10), np.float64)
    assert not np.shares_memory(row, second) and second.ctypes.data != address
    address = second.ctypes.data
    del second
    assert scratch(1000)((10, 10), np.float64).ctypes.data == address
