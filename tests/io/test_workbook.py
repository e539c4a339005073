import datetime
import io
import re
import zipfile

import openpyxl
import pytest


@pytest.fixture
def book(day):
    """The day as a spreadsheet would hold it: numbers, times, a title, and a cover sheet."""
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Monday")
    sheet.append(["Bookings"])
    sheet.append(day.trips.splitlines()[0].split(","))
    sheet.append([7, "Café", "Clinic", datetime.time(7, 5), None, 2, None, 0.5])
    sheet.append([])
    sheet.append(["b", "Mill", "Clinic", None, datetime.time(13, 30), None, 45.0, 1.25])
    for row, position in ((3, (33.5, -86.8, 33.6, -86.8)), (5, (33.45, -86.75, 33.6, -86.8))):
        for column, degrees in enumerate(position, 9):
            sheet.cell(row, column, degrees)
    sheet["A3"].number_format = "000"
    return book


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "time",
    [
        datetime.time(7, 5),
        datetime.datetime(2024, 3, 11, 7, 5),
        datetime.timedelta(hours=7, minutes=5),
        425 / 1440,
        "7:05 AM",
    ],
)
def test_a_workbook_gives_the_same_as_csv(day, book, assert_same, time):
    book["Monday"]["D3"].number_format = "General"
    book["Monday"]["D3"] = time
    assert_same(day.read(saved(book)), day.read())


def test_two_likely_sheets_need_a_choice(day, book):
    tuesday = book.copy_worksheet(book["Monday"])
    tuesday.title, tuesday["A5"] = "Tuesday", "c"
    assert "'Monday', 'Tuesday' could each be meant" in day.refusal(saved(book))
    assert day.read(saved(book), sheet="tuesday").ids == ("007", "c")
    assert "no sheet 'Friday'" in day.refusal(saved(book), sheet="Friday")


def test_a_formula_without_a_result_is_not_an_empty_cell(day, book):
    book["Monday"]["F3"] = "=1+1"
    assert "cell F3: the formula has no stored result" in day.refusal(saved(book))


def test_damaged_and_old_workbooks(day, book):
    assert "not a readable xlsx" in day.refusal(saved(book)[:900])
    assert "save it as xlsx or CSV" in day.refusal(b"\xd0\xcf\x11\xe0" + bytes(500))


@pytest.mark.parametrize(
    ("cell", "party"),
    [('<c r="F3"><f>1+2</f><v>3</v></c>', 3), ('<c r="F3" t="str"><f>""</f><v></v></c>', 1)],
)
def test_a_formula_gives_its_stored_result_even_if_empty(day, book, cell, party):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(saved(book))) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(r'<c r="F3".*?</c>', cell, old.read(name).decode()))
    assert day.read(file.getvalue()).load[0] == party


def test_a_merged_cell_holds_for_each_of_its_rows(day, book, caplog):
    book["Monday"].merge_cells("F3:F5")
    book["Monday"].merge_cells("A1:L1")
    assert day.read(saved(book)).load.tolist() == [2, 2]
    assert "row 5, column 'party': merged with the cell above" in caplog.text


@pytest.mark.parametrize("empty", ["<row/>", '<row r="{0}" ht="9"><c r="A{0}" s="0"/></row>'])
def test_rows_keep_their_numbers_past_many_empty_ones(day, book, empty):
    book["Monday"]["E5"] = "late"
    gap = "".join(empty.format(number) for number in range(4, 5000))
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(saved(book))) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            xml = re.sub(r'<row r="4".*?(?=<row)', "", old.read(name).decode())
            new.writestr(name, xml.replace('<row r="5"', gap + "<row"))
    assert "row 5000, column 'arrival_time'" in day.refusal(file.getvalue())
