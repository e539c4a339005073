import csv

from rdarp.io.spreadsheet import write_csv


def test_csv_defuses_formulas_and_keeps_the_rest(tmp_path):
    path = tmp_path / "sheet.csv"
    write_csv(path, ["=id"], [["=1+1", "\t@x", "+1", "-a", -1.5, "a_b", "$x", 'Zoë, "Z"\n', None]])
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    with path.open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [
            ["'=id"],
            ["'=1+1", "'\t@x", "'+1", "'-a", "-1.5", "a_b", "$x", 'Zoë, "Z"\n', ""],
        ]
