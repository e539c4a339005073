"""The price of each cap on whole days, in driving and in vehicles."""

import math

from matplotlib.figure import Figure

from rdarp.plotting import style
from rdarp.study.figures.finish import titled
from rdarp.study.tables.table import Row, Spec, read_rows


def days_figure(spec: Spec) -> Figure:
    (table,) = spec["tables"]
    rows, settings = read_rows(spec, table["name"]), table["settings"]
    figure = Figure(figsize=(8.4, 2.2 + 0.6 * len(table["instances"])), layout="constrained")
    driving, vehicles = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
    capped = [setting for setting in settings if setting != "darp"]
    for index, setting in enumerate(["darp", *capped]):
        own = [row for row in rows if row["setting"] == setting]
        look = {**style.series(index - 1), "linestyle": ""}
        shift = 0.6 * ((index + 0.5) / len(settings) - 0.5)
        heights = [day + shift for day in range(len(own))]
        label = own[0]["cap"]
        driving.plot([], [], label=label, **look)
        vehicles.plot([row.get("vehicles", math.nan) for row in own], heights, **look)
        for row, height in zip(own, heights, strict=True):
            if (percent := row.get("extra_driving_percent")) is not None:
                least, most = _range(row)
                driving.hlines(height, least, most, color=look["color"], linewidth=1.2)
                if "most_extra_percent" not in row:
                    where = (most, height), (7, -3)
                    driving.annotate("no upper limit", *where, textcoords="offset points", size=7.5)
                face = look["color"] if least == most and "most_extra_percent" in row else "white"
                driving.plot(percent, height, markerfacecolor=face, **look)
    days = [f"{row['instance']}\n{row['bookings']:g} bookings" for row in rows[:: len(settings)]]
    driving.set_yticks(range(len(days)), days, fontsize=8.5, **style.LITERAL)
    driving.axvline(0, color=style.GREY, linewidth=0.8)
    driving.margins(x=0.15)
    driving.set(ylim=(len(days) - 0.5, -0.5))
    driving.set_xlabel(
        "Extra driving over no cap (%)\nOpen: not proved; the line spans the true price"
    )
    most_vehicles = max(row.get("vehicles", 0) for row in rows)
    vehicles.set(xlabel="Vehicles used", xlim=(0, 1.05 * most_vehicles + 1))
    vehicles.xaxis.get_major_locator().set_params(integer=True)
    for ax in (driving, vehicles):
        style.tidy(ax, "x")
    style.legend(driving, loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False)
    return titled(driving, spec)


def _range(row: Row) -> tuple[float, float]:
    found: float = row["extra_driving_percent"]
    least: float = row.get("least_extra_percent", found)
    return least, row.get("most_extra_percent", max(least, found))
