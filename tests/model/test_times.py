from rdarp.model.times import clock, clock_with_seconds


def test_a_clock_shows_the_nearest_minute():
    assert [clock(t) for t in (479.7, 4.5, 1530, -0.2, -5)] == [
        "08:00",
        "00:05",
        "25:30",
        "00:00",
        "-00:05",
    ]


def test_wrapped_hours_start_again_at_midnight():
    assert [clock(t, wrap=True) for t in (1530, 1439.6, -5)] == ["01:30", "00:00", "23:55"]


def test_seconds():
    assert [clock_with_seconds(t) for t in (425.5, 59.9999)] == ["07:05:30", "01:00:00"]
