import hashlib
import io
import threading
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

from rdarp import InputError
from rdarp.study import download, web
from rdarp.study.public import SOURCES

NAME, CONTENT = "cordeau/made-up.txt", b"1 2 480 3 30\n"
DIGEST = hashlib.sha256(CONTENT).hexdigest()
SOURCE = SOURCES["cordeau"]
ARCHIVE_PATH = f"/garciparedes/jinete/archive/{SOURCE.commit}.zip"


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, member in files.items():
            archive.writestr(f"jinete-{SOURCE.commit}/{SOURCE.folder}{name}", member)
    return content.getvalue()


ARCHIVE = zipped({"made-up.txt": CONTENT, "other.txt": CONTENT, "unasked.txt": b"?"})


def files_in(folder):
    found = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    return sorted(name for name in found if not name.endswith(".lock"))


class Scripted(BaseHTTPRequestHandler):
    """An answer is content, a status, or a status with its Retry-After."""

    def do_GET(self):
        self.server.asked.append(self.path)
        answer = self.server.script.pop(0)
        if isinstance(answer, int):
            self.send_error(answer)
        elif isinstance(answer, tuple):
            self.send_response(answer[0])
            self.send_header("Retry-After", answer[1])
            self.end_headers()
        elif answer != "hang up":
            content = ARCHIVE if answer == "cut short" else answer
            self.send_response(200)
            self.send_header("Content-Length", str(len(content) + (answer == "cut short")))
            self.end_headers()
            self.wfile.write(content)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch):
    """A loopback server that every address leads to. It answers as its `script` says."""
    with HTTPServer(("127.0.0.1", 0), Scripted) as served:
        served.script, served.asked, served.pauses = [], [], []
        threading.Thread(target=served.serve_forever, args=[0.002], daemon=True).start()
        served.address = f"http://127.0.0.1:{served.server_port}"
        for name in ("ARCHIVE_ADDRESS", "FILE_ADDRESS"):
            path = getattr(download, name).split("/", 3)[3]
            monkeypatch.setattr(download, name, f"{served.address}/{path}")
        clock = SimpleNamespace(sleep=served.pauses.append, time=time.time)
        monkeypatch.setattr(web, "time", clock)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("RDARP_MIRROR", raising=False)
        monkeypatch.delenv("RDARP_DATA", raising=False)
        yield served
        served.shutdown()


def test_jobs_share_one_archive_and_unpack_only_what_they_ask_for(server, tmp_path):
    server.script.append(ARCHIVE)
    names = [NAME, "cordeau/other.txt"]
    with ThreadPoolExecutor() as jobs:
        list(jobs.map(lambda name: download.fetch(name, DIGEST, tmp_path), names))
    assert server.asked == [ARCHIVE_PATH]
    assert files_in(tmp_path) == [f".archives/{SOURCE.commit}.zip", *names]
    assert (tmp_path / NAME).read_bytes() == CONTENT


@pytest.mark.parametrize("members", [{}, {"made-up.txt": CONTENT.replace(b"\n", b"\r\n")}])
def test_a_file_that_the_archive_lacks_or_alters_is_asked_for_itself(server, tmp_path, members):
    server.script += [zipped(members), CONTENT[::-1], CONTENT]
    download.fetch(NAME, DIGEST, tmp_path)
    assert (tmp_path / NAME).read_bytes() == CONTENT
    own = f"/garciparedes/jinete/{SOURCE.commit}/res/datasets/cordeau-laporte/made-up.txt"
    assert server.asked == [ARCHIVE_PATH, own, own]


def test_a_collection_of_one_file_needs_no_archive(server, tmp_path):
    server.script.append(CONTENT)
    download.fetch("carta/trips.csv", DIGEST, tmp_path)
    assert files_in(tmp_path) == ["carta/trips.csv"]


