"""The beam of a quick pass: the few best ranks so far, for each node and group of labels."""

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.core.jit import inner, plain_int
from rdarp.solver.core.problem import Problem
from rdarp.solver.pricing.extension import BEAM, FIRST_RIDER, NODE, RANK, RIDERS, Labels
from rdarp.solver.pricing.labels.store import Store

# A rider aboard is charged this share of her dual, and this share of the way to her drop-off.
_OF_DUAL, _OF_WAY = 0.5, 0.35


def delivery_guesses(problem: Problem, duals: Floats | None) -> Floats:
    """By node and rider: what she may yet cost. Without it, a beam fills with labels that have
    collected duals and paid for no drop-off. Empty without `duals`."""
    if duals is None:
        return np.zeros((0, 0))
    n, vehicle = problem.requests, problem.vehicle
    rate = vehicle.cost_per_driving_minute + vehicle.cost_per_minute
    guesses = _OF_WAY * rate * problem.stop_driving[:, n:-1] + _OF_DUAL * np.append(0.0, duals)
    np.fill_diagonal(guesses[n:], 0.0)
    return guesses


@inner
def guess_to_deliver(guesses: Floats, labels: Labels, source: int, node: int) -> float:
    """For those aboard after `source` is taken on to `node`."""
    total = guesses[node, node] if node < guesses.shape[1] else 0.0
    for number in range(labels.ints[source, RIDERS] if len(guesses) else 0):
        total += guesses[node, labels.ints[source, FIRST_RIDER + number]]
    return total


@inner
def enters_beam(store: Store, label: int) -> bool:
    """Take a place among the best ranks so far at the label's node and group, if one is due."""
    place = store.beam.shape[2] - 1
    if place < 0:
        return True
    ranks, rank = store.beam[_beam_of(store.labels, label)], store.labels.real[label, RANK]
    if rank >= ranks[place]:
        return False
    while place > 0 and ranks[place - 1] > rank:
        ranks[place] = ranks[place - 1]
        place -= 1
    ranks[place] = rank
    return True


@inner
def stays_in_beam(store: Store, label: int) -> bool:
    beam, rank = store.beam, store.labels.real[label, RANK]
    return not beam.shape[2] or rank <= beam[_beam_of(store.labels, label)][-1]


@inner
def _beam_of(labels: Labels, label: int) -> tuple[int, int]:
    return plain_int(labels.ints[label, NODE]), plain_int(labels.ints[label, BEAM])
