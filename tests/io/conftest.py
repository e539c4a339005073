import numpy as np
import pytest

import rdarp

TRIPS = """\
id,origin,destination,pickup_time,arrival_time,party,max_ride,risk,origin_lat,origin_lon,destination_lat,destination_lon
007,Café Zoë,Clinic,7:05,,2,,0.5,33.5,-86.8,33.6,-86.8
b,Mill,Clinic,,13:30,,45,1.25,33.45,-86.75,33.6,-86.8
"""
SETTINGS = """\
vehicles: 2
capacity: 4
depot: 33.4, -86.8
shift: 6:00-18:00
max_ride: 2x + 5
speed: 60 km/h
"""


class Day:
    """A two-booking trips file and its settings, which a test edits and then reads."""

    def __init__(self, folder):
        self.path, self.trips, self.settings = folder / "day.csv", TRIPS, SETTINGS

    def edit(self, old, new):
        assert old in self.trips + self.settings
        self.trips, self.settings = self.trips.replace(old, new), self.settings.replace(old, new)
        return self

    def add_column(self, *cells):
        lines = zip(self.trips.splitlines(), cells, strict=True)
        self.trips = "".join(f"{line},{cell}\n" for line, cell in lines)
        return self

    def read(self, content=None, **options):
        self.path.write_bytes(content or self.trips.encode())
        self.path.with_suffix(".yaml").write_text(self.settings, encoding="utf-8")
        return rdarp.read(self.path, **options)

    def refusal(self, content=None, **options):
        with pytest.raises(rdarp.InputError) as caught:
            self.read(content, **options)
        return str(caught.value)


@pytest.fixture
def day(tmp_path):
    return Day(tmp_path)


@pytest.fixture
def assert_same():
    def compare(first, second):
        for name in ("travel", "earliest", "latest", "service", "load", "risk", "max_ride", "ids"):
            np.testing.assert_array_equal(getattr(first, name), getattr(second, name), name)
        for name in ("vehicles", "capacity", "max_duration", "max_cumulative_risk"):
            assert getattr(first, name) == getattr(second, name)

    return compare
