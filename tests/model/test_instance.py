import math

import numpy as np
import pytest

from rdarp import InputError, Instance


def build(**changes):
    fields = {"travel": np.ones((6, 6)), "earliest": 0, "latest": 90, "vehicles": 1, "capacity": 2}
    return Instance(**fields | changes)


def test_one_number_stands_for_all_and_risk_defaults_to_load():
    instance = build(service=3, load=[1, 2], max_ride=30)
    assert instance.requests == 2
    assert instance.service.tolist() == [0, 3, 3, 3, 3, 0]
    assert instance.risk.tolist() == [1, 2]
    assert instance.max_ride.tolist() == [30, 30]
    assert instance.ids == ("1", "2")


def test_the_detour_base_is_the_direct_time_but_at_least_15():
    travel = np.ones((6, 6))
    travel[2, 4] = 20
    assert build(travel=travel).detour_base.tolist() == [15, 20]


def test_an_instance_cannot_change_after_it_is_validated():
    travel = np.ones((6, 6))
    instance = build(travel=travel)
    travel[0, 1] = -1
    assert instance.travel[0, 1] == 1
    with pytest.raises(ValueError, match="read-only"):
        instance.travel[0, 1] = -1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"travel": np.ones((5, 5))}, "travel must be square"),
        ({"travel": np.ones((6, 4))}, "travel must be square"),
        ({"travel": np.ones((2, 2))}, "travel must be square"),
        ({"travel": [[0, 1], [0]]}, "unequal length"),
        ({"travel": np.full((6, 6), "far")}, "travel must hold numbers"),
        ({"travel": -np.eye(6, k=1)}, r"travel\[0, 1\] is -1"),
        ({"travel": np.full((6, 6), math.inf)}, r"travel\[0, 0\] is inf"),
        ({"earliest": [0, 0, math.nan, 0, 0, 0]}, r"earliest\[2\] is nan"),
        ({"earliest": [0, 0, 0, 0, 95, 0]}, "drop-off of request 2 .* opens at 95"),
        ({"latest": [9, 9]}, r"latest must have shape \(6,\)"),
        ({"latest": math.nan}, "latest is nan"),
        ({"service": -1}, "service is -1"),
        ({"load": [1, 0]}, r"load\[1\] is 0"),
        ({"load": [1, 1.5]}, "load must be whole"),
        ({"risk": [1, -1]}, r"risk\[1\] is -1"),
        ({"max_ride": -5}, "max_ride is -5"),
        ({"vehicles": 0}, "vehicles is 0"),
        ({"vehicles": 1.5}, "vehicles must be whole"),
        ({"capacity": None}, "capacity"),
        ({"max_duration": -1}, "max_duration is -1"),
        ({"max_cumulative_risk": math.nan}, "max_cumulative_risk is nan"),
        ({"allowed_arcs": np.ones((4, 4))}, "allowed_arcs must have shape"),
        ({"allowed_arcs": np.full((6, 6), 2)}, "only 0 and 1"),
        ({"coordinates": np.zeros((6, 3))}, "coordinates must have shape"),
        ({"ids": ["a", "a"]}, "2 different texts"),
        ({"ids": ["a"]}, "2 different texts"),
    ],
)
def test_bad_fields_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        build(**changes)
