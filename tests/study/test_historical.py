import numpy as np
import pytest
import yaml

import rdarp
from rdarp.io.paratransit import historical_vehicles
from rdarp.study.catalogue import find_instance
from rdarp.study.download import PUBLIC
from rdarp.study.historical import reconstruct
from rdarp.study.published import Reference
from rdarp.study.shipped import SHIPPED


def test_a_worked_example():
    """Riders 1 and 2 share a vehicle from minute 60 to 75. Rider 3 rides another, as they do."""
    places = np.array([0, 1, 2, 7, 4, 3, 9, 0.0])
    instance = rdarp.Instance(
        travel=abs(places[:, None] - places),
        # Rider 2 booked an arrival at 90, behind a pick-up window that is narrower still.
        earliest=[0, 20, 50, 45, 0, 75, 0, 0],
        latest=[200, 50, 70, 75, 150, 105, 160, 200],
        max_ride=[50, 37.5, 25],
        risk=[0.5, 0.2, 0.9],
        vehicles=2,
        capacity=3,
    )
    cost, exposure, detour = reconstruct(instance, np.array([8, 8, 5]))
    assert cost == pytest.approx((1 + 1 + 2 + 1 + 3) + (7 + 2 + 9))
    assert exposure == pytest.approx(15 * 0.5)
    assert detour == pytest.approx(40 / 15)


def test_costs_land_near_the_papers(real_data):
    table = yaml.safe_load((SHIPPED / "config/config.yaml").read_text())["tables"]["paratransit"]
    paper = Reference(table | {"reference": {"name": "the paper"}})
    for name in table["instances"]:
        path = real_data / find_instance(name, {}).files[0].removeprefix(f"{PUBLIC}/")
        ours = reconstruct(rdarp.read(path), np.array(historical_vehicles(path)))
        assert ours.cost == pytest.approx(paper.row(name)["historical_cost"], rel=0.25), name
