"""The times of the runs that remain, by a linear program in which upper limits can be broken.

It breaks them by the fewest minutes in all, then costs least, then keeps nearest the old times.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.core.duration import BEFORE_THE_RUN
from rdarp.solver.core.units import EPSILON
from rdarp.solver.lp.sparse import SparseProgram
from rdarp.solver.replan.day import Day, Run
from rdarp.solver.replan.paths import GRAVE, LATENESS, exposure_weights, legs_on, sharing_limits

# What a minute counts: off a time that was told, aboard, off a booked time, and off any other.
_TOLD, _RIDING, _BOOKED, _OTHER = 1e3, 10.0, 1.0, 0.01


class Schedule(NamedTuple):
    """`times` run from the outset to the depot. The break follows the stop at `place`."""

    breach: float
    cost: float
    unrest: float
    times: Floats
    place: int | None
    break_start: float


class _Part(NamedTuple):
    """One run's variables."""

    times: Ints
    rest: int
    slack: Ints
    slack_weights: Floats
    offsets: Ints
    offset_weights: Floats


def scheduled(day: Day, runs: Sequence[Run], places: Sequence[int | None]) -> list[Schedule] | None:
    """The runs' joint schedule with their breaks at `places`, in which each rider's trips on them
    follow one another. None if the solver fails."""
    lp = SparseProgram()
    parts = [_add_run(lp, day, run, place) for run, place in zip(runs, places, strict=True)]
    variable = {
        node: (index, part.times[stop])
        for index, (run, part) in enumerate(zip(runs, parts, strict=True))
        for stop, node in enumerate(run.path, 1)
    }
    for dropoff, pickup in day.sequels:
        if dropoff in variable and pickup in variable:
            (index, boards), overlap = variable[pickup], lp.add_variables(1)
            terms = np.array([variable[dropoff][1], boards, overlap[0]])
            lp.add_rows(terms, [1.0, -1.0, -1.0], -day.instance.service[dropoff])
            parts[index] = parts[index]._replace(
                slack=np.append(parts[index].slack, overlap),
                slack_weights=np.append(parts[index].slack_weights, GRAVE),
            )
    rates = [(run.outset.kind.cost_per_hour or 0.0) / 60 for run in runs]
    goals = [
        [(part.slack, part.slack_weights) for part in parts],
        [(p.times[[-1, 0]], np.array([r, -r])) for p, r in zip(parts, rates, strict=True)],
        [(part.offsets, part.offset_weights) for part in parts],
    ]
    if (values := _minimised_in_turn(lp, goals)) is None:
        return None
    schedules = []
    for index, (run, part) in enumerate(zip(runs, parts, strict=True)):
        breach, paid, unrest = (float(values[g[index][0]] @ g[index][1]) for g in goals)
        kind, driving = run.outset.kind, legs_on(day, run.outset, _row(run)).driving.sum()
        paid += driving * (kind.cost_per_driving_hour or 0.0) / 60
        paid += 0.0 if run.outset.past else kind.cost
        breach *= values[part.slack].max(initial=0.0) > day.tolerance
        # Adding 0 turns the solver's -0.0 into 0.0.
        times = values[part.times].round(10) + 0.0
        schedules.append(Schedule(breach, paid, unrest, times, places[index], values[part.rest]))
    return schedules


def break_places(day: Day, run: Run) -> list[int | None]:
    """Where the vehicle is empty, or is at its depot."""
    if not run.outset.owes_break:
        return [None]
    changes = np.where(np.array(run.path) <= day.instance.requests, 1, -1)
    aboard = len(run.outset.aboard) + np.cumsum([0, *changes, 0])
    before = [] if run.outset.past else [BEFORE_THE_RUN]
    return [*before, *np.flatnonzero(aboard == 0).tolist()]


def _minimised_in_turn(lp: SparseProgram, goals: list[list[tuple[Ints, Floats]]]) -> Floats | None:
    """Should rounding fail a goal, the schedule before it stands."""
    sums = []
    for goal in goals:
        variables, weights = (np.concatenate(column) for column in zip(*goal, strict=True))
        if weights.any():
            total = lp.add_variables(1, -np.inf)
            lp.add_rows(np.append(variables, total), np.append(weights, -1.0), 0.0)
            sums.append(total)
    values = None
    for total in sums:
        if (better := lp.minimise(total, 1.0)) is None:
            break
        values = better
        lp.upper[total] = values[total] + EPSILON / 100
    return values


def _row(run: Run) -> Ints:
    return np.array([run.path], dtype=np.int64)


def _add_run(lp: SparseProgram, day: Day, run: Run, place: int | None) -> _Part:
    outset, path, size = run.outset, _row(run)[0], len(run.path) + 2
    opens, _, ends_from, _ = day.shift(outset.kind)
    own = lp.add_variables(size + 1, [outset.ready, *day.earliest[path], ends_from, 0.0])
    times, rest = own[:-1], int(own[-1])
    if outset.past:
        lp.upper[times[0]] = outset.ready
    at, service = np.eye(size + 1), _service(day, run)
    gaps = service[:-1] + legs_on(day, outset, path[None]).time[0]
    if place is not None and (due := outset.kind.driver_break):
        lp.lower[rest] = max(due.between[0], opens)
        if place >= 0:
            lp.add_rows(own, at[place] - at[-1], -service[place])
        if place < size - 1:
            lp.add_rows(own, at[-1] - at[place + 1], -due.minutes)
        if 0 <= place < size - 1:
            gaps[place] += due.minutes
    lp.add_rows(own, at[: size - 1] - at[1:size], -gaps)
    rows, most, weights = _limits(day, run, place, at)
    slack = lp.add_variables(len(most))
    lp.add_rows(np.append(own, slack), np.hstack((rows, -np.eye(len(most)))), most)
    aims, pulls = _aims(day, run)
    aimed = np.flatnonzero(pulls)
    offsets = lp.add_variables(len(aimed))
    for sign in (1.0, -1.0):
        lp.add_rows(np.column_stack((own[aimed], offsets)), [sign, -1.0], sign * aims[aimed])
    # Riders aboard, and the run itself, should not wait longer than they must.
    n, loads = day.instance.requests, day.instance.load[(path - 1) % day.instance.requests]
    waiting = np.array([-_OTHER, *(_RIDING * np.where(path > n, loads, -loads)), _OTHER, 0.0])
    return _Part(
        times, rest, slack, weights, np.append(offsets, own), np.append(pulls[aimed], waiting)
    )


