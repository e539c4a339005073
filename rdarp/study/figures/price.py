"""The extra cost of each cap, from a table of caps."""

import math

from matplotlib.figure import Figure

from rdarp.plotting.price import Price, plot_prices
from rdarp.study.figures.finish import titled
from rdarp.study.names import Setting
from rdarp.study.tables.table import Row, Spec, percent_change, read_rows


def price_figure(spec: Spec) -> Figure:
    (table,) = spec["tables"]
    rows = read_rows(spec, table["name"])[: len(table["instances"])]
    prices = {
        Setting.named(setting).label: [_price(row, setting) for row in rows]
        for setting in table["settings"]
        if setting != "darp"
    }
    return titled(plot_prices(table["instances"], prices), spec)


def _price(row: Row, setting: str) -> Price:
    statuses = row["darp_status"], row[f"{setting}_status"]
    if (
        row.get("darp_unserved", 0) != row.get(f"{setting}_unserved", 0)
        and f"{setting}_cost" in row
    ):
        return Price(math.nan, False, "serves fewer")
    percent = percent_change(row.get("darp_cost"), row.get(f"{setting}_cost"))
    if percent is None:
        return Price(math.nan, False, "infeasible" if "infeasible" in statuses else "no plan found")
    return Price(percent, statuses == ("optimal", "optimal"))
