"""Progress of a long solve, in fixed-width rows."""

import math

from rdarp.solver.core.clock import logger
from rdarp.solver.search.tree import Tree

_SECONDS_APART = 2.0


class Progress:
    def __init__(self, tree: Tree) -> None:
        self._tree, self._clock = tree, tree.explorer.clock
        self._due = self._clock.elapsed + _SECONDS_APART
        self._has_header = False

    def report(self) -> None:
        if self._clock.elapsed < self._due:
            return
        self._due = self._clock.elapsed + _SECONDS_APART
        if not self._has_header:
            self._has_header = True
            _row("seconds", "nodes", "open", "columns", "best", "bound", "gap")
        tree, tally, incumbent = self._tree, self._tree.explorer.tally, self._tree.incumbent
        unit = incumbent.fleet.units.of(incumbent.measure or "cost")
        best, bound = incumbent.value * unit, min(tree.bound, incumbent.value) * unit
        gap = f"{(best - bound) / best:.2%}" if 0 < best < math.inf else "-"
        counts = tally.nodes, tree.open_nodes, tally.columns
        best_text = f"{best:.3f}" if best < math.inf else "-"
        _row(f"{self._clock.elapsed:.0f}", *counts, best_text, f"{bound:.3f}", gap)


def _row(*cells: object) -> None:
    logger.info("".join(f"{cell:>11}" for cell in cells))
