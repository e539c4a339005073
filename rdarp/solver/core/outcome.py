"""What a method hands back, before it is scheduled and checked."""

from dataclasses import dataclass, field
from typing import Any

from rdarp.solver.core.problem import Path


@dataclass
class Outcome:
    """`paths` is the best plan, or None. With `proved`, it is optimal or no plan exists.

    `bound` is a proven lower bound on the objective; `reason` says why there is no proof or plan.
    Where no plan was found, `partial` is the one that served the most.
    """

    paths: list[Path] | None = None
    proved: bool = False
    bound: float | None = None
    reason: str | None = None
    statistics: dict[str, Any] = field(default_factory=dict)
    partial: list[Path] | None = None
