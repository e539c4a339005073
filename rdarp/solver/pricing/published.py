"""The resources that only the paper's labels carry: associated requests and calibrated risk."""

from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.core.columns import stop_count
from rdarp.solver.core.jit import inner, kernel, plain_int
from rdarp.solver.core.network import Network
from rdarp.solver.core.problem import EPSILON, Problem
from rdarp.solver.methods.paper.calibration import calibrate
from rdarp.solver.pricing.containers import bit_of
from rdarp.solver.pricing.extension import (
    CUMULATIVE,
    EXPOSURE,
    FIRST_RIDER,
    LATEST,
    NODE,
    PARENT,
    PRICE,
    RIDERS,
    TIME,
    UNWAITED,
    Labels,
    least_gap,
    slot_of,
)


class Tariff(NamedTuple):
    """Prices on arcs and exposures. A `driver_risk` of 1 is the dummy passenger of EDARP, the
    only source of exposure there, which is scaled to equal the detour."""

    by_arc: Floats
    by_exposure: Floats
    prices_exposure: bool
    driver_risk: float


class Calibrator(NamedTuple):
    """Working space: stops and times by position, exposures by request."""

    stops: Ints
    times: Floats
    exposures: Floats


@inner
def exposure_rate(problem: Problem, driver_risk: float, risk_aboard: float, rider: int) -> float:
    if driver_risk > 0:
        return driver_risk / problem.detour_base[rider]
    return risk_aboard - problem.risk[rider]


@inner
def extend_as_published(
    network: Network, tariff: Tariff, work: Calibrator, labels: Labels, label: int
) -> bool:
    """Complete a new label. Calibration changes nothing until the fragment has to wait."""
    real, whole, n = labels.real, labels.whole, network.problem.requests
    source, node = whole[label, PARENT], whole[label, NODE]
    for word in range(labels.words, 2 * labels.words):
        labels.memory[label, word] = labels.memory[source, word] if whole[label, RIDERS] else 0
    if node > n and whole[label, RIDERS]:
        labels.memory[label, labels.words + ((node - n) >> 6)] |= bit_of(node - n)
    real[label, UNWAITED] = real[label, LATEST]
    if whole[source, RIDERS]:
        unwaited = real[source, UNWAITED] + network.leg[whole[source, NODE], node]
        real[label, UNWAITED] = min(real[label, LATEST], unwaited)
        if real[label, TIME] > unwaited + EPSILON:
            real[label, UNWAITED] = -np.inf
            return _recalibrate(network.problem, tariff, work, labels, label)
    return True


@inner
def _recalibrate(
    problem: Problem, tariff: Tariff, work: Calibrator, labels: Labels, label: int
) -> bool:
    real, whole = labels.real, labels.whole
    first, start, price = len(work.stops), plain_int(label), 0.0
    while start == label or whole[start, RIDERS]:
        first -= 1
        work.stops[first], start = whole[start, NODE], plain_int(whole[start, PARENT])
        price += tariff.by_arc[whole[start, NODE], work.stops[first]]
    stops = work.stops[first:]
    if not calibrate(problem, stops, tariff.driver_risk, work.times, work.exposures):
        return False
    cumulative, risk_aboard = real[start, CUMULATIVE], 0.0
    for position in range(len(stops)):
        node = stops[position]
        if position > 0:
            cumulative += risk_aboard * (work.times[position] - work.times[position - 1])
        risk_aboard += problem.risk[node]
        if node <= problem.requests:
            price += tariff.by_exposure[node] * work.exposures[node]
            if work.exposures[node] > problem.max_risk + EPSILON:
                return False
    for number in range(whole[label, RIDERS]):
        real[label, slot_of(number) + EXPOSURE] = work.exposures[whole[label, FIRST_RIDER + number]]
    real[label, PRICE], real[label, CUMULATIVE] = real[start, PRICE] + price, cumulative
    return cumulative <= problem.max_cumulative + EPSILON


@kernel
def route_exposures(network: Network, stops: Ints, driver_risk: float, calibrated: bool) -> Floats:
    """Each route's entries in the exposure rows: calibrated, or else the labels' lower bounds."""
    problem, n = network.problem, network.problem.requests
    exposures, times = np.zeros((len(stops), n + 1)), np.empty(stops.shape[1])
    for row in range(len(stops)):
        route = stops[row, : stop_count(stops, row)]
        if calibrated and calibrate(problem, route, driver_risk, times, exposures[row]):
            continue
        risk_aboard = 0.0
        for board in range(len(route)):
            rider = route[board]
            risk_aboard += problem.risk[rider]
            if 1 <= rider <= n:
                position, risk, exposure = board, risk_aboard, 0.0
                while route[position] != rider + n:
                    gap = least_gap(network, route[position], route[position + 1])
                    exposure += gap * exposure_rate(problem, driver_risk, risk, rider)
                    position += 1
                    risk += problem.risk[route[position]]
                exposures[row, rider] = exposure
    return exposures
