"""Sections 4.1 and 5.3: the published labeling as the quick pass, and then an exact one.

When the published pass finds nothing, the exact pass prices with lower bounds on the exposures,
and its routes enter the exposure rows at those bounds. The master is thus always a relaxation.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rdarp.model.arrays import Ints
from rdarp.solver.core.columns import Columns
from rdarp.solver.core.problem import Problem
from rdarp.solver.methods.paper.labeling import grow_paper_labels
from rdarp.solver.methods.paper.master import ExposureCosts
from rdarp.solver.methods.paper.resources import Tariff, new_risk_resources, route_exposures
from rdarp.solver.pricing.interface import ReducedCosts
from rdarp.solver.pricing.labels.dominance import Compared
from rdarp.solver.pricing.labels.efforts import Effort
from rdarp.solver.pricing.labels.pricer import LabelPricer
from rdarp.solver.pricing.labels.settings import Pass
from rdarp.solver.pricing.labels.store import Store
from rdarp.solver.pricing.resources import RunLimits


@dataclass(frozen=True)
class PublishedEffort(Effort):
    """The paper's weakened dominance leaves out the requests served."""

    compares_served: bool = False

    @property
    def exact(self) -> bool:
        return False

    def compares(self, problem: Problem) -> Compared:
        return Compared(rides=True, exposures=False, served=self.compares_served)

    def heeded(self, enforced: RunLimits) -> RunLimits:
        return RunLimits(cumulative=enforced.cumulative)


@dataclass(frozen=True)
class PaperPricer(LabelPricer):
    """`exposure_rows` is the measure that the master has rows for, if any."""

    efforts: tuple[Effort, ...] = (PublishedEffort(), Effort())
    exposure_rows: str | None = None

    def columns_of(self, stops: Ints, exact: bool) -> Columns:
        columns = super().columns_of(stops, exact)
        if self.exposure_rows is None:
            return columns
        exposures = route_exposures(self.network, stops, self._driver_risk, not exact)
        return replace(columns, side_entries=exposures[:, 1:])

    def grower(
        self, costs: ReducedCosts, effort: Effort, run: Pass, store: Store
    ) -> Callable[[], int]:
        by_exposure = np.zeros(self.network.problem.requests + 1)
        if isinstance(costs, ExposureCosts):
            by_exposure = costs.by_exposure
        tariff, risk = Tariff(by_exposure, self._driver_risk), new_risk_resources(store)
        return partial(grow_paper_labels, self.network, run, store, tariff, risk, not effort.exact)

    @property
    def _driver_risk(self) -> float:
        """Section 6: EDARP is RDARP with a dummy passenger as the only source of risk."""
        return float(self.exposure_rows == "detour")
