"""The filters, and the quick test of riders' limits behind them, against trying every place."""

import math

import numpy as np
import pytest

from rdarp.solver.core.clock import Clock
from rdarp.solver.core.fleet import Tour
from rdarp.solver.local.search import NeighbourhoodSearch, insertable
from tests import oracle
from tests.solver.cases import fleet_of
from tests.solver.local.checks import cheapest_with, holds, without


@pytest.mark.parametrize("looseness", [0.2, 1.0, 4.0])
@pytest.mark.parametrize("cap", ["none", "risk", "detour"])
def test_a_request_goes_to_its_cheapest_feasible_place(looseness, cap):
    outcomes = []
    for seed in range(150):
        instance, planted = oracle.random_route(seed, 1 + seed % 6, looseness)
        # Caps close to what the planted route needs, so that they decide.
        scale = np.random.default_rng(seed).choice([0.8, 1.0, 1.1])
        caps = {}
        if cap != "none" and oracle.least_measure(instance, planted, cap) < math.inf:
            caps = {f"max_{cap}": scale * oracle.least_measure(instance, planted, cap)}
        fleet = fleet_of(instance, **caps)
        for request in range(1, fleet.requests + 1):
            path = without(fleet, planted, request)
            if path and not holds(fleet, path):
                continue
            expected = cheapest_with(fleet, path, request)
            draft = NeighbourhoodSearch(fleet).run(Clock(), 0, [Tour(path)])
            assert (math.inf if draft.unserved else draft.cost) == pytest.approx(expected), seed
            assert insertable(fleet, [Tour(path)], [request]) == [request] * (expected < math.inf)
            outcomes.append(expected < math.inf)
    assert outcomes.count(True) > 60 and outcomes.count(False) > 5


def test_a_route_is_kept_whole_exactly_if_it_is_feasible():
    outcomes = []
    for seed in range(900):
        instance, path = oracle.random_route(seed, 2 + seed % 6)
        fleet = fleet_of(instance, max_risk=[None, 30, 80][seed % 3])
        kept = NeighbourhoodSearch(fleet).run(Clock(0), 0, [Tour(path)]).plan == [Tour(path)]
        assert kept == holds(fleet, path), seed
        outcomes.append(kept)
    assert min(outcomes.count(True), outcomes.count(False)) > 180
