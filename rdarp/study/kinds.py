"""Where each kind of table and figure lives.

They go by name, so that only a kind's own source is in the fingerprint of its jobs.
"""

from importlib import import_module
from typing import Any

TABLES = {
    "caps": "tables.caps:Caps",
    "fronts": "tables.fronts:Fronts",
    "cuts": "tables.cuts:Cuts",
    "methods": "tables.methods:Methods",
    "days": "tables.days:Days",
    "month": "tables.month:Month",
    "sweep": "tables.sweep:Sweep",
    "draws": "tables.draws:Draws",
    "policies": "tables.policies:Policies",
    "heuristic": "tables.heuristic:Heuristic",
    "published-set": "tables.published_set:PublishedSet",
}
FIGURES = {
    "fronts": "figures.fronts:FrontsFigure",
    "plan": "figures.plan:PlanFigure",
    "price": "figures.price:PriceFigure",
    "days": "figures.days:DaysFigure",
    "month": "figures.month:MonthFigure",
    "times": "figures.times:TimesFigure",
    "sweep": "figures.sweep:SweepFigure",
    "profile": "figures.profile:ProfileFigure",
    "policies": "figures.policies:PoliciesFigure",
    "published-set": "figures.published_set:PublishedSetFigure",
}
# The study adds each of these itself, under this name, if it has the tables for it.
SUMMARIES = {
    "claims": "tables.claims:Claims",
    "verdicts": "tables.comparison:Verdicts",
    "comparison": "tables.comparison:Comparison",
    "comparison-rest": "tables.rest:Rest",
    "jobs": "tables.jobs:Jobs",
}
# No config names these.
INTERNAL = {
    "sweep-summary": "tables.sweep_summary:SweepSummary",
    "instance": "tables.instance:InstanceRuns",
    "data": "export:Export",
    "plans": "plans:NewPlans",
    "report": "report.page:Report",
}


def load_kind(place: str) -> Any:
    module, _, name = place.partition(":")
    return getattr(import_module(f"rdarp.study.{module}"), name)