def _service(day: Day, run: Run) -> Floats:
    first = 0.0 if run.outset.past else day.instance.service[0]
    return np.array([first, *day.instance.service[list(run.path)], 0.0])


def _limits(day: Day, run: Run, place: int | None, at: Floats) -> tuple[Floats, Floats, Floats]:
    """Rows over the times and the break's start, their limits, and what a minute over counts."""
    instance, outset, kind, n = day.instance, run.outset, run.outset.kind, day.instance.requests
    path, end = _row(run)[0], len(run.path) + 1
    _, leaves_by, _, ends_by = day.shift(kind)
    blocks: list[tuple[Floats, object, object]] = [
        (at[1:end], limit[path], weight) for limit, weight in zip(day.latest, LATENESS, strict=True)
    ]
    blocks.append((at[[end]] - at[[0]], outset.minutes_left, 1.0))
    blocks.append((at[[0]], np.inf if outset.past else leaves_by, 1.0))
    if place is not None and kind.driver_break:
        blocks.append((at[[-1]], kind.driver_break.between[1], 1.0))
    if place == end and kind.driver_break:
        blocks.append((at[[-1]], ends_by - kind.driver_break.minutes, 1.0))
    else:
        blocks.append((at[[end]], ends_by, 1.0))
    stop_of = dict.fromkeys(outset.aboard, 0) | {node: k for k, node in enumerate(run.path, 1)}
    riders = path[path > n] - n
    boards, alights = ([stop_of[i + shift] for i in riders] for shift in (0, n))
    spans, risks = at[alights] - at[boards], instance.risk[riders - 1]
    blocks += [(spans, limit[riders], 1.0) for limit in day.spans]
    if min(day.max_risk, day.max_shared) < np.inf:
        together = at[np.minimum.outer(alights, alights).astype(int)]
        together = together - at[np.maximum.outer(boards, boards).astype(int)]
        meet = np.less.outer(boards, alights) & np.greater.outer(alights, boards)
        np.fill_diagonal(meet, False)
        one, other = np.nonzero(np.triu(meet))
        blocks.append((together[one, other], *sharing_limits(day, riders[one], riders[other])))
        exposures = (together * (meet * risks)[:, :, None]).sum(axis=1)
        limit = day.max_risk - day.exposure[riders]
        blocks.append((exposures, limit, exposure_weights(day, riders)))
    if instance.max_cumulative_risk < np.inf:
        limit = instance.max_cumulative_risk - _risk_so_far(day, run)
        blocks.append(((risks[:, None] * spans).sum(axis=0)[None], limit, 1.0))
    rows = np.concatenate([block[0] for block in blocks])
    most, weights = (
        np.concatenate([np.full(len(block[0]), block[part]) for block in blocks]) for part in (1, 2)
    )
    return rows[most < np.inf], most[most < np.inf], weights[most < np.inf]


def _risk_so_far(day: Day, run: Run) -> float:
    n, past = day.instance.requests, run.outset.past
    times = {stop.node: stop.time for stop in past.route.stops[1:]} if past else {}
    spans = ((i, times.get(i + n, run.outset.ready) - times[i]) for i in times if i <= n)
    return float(sum(day.instance.risk[i - 1] * span for i, span in spans))


def _aims(day: Day, run: Run) -> tuple[Floats, Floats]:
    """A time for each stop and for the break, and what a minute off it counts."""
    aims, pulls = np.zeros((2, len(run.path) + 3))
    booked, old = day.instance.booked, day.old_routes.get(run.number)
    is_untouched = day.old_paths.get(run.number) == run.path
    for stop, node in enumerate(run.path, 1):
        if node in day.old_times and (is_untouched or node in day.promises):
            aims[stop], pulls[stop] = day.old_times[node], _TOLD
        elif node in day.transfers:
            aims[stop], pulls[stop] = day.earliest[node], 2 * _RIDING * day.instance.load[node - 1]
        elif node in day.promises:
            aims[stop], pulls[stop] = day.promises[node].pickup, _TOLD
        elif booked is not None and not np.isnan(booked[node]):
            aims[stop], pulls[stop] = booked[node], _BOOKED
        else:
            aims[stop], pulls[stop] = day.old_times.get(node, day.earliest[node]), _OTHER / 10
    if old and is_untouched and run.path:
        aims[[0, -2]], pulls[[0, -2]] = (old.stops[0].time, old.stops[-1].time), _BOOKED
    if due := run.outset.kind.driver_break:
        aims[-1], pulls[-1] = due.between[0], _OTHER / 10
        if old and old.driver_break:
            aims[-1], pulls[-1] = old.driver_break.start, _BOOKED if is_untouched else _OTHER / 2
    return aims, pulls * np.append(np.ones(len(pulls) - 1), run.outset.owes_break)
