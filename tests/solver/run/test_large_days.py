"""Large days share their matrices, and a search that runs out of memory keeps what it has."""

import tracemalloc

import numpy as np
import pytest

import rdarp
from rdarp import generate
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.feasibility import can_drive
from rdarp.solver.core.preparation import prepare
from rdarp.solver.local import walker
from rdarp.solver.local.search import NeighbourhoodSearch
from rdarp.solver.local.walker import Walker
from rdarp.solver.methods.auto.primal import PrimalSearch
from rdarp.solver.search.master import Master


def test_more_depots_take_no_more_matrices():
    n, rng = 700, np.random.default_rng(0)
    spots = rng.uniform(0, 30, 2 * n + 2)
    opens = np.r_[0, np.tile(rng.uniform(60, 700, n), 2), 0]
    depots = [rdarp.Depot(outbound=abs(spots - at), inbound=abs(spots - at)) for at in range(6)]
    day = rdarp.Instance(
        travel=abs(spots[:, None] - spots),
        earliest=opens,
        latest=opens + np.r_[999, [30] * n, [120] * n, 999],
        stop_time=1,
        fleet=[rdarp.VehicleType(count=40, seats=4, depot=depot) for depot in depots],
    )
    rdarp.solve(generate.instance("trips", 4), method="heuristic", time_limit=0.01)
    tracemalloc.start()
    try:
        result = rdarp.solve(day, time_limit=1, threads=1, method="heuristic", allow_unserved=True)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert result.has_plan and peak < 2.5 * day.travel.nbytes


def out_of_memory(*_):
    raise MemoryError


@pytest.mark.parametrize(
    ("method", "where"), [("auto", (Master, "add")), ("heuristic", (Walker, "walk"))]
)
def test_the_best_plan_so_far_is_kept(monkeypatch, caplog, method, where):
    monkeypatch.setattr(*where, out_of_memory)
    result = rdarp.solve(generate.instance("trips", 12), method=method, threads=1)
    assert (result.status, result.reason) == ("feasible", "memory ran out")
    assert caplog.text.count("Memory ran out") == 1


def test_without_a_plan_the_error_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(PrimalSearch, "first_plan", lambda *_: None)
    monkeypatch.setattr(Master, "solve", out_of_memory)
    with pytest.raises(MemoryError):
        rdarp.solve(generate.instance("trips", 12), threads=1)


def test_a_first_plan_in_a_hurry_tries_fewer_routes_and_still_serves_all(monkeypatch):
    monkeypatch.setattr(walker, "_LARGE_DAY", 0)
    fleet = prepare(generate.instance("trips", 300, seed=2))
    clock = Clock()
    usual = NeighbourhoodSearch(fleet).run(clock, 0)
    monkeypatch.setattr(Clock, "remaining", 1e-9)
    monkeypatch.setattr(
        walker, "_slices", lambda _, steps: (steps[at : at + 11] for at in range(0, len(steps), 11))
    )
    hurried = NeighbourhoodSearch(fleet).run(clock, 0)
    assert not hurried.unserved and usual.cost < hurried.cost and can_drive(fleet, hurried.plan)
