"""The small exports in tests/cases/trips, each of which stands for a kind of fault."""

from pathlib import Path

import numpy as np
import pytest

import rdarp

ROOT = Path(__file__).parents[3]


def read(name, **options):
    return rdarp.read(ROOT / "tests" / "cases" / "trips" / name, **options)


@pytest.mark.parametrize(
    ("name", "field", "value", "warning"),
    [
        ("unit-seconds.csv", "direct_time", [1], ""),
        ("mx-hours.csv", "direct_time", [15, 13.2], ""),
        ("mx-long.csv", "direct_time", [10, 10], ""),
        ("gap-null.csv", "direct_time", [25, 20], "no road for 1 leg"),
        ("date-spell.csv", "requests", 2, ""),
        ("seats1.csv", "load", [3, 3], ""),
        ("escorts.csv", "load", [3, 3], "a wheelchair takes one seat"),
        ("escorts.csv", "wheelchairs", [1, 1], "a wheelchair takes one seat"),
        ("appt-only.csv", "latest", [1020, 500, 750, 480, 1020, 1020], ""),
        ("both-times.csv", "latest", [1020, 465, 750, 480, 1020, 1020], ""),
        ("cancelled.csv", "requests", 1, "1 cancelled trip dropped: 2"),
        ("willcall.csv", "requests", 1, "1 will-call trip set aside"),
        ("age-blank.csv", "risk", [0.3, 0.3], "the default of 0.3"),
        ("purpose.csv", "risk", [0.3, 0.3], "('Work', 'Pharmacy'), so it takes the default"),
        ("pickup-date.csv", "requests", 1, ""),
        ("passenger-id.csv", "load", [1], "only copied"),
        ("appt-type.csv", "requests", 2, "only copied"),
        ("pickup-place.csv", "earliest", [390, 435, 390, 390], ""),
        ("broker.csv", "load", [2, 1], "only copied to the manifests: 'Member Name' ("),
        ("shift12.csv", "requests", 2, "was 17:00 meant?"),
        ("duration8.csv", "max_duration", 8, "the unit is minutes"),
        ("x-merged.xlsx", "load", [3, 3], "row 3, column 'party': merged with the cell above"),
        ("x-filtered.xlsx", "requests", 2, "row 3: hidden or filtered out, but read"),
        ("empty-rows.xlsx", "requests", 1, ""),
    ],
)
def test_what_is_read(caplog, name, field, value, warning):
    np.testing.assert_allclose(getattr(read(name), field), value)
    assert warning in caplog.text if warning else not caplog.records


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("mx-miles.csv", "'miles' is a distance"),
        ("two-days0.csv", "pick one with --date"),
        ("days-late-shift.csv", "pick one with --date"),
        ("secs-clock.csv", "row 2, column 'arrival_time': '30600.0' is not a time of day"),
    ],
)
def test_what_is_refused(name, message):
    with pytest.raises(rdarp.InputError) as caught:
        read(name)
    assert message in str(caught.value)


def test_a_leg_without_a_road_is_closed():
    assert np.argwhere(~read("gap-null.csv").allowed_arcs).tolist() == [[1, 2]]


def test_what_used_to_be_ignored_makes_the_day_infeasible():
    assert rdarp.solve(read("seats1.csv")).status == "infeasible"
    late = rdarp.solve(read("appt-only.csv"))
    assert late.status == "infeasible" and "request 1" in late.reason


def test_chattanoogas_raw_file(real_data):
    trips = real_data / "carta" / "para_transit_trips_2021.csv"
    if not trips.exists():
        pytest.skip("needs Chattanooga's trips in the folder carta of RDARP_DATA")
    day = rdarp.read(trips, settings=ROOT / "examples" / "chattanooga.yaml", date=134)
    assert (day.requests, day.load.sum(), day.wheelchairs.sum()) == (170, 195, 32)
