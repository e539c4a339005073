"""One round of pricing: all types of vehicle at the same duals, and the bound that they give."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns
from rdarp.solver.pricing.interface import Priced, Pricer
from rdarp.solver.search.master import Master
from rdarp.solver.search.stabilisation import DualPoint


class PricingRounds:
    """It is `expensive` if the last round was. Such types are priced side by side on `threads`."""

    def __init__(
        self, master: Master, pricers: Sequence[Pricer], threads: int, clock: Clock
    ) -> None:
        self._master, self._pricers, self._clock = master, pricers, clock
        self._kinds: list[int] = np.flatnonzero(master.restriction.most_vehicles).tolist()
        self.expensive = False
        # An executor starts its thread at its first job.
        self._helpers = [ThreadPoolExecutor(1) for _ in self._kinds[1 : threads + 1] if threads > 1]

    def close(self) -> None:
        for helper in self._helpers:
            helper.shutdown()

    def price(self, duals: Floats, level: int) -> tuple[Columns, DualPoint]:
        """Where a pass was not exact, the routes that the master holds help to judge the bound."""

        def price(kind: int) -> Priced:
            pricer, costs = self._pricers[kind], master.pricing_costs(duals, kind)
            return pricer.price(costs, min(level, pricer.levels - 1))

        self._clock.check()
        master, kinds = self._master, self._kinds
        columns, exactly = Columns.empty(), True
        least = np.full(len(self._pricers), np.inf)
        # A type keeps to one thread, where its pricer keeps what it has built.
        helped = zip(kinds[1:], self._helpers if self.expensive else [], strict=False)
        with self._clock.phase("pricing"):
            futures = {kind: helper.submit(price, kind) for kind, helper in helped}
            self.expensive = False
            for kind in kinds:
                priced = futures[kind].result() if kind in futures else price(kind)
                columns += priced.columns.of_type(kind)
                least[kind], exactly = priced.least, exactly and priced.exact
                self.expensive |= priced.expensive
        if not exactly:
            least = np.minimum(least, master.least_costs(duals))
        return columns, DualPoint(duals, master.lagrangian_bound(duals, least), least, exactly)
