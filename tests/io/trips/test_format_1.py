"""read-by-format-1.json holds what the release that defined format 1 read from the samples."""

import json
from pathlib import Path

import numpy as np
import pytest

import rdarp

SAMPLES = Path(__file__).parents[1] / "samples" / "format-1"
RELEASED = json.loads(Path(__file__).with_name("read-by-format-1.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", RELEASED)
def test_a_trips_file_gives_the_instance_that_it_gave(name):
    instance, fields = rdarp.read(SAMPLES / name), dict(RELEASED[name])
    assert [booking.notes for booking in instance.bookings] == fields.pop("notes")
    assert instance.source["sha256"] == fields.pop("sha256")
    for key in ("travel", "max_ride"):  # the last digit of a sine depends on the platform
        np.testing.assert_allclose(getattr(instance, key), fields.pop(key), rtol=1e-12)
    assert {key: np.asarray(getattr(instance, key)).tolist() for key in fields} == fields
    assert (instance.fleet, instance.stop_time, instance.wheelchairs.any()) == ((), 0, False)
