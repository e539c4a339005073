"""Our plan, bound and seconds on each instance of a published set, against the published ones."""

from typing import Any

from matplotlib.figure import Figure

from rdarp.plotting import style
from rdarp.study.data import Data
from rdarp.study.figures.kind import FigureKind
from rdarp.study.tables.kind import TableKind
from rdarp.study.tables.published_set import PublishedSet
from rdarp.study.tables.sweep import LEAST_SECONDS
from rdarp.study.tables.table import percent_change


class PublishedSetFigure(FigureKind):
    caption = (
        "Our plan against the published one, with a line down to our bound, and the seconds. Where "
        "no plan is published, ours stands at 0. Published seconds are from other hardware."
    )

    table: str

    def tables_named(self) -> list[TableKind]:
        return [self._set()]

    def draw(self, data: Data) -> Figure:
        rows = self._set().rows(data)
        base = rows["published_cost"].fillna(rows["cost"])
        ours, bound = (percent_change(base, rows[key]) for key in ("cost", "bound"))
        figure = Figure(figsize=(7.6, 2 + 0.2 * len(rows)), layout="constrained")
        cost, seconds = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
        cost.hlines(rows.index, bound, ours, color=style.BLUE, linewidth=1)
        for ax, values in ((cost, ours), (seconds, rows["seconds"].clip(lower=LEAST_SECONDS))):
            _dots(ax, values, rows["proved"], 0)
        cost.plot([], [], "o", color=style.BLUE, label="Ours")
        if (bound < ours - 1e-6).any():
            cost.plot([], [], color=style.BLUE, linewidth=1, label="Down to our bound")
        # A published 0 is less than a second, and has no place on this scale.
        theirs = rows["published_seconds"].where(rows["published_seconds"] > 0)
        if theirs.notna().any():
            _dots(seconds, theirs, rows["published_proved"], 1)
            cost.plot([], [], "s", color=style.VERMILION, label="Published")
        cost.plot([], [], "o", color=style.GREY, mfc="white", label="open: not proved")
        for row in rows.index[rows["cost"].isna() | rows["bound"].isna()]:
            note = "no plan" if rows["cost"].isna()[row] else "no bound"
            cost.text(0.01, row, note, transform=cost.get_yaxis_transform(), va="center", size=7.5)
        cost.set_yticks(rows.index, rows["instance"], fontsize=8, **style.LITERAL)
        cost.axvline(0, color=style.GREY, linewidth=0.8, zorder=1)
        left, right = cost.get_xlim()
        margin = max(0.1, 0.05 * (right - left))
        cost.set(xlim=(min(left, -margin), max(right, margin)), ylim=(len(rows) - 0.4, -0.6))
        cost.set_xlabel("Cost over the published plan's (%)")
        seconds.set_xlabel("Seconds")
        seconds.set_xscale("log")
        shown = (*rows["seconds"].clip(lower=LEAST_SECONDS), *theirs.dropna())
        seconds.set_xlim(min(shown) / 2, max(shown) * 2)
        style.log_scale(seconds, "x")
        for ax in (cost, seconds):
            style.tidy(ax)
        style.legend_below(cost)
        return self.titled(cost)

    def _set(self) -> PublishedSet:
        return self.table_of(self.table, PublishedSet, "of kind `published-set`")


def _dots(ax: Any, values: Any, proved: Any, series: int) -> None:
    look = style.series(series) | {"linestyle": "", "markersize": 5}
    ax.plot(values[proved], values.index[proved], **look)
    ax.plot(values[~proved], values.index[~proved], markerfacecolor="white", **look)
