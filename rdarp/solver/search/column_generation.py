"""Solves one node's master by pricing in routes until none improves it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns
from rdarp.solver.lp.interface import Solution
from rdarp.solver.pricing.interface import Pricer
from rdarp.solver.search.master import ZERO, Master


class Centre(NamedTuple):
    """The best duals so far. Their `bound` is proved only if they were priced `exactly`."""

    duals: Floats
    bound: float
    least_prices: Floats
    exactly: bool


class Relaxation(NamedTuple):
    solution: Solution
    centre: Centre
    columns_added: int


def generate_columns(
    master: Master,
    pricers: Sequence[Pricer],
    first_duals: Floats | None,
    smoothing: float,
    cutoff: float,
    clock: Clock,
    on_bound: Callable[[float], None],
) -> Relaxation:
    """Run until the proved bound meets the master's objective or reaches `cutoff`.

    The LP's duals swing widely, so routes are priced at a point between them and the centre
    (Wentges smoothing). A pricer's quick levels run until they see no more to gain; then the next
    level looks at the same centre. `on_bound` hears of each proved bound, and -inf in between.
    """
    solution = master.solve()
    duals = solution.duals if first_duals is None else first_duals
    centre: Centre | None = None
    level = misses = columns_added = 0
    while True:
        clock.check()
        with clock.phase("pricing"):
            columns, least_prices, exactly = _price(master, pricers, duals, level)
        if not exactly:
            least_prices = np.minimum(least_prices, master.least_prices(duals))
        bound = master.lagrangian_bound(duals, least_prices)
        on_bound(bound if exactly else -np.inf)
        at_lp_duals = duals is solution.duals
        if centre is None or bound > centre.bound:
            centre = Centre(duals, bound, least_prices, exactly)
        added = master.add(columns, solution.duals)
        columns_added += added
        stalled = at_lp_duals and not added
        if added:
            master.purge(solution)
            solution = master.solve()
        if stalled or centre.bound >= min(solution.objective - ZERO, cutoff):
            if centre.exactly and (exactly or not stalled):
                return Relaxation(solution, centre, columns_added)
            duals = solution.duals if stalled else centre.duals
            centre, level, misses = (
                None,
                min(level + 1, max(pricer.levels for pricer in pricers) - 1),
                0,
            )
            continue
        misses = 0 if added else misses + 1
        level = 0 if added else level
        weight = smoothing * (1.0 - misses / 3)
        duals = solution.duals
        if weight > 0:
            duals = weight * centre.duals + (1.0 - weight) * solution.duals


def _price(
    master: Master, pricers: Sequence[Pricer], duals: Floats, level: int
) -> tuple[Columns, Floats, bool]:
    """The routes of all types, each type's least price, and whether all of those are proved."""
    columns, least, exactly = Columns.of_tours(0, []), np.full(len(pricers), np.inf), True
    for vehicle_type in np.flatnonzero(master.restriction.most_vehicles).tolist():
        pricer = pricers[vehicle_type]
        priced = pricer.price(master.prices(duals, vehicle_type), min(level, pricer.levels - 1))
        columns += replace(priced.columns, types=np.full(len(priced.columns), vehicle_type))
        least[vehicle_type], exactly = priced.least, exactly and priced.exact
    return columns, least, exactly
