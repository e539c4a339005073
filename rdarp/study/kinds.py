"""Every kind of table and figure: the function that makes it, and its caption in the reports."""

from importlib import import_module
from typing import Any, NamedTuple


class Kind(NamedTuple):
    """Its module goes by name, so that only its own source is in its fingerprint."""

    module: str
    function: str
    caption: str

    def make(self, spec: dict[str, Any]) -> Any:
        return getattr(import_module(self.module), self.function)(spec)


_TABLES, _FIGURES = "rdarp.study.tables", "rdarp.study.figures"

TABLES = {
    "caps": Kind(
        f"{_TABLES}.caps",
        "caps_table",
        "For each instance and cap: the least cost, the least largest exposure or detour at that "
        "cost, and the seconds taken.",
    ),
    "fronts": Kind(
        f"{_TABLES}.fronts",
        "fronts_table",
        "For each front: its number of points, its cheapest and its safest plan, and the change "
        "from the one to the other.",
    ),
    "cuts": Kind(
        f"{_TABLES}.cuts",
        "cuts_table",
        "The bound at the root without cuts, and how much of its gap each family of cuts closes.",
    ),
    "methods": Kind(
        f"{_TABLES}.methods",
        "methods_table",
        "The paper's own algorithm on each cell, beside the published figures and beside the "
        "study's method.",
    ),
    "days": Kind(
        f"{_TABLES}.days",
        "days_table",
        "For each day and cap: the driving, the vehicles, the gap, and the price of the cap.",
    ),
    "verdicts": Kind(
        f"{_TABLES}.comparison",
        "verdicts_table",
        "For each table: how many plans match the published ones, and how the others differ.",
    ),
    "comparison": Kind(
        f"{_TABLES}.comparison",
        "comparison_table",
        "For each published plan: its numbers, ours, the difference, and a verdict worked out from "
        "them.",
    ),
    "comparison-rest": Kind(
        f"{_TABLES}.rest",
        "rest_table",
        "The published cells that belong to no single plan, each against ours.",
    ),
    "jobs": Kind(
        f"{_TABLES}.jobs",
        "jobs_table",
        "The seconds and the peak memory of each job that runs the solver.",
    ),
}
FIGURES = {
    "fronts": Kind(
        f"{_FIGURES}.fronts",
        "fronts_figure",
        "Each point is a plan that no other beats in both cost and the measure shown. Open points "
        "on a line are not proved optimal.",
    ),
    "plan": Kind(
        f"{_FIGURES}.plan",
        "plan_figure",
        "Who is aboard each vehicle and when, with what each rider bears beside the cap.",
    ),
    "price": Kind(
        f"{_FIGURES}.price",
        "price_figure",
        "How much more each instance costs under each cap than under none. Open points are not "
        "proved.",
    ),
    "days": Kind(
        f"{_FIGURES}.days",
        "days_figure",
        "How much more driving, and how many vehicles, each day takes under each cap.",
    ),
    "times": Kind(
        f"{_FIGURES}.times",
        "times_figure",
        "One point for each instance and cap. Points below the line marked “equal” took less time "
        "here. The published times are from other hardware.",
    ),
}
REPORT = Kind("rdarp.study.report.page", "report_page", "The findings, and every table and figure.")
