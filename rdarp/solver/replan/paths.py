"""Many orders of the same stops at once: their legs, and lower bounds on breach and cost."""

import numpy as np

from rdarp.model.arrays import Flags, Floats, Ints
from rdarp.solver.core.problem import Path
from rdarp.solver.replan.day import Day, Outset
from rdarp.solver.replan.roads import Legs

# What a minute counts of a limit that other means can nearly always keep: the order of a rider's
# trips, and the exposure or shared time of one who has not boarded.
GRAVE = 1e3
# The same for each row of `Day.latest`.
LATENESS = np.array([1.0, 1.0, 1.0, 1.0, GRAVE])


def exposure_weights(day: Day, riders: Ints) -> Floats:
    return np.array([1.0 if rider in day.begun else GRAVE for rider in riders.tolist()])


def sharing_limits(day: Day, ones: Ints, others: Ints) -> tuple[Floats, Floats]:
    """For each pair, the minutes that it has left to share, and what a minute over counts."""
    pairs = zip(np.minimum(ones, others).tolist(), np.maximum(ones, others).tolist(), strict=True)
    left = day.max_shared - np.array([day.shared.get(pair, 0.0) for pair in pairs])
    return left.clip(0), np.maximum(exposure_weights(day, ones), exposure_weights(day, others))


def legs_on(day: Day, outset: Outset, paths: Ints) -> Legs:
    """For each row, from the outset through its stops to the depot."""
    sites = day.site[paths]
    if not paths.shape[1]:
        return Legs(*(np.full((len(paths), 1), part[-1]) for part in outset.legs))
    between, home = day.roads.between(sites[:, :-1], sites[:, 1:]), outset.home[sites[:, -1:]]
    parts = zip(outset.legs, between, strict=True)
    return Legs(*(np.hstack((first[sites[:, :1]], inner, home)) for first, inner in parts))


def insertions(path: Path, nodes: Path) -> Ints:
    """`path` with one stop at each place, or with two at each pair of places in their order."""
    size = len(path) + len(nodes)
    places = np.triu_indices(size, 1) if len(nodes) == 2 else (np.arange(size),)
    paths = np.zeros((len(places[0]), size), dtype=np.int64)
    for node, place in zip(nodes, places, strict=True):
        paths[np.arange(len(paths)), place] = node
    paths[paths == 0] = np.tile(np.array(path, dtype=np.int64), len(paths))
    return paths


def lower_bounds(
    day: Day, outset: Outset, paths: Ints, pauses: Floats | None = None
) -> tuple[Floats, Floats]:
    """No schedule of a row breaks its limits by less, and none that breaks them least costs less.

    No stop is served before its earliest arrival, and no ride is shorter than its legs. The breach
    is infinite without room or roads. `pauses` are minutes added to each leg.
    """
    instance, kind, n = day.instance, outset.kind, day.instance.requests
    time, driving = legs_on(day, outset, paths)
    possible = np.isfinite(time).all(axis=1) & _all_fit(day, outset, paths)
    gaps = np.where(possible[:, None], time, 0.0) + (0.0 if pauses is None else pauses)
    gaps[:, 0] += 0.0 if outset.past else instance.service[0]
    gaps[:, 1:] += instance.service[paths]
    offsets = np.cumsum(gaps, axis=1)
    waits = np.hstack((day.earliest[paths] - offsets[:, :-1], np.full((len(paths), 1), -np.inf)))
    times = offsets + np.maximum.accumulate(np.maximum(waits, outset.ready), axis=1)
    late = (times[:, :-1] - day.latest[:, paths]).clip(0).sum(axis=2)
    breach = (LATENESS[:, None] * late).sum(axis=0) + (times[:, -1] - day.shift(kind)[3]).clip(0)
    # To serve a stop later than this adds a minute of breach for each that it saves.
    useful = np.maximum(times[:, :-1], day.latest.min(axis=0)[paths])
    leaves = (useful - offsets[:, :-1]).min(axis=1, initial=np.inf)
    duration = np.maximum(offsets[:, -1], times[:, -1] - (outset.ready if outset.past else leaves))
    lengthy = (duration - outset.minutes_left).clip(0)
    nodes, stop_of = np.sort(paths[0]), np.argsort(paths, axis=1)
    riders, rows = nodes[nodes <= n], np.arange(len(paths))[:, None]
    boards, alights = stop_of[:, nodes <= n], stop_of[:, np.isin(nodes, riders + n)]
    spans = offsets[rows, alights] - offsets[rows, boards]
    breach += lengthy + (spans[:, None] - day.spans[:, riders]).clip(0).sum(axis=(1, 2))
    waited = times[rows, alights] - useful[rows, boards] - day.spans[:, riders].min(axis=0)
    breach = np.maximum(breach, waited.max(axis=1, initial=0.0))
    if day.max_risk < np.inf:
        risks = np.where(paths <= n, 1, -1) * instance.risk[(paths - 1) % n]
        aboard = instance.risk[[i - 1 for i in outset.aboard]].sum() + risks.cumsum(axis=1) - risks
        borne = np.cumsum(aboard * gaps[:, :-1], axis=1)
        exposure = borne[rows, alights] - borne[rows, boards] - instance.risk[riders - 1] * spans
        over = (exposure + day.exposure[riders] - day.max_risk).clip(0)
        breach += (over * exposure_weights(day, riders)).sum(axis=1)
    if day.max_shared < np.inf and paths.shape[1]:
        breach += _oversharing(day, outset, paths, offsets)
    minutes = np.where(possible, driving.sum(axis=1), 0.0)
    cost = (minutes * (kind.cost_per_driving_hour or 0) + duration * (kind.cost_per_hour or 0)) / 60
    breach[breach <= day.tolerance] = 0.0
    return np.where(possible, breach, np.inf), cost + (0.0 if outset.past else kind.cost)


def _all_fit(day: Day, outset: Outset, paths: Ints) -> Flags:
    n, aboard = day.instance.requests, [i - 1 for i in outset.aboard]
    signs, fits = np.where(paths <= n, 1, -1), np.ones(len(paths), dtype=np.bool_)
    for (_, taken, *_), most in zip(day.loads, day.capacities(outset.kind), strict=True):
        carried = taken[aboard].sum() + np.cumsum(signs * taken[(paths - 1) % n], axis=1)
        fits &= ((carried <= most) | (signs < 0)).all(axis=1)
    return fits


def _oversharing(day: Day, outset: Outset, paths: Ints, offsets: Floats) -> Floats:
    """The breach of the cap on shared time, were nobody to wait."""
    n, nodes, stop_of = day.instance.requests, np.sort(paths[0]), np.argsort(paths, axis=1)
    riders, times = nodes[nodes > n] - n, np.take_along_axis(offsets, stop_of, axis=1)
    boards, alights = np.zeros((len(paths), len(riders))), times[:, nodes > n]
    boards[:, ~np.isin(riders, outset.aboard)] = times[:, nodes <= n]
    one, other = np.triu_indices(len(riders), 1)
    shared = np.minimum(alights[:, one], alights[:, other])
    shared -= np.maximum(boards[:, one], boards[:, other])
    left, weights = sharing_limits(day, riders[one], riders[other])
    return ((shared - left).clip(0) * weights).sum(axis=1)
