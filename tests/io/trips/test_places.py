import numpy as np
import pytest

import rdarp
from rdarp.io.spreadsheet import csv_bytes
from rdarp.io.trips.places import read_places


def places_of(day):
    day.read(speed="60 km/h")
    return read_places(day.path)


def test_places_need_no_travel_times(day):
    day.edit("speed: 60 km/h", "fleet: [{}, {depot: {name: Yard, lat: 33, lon: -86}}]")
    assert [(p.name, p.bookings, p.is_depot, p.place.latitude) for p in places_of(day)] == [
        ("33.400000,-86.800000", (), True, 33.4),
        ("Yard", (), True, 33),
        ("Café Zoë", ("007",), False, 33.5),
        ("Clinic", ("007", "b"), False, 33.6),
        ("Mill", ("b",), False, 33.45),
    ]


@pytest.mark.parametrize("name", ["Home", ""])
def test_a_table_of_the_listed_names_is_read_back(day, name):
    day.edit("Café Zoë", name).edit("Mill", name).edit("33.", "-33.")
    day.edit("speed: 60 km/h", "matrix: times.csv")
    names = [place.name for place in places_of(day)]
    rows = [[start, *(10 * i + j for j in range(4))] for i, start in enumerate(names)]
    day.path.with_name("times.csv").write_bytes(csv_bytes(["minutes", *names], rows))
    assert day.read().travel[1].tolist() == [10, 0, 13, 12, 12, 10]


def test_a_name_for_two_positions_is_pointed_out(day, caplog):
    names = ["33.4, -86.8", "Home", "Clinic"]
    rows = [[name, *row] for name, row in zip(names, (1 - np.eye(3)).tolist(), strict=True)]
    day.path.with_name("times.csv").write_bytes(csv_bytes(["", *names], rows))
    day.edit("Café Zoë", "Home").edit("Mill", "Home").read(matrix=day.path.with_name("times.csv"))
    assert "places that lie far apart: 'Home'" in caplog.text


def test_a_place_without_a_position_is_named(day):
    day.edit("speed: 60 km/h", "matrix: times.csv").edit("33.45,-86.75", ",").refusal()
    with pytest.raises(rdarp.InputError, match=r"longitude for 'Mill' \(booking b\)"):
        read_places(day.path)
