import dataclasses
import math

import numpy as np
import pytest

from rdarp.model.instance import Instance
from rdarp.solver.core.problem import with_depots
from rdarp.solver.methods.paper.calibration import calibrate
from tests import oracle
from tests.solver.cases import problem_of


def ten_minute_legs(requests, windows, **fields):
    nodes = 2 * requests + 2
    earliest, latest = np.transpose([windows.get(node, (0, 500)) for node in range(nodes)])
    fields = {"travel": np.full((nodes, nodes), 10)} | fields
    return Instance(earliest=earliest, latest=latest, vehicles=1, capacity=4, **fields)


def calibrated(instance, stops, driver_risk=0.0):
    """The times by position and the exposures from request 1 on, or None."""
    times, exposures = np.empty(len(stops)), np.zeros(instance.requests + 1)
    held = calibrate(problem_of(instance), np.array(stops), driver_risk, times, exposures)
    return (times, exposures[1:]) if held else None


def test_the_papers_examples_of_exposure_and_of_the_dummy_passenger():
    instance = ten_minute_legs(2, {}, travel=np.full((6, 6), 5))
    assert calibrated(instance, range(6))[1] == pytest.approx([5, 5])
    assert calibrated(instance, range(6), 1.0)[1] * instance.detour_base == pytest.approx([10, 10])


@pytest.mark.parametrize(("opens", "last_leg"), [(60, 10), (65, 15)])
def test_the_papers_interlaced_route(opens, last_leg):
    windows = {1: (10, 20), 2: (20, 60), 4: (20, 40), 3: (40, 50), 5: (opens, 100)}
    instance = ten_minute_legs(3, windows, max_ride=[20, 40, 40])
    assert calibrated(instance, [0, 1, 2, 4, 3])[0] == pytest.approx([0, 10, 20, 30, 40])
    times, exposures = calibrated(instance, [0, 1, 2, 4, 3, 5])
    assert times == pytest.approx([10, 20, 30, 40, 50, 50 + last_leg])
    assert exposures == pytest.approx([10, 10 + last_leg, last_leg])


def test_the_interlaced_route_fails_once_the_wait_breaks_a_ride_limit():
    windows = {1: (10, 20), 2: (20, 60), 4: (20, 40), 3: (40, 50), 5: (70.01, 100)}
    instance = ten_minute_legs(3, windows, max_ride=[20, 40, 40])
    assert calibrated(instance, [0, 1, 2, 4, 3, 5]) is None


@pytest.mark.parametrize(
    ("third_risk", "second_risk", "delay", "associated", "open_"),
    [
        pytest.param(1, 1, 0, 120, 50, id="no delay"),
        pytest.param(1, 0, 30, 10, 20, id="full delay"),
        pytest.param(4, 1, 10, 160, 160, id="partial delay"),
    ],
)
def test_the_three_cases(third_risk, second_risk, delay, associated, open_):
    """Only request 3 can board later, which keeps 1 and 2 together longer and 2 and 3 less long."""
    travel = np.full((10, 10), 10)
    travel[2, 3] = 100
    windows = {1: (0, 0), 2: (10, 10), 4: (160, 160)}
    instance = ten_minute_legs(4, windows, travel=travel, risk=[0, second_risk, third_risk, 1])
    times, exposures = calibrated(instance, [1, 2, 3, 5, 4])
    assert times == pytest.approx([0, 10, 110 + delay, 120 + delay, 160])
    assert (exposures[0], max(exposures[1:])) == pytest.approx((associated, open_))


def test_one_common_delay_can_miss_the_least_exposure():
    """Putting off request 4 alone is best, but the same delay also puts off request 3."""
    instance = ten_minute_legs(4, {2: (20, 20), 8: (80, 80)}, risk=[1, 1, 2, 1])
    path = (1, 2, 3, 6, 7, 4, 8, 5)
    assert max(calibrated(instance, path)[1]) == pytest.approx(80)
    assert oracle.least_measure(instance, path, "risk") == pytest.approx(70)


def borne(instance, stops, times, measure):
    n, time = instance.requests, dict(zip(stops, times, strict=True))
    board, alight = (
        np.array([time.get(i + 1 + side, times[-1]) for i in range(n)]) for side in (0, n)
    )
    assert np.all(alight - board <= instance.max_ride + instance.service[1 : n + 1] + 1e-7)
    if measure == "detour":
        return (alight - board) / instance.detour_base
    together = np.maximum(0, np.minimum.outer(alight, alight) - np.maximum.outer(board, board))
    return together @ instance.risk - together.diagonal() * instance.risk


@pytest.mark.parametrize(("measure", "driver_risk"), [("risk", 0.0), ("detour", 1.0)])
def test_schedules_exist_when_they_should_hold_and_never_beat_the_exact_one(measure, driver_risk):
    verdicts = set()
    for seed in range(300):
        instance, path = oracle.random_route(seed, 2 + seed % 7)
        instance = dataclasses.replace(
            instance,
            max_ride=instance.max_ride * (1, 0.8)[seed % 2],
            max_duration=math.inf,
            max_cumulative_risk=math.inf,
        )
        route = with_depots(problem_of(instance), path)
        least = oracle.least_measure(instance, path, measure)
        whole = calibrated(instance, route, driver_risk)
        verdicts.add(whole is None)
        assert (whole is None) == (least == math.inf), seed
        if whole is None:
            continue
        assert max(whole[1]) >= least - 1e-7, seed
        for stops in (route, route[1 : 2 + seed % len(path)]):
            times, exposures = calibrated(instance, stops, driver_risk)
            legs = instance.service[stops[:-1]] + instance.travel[stops[:-1], stops[1:]]
            assert np.all(np.diff(times) >= legs - 1e-7), seed
            assert np.all(instance.earliest[stops] - 1e-7 <= times), seed
            assert np.all(times <= instance.latest[stops] + 1e-7), seed
            assert exposures == pytest.approx(borne(instance, stops, times, measure), abs=1e-7), (
                seed
            )
    assert verdicts == {True, False}
