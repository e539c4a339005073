"""The epsilon-constraint method: the front of cost against the largest risk or detour."""

from dataclasses import dataclass, field, replace

from rdarp.solver.core.clock import logger
from rdarp.solver.core.outcome import Outcome
from rdarp.solver.core.problem import Path, plan_cost
from rdarp.solver.methods.heuristic import Heuristic
from rdarp.solver.methods.interface import MEASURE_GAP, Method
from rdarp.solver.search.incumbent import GAP

_APPROXIMATE_POINTS = 12


@dataclass(frozen=True)
class Point:
    """`outcome` is that of the least-cost solve under `cap`, with its tie broken. `seconds`
    are those since the sweep began."""

    cost: float
    measure: float
    cap: float | None
    outcome: Outcome
    seconds: dict[str, float]


@dataclass
class Sweep:
    """Steps the cap down. It is `complete` once nothing tighter is feasible."""

    step: float
    points: list[Point] = field(default_factory=list)
    complete: bool = False
    reason: str | None = None

    def exactly(self, method: Method) -> None:
        """Least cost under the cap, then least measure at that cost, until a solve has no proof."""
        cap = None
        while True:
            outcome = method.least_cost(cap)
            if outcome.paths and outcome.proved:
                tie = method.break_tie(outcome.paths)
                paths = tie.paths or outcome.paths
                outcome = replace(outcome, paths=paths, proved=tie.proved, reason=tie.reason)
            if outcome.paths:
                self._add(method, cap, outcome, outcome.paths)
            if not (outcome.paths and outcome.proved):
                self.complete, self.reason = outcome.proved, outcome.reason
                return
            if self.points[-1].measure < MEASURE_GAP:
                self.complete = True
                return
            cap = max(0.0, self.points[-1].measure - max(self.step, MEASURE_GAP))

    def approximately(self, heuristic: Heuristic) -> None:
        """Spread heuristic points evenly over the measures that are left."""
        clock, floor = heuristic.clock, _lone_measure(heuristic)
        for left in range(_APPROXIMATE_POINTS, 0, -1):
            last = self.points[-1] if self.points else None
            if clock.expired or (last and last.measure < floor + MEASURE_GAP):
                return
            cap, start = None, None
            if last:
                drop = max(self.step, (last.measure - floor) / left)
                cap, start = max(floor, last.measure - drop), last.outcome.paths
                if left == _APPROXIMATE_POINTS and not last.outcome.proved:
                    cap = last.cap
            with clock.share(clock.remaining / left):
                outcome = heuristic.least_cost(cap, start)
            if outcome.paths:
                self._add(heuristic, cap, outcome, outcome.paths)
            elif cap is not None:
                floor = cap

    def front(self) -> list[Point]:
        """The points by rising cost, less those that another is as good as."""
        kept: list[Point] = []
        for point in sorted(self.points, key=lambda point: (point.cost, not point.outcome.proved)):
            if kept and point.measure > kept[-1].measure - MEASURE_GAP / 2:
                continue
            if kept and point.cost < kept[-1].cost + GAP:
                kept.pop()
            kept.append(point)
        return kept

    def _add(self, method: Method, cap: float | None, outcome: Outcome, paths: list[Path]) -> None:
        cost, measure = plan_cost(method.problem, paths), method.measure_of(paths)
        point = Point(cost, measure, cap, outcome, method.clock.seconds())
        self.points.append(point)
        logger.info(f"point {len(self.points):>3}: cost {cost:.3f}, {method.measure} {measure:.3f}")


def _lone_measure(method: Method) -> float:
    """The measure if everyone rode alone and directly."""
    problem, n = method.problem, method.problem.requests
    spans = problem.service[1 : n + 1] + problem.travel.diagonal(n)[1 : n + 1]
    return 0.0 if method.measure == "risk" else float((spans / problem.detour_base[1:]).max())
