"""`solve` and `pareto_front`."""

from collections.abc import Sequence

from rdarp.model.instance import Instance
from rdarp.model.result import Front, Measure, Result


def solve(
    instance: Instance,
    *,
    max_risk: float | None = None,
    max_detour: float | None = None,
    max_cost: float | None = None,
    measure: Measure | None = None,
    time_limit: float | None = None,
    method: str = "auto",
    lp_solver: str = "highs",
    cuts: Sequence[str] | None = None,
    root_only: bool = False,
    allow_unserved: bool = False,
    seed: int = 0,
) -> Result:
    raise NotImplementedError


def pareto_front(
    instance: Instance,
    *,
    measure: Measure = "risk",
    step: float = 0.01,
    time_limit: float | None = None,
    method: str = "auto",
    lp_solver: str = "highs",
    seed: int = 0,
) -> Front:
    raise NotImplementedError
