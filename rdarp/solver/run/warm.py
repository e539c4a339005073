"""Fills the cache of kernels. Run as a program, it is the process on the second core."""

from dataclasses import replace

import numpy as np

from rdarp.model.fleet import Break, VehicleType
from rdarp.model.instance import Instance
from rdarp.solver.answer.options import usable_cores
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.cost import arc_costs
from rdarp.solver.core.network import build_network
from rdarp.solver.core.preparation import prepare
from rdarp.solver.lp.barrier import SparseColumns, central_point
from rdarp.solver.pricing.fragments.enumeration import enumerate_fragments, under_cap
from rdarp.solver.pricing.fragments.pricer import FragmentPricer
from rdarp.solver.pricing.interface import Fixing, Pricer, ReducedCosts
from rdarp.solver.pricing.labels.guided import GuidedPricer
from rdarp.solver.pricing.subset_duals import no_subsets, times_paid
from rdarp.solver.run.api import solve
from rdarp.solver.run.second_core import compiling_ahead, follow_the_caller
from rdarp.solver.search.cuts.subset_row import separate_subsets


def compile_kernels() -> None:
    """All of `auto`. A solve starts with the heuristic, so the second core takes pricing."""
    with compiling_ahead(usable_cores()):
        solve(_tiny_day(), threads=1)
        _price_routes(_tiny_day())
        _price_both_ways(replace(_tiny_day(), fleet=[VehicleType(count=2, seats=2)]))


def _tiny_day() -> Instance:
    rest = Break(minutes=1, between=(0, 90))
    return Instance(
        travel=np.ones((8, 8)),
        earliest=np.zeros(8),
        latest=np.full(8, 99.0),
        fleet=[VehicleType(count=2, seats=2, cost_per_hour=1, driver_break=rest)],
    )


def _price_routes(day: Instance) -> None:
    """Call both pricers without the heuristic, first the one that small days need."""
    with Clock().running() as clock:
        network = build_network(prepare(day).relaxed_type, clock)
        fragments = enumerate_fragments(network, "risk", 1000, clock)
        assert fragments is not None
        fragments = under_cap(fragments, network.problem, 0.0)
        costs = ReducedCosts(arc_costs(network.problem), 0.0, no_subsets(3))
        pricers: tuple[Pricer, Pricer] = (
            FragmentPricer.of(network, fragments, clock),
            GuidedPricer.of(network, clock, thorough=False),
        )
        for pricer in pricers:
            routes = pricer.price(costs, 0).columns
            pricer.narrowed(costs, Fixing(0.0, 1.0))
        columns, one = SparseColumns.of(np.ones(1), np.ones((1, 1))), np.ones(1)
        central_point(columns, one, one, one, 0.1)
        separate_subsets(routes, np.zeros(len(routes)), 3, [])
        times_paid(costs.subsets, routes.stops)


def _price_both_ways(day: Instance) -> None:
    """Only heavy passes are bidirectional, so the second core leaves these kernels out."""
    with Clock().running() as clock:
        network = build_network(prepare(day).relaxed_type, clock)
        pricer = GuidedPricer.of(network, clock, both_ways_from=0)
        pricer.price(
            ReducedCosts(arc_costs(network.problem), 0.0, no_subsets(3)), pricer.levels - 1
        )


if __name__ == "__main__":
    follow_the_caller()
    _price_routes(_tiny_day())
