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
        ("mill,4", "mill,", "row 3, column 'Clinic': a number is missing"),
        ("mill,4", "mill,-4", "-4 is less than 0"),
        ("mill,4", "mill,nan", "'nan' is not a number"),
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
