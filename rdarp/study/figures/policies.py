"""The price of each policy beside that of its cap, and the exposure that both reach."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rdarp.plotting import style
from rdarp.study.data import Data
from rdarp.study.figures.kind import FigureKind
from rdarp.study.tables.kind import TableKind
from rdarp.study.tables.policies import Policies


class PoliciesFigure(FigureKind):
    caption = (
        "What each policy costs, and what a cap costs that holds the largest exposure as low. Each "
        "small dot is an instance on which both have a plan, and each marker the mean."
    )

    table: str

    def tables_named(self) -> list[TableKind]:
        return [self._policies()]

    def draw(self, data: Data) -> Figure:
        rows = self._policies().rows(data)
        policies = list(rows["policy"].unique())
        rows = rows.dropna(subset=["price_percent", "cap_price_percent"])
        rows = rows.assign(height=rows["policy"].map(policies.index))
        figure = Figure(figsize=(7.6, 1.9 + 0.6 * len(policies)), layout="constrained")
        price, exposure = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
        _strip(price, rows, "price_percent", -0.15, 0, "The policy")
        _strip(price, rows, "cap_price_percent", 0.15, 1, "A cap at the policy's largest exposure")
        _strip(exposure, rows, "max_risk", -0.15, 0)
        _strip(exposure, rows, "free_max_risk", 0.15, 2)
        price.plot([], [], label="Neither", **style.series(2) | {"linestyle": ""})
        if not rows["proved"].all():
            price.plot([], [], "o", color=style.GREY, mfc="white", label="open: not all proved")
        counts, total = rows["policy"].value_counts(), len(self._policies().instances)
        labels = [
            f"{style.shortened(policy, 30)}\n{counts.get(policy, 0)} of {total} instances"
            for policy in policies
        ]
        price.set_yticks(range(len(policies)), labels, fontsize=8.5, **style.LITERAL)
        price.axvline(0, color=style.GREY, linewidth=0.8)
        price.set(ylim=(len(policies) - 0.5, -0.5), xlabel="Extra cost (%)")
        exposure.set(xlabel=style.MEASURE_LABELS["risk"])
        right = exposure.get_xlim()[1]
        exposure.set_xlim(-0.04 * right, right)
        for ax in (price, exposure):
            style.tidy(ax, "x")
        style.legend_below(price)
        return self.titled(price)

    def _policies(self) -> Policies:
        return self.table_of(self.table, Policies, "of kind `policies`")


def _strip(
    ax: Axes, rows: pd.DataFrame, key: str, shift: float, series: int, label: str | None = None
) -> None:
    look: dict[str, Any] = style.series(series) | {"linestyle": "", "markersize": 7}
    heights = np.asarray(rows["height"], dtype=float) + shift
    ax.plot(rows[key], heights, ".", color=look["color"], markersize=4, alpha=0.45)
    groups = rows.groupby(heights)
    means = groups[key].mean()
    ax.plot(means, means.index, label=label, **look)
    doubtful = means[~groups["proved"].all()]
    ax.plot(doubtful, doubtful.index, markerfacecolor="white", **look)
