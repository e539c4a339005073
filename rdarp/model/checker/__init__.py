"""Recomputes a result from the instance and its stop times alone.

Shares no code with the solver, so that one mistake cannot pass both.
"""

from rdarp.model.checker.plan import check

__all__ = ["check"]
