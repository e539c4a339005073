import numpy as np
import pytest

from rdarp.io.reading import input_files

MATRIX = """\
,Clinic,Garage,Unused,MILL,Café Zoë
Garage,1.5,0,9,2,3
mill,4,5,9,0,6
Unused,?,?,?,?,?
Clinic,0,7,9,8,9.25
Café  Zoë,10,11,9,12,0
"""


@pytest.fixture
def matrix(day):
    day.edit("speed: 60 km/h", "matrix: times.csv").edit("depot: 33.4, -86.8", "depot: Garage")
    path = day.path.with_name("times.csv")
    path.write_text(MATRIX, encoding="utf-8")
    return path


def test_rows_are_departures_and_places_are_found_by_name(day, matrix):
    instance = day.read()
    assert instance.travel.tolist() == [
        [0, 3, 2, 1.5, 1.5, 0],
        [11, 0, 12, 10, 10, 11],
        [5, 6, 0, 4, 4, 5],
        [7, 9.25, 8, 0, 0, 7],
        [7, 9.25, 8, 0, 0, 7],
        [0, 3, 2, 1.5, 1.5, 0],
    ]
    assert instance.coordinates is None
    assert input_files(day.path)[-1] == matrix


def test_positions_still_give_a_map(day, matrix):
    assert day.read(depot={"name": "Garage", "lat": 33, "lon": -86}).geographic


@pytest.mark.parametrize(
    "text",
    [
        MATRIX.replace(",", ";").replace(".", ","),
        MATRIX.replace(",0,", ",,").replace("12,0", "12,-"),
        MATRIX.replace("1.5", "0:01:30").replace("Garage,Unused", "Garage,Other"),
        "Minutes by road\n\nfrom \\ to" + MATRIX.replace(",9,", ",n/a,"),
    ],
)
def test_other_ways_of_saving(day, matrix, assert_same, text):
    clean = day.read()
    matrix.write_text(text, encoding="utf-16")
    assert_same(day.read(), clean)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("MILL", "Mills", "no column for 'Mill', the origin in row 3 of"),
        ("mill,", "Mills,", "did you mean 'Mills'?"),
        ("Garage,1.5,0,9,2,3\n", "", "no row for 'Garage', the depot"),
        ("Unused,MILL", "Mill,MILL", "'MILL' heads two columns"),
        ("Unused,?", "Garage,?", "row 4: 'Garage' has a row already"),
        ("mill,4", "mill,far", "row 3, column 'Clinic': 'far' is not a number"),
        ("9,0,6", "9,0,6,1", "row 3: the header has 6 cells, this row 7"),
        (",9,12,0\n", "", "row 6: the header has 6 cells, this row 3"),
        ("mill,4", "mill,-4", "-4 is less than 0"),
        (",Clinic,", "Clinic,", "the first column must name the rows"),
    ],
)
def test_faults(day, matrix, old, new, message):
    matrix.write_text(MATRIX.replace(old, new), encoding="utf-8")
    assert message in day.refusal()


def test_a_speed_option_replaces_the_matrix(day, matrix):
    matrix.unlink()
    assert "times.csv: no such file" in day.refusal()
    assert day.read(speed="60 km/h", depot="33.5, -86.8").travel[0, 1] == 0


PLACES = ("Garage", "Café Zoë", "Mill", "Clinic")


def square(cell, corner=""):
    rows = [[start, *(cell(i, j) for j in range(4))] for i, start in enumerate(PLACES)]
    return "".join(",".join(map(str, row)) + "\n" for row in [[corner, *PLACES], *rows])


def pairs(header, cell, wanted=lambda i, j: True):
    legs = [(i, j) for i in range(4) for j in range(4) if wanted(i, j)]
    return header + "".join(f"\n{PLACES[i]},{PLACES[j]},{cell(i, j)}" for i, j in legs)


def minutes(i, j):
    return 6 * abs(i - j)


def scaled(factor):
    return lambda i, j: round(minutes(i, j) * factor, 6)


def read(day, matrix, text):
    matrix.write_text(text, encoding="utf-8")
    return day.read()


