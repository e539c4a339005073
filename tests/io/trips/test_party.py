import pytest


@pytest.fixture
def alone(day):
    """Two bookings with no head count of their own."""
    return day.edit(",party,", ",note,")


@pytest.mark.parametrize(
    ("columns", "party", "wheelchairs"),
    [
        ({"wheelchairs": "2"}, 2, 2),
        ({"Wheelchair": "Yes"}, 1, 1),
        ({"Wheelchair": "Power"}, 1, 1),
        ({"Mobility": "W/C"}, 1, 1),
        ({"Mobility": '"Walker, Power wheelchair"'}, 1, 1),
        ({"Mobility": "Cane"}, 1, 0),
        ({"Passenger Types": '"AM2,WH1"', "AM/WC": "WC"}, 3, 1),
        ({"Amb": "2", "WC": "1"}, 3, 1),
        ({"Escorts": "2", "PCA": "Y", "Level of Service": "Wheelchair"}, 4, 1),
        ({"Companion": "✓"}, 2, 0),
    ],
)
def test_who_travels(alone, columns, party, wheelchairs):
    for heading, cell in columns.items():
        alone.add_column(heading, cell, "")
    instance = alone.read()
    assert (instance.load.tolist(), instance.wheelchairs.tolist()) == ([party, 1], [wheelchairs, 0])


def test_a_head_count_holds_its_companions_if_it_can(day, caplog):
    assert day.add_column("Escorts", "1", "1").read().load.tolist() == [2, 2]
    assert "Escorts are taken to be counted in party" in caplog.text
    assert day.edit("13:30,,", "13:30,1,").read().load.tolist() == [3, 2]
    assert "Escorts are added to party" in caplog.text
    day.edit("13:30,1,", "13:30,2,").settings += "columns: {companions: Escorts}\n"
    assert day.read().load.tolist() == [3, 3]


def test_wheelchairs_are_part_of_the_party(day):
    assert "a party of 2 cannot have 3 wheelchairs" in day.add_column("wheelchairs", 3, 0).refusal()


def test_without_a_fleet_a_wheelchair_takes_a_seat(day, caplog):
    day.add_column("wheelchairs", 1, 0).read()
    assert "write `fleet: [{count: 2, seats: 4, wheelchairs: 1," in caplog.text


def test_an_unknown_aid_stops_the_run_where_it_matters(day, caplog):
    assert day.add_column("Mobility", "AMB", "XW").read().wheelchairs.tolist() == [0, 0]
    assert "taken to walk: 'XW'" in caplog.text
    day.settings += "fleet: [{count: 2, wheelchairs: 1}]\n"
    assert "row 3, column 'Mobility': 'XW' is not known" in day.refusal()
    day.settings += "codes: {wheelchair: [XW]}\n"
    assert day.read().wheelchairs.tolist() == [0, 1]


@pytest.mark.parametrize(
    ("columns", "party"),
    [
        ({"stretchers": "1"}, (1, 0, 1)),
        ({"Gurney": "Yes", "Escorts": "2"}, (3, 0, 1)),
        ({"Stretcher Count": "1", "WC": "1", "Amb": "2"}, (4, 1, 1)),
        ({"Mobility": "Bariatric stretcher"}, (1, 0, 1)),
        ({"Mobility": "Stretcher - 2 crew"}, (1, 0, 1)),
        ({"Passenger Types": '"AM1,WH1,STR1"'}, (3, 1, 1)),
        ({"wheelchairs": "Gurney"}, (1, 0, 1)),
    ],
)
def test_who_lies(alone, columns, party):
    for heading, cell in columns.items():
        alone.add_column(heading, cell, "")
    day = alone.read()
    assert list(zip(day.load, day.wheelchairs, day.stretchers, strict=True)) == [party, (1, 0, 0)]


def test_a_stretcher_boards_slowly_and_takes_no_taxi_by_the_setting(day, caplog):
    day.add_column("Mobility", "AMB", "LIE").settings += (
        "wheelchair_service: 7\noutside_cost: 30\ncodes: {stretcher: [LIE]}\n"
        "fleet: [{count: 2, seats: 0, stretchers: 1}]\n"
    )
    read = day.read()
    assert read.service[1:3].tolist() == [0, 7] and read.outside_cost.tolist() == [30, float("inf")]
    assert read.fleet[0].stretchers == 1 and "no vehicle takes" not in caplog.text


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (("Mobility", "AMB", "WC/Gurney"), "names a stretcher and a wheelchair"),
        (("stretchers", "3", "0"), "a party of 2 cannot have 3 stretchers"),
        (("ride_alone", "no", "2"), "row 3, column 'ride_alone': '2' is neither yes nor no"),
    ],
)
def test_unclear_needs_are_refused(day, cells, message):
    assert message in day.add_column(*cells).refusal()


def test_a_column_of_needs_that_nobody_has_is_still_copied(day):
    read = day.add_column("Stretcher", "N", "N").add_column("Ride Alone", "Y", "").read()
    assert read.bookings[0].notes == {"Stretcher": "N"} and read.ride_alone.tolist() == [1, 0]
