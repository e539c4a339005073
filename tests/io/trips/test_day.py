import math

import pytest

KM_A_DEGREE = 6371.0088 * math.pi / 180


def test_bookings_and_settings_become_an_instance(day):
    instance = day.read(service=2)
    assert instance.ids == ("007", "b")
    assert (instance.load.tolist(), instance.risk.tolist()) == ([2, 1], [0.5, 1.25])
    assert instance.earliest.tolist() == [360, 425, 360, 360, 780, 360]
    assert instance.latest.tolist() == [1080, 455, 1080, 1080, 810, 1080]
    assert instance.service.tolist() == [0, 2, 2, 2, 2, 0]
    assert instance.travel[0, 3] == pytest.approx(0.2 * KM_A_DEGREE)
    assert instance.max_ride.tolist() == pytest.approx([2 * 0.1 * KM_A_DEGREE + 5, 45])
    assert instance.coordinates[1].tolist() == [-86.8, 33.5]
    assert instance.geographic and instance.clock_times


def test_east_and_west_shrink_with_latitude(day):
    instance = day.edit("33.45,-86.75", "33.6,-86.7").read()
    assert instance.direct_time[1] == pytest.approx(
        0.1 * KM_A_DEGREE * math.cos(math.radians(33.6)), rel=1e-6
    )


def test_a_shared_address_is_no_distance(day):
    assert day.read().travel[3, 4] == 0


def test_a_booking_that_cannot_be_served_is_not_bad_input(day):
    instance = day.edit("7:05,,2", "3:00,,9").read()
    assert (instance.latest[1], instance.load[0]) == (210, 9)


def test_a_night_shift_carries_small_hours_to_the_next_day(day):
    instance = day.edit("7:05", "23:50").edit("13:30", "1:30").read(shift="22:00-4:00")
    assert instance.latest.tolist() == [1680, 1460, 1680, 1680, 1530, 1680]


def test_a_far_place_is_pointed_out(day, caplog):
    day.edit("-86.75", "86.75").read()
    assert "first the origin in row 3" in caplog.text
