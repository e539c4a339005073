"""What the literature adds to a benchmark file: four depots, and a cost for each vehicle."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rdarp.model.fleet import Depot, VehicleType
from rdarp.model.instance import Instance
from rdarp.model.validation import numbers

# Braekers, Caris and Janssens (2014). Vehicle k, from 0, starts and ends at depot k mod 4.
DEPOTS = ((-5.0, -5.0), (5.0, 5.0), (-5.0, 5.0), (5.0, -5.0))


def with_vehicle_cost(instance: Instance, cost: float) -> Instance:
    cost = float(numbers("vehicle_cost", cost, ()))
    if not instance.fleet:
        return replace(instance, vehicle_cost=cost)
    return replace(instance, fleet=[replace(kind, cost=cost) for kind in instance.fleet])


def with_four_depots(instance: Instance, vehicles: Sequence[VehicleType] = ()) -> Instance:
    """`vehicles` are those of a mixed fleet, in the file's order. Coordinates are in a plane."""
    assert instance.coordinates is not None
    depots = []
    for number, point in enumerate(DEPOTS, 1):
        legs = np.hypot(*(instance.coordinates - point).T)
        depots.append(Depot(outbound=legs, inbound=legs, name=f"depot {number}", coordinates=point))
    counts: Counter[VehicleType] = Counter()
    first = 0
    for kind in vehicles or [VehicleType(count=instance.vehicles)]:
        for vehicle in range(first, first + min(kind.count, len(depots))):
            depot = depots[vehicle % len(depots)]
            name = f"{kind.name} at {depot.name}" if kind.name else depot.name
            stationed = replace(kind, name=name, count=1, depot=depot)
            counts[stationed] += len(range(vehicle, first + kind.count, len(depots)))
        first += kind.count
    return replace(instance, fleet=[replace(kind, count=count) for kind, count in counts.items()])
