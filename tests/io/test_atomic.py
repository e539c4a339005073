import os
import stat

import pytest

from rdarp import InputError
from rdarp.io.atomic import atomic_path, require_writable, write_text


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    target = tmp_path / "result.json"
    target.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_path(target) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert list(tmp_path.iterdir()) == [target]
    assert target.read_text() == "old"


def test_folders_are_made_and_links_and_permissions_kept(tmp_path):
    target, link = tmp_path / "a" / "b" / "file", tmp_path / "link"
    write_text(target, "old")
    target.chmod(0o600)
    link.symlink_to(target)
    write_text(link, "new")
    assert link.is_symlink() and target.read_text() == "new"
    assert stat.S_IMODE(target.stat().st_mode) == 0o600


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_text(pipe, "through")
        assert reader.read() == b"through"
    assert pipe.is_fifo()


def test_what_cannot_be_written_is_refused_without_a_trace(tmp_path):
    source = tmp_path / "input.txt"
    source.write_text("data")
    (tmp_path / "alias").symlink_to(source)
    for target, message in (
        (tmp_path, "this is a folder"),
        (source / "below", "cannot be written"),
        (tmp_path / "alias", "this is an input file"),
    ):
        with pytest.raises(InputError, match=message):
            require_writable(target, [source])
    require_writable(tmp_path / "new" / "result.json", [source])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["alias", "input.txt"]
