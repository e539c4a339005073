import pytest


@pytest.mark.parametrize(
    ("key", "value", "warning"),
    [
        ("shift", "6:30-5:00", "was 17:00 meant?"),
        ("shift", "12:00-8:00", "was 20:00 meant?"),
        ("max_duration", "8", "the unit is minutes"),
        ("max_ride", "1.5", "write 1.5x"),
        ("service", "120", "if 120 seconds were meant, write 2"),
    ],
)
def test_a_likely_slip_gets_a_warning(day, caplog, key, value, warning):
    day.read(**{key: value})
    assert warning in caplog.text


@pytest.mark.parametrize("shift", ["22:00-4:00", "18:00-7:00", "5:00-25:00", "5:00-1:00 AM"])
def test_what_is_plainly_meant_gets_none(day, caplog, shift):
    day.read(shift=shift, max_duration="8 min")
    assert not caplog.records
