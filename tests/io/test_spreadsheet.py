import csv
import io

import openpyxl

from rdarp.io.spreadsheet import workbook_bytes, write_csv


def test_csv_defuses_formulas_and_keeps_the_rest(tmp_path):
    path = tmp_path / "sheet.csv"
    write_csv(path, ["=id"], [["=1+1", "\t@x", "+1", "-a", -1.5, "a_b", "$x", 'Zoë, "Z"\n', None]])
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    with path.open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [
            ["'=id"],
            ["'=1+1", "'\t@x", "'+1", "'-a", "-1.5", "a_b", "$x", 'Zoë, "Z"\n', ""],
        ]


def test_a_workbook_holds_text_as_text():
    content = workbook_bytes({"ids": (["id"], [["=1+1"], ["007"], ["#N/A"], ["a\x1bb"], [7]])})
    cells = openpyxl.load_workbook(io.BytesIO(content))["ids"]["A"][1:]
    assert [cell.value for cell in cells] == ["=1+1", "007", "#N/A", "a\ufffdb", 7]
    assert [cell.data_type for cell in cells] == ["s", "s", "s", "s", "n"]
