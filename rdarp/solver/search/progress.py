"""Progress of a long solve, in fixed-width rows."""

import math

from rdarp.solver.core.clock import Clock, logger

_SECONDS_APART = 2.0


class Progress:
    def __init__(self, clock: Clock, unit: float) -> None:
        self._clock, self._unit = clock, unit
        self._due = clock.elapsed + _SECONDS_APART
        self._has_header = False

    def report(self, nodes: int, waiting: int, columns: int, best: float, bound: float) -> None:
        if self._clock.elapsed < self._due:
            return
        self._due = self._clock.elapsed + _SECONDS_APART
        if not self._has_header:
            self._has_header = True
            _row("seconds", "nodes", "open", "columns", "best", "bound", "gap")
        best, bound = best * self._unit, bound * self._unit
        has_plan = best < math.inf
        gap = f"{(best - bound) / best:.2%}" if has_plan and best > 0 else "-"
        best_text = f"{best:.3f}" if has_plan else "-"
        _row(f"{self._clock.elapsed:.0f}", nodes, waiting, columns, best_text, f"{bound:.3f}", gap)


def _row(*cells: object) -> None:
    logger.info("".join(f"{cell:>11}" for cell in cells))
