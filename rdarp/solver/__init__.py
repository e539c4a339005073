"""The exact and heuristic methods. The names in `__all__` are all that other packages may use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rdarp.solver.run.api import pareto_front, solve
    from rdarp.solver.run.warm import compile_kernels

__all__ = ["compile_kernels", "pareto_front", "solve"]

# Imported on first use, so that a process that only runs a MIP does not pay for numba.
_HOMES = {"compile_kernels": "run.warm", "pareto_front": "run.api", "solve": "run.api"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
