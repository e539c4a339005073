"""The small exports in tests/cases/trips, each of which stands for a kind of fault."""

import csv
import re
from pathlib import Path

import numpy as np
import pytest

import rdarp

ROOT = Path(__file__).parents[3]
CASES = ROOT / "tests" / "cases" / "trips"


def read(name, **options):
    return rdarp.read(CASES / name, **options)


@pytest.mark.parametrize(
    ("name", "field", "value", "warning"),
    [
        ("unit-seconds.csv", "direct_time", [1], ""),
        ("mx-hours.csv", "direct_time", [15, 13.2], ""),
        ("mx-long.csv", "direct_time", [10, 10], ""),
        ("gap-null.csv", "direct_time", [25, 20], "no road for 1 leg"),
        ("date-spell.csv", "requests", 2, ""),
        ("seats1.csv", "load", [3, 3], "is read as party"),
        ("escorts.csv", "load", [3, 3], "a wheelchair takes one seat"),
        ("escorts.csv", "wheelchairs", [1, 1], "a wheelchair takes one seat"),
        ("appt-only.csv", "latest", [1020, 500, 750, 480, 1020, 1020], "is read as arrival_time"),
        ("both-times.csv", "latest", [1020, 465, 750, 480, 1020, 1020], ""),
        ("stretcher.csv", "stretchers", [1, 0], "no vehicle takes a stretcher (1 booking)"),
        ("ride-alone.csv", "ride_alone", [True, False], "'Travel Alone' (Yes) is read as ride_al"),
        ("cancelled.csv", "requests", 1, "1 cancelled trip dropped: 2"),
        ("willcall.csv", "requests", 1, "1 will-call trip set aside"),
        ("age-blank.csv", "risk", [0.3, 0.3], "the default of 0.3"),
        ("purpose.csv", "risk", [0.3, 0.3], "('Work', 'Pharmacy'), so it takes the default"),
        ("pickup-date.csv", "requests", 1, ""),
        ("passenger-id.csv", "load", [1], "'Passenger ID' holds small counts: 3"),
        ("appt-type.csv", "requests", 2, "only copied"),
        ("pickup-place.csv", "earliest", [390, 435, 390, 390], ""),
        ("broker.csv", "load", [2, 1], "only copied to the manifests: 'Member Name' ("),
        ("shift12.csv", "requests", 2, "was 17:00 meant?"),
        ("duration8.csv", "max_duration", 8, "the unit is minutes"),
        ("x-merged.xlsx", "load", [3, 3], "row 3, column 'party': merged with the cell above"),
        ("x-filtered.xlsx", "requests", 2, "row 3: hidden or filtered out, but read"),
        ("empty-rows.xlsx", "requests", 1, ""),
        ("last-column.xlsx", "requests", 16, ""),
        (
            "od-swap.csv",
            "coordinates",
            [[-122.65, 45.5], [-122.68, 45.52], [-122.6, 45.55], [-122.65, 45.5]],
            "",
        ),
        ("date-added.csv", "requests", 16, "'Date added' holds dates: 2024-03-01, 2024-03-02"),
        ("status-new.csv", "requests", 16, "their trips are planned: 'Regular'"),
        ("service-code.csv", "requests", 16, "'Service' (1, 2) is read as service: the minutes to"),
        ("split-address.csv", "direct_time", [5, 20], ""),
        ("own-windows.csv", "earliest", [360, 480, 505, 500, 570, 360], "read as latest_pickup"),
        ("own-windows.csv", "latest", [720, 490, 570, 520, 600, 720], "read as earliest_arrival"),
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
        ("uncomputed.xlsx", "cell G2: the formula has no stored result, as it was never computed"),
        ("aliases.csv", "more than 100,000 values, with its aliases"),
        ("round-trip.csv", "'Round Trip' looks like a trip back"),
        ("start-time.csv", "after 'arrivalTime' in every row; which is the booked time?"),
    ],
)
def test_what_is_refused(name, message):
    with pytest.raises(rdarp.InputError) as caught:
        read(name)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("name", "field", "value"),
    [
        ("special-needs", "wheelchairs", [1, 0]),
        ("head-count", "load", [3, 3]),
        ("start-time", "latest", [1080, 540, 950, 1080, 1080, 1080]),
        ("time-0800", "earliest", [360, 480, 810, 360, 360, 360]),
        ("time-minutes", "earliest", [360, 626.9, 694.7, 360, 360, 360]),
        ("time-offset", "earliest", [360, 480, 540, 360, 360, 360]),
    ],
)
def test_the_lines_in_the_message_give_the_right_day(tmp_path, name, field, value):
    with pytest.raises(rdarp.InputError) as caught:
        read(f"{name}.csv")
    lines = re.search(r"(?s)`(time_.*?)`|\n\n(.*?)\n\n", str(caught.value))
    settings = tmp_path / "settings.yaml"
    settings.write_text((CASES / f"{name}.yaml").read_text() + (lines[1] or lines[2]))
    np.testing.assert_allclose(getattr(read(f"{name}.csv", settings=settings), field), value)


@pytest.mark.parametrize(("name", "cost"), [("will-call-flag", 34.17), ("total-column", 40)])
def test_what_is_planned(name, cost):
    assert rdarp.solve(read(f"{name}.csv")).cost == pytest.approx(cost, abs=0.005)


def test_a_rider_in_two_spellings_is_not_taken_out_and_left():
    result = rdarp.solve(read("rider-spelling.csv"), allow_unserved=True)
    assert [left_out.id for left_out in result.unserved] == ["1A", "1B", "2A", "2B"]


def test_rows_without_ids_are_numbered(caplog):
    day = read("no-id.csv")
    assert (day.ids, day.bookings[0].notes) == (("1", "2"), {"fare": "7.50"})
    assert "--keep needs ids that last" in caplog.text


def test_pavias_day_is_read_as_it_stands(real_data):
    if not (trips := real_data / "pavia" / "day.csv").exists():
        pytest.skip("needs the day of Pavia et al. in the folder pavia of RDARP_DATA")
    day = rdarp.read(trips)
    with trips.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for end, times in (("earliest", day.earliest), ("latest", day.latest)):
        cells = [row[f"{end}_{stop}"].split(":") for stop in ("pickup", "arrival") for row in rows]
        np.testing.assert_allclose(times[1:-1], np.array(cells, float) @ [60, 1, 1 / 60])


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
