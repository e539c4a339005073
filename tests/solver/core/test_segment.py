"""The algebra of time against a simulation of every start, minute by minute."""

import math
from functools import reduce

import numpy as np
import pytest

from rdarp.solver.core.problem import require_reasons
from rdarp.solver.core.segment import Segment, duration, extra_duration, merge, mirrored


def random_stops(rng, count, opens=0):
    """Each has its leg before it, its window and its service."""
    starts = opens + np.cumsum(rng.integers(0, 14, count))
    return [
        (*map(float, (rng.integers(6), at, at + rng.integers(25), rng.integers(3))),)
        for at in starts
    ]


def segment_of(stops):
    each = [(leg, Segment(work, opens + work, closes)) for leg, opens, closes, work in stops]
    return reduce(lambda run, stop: merge(run, *stop), each[1:], each[0][1])


def simulated(stops):
    """The earliest finish and the least duration."""
    finish = least = math.inf
    for start in range(int(stops[0][1]), int(stops[0][2]) + 1):
        time = start + stops[0][3]
        for leg, opens, closes, work in stops[1:]:
            time = max(time + leg, opens) + work if time + leg <= closes else math.inf
        finish, least = min(finish, time), min(least, time - start)
    return finish, least


def test_two_segments_join_to_what_their_stops_give_forwards_and_backwards():
    late = 0
    for seed in range(300):
        rng = np.random.default_rng(seed)
        stops, cut = random_stops(rng, 7), rng.integers(1, 7)
        head, leg, tail = segment_of(stops[:cut]), stops[cut][0], segment_of(stops[cut:])
        run = merge(head, leg, tail)
        assert (run.finish, duration(run)) == simulated(stops), seed
        late += run.finish == math.inf
        if run.finish < math.inf:
            assert mirrored(merge(mirrored(tail), leg, mirrored(head))) == run, seed
    assert 10 < late < 250


def test_no_run_outlasts_its_rival_by_more_than_the_extra_duration():
    reached = 0
    for seed in range(300):
        rng = np.random.default_rng(seed)
        one, other = sorted((random_stops(rng, 3) for _ in range(2)), key=lambda s: simulated(s)[0])
        rest = random_stops(rng, 2, opens=rng.integers(10, 60))
        if (theirs := simulated(other + rest)[1]) < math.inf:
            most = theirs + extra_duration(segment_of(one), segment_of(other))
            assert simulated(one + rest)[1] <= most, seed
            reached += simulated(one + rest)[1] == most
    assert reached > 50


def test_a_pruning_rule_must_account_for_every_field_of_a_problem():
    with pytest.raises(NotImplementedError, match=r"a rule does not account for .*demand"):
        require_reasons("a rule", {"requests load": "why"})
