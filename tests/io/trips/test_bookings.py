import pytest


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\nb,", "\n007,", "row 3, column 'id': '007' is already the id of row 2"),
        ("\nb,", "\n,", "row 3, column 'id': the booking has no id"),
        ("\nb,", "\n#REF!,", "#REF! is a spreadsheet's error"),
        ("7:05,,", "7:05,8:00,", "row 2: the booking has both"),
        ("7:05,,", ",,", "row 2: the booking has neither"),
        ("7:05", "7.05", "row 2, column 'pickup_time': '7.05' is not a time of day"),
        (",,2,", ",,0,", "row 2, column 'party': 0 is less than 1"),
        (",,2,", ",,1.5,", "1.5 is not a whole number"),
        (",0.5,", ",,", "row 2, column 'risk': a number is missing"),
        (",0.5,", ",-0.5,", "-0.5 is less than 0"),
        ("33.45", "133.45", "row 3, column 'origin_lat': 133.45 is not between -90 and 90"),
        ("33.45,-86.75", "0,0", "was the address not found?"),
        ("max_ride: 2x + 5\n", "", "row 2, column 'max_ride': the booking has no ride limit"),
        ("party", "prty", "'prty' looks like a misspelling of 'party'"),
        (",risk,", ",rsik,", "'rsik' looks like a misspelling of 'risk'"),
        ("max_ride,", "max_ride (hours),", "looks like a misspelling of 'max_ride'"),
        ("origin_lat", "origin_latt", "misspelling of 'origin_lat'"),
        ("origin_lat", "north", "the column 'origin_lat' is missing"),
        ("id,", "reference,", "the column 'id' is missing"),
        (",risk,", ",Party size,", "'party' and 'Party size' both give party"),
    ],
)
def test_a_fault_is_named_with_its_row(day, old, new, message):
    assert message in day.edit(old, new).refusal()


def test_other_columns_are_kept_and_reported_until_declared(day, caplog):
    day.add_column("Phone", "+1 555", "")
    assert day.read().bookings[0].notes == {"Phone": "+1 555"}
    assert "only copied to the manifests: 'Phone'" in caplog.text
    caplog.clear()
    day.add_column("page", "1", "2").settings += "notes: [phone, page]\n"
    assert day.read().bookings[1].notes == {"Phone": "", "page": "2"}
    assert not caplog.records


def test_one_date_is_fine_and_two_are_not(day):
    assert day.add_column("Date", "3/11/2024", "3/11/2024").read().requests == 2
    assert (
        "row 3: the date is 3/12/2024"
        in day.edit("8,3/11/2024\nb", "8,3/10/2024\nb").edit("3/11", "3/12").refusal()
    )


def test_dates_within_times_must_agree(day):
    day.edit("7:05", "2024-03-11 7:05").edit("13:30", "2024-03-12 13:30")
    assert "the date is 2024-03-12, but 2024-03-11 in row 2" in day.refusal()


def test_hemispheres(day, assert_same):
    clean = day.read()
    assert_same(day.edit("33.45,-86.75", "33.45°N,86.75 W").read(), clean)
