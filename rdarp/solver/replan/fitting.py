"""Fits bookings in among the promised ones, by the least search that serves the most."""

from dataclasses import replace

from rdarp.model.instance import Instance
from rdarp.model.result import Unserved
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.fleet import Fleet, Plan
from rdarp.solver.core.options import Options
from rdarp.solver.core.preparation import prepare
from rdarp.solver.local.search import insertable
from rdarp.solver.local.walker import Draft
from rdarp.solver.methods.order.search import OrderedSearch

# Iterations of the search for room. The first only inserts, and so moves nobody to another vehicle.
_EFFORTS = (0, 200, 3000)


def mended(fleet: Fleet, options: Options, clock: Clock, hopeless: int = 0) -> list[Draft]:
    """The fleet's start with the others fitted in: a draft for each effort, the fullest first."""
    searcher, drafts = OrderedSearch(capped(fleet, options), options.seed), list[Draft]()
    with clock.phase("heuristic"):
        # A first plan from nothing places even those for whom a taxi is cheaper.
        for iterations in _EFFORTS if fleet.start else _EFFORTS[1:]:
            drafts.append(searcher.run(clock, iterations, list(fleet.start)))
            if len(drafts[-1].unserved) <= hopeless:
                break
    return sorted(drafts, key=lambda draft: shortfall(fleet, draft))


def shortfall(fleet: Fleet, draft: Draft) -> tuple[int, int]:
    """How many promised riders it leaves out, and how many in all."""
    return int(fleet.required[draft.unserved].sum()), len(draft.unserved)


def capped(fleet: Fleet, options: Options) -> Fleet:
    return fleet.capped(options.measure, options.cap_in(fleet.units))


def seeks_savings(options: Options) -> bool:
    """Without a time limit, the heuristic changes no more than it must."""
    return options.method != "heuristic" or options.time_limit is not None


def with_hints(
    instance: Instance, held: Fleet, plan: Plan, unserved: list[Unserved], options: Options
) -> list[Unserved]:
    """Say of whom it is only the promises that keep them out."""
    requests = [left.request for left in unserved]
    without, within = (
        set(insertable(capped(fleet, options), plan, requests))
        for fleet in (prepare(instance, held.units, options.other_caps), held)
    )
    fitting = without - within
    hint = f"; it would fit if pick-ups could move more than {options.keep_within:g} minutes"
    return [
        replace(left, reason=left.reason + hint * (left.request in fitting)) for left in unserved
    ]