@pytest.mark.parametrize(
    "failure", [503, 429, "hang up", "cut short", b"<html>", (503, "soon")], ids=str
)
def test_retries_after_a_passing_failure(server, tmp_path, failure):
    server.script += [failure, ARCHIVE]
    download.fetch(NAME, DIGEST, tmp_path)
    assert (tmp_path / NAME).read_bytes() == CONTENT
    assert (server.asked, server.pauses) == ([ARCHIVE_PATH] * 2, [web.FIRST_PAUSE])


def test_waits_as_long_as_the_server_asks(server, tmp_path):
    date = formatdate(time.time() + 100, usegmt=True)
    server.script += [(429, "17"), (403, "60"), (503, date), ARCHIVE]
    download.fetch(NAME, DIGEST, tmp_path)
    assert server.pauses == [17, 60, pytest.approx(100, abs=20)]


@pytest.mark.parametrize(
    ("failure", "attempts", "cause"),
    [
        (404, 1, "404"),
        (500, 4, "500"),
        (b"<html>", 4, "no whole zip"),
        ("cut short", 4, "connection"),
        ((429, "3600"), 1, "a pause of 60 minutes"),
    ],
)
def test_gives_up_with_advice_and_leaves_no_file(server, tmp_path, failure, attempts, cause):
    server.script += [failure] * 9
    with pytest.raises(InputError, match=f"{cause}.*set RDARP_DATA to a folder that holds {NAME}"):
        download.fetch(NAME, DIGEST, tmp_path)
    assert len(server.asked) == attempts
    assert files_in(tmp_path) == []


def test_a_download_has_a_largest_size(server, tmp_path, monkeypatch):
    monkeypatch.setattr(web, "LARGEST_DOWNLOAD", 100)
    server.script.append(ARCHIVE)
    with pytest.raises(InputError, match="larger than 100 bytes"):
        download.fetch(NAME, DIGEST, tmp_path)


def test_a_mirror_is_laid_out_like_the_data_folder(server, tmp_path, monkeypatch):
    monkeypatch.setenv("RDARP_MIRROR", f"{server.address}/mirror/")
    server.script += [CONTENT[::-1]] * 4 + [CONTENT]
    with pytest.raises(InputError, match="checksum"):
        download.fetch(NAME, DIGEST, tmp_path)
    download.fetch(NAME, DIGEST, tmp_path)
    assert server.asked == [f"/mirror/{NAME}"] * 5


def test_keeps_what_is_good_and_replaces_what_is_damaged(server, tmp_path):
    server.script += [ARCHIVE, ARCHIVE]
    download.fetch(NAME, DIGEST, tmp_path)
    (archive,) = tmp_path.glob(".archives/*.zip")
    archive.write_bytes(ARCHIVE[:50])
    download.fetch(NAME, DIGEST, tmp_path)
    assert len(server.asked) == 1
    (tmp_path / NAME).write_bytes(b"damaged")
    download.fetch(NAME, DIGEST, tmp_path)
    assert (tmp_path / NAME).read_bytes() == CONTENT


def test_a_local_folder_is_verified_and_never_falls_back_on_the_web(server, tmp_path, monkeypatch):
    local, target = tmp_path / "local", tmp_path / "target"
    monkeypatch.setenv("RDARP_DATA", str(local))
    with pytest.raises(InputError, match=r"No such file.*RDARP_DATA"):
        download.fetch(NAME, DIGEST, target)
    (local / "cordeau").mkdir(parents=True)
    (local / NAME).write_bytes(CONTENT.replace(b"\n", b"\r\n"))
    with pytest.raises(InputError, match="checksum"):
        download.fetch(NAME, DIGEST, target)
    (local / NAME).write_bytes(CONTENT)
    download.fetch(NAME, DIGEST, target)
    assert (target / NAME).read_bytes() == CONTENT
    assert server.asked == []


def test_an_unknown_name_exits_2(capsys):
    assert download.main(["cordeau/z9-99.txt"]) == 2
    assert "cordeau/z9-99.txt is not one of the public files" in capsys.readouterr().err


def test_a_collection_is_fetched_by_its_name(real_data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RDARP_DATA", str(real_data))
    assert download.main(["cordeau"]) == 0
    assert len(files_in(tmp_path)) == 62
