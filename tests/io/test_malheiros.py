import itertools

import pytest

import rdarp

TEXT = """\
5 2
480 1 6 0 1
480 2 1 1 1
480 2 1 1 1
480 2 1 1 1
480 1 6 0 1
0 0 0 0 0 0 0 0 0 0 480
1 1 0 3 30 1 0 1 0 0 1440
2 2 0 3 40 1 0 0 1 10 25
3 4 4 3 0 -1 0 -1 0 50 65
4 2 9 3 0 -1 0 0 -1 0 1440
5 0 0 0 0 0 0 0 0 0 480
"""


def fleet(instance):
    return [(kind.name, kind.count) for kind in instance.fleet]


def test_requests_and_like_vehicles(day):
    instance = day.read(TEXT.encode())
    assert (instance.load.tolist(), instance.wheelchairs.tolist()) == ([2, 2], [0, 1])
    assert instance.max_ride.tolist() == [30, 40]
    assert instance.direct_time.tolist() == [5, 9]
    assert fleet(instance) == [("type 1", 2), ("type 2", 3)]
    assert {kind.max_duration for kind in instance.fleet} == {480}
    assert fleet(day.read(TEXT.encode(), vehicles=2)) == [("type 1", 1), ("type 2", 1)]


def test_vehicles_take_the_depots_in_the_files_order(day):
    instance = day.read(TEXT.encode(), multi_depot=True, vehicle_cost=7)
    others = [(f"type 2 at depot {depot}", 1) for depot in (2, 3, 4)]
    assert fleet(instance) == [("type 1 at depot 1", 2), *others]
    assert {kind.cost for kind in instance.fleet} == {7}


@pytest.mark.parametrize(
    "riders", [(3, 0, 0, 0), (4, 0, 0, 0), (1, 2, 0, 1), (0, 2, 1, 0), (0, 0, 2, 0), (0, 0, 0, 2)]
)
def test_a_party_fits_if_each_can_be_given_a_place(day, riders):
    """The vehicle has one place of each kind."""
    may_take = [(0, 1, 2), (1, 2), (2,), (3,)]
    choices = [may_take[kind] for kind, many in enumerate(riders) for _ in range(many)]
    fits = any(len(set(places)) == len(places) for places in itertools.product(*choices))
    on, off = (" ".join(str(sign * many) for many in riders) for sign in (1, -1))
    stops = ["0 0 0 0 0 0 0 0", f"1 0 0 30 {on}", f"2 0 0 0 {off}", "0 0 0 0 0 0 0 0"]
    text = "1 1\n99 1 1 1 1\n" + "".join(f"{at} {stop} 0 99\n" for at, stop in enumerate(stops))
    plan = rdarp.solve(day.read(text.replace("99 1 1 1 1", "99 9 9 9 9").encode()))
    assert plan.has_plan
    assert (rdarp.check(day.read(text.encode()), plan) == []) == fits


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("5 2\n", "5 3\n", "promises 5 vehicles and 3 requests, which take 13 lines, but 11"),
        ("5 2\n480 1 6 0 1", "5 2\n480 1 6 0", "line 2: 4 values where 5 are due"),
        ("5 2\n480 1 6", "5 2\n480 1 -6", "line 2, patient seats: -6 is less than 0"),
        ("5 2\n480 1 6 0 1", "5 2\n480 0 0 0 0", "line 2: the vehicle has no place"),
        ("30 1 0 1 0", "30 1 1 0 0", "line 10: the drop-off of request 1 has seated patients 0"),
        ("30 1 0 1 0", "30 2 -1 1 0", "line 8: each load of a pick-up must be a whole number"),
        ("10 25", "30 25", "line 9: the window opens at 30, after it closes at 25"),
        ("\n4 2 9", "\n7 2 9", "line 11: node 4 is due, not 7"),
    ],
)
def test_faults(day, old, new, message):
    assert message in day.refusal(TEXT.replace(old, new).encode())


def test_no_more_vehicles_than_are_listed(day):
    assert "from 1 to the 5 listed, not 6" in day.refusal(TEXT.encode(), vehicles=6)