@pytest.mark.parametrize(
    "text",
    [
        *(square(scaled(60), unit) for unit in ("seconds", "Time (sec)", "duration_s", "[s]")),
        *(square(scaled(1 / 60), unit) for unit in ("HOURS", "Drive time in hrs", "h")),
        *(square(minutes, text) for text in ("Rush hour", "St John's", "Time (m)", "at 30 km/h")),
        square(minutes, "Distance in minutes"),
        "Travel times in seconds\n" + square(scaled(60)),
        square(lambda i, j: f"{minutes(i, j)}:00", "mm:ss"),
        square(lambda i, j: f"0:{minutes(i, j):02}", "h:mm"),
        square(lambda i, j: f"{minutes(i, j)} min", "seconds"),
        pairs("from,to,minutes", minutes),
        pairs("Origin,Destination,Duration (s)", scaled(60), lambda i, j: i != j),
        pairs("OriginID,DestinationID,Miles,Total_Time", lambda i, j: f"1,{minutes(i, j)}"),
    ],
)
def test_units_and_forms(day, matrix, caplog, text):
    assert read(day, matrix, text).travel[1].tolist() == pytest.approx([6, 0, 6, 12, 12, 6])
    assert not caplog.records


@pytest.mark.parametrize("unit", ["miles", "KM", "Distance", "Road distance (m)", "metres"])
def test_a_distance_is_refused(day, matrix, unit):
    for text in (square(minutes, unit), pairs(f"from,to,{unit}", minutes)):
        matrix.write_text(text, encoding="utf-8")
        assert f"{unit!r} is a distance" in day.refusal()


@pytest.mark.parametrize(
    "text",
    [
        square(lambda i, j: minutes(i, j) if i >= j else ""),
        square(lambda i, j: minutes(i, j) if i < j else "-"),
        square(lambda i, j: minutes(i, j) if i < j else 0),
        square(lambda i, j: minutes(i, j) if i >= j else "cut").replace(",cut", ""),
        pairs("from,to,minutes", minutes, lambda i, j: i < j),
    ],
)
def test_one_triangle_serves_both_directions(day, matrix, caplog, assert_same, text):
    assert_same(read(day, matrix, text), read(day, matrix, square(minutes)))
    assert "taken for both directions" in caplog.text


@pytest.mark.parametrize("gap", ["", "null", "N/A"])
def test_a_gap_is_no_road(day, matrix, caplog, gap):
    def cell(i, j):
        return gap if (i, j) == (1, 3) else minutes(i, j)

    unlisted = pairs("from,to,time", minutes, lambda i, j: (i, j) != (1, 3))
    for text in (square(cell), pairs("from,to,time", cell), unlisted):
        caplog.clear()
        instance = read(day, matrix, text)
        assert np.argwhere(~instance.allowed_arcs).tolist() == [[1, 3], [1, 4]]
        assert instance.direct_time[0] == 12  # by way of the mill
        assert "no road for 1 leg" in caplog.text and "direct trip of 007" in caplog.text


def test_a_pair_with_two_times_is_refused(day, matrix):
    matrix.write_text(pairs("from,to,time", minutes) + "\nMill,Clinic,7", encoding="utf-8")
    assert "row 18, column 'time': an earlier row gives this pair another" in day.refusal()


def test_unnamed_seconds_are_pointed_out(day, matrix, caplog):
    read(day, matrix, square(scaled(60)))
    assert "if these are seconds" in caplog.text


def test_every_missing_place_is_named(day, matrix):
    message = day.edit("Mill", "Farm").edit("Café Zoë", "Inn").refusal()
    assert "no column for 'Inn'" in message and "no column for 'Farm'" in message


def test_a_place_that_no_pair_starts_at_is_named(day, matrix):
    matrix.write_text(pairs("from,to,time", minutes, lambda i, j: i != 2), encoding="utf-8")
    assert "no row starts at 'Mill', the origin in row 3" in day.refusal()


def test_a_bad_position_does_not_stop_a_named_place(day, matrix, caplog):
    assert day.edit("33.45,-86.75", "0,0").read().direct_time[1] == 4
    assert "row 3: a position is not valid" in caplog.text
