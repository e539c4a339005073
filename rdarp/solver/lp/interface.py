"""The solvers by name. Each program uses one thread, and threads may solve theirs at once."""

import math
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.lp.programs import Answer, LinearProgram, Mip, Rows, Solution, Timer

__all__ = [
    "Answer",
    "LinearProgram",
    "Mip",
    "Rows",
    "Solution",
    "back_end",
    "licence_held",
    "solve_mip",
]


def back_end(name: str) -> Callable[[Floats, Floats], LinearProgram]:
    """The class that makes a linear program from its rows' lower and upper bounds."""
    return _solver(name).Program


def licence_held(name: str) -> AbstractContextManager[Any]:
    """For the length of the block, this thread's programs share one check of the licence."""
    return _solver(name).licence_held() if name == "gurobi" else nullcontext()


def solve_mip(
    name: str, mip: Mip, clock: Timer, seconds: float = math.inf, punctual: bool = False
) -> Answer:
    """Solve to a gap of zero, within the clock's time and within `seconds`.

    HiGHS can go seconds without offering a chance to stop it. A `punctual` run does not wait for
    that, at the price of a process of its own.
    """
    timer = _Sooner(clock, seconds)
    if not len(mip.cost):
        holds = np.all(mip.rows.lower <= 0) and np.all(mip.rows.upper >= 0)
        return Answer(True, np.zeros(0), 0.0) if holds else Answer(True, None, math.inf)
    if punctual and name == "highs":
        from rdarp.solver.lp.highs_process import solve_punctually

        answer = solve_punctually(mip, timer)
    else:
        answer = _solver(name).solve_mip(mip, timer) if timer.remaining else Answer()
    if answer.values is None and not answer.finished:
        return answer._replace(values=mip.start)
    return answer


def _solver(name: str) -> Any:
    # Imported on first use: Gurobi is optional, and the heuristic needs neither.
    if name == "gurobi":
        from rdarp.solver.lp import gurobi

        return gurobi
    from rdarp.solver.lp import highs

    return highs


class _Sooner:
    def __init__(self, clock: Timer, seconds: float) -> None:
        self._clock, self._end = clock, time.perf_counter() + seconds

    @property
    def remaining(self) -> float:
        return max(0.0, min(self._clock.remaining, self._end - time.perf_counter()))
