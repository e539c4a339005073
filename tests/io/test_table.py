import re

import pytest


def continental(text):
    return re.sub(r"(\d)\.(\d)", r"\1,\2", text.replace(",", ";"))


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(day, assert_same, encoding):
    saved = day.read(day.trips.encode(encoding))
    assert_same(saved, day.read())
    assert saved.bookings[0].origin.name == "Café Zoë"


def test_a_guessed_code_page_is_reported_and_can_be_named(day, caplog):
    content = day.edit("Café Zoë", "Łódź").trips.encode("cp1250")
    assert day.read(content, encoding="cp1250").bookings[0].origin.name == "Łódź"
    assert not caplog.records
    day.read(content)
    assert "line 2: not UTF-8, so read as Windows-1252" in caplog.text
    assert "no known encoding" in day.refusal(content, encoding="klingon")


def test_mixed_encodings_are_refused(day):
    content = day.trips.encode().replace(b"Mill", b"M\xfchle")
    assert "line 3: not UTF-8, though other text is" in day.refusal(content)


@pytest.mark.parametrize(
    "resave",
    [
        continental,
        lambda text: "sep=;\n" + continental(text).replace("Mill", "Mill, 2, Lane, Town"),
        lambda text: text.replace(",", "\t"),
        lambda text: text.replace(",", " , ").replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r").rstrip(),
        lambda text: "Bookings, 11 March\n,,,\n\n" + text.replace("\n", "\n\n,,,\n"),
        lambda text: text.replace("\n", ",,\n"),
        lambda text: text.replace("pickup_time", "Pick-Up Time").replace("id,", "ID,"),
        lambda text: text.replace("max_ride", "Ride limit (min)").replace("party", "Passengers"),
        lambda text: text.replace("7:05", "07:05:00").replace("13:30", "1:30 PM"),
        lambda text: text.replace("Mill", '"The Mill,\n""East"" gate"'),
        lambda text: text.replace("\nb,", "\n" + text.splitlines()[0] + "\nb,"),
        lambda text: "".join(",".join(line.split(",")[::-1]) + "\n" for line in text.splitlines()),
    ],
)
def test_layouts(day, assert_same, resave):
    assert_same(day.read(resave(day.trips).encode()), day.read())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Mill", "Mill, East", "row 3: the header has 12 cells, this row 13"),
        (",-86.75,33.6,-86.8", "", "row 3: the header has 12 cells, this row 9"),
        ("Café", '"Café', 'row 2: a quotation mark (") is never closed'),
        ("id,", "c,A,B,7:00,,1,9,1,33,-86,33,-86\nid,", "row 1: data stands above the header"),
    ],
)
def test_broken_rows(day, old, new, message):
    assert message in day.edit(old, new).refusal()


def test_an_open_quote_in_the_last_column_loses_no_booking(day):
    assert "row 2: a quotation" in day.add_column("notes", '"ramp', "none").refusal()


def test_an_unquoted_comma_in_the_last_column_is_refused(day):
    assert "this row 14" in day.add_column("notes", "ramp, dog", "").refusal()


def test_rows_are_numbered_as_the_user_sees_them(day):
    content = "Title\n\n" + day.trips.replace("\nb", "\n\nb").replace("13:30", "late")
    assert "day.csv, row 6, column 'arrival_time': 'late'" in day.refusal(content.encode())
