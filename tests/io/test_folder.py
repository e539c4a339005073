import pytest

from rdarp import InputError
from rdarp.io import folder
from rdarp.io.folder import LEDGER, replace_files

TWO = {"vehicle-01.csv": b"one", "vehicle-02.csv": b"two"}


def contents(path):
    return {file.name: file.read_bytes() for file in path.iterdir() if file.name != LEDGER}


def test_stale_manifests_go_and_the_users_files_stay(tmp_path):
    replace_files(tmp_path, TWO)
    (tmp_path / "vehicle-02 (copy).csv").write_bytes(b"two")
    replace_files(tmp_path, {"vehicle-01.csv": b"all"})
    assert contents(tmp_path) == {"vehicle-01.csv": b"all", "vehicle-02 (copy).csv": b"two"}


@pytest.mark.parametrize("name", ["vehicle-02.csv", "vehicle-77.csv", "riders.csv"])
def test_an_edited_or_foreign_file_stops_everything(tmp_path, name):
    replace_files(tmp_path, TWO)
    (tmp_path / name).write_bytes(b"mine")
    with pytest.raises(InputError, match=f"{name}: rdarp did not write this file"):
        replace_files(tmp_path, {"vehicle-01.csv": b"all"})
    assert contents(tmp_path) == TWO | {name: b"mine"}


def test_an_interrupted_run_mixes_no_plans_and_can_be_run_again(tmp_path, monkeypatch):
    def write_once(path, content):
        if contents(tmp_path):
            raise KeyboardInterrupt
        path.write_bytes(content)

    replace_files(tmp_path, TWO)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(folder, "write_bytes", write_once)
        replace_files(tmp_path, {"vehicle-01.csv": b"new", "vehicle-02.csv": b"new"})
    assert contents(tmp_path) == {"vehicle-01.csv": b"new"}
    replace_files(tmp_path, TWO)
    assert contents(tmp_path) == TWO
