import pytest

import rdarp
from rdarp.cli.main import _parse


def test_options_alone_do_as_well_as_a_file(day, assert_same):
    from_file = day.read()
    day.path.with_suffix(".yaml").unlink()
    options = {"depot": (33.4, -86.8), "shift": "6 AM to 6 PM", "max_ride": "2x+5"}
    assert_same(rdarp.read(day.path, vehicles=2, capacity=4, speed="60kph", **options), from_file)
    with pytest.raises(rdarp.InputError, match="no setting for capacity, speed or matrix"):
        rdarp.read(day.path, vehicles=2, **options)


def test_options_win_over_the_file(day):
    instance = day.read(vehicles=9, window=0, max_ride=50, speed="60 mph", max_duration="8h")
    assert (instance.vehicles, instance.latest[1], instance.max_duration) == (9, 425, 480)
    assert instance.max_ride.tolist() == [50, 45]
    assert instance.travel[0, 1] == pytest.approx(day.read().travel[0, 1] / 1.609344)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("6:00-18:00", "[6:00, 18:00]"),
        ("33.4, -86.8", "[33.4, -86.8]"),
        ("33.4, -86.8", "33,4; -86,8"),
        ("depot: 33.4, -86.8", "depot:\n\tlat: 33.4\n\tlon: -86.8"),
        ("max_ride:", "Max-Ride:"),
        ("vehicles: 2", "\ufeffformat: 1\nvehicles: '02'"),
    ],
)
def test_other_spellings(day, assert_same, old, new):
    clean = day.read()
    assert_same(day.edit(old, new).read(), clean)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("capacity", "capacty", "day.yaml, line 2, capacty: no such key; did you mean 'capacity'?"),
        ("capacity: 4", "vehicles: 4", "line 2, vehicles: this key stands twice"),
        ("capacity: 4", "Vehicles: 4", "line 2, Vehicles: this key stands twice"),
        ("capacity: 4", "capacity:", "line 2, capacity: the value is missing"),
        ("capacity: 4", "capacity: many", "line 2, capacity: 'many' is not a number"),
        ("capacity: 4", "capacity: [4", "not YAML"),
        ("capacity: 4", "capacity: {seats: 4}", "one value is due here"),
        ("capacity: 4", "format: 2\nseats: 4", "reads format 1, not 2; upgrade rdarp"),
        ("capacity: 4", "risk: {ages: {0: 1}}", "did you mean 'age'?"),
        ("capacity: 4", "risk: &loop [*loop]", "nested too deeply"),
        ("capacity: 4", "matrix: times.csv", "a matrix is given too"),
        ("60 km/h", "60", "line 6, speed: '60' needs its unit"),
        ("6:00-18:00", "6:00", "not a start and an end"),
        ("33.4, -86.8", "Garage", "give its latitude, longitude"),
    ],
)
def test_a_fault_is_named_with_its_line(day, old, new, message):
    assert message in day.edit(old, new).refusal()


def test_a_bad_option_is_named(day):
    assert day.refusal(window=-5) == "the option window: -5 is less than 0"


def test_a_southern_depot_on_the_command_line():
    args = _parse(["solve", "day.csv", "--depot", "-37.8,144", "--date", "134"])
    assert (args.depot, args.date) == ("-37.8,144", "134")
