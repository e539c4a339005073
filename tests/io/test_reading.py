import io
import os
import shutil
import tracemalloc

import pytest
import yaml

import rdarp
from rdarp.generate import cordeau_like
from rdarp.io.reading import input_files, read_again
from rdarp.io.sources import LARGEST_FILE, MOST_REQUESTS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"Dear reader,\n", "not a trips file"),
        (b" \n\n", "not a trips file"),
        (b'{"format": 1}', "this is JSON"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file, and so not a trips file"),
        (b"PK\x03\x04word/document.xml", "format is unknown"),
        (b'[{"id": 1, "to": "a", "from": "b", "at": "8:00"}]', "this is JSON"),
        (b"product,price,colour,stock\nhat,3,red,4\n", "format is unknown"),
        (b"SIZE: 3\nNODES\n" + b"0 4.5 2.5 0 0 240 0 0 0\n" * 3, "there is no line CAPACITY"),
    ],
)
def test_what_is_no_instance(day, content, message):
    assert message in day.refusal(content)


@pytest.mark.parametrize("wrong", [None, 3, b"day.csv", [{"id": 1}], io.StringIO("id"), "a\0b"])
def test_a_wrong_type_is_bad_input(day, wrong):
    with pytest.raises(rdarp.InputError, match=r"must be a path or a pandas|name of a file"):
        rdarp.read(wrong)
    for option in ("settings", "matrix", "sheet", "vehicles", "window", "risk", "depot", "date"):
        assert wrong is None or day.refusal(**{option: [wrong, {}]})


def test_settings_may_be_a_mapping(day, assert_same):
    from_file = day.edit("vehicles: 2", "fleet: [{name: Van, count: 2, wheelchairs: 1}]").read()
    settings = yaml.safe_load(day.settings) | {"window": None}
    day.settings = "not read"
    first = day.read(settings=settings)
    assert_same(first, from_file)
    assert_same(read_again(day.path, first.source["options"]), first)
    assert "settings.sped: no such key" in day.refusal(settings={"sped": 3})
    settings["notes"] = settings
    assert "nested too deeply" in day.refusal(settings=settings)


def test_what_cannot_be_read(tmp_path):
    (tmp_path / "empty").touch()
    for name, message in (("absent", "no such file"), ("empty", "is empty"), (".", "cannot be")):
        with pytest.raises(rdarp.InputError, match=message):
            rdarp.read(tmp_path / name)


def test_an_option_of_another_format_is_refused(day):
    assert "--arc-mask does not apply to a trips file" in day.refusal(arc_mask=True)
    assert "--sheet does not apply" in day.refusal(sheet="Monday")
    assert "--window does not apply to a Cordeau" in day.refusal(cordeau_like(2).content, window=0)


def test_size_limits(day):
    header, row, _ = day.trips.splitlines()
    rows = [f"{number}{row}" for number in range(MOST_REQUESTS + 1)]
    assert "more than 5,000 requests" in day.refusal("\n".join([header, *rows]).encode())
    os.truncate(day.path, LARGEST_FILE + 1)
    with pytest.raises(rdarp.InputError, match="larger than the limit of 20 MB"):
        rdarp.read(day.path)


def test_the_matrix_is_held_only_once(day):
    header, row, _ = day.trips.splitlines()
    content = "\n".join([header, *(f"{number}{row}" for number in range(600))]).encode()
    day.read()
    tracemalloc.start()
    try:
        matrix = day.read(content).travel
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 1.7 * matrix.nbytes


def test_stored_options_outlive_a_move_of_the_folder(day, tmp_path, monkeypatch, assert_same):
    (tmp_path / "rules").mkdir()
    (tmp_path / "rules" / "ours.yaml").write_text(day.settings + "window: 10\n")
    monkeypatch.chdir(tmp_path / "rules")
    first = day.read(settings="ours.yaml", depot=(33.3, -86.7), vehicles=5)
    assert first.source["files"] == ["day.csv", "rules/ours.yaml"]
    assert [path.name for path in input_files(day.path)] == ["day.csv", "day.yaml"]
    moved = shutil.copytree(tmp_path, tmp_path.with_name(tmp_path.name + "-moved"))
    (tmp_path / "rules" / "ours.yaml").unlink()
    again = read_again(moved / "day.csv", first.source["options"])
    assert_same(again, first)
    assert again.source == first.source
    assert read_again(moved / "day.csv", first.source["options"], vehicles=1).vehicles == 1


def test_an_unknown_stored_option_is_refused(day):
    with pytest.raises(rdarp.InputError, match="cannot use: colour"):
        read_again(day.path, {"colour": "red"})
