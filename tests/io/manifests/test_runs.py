from dataclasses import replace

import pytest

from rdarp.io.manifests.day_plan import day_plan
from rdarp.io.manifests.runs import with_free_time
from rdarp.model.result import BreakTaken, Stop


def times(visit):
    return visit.arrival, visit.start, visit.departure


def test_legs_are_those_of_the_types_depot_and_include_the_stop_time(fleet_day):
    (run,) = day_plan(*fleet_day(start=600, after=5)).runs
    assert list(map(times, run.visits[:-1])) == [
        (458, 458, 458),
        (480, 480, 485),
        (497, 497, 502),
        (514, 540, 541),
        (553, 553, 554),
        (574, 574, 574),
    ]
    assert (run.driving, run.span, run.count("wheelchairs")) == (70, (458, 574), 1)


@pytest.mark.parametrize(
    ("taken", "place", "rest", "next_arrival"),
    [
        ({"start": 400, "after": -1}, "North Yard", (400, 400, 420), [458]),
        ({"start": 502, "after": 2}, "node 3", (502, 502, 522), [534]),
        ({"start": 508, "after": 2}, "on the way", (508, 508, 528), [534]),
        ({"start": 518, "after": 2}, "node 2", (514, 518, 538), [538]),
        ({"start": 554, "after": 4, "back": 594}, "node 4", (554, 554, 574), [594]),
        ({"start": 600, "after": 5}, "North Yard", (600, 600, 620), []),
    ],
)
def test_a_break_stands_where_it_is_taken(fleet_day, taken, place, rest, next_arrival):
    (run,) = day_plan(*fleet_day(**taken)).runs
    own, *later = run.visits[taken["after"] + 1 :]
    assert (own.action, own.place.name, times(own), own.aboard) == ("break", place, rest, 0)
    assert [visit.arrival for visit in later[:1]] == next_arrival
    clock = [time for visit in run.visits for time in times(visit)]
    assert clock == sorted(clock)


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        (502, [("break", 502, 522, "node 3"), ("free", 522, 688, "node 3")]),
        (
            600,
            [
                ("free", 502, 600, "node 3"),
                ("break", 600, 620, "node 3"),
                ("free", 620, 688, "node 3"),
            ],
        ),
        (675, [("free", 502, 663, "node 3"), ("break", 675, 695, "node 2")]),
    ],
)
def test_free_time_lies_around_a_break_and_leaves_time_for_the_leg(fleet_day, rest, expected):
    instance, result = fleet_day()
    stops = map(Stop, (0, 1, 3, 2, 4, 5), (458, 480, 497, 700.4, 714, 735))
    route = replace(result.routes[0], stops=tuple(stops), driver_break=BreakTaken(rest, 20, 2))
    (run,) = day_plan(instance, replace(result, routes=(route,))).runs
    visits = list(with_free_time(run.visits, 30))
    assert [(v.action, v.start, v.departure, v.place.name) for v in visits[3:-3]] == expected
    assert visits[-3].action == "pick up" and visits[-3].arrival >= 695


def test_nobody_is_free_with_a_rider_aboard(fleet_day):
    instance, result = fleet_day()
    stops = map(Stop, (0, 1, 2, 3, 4, 5), (458, 480, 570, 583, 600, 621))
    route = replace(result.routes[0], stops=tuple(stops), driver_break=None)
    (run,) = day_plan(instance, replace(result, routes=(route,))).runs
    assert list(with_free_time(run.visits, 30)) == run.visits
