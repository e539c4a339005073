"""The limits under which the rest of a day is searched: its own, or as wide as a plan needs."""

from itertools import combinations

import numpy as np

from rdarp.solver.replan.day import Day, Run
from rdarp.solver.replan.timing import Schedule


class Limits:
    """`latest` is by node, and `spans` and the `exposure` so far by request. `ends`, `breaks` and
    `durations` give each outset its latest return, latest break, and the minutes that it has left.
    `shared` holds the minutes so far that count against each pair.
    """

    def __init__(self, day: Day) -> None:
        self._day = day
        self.latest, self.spans = day.latest.min(axis=0), day.spans.min(axis=0)
        self.max_risk, self.exposure = day.max_risk, np.minimum(day.exposure, day.max_risk)
        self.max_shared = day.max_shared
        self.shared = {pair: min(minutes, day.max_shared) for pair, minutes in day.shared.items()}
        self.max_cumulative_risk = day.instance.max_cumulative_risk
        self.ends = {outset: day.shift(outset.kind)[3] for outset in day.outsets}
        self.durations = {outset: outset.minutes_left for outset in day.outsets}
        self.breaks = {o: due.between[1] for o in day.outsets if (due := o.kind.driver_break)}

    def admit(self, run: Run, schedule: Schedule, only_boarded: bool = False) -> None:
        """Widen them to this schedule, or just those of its vehicle and of who has boarded."""
        day, outset, times = self._day, run.outset, schedule.times
        n, risk, end = day.instance.requests, day.instance.risk, times[-1]
        if not schedule.breach:
            return
        if schedule.place is not None and outset.kind.driver_break:
            self.breaks[outset] = max(self.breaks[outset], schedule.break_start)
            end = max(end, schedule.break_start + outset.kind.driver_break.minutes)
        self.ends[outset] = max(self.ends[outset], end)
        self.durations[outset] = max(self.durations[outset], times[-1] - times[0])
        at = dict.fromkeys(outset.aboard, times[0]) | dict(zip(run.path, times[1:], strict=False))
        rides = {i: (at[i], at[i + n]) for i in at if i <= n}
        cumulative = sum(risk[i - 1] * (last - first) for i, (first, last) in rides.items())
        self.max_cumulative_risk = max(self.max_cumulative_risk, cumulative)
        for request, (boards, alights) in rides.items():
            if only_boarded and request not in day.begun:
                continue
            ends = [request, request + n]
            self.latest[ends] = np.maximum(self.latest[ends], (boards, alights))
            self.spans[request] = max(self.spans[request], alights - boards)
            exposure = sum(
                risk[other - 1] * max(0.0, min(alights, last) - max(boards, first))
                for other, (first, last) in rides.items()
                if other != request
            )
            self.exposure[request] = np.clip(day.max_risk - exposure, 0, self.exposure[request])
            self.max_risk = max(self.max_risk, exposure)
        for pair in combinations(sorted(i for i in rides if i in day.begun or not only_boarded), 2):
            boardings, alightings = zip(*(rides[i] for i in pair), strict=True)
            together = min(alightings) - max(boardings)
            self.max_shared = max(self.max_shared, together)
            if pair in self.shared:
                self.shared[pair] = min(self.shared[pair], max(0.0, day.max_shared - together))
