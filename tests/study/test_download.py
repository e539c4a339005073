import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from rdarp import InputError
from rdarp.study import download

NAME, CONTENT = "cordeau/made-up.txt", b"1 2 480 3 30\n"
DIGEST = hashlib.sha256(CONTENT).hexdigest()


class Scripted(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        answer = self.server.script.pop(0)
        if isinstance(answer, int):
            self.send_error(answer)
        elif answer != "hang up":
            self.send_response(200)
            self.send_header("Content-Length", str(len(CONTENT)))
            self.end_headers()
            self.wfile.write(answer)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch):
    """A loopback server that every address leads to. It answers as its `script` says."""
    with HTTPServer(("127.0.0.1", 0), Scripted) as served:
        served.script, served.asked = [], []
        threading.Thread(target=served.serve_forever, args=[0.01], daemon=True).start()
        served.address = f"http://127.0.0.1:{served.server_port}"
        addresses = {name: f"{served.address}/pinned-{name}" for name in download.ADDRESSES}
        monkeypatch.setattr(download, "ADDRESSES", addresses)
        monkeypatch.setattr(download, "FIRST_PAUSE", 0.001)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("RDARP_MIRROR", raising=False)
        monkeypatch.delenv("RDARP_DATA", raising=False)
        yield served
        served.shutdown()


@pytest.mark.parametrize("failure", [503, 429, "hang up", CONTENT[:5], CONTENT[::-1]])
def test_retries_after_a_passing_failure(server, tmp_path, failure):
    server.script += [failure, CONTENT]
    download.fetch(NAME, DIGEST, tmp_path)
    assert (tmp_path / NAME).read_bytes() == CONTENT
    assert server.asked == ["/pinned-cordeau/made-up.txt"] * 2


@pytest.mark.parametrize(
    ("failure", "attempts", "cause"),
    [(404, 1, "404"), (500, 4, "500"), (CONTENT[::-1], 4, "checksum"), (b"1", 4, "connection")],
)
def test_gives_up_with_advice_and_leaves_no_file(server, tmp_path, failure, attempts, cause):
    server.script += [failure] * 9
    with pytest.raises(InputError, match=f"{cause}.*set RDARP_DATA to a folder that holds {NAME}"):
        download.fetch(NAME, DIGEST, tmp_path)
    assert len(server.asked) == attempts
    assert list(tmp_path.iterdir()) == []


def test_a_mirror_is_laid_out_like_the_data_folder(server, tmp_path, monkeypatch):
    monkeypatch.setenv("RDARP_MIRROR", f"{server.address}/mirror/")
    server.script.append(CONTENT)
    download.fetch(NAME, DIGEST, tmp_path)
    assert server.asked == [f"/mirror/{NAME}"]


def test_keeps_a_good_file_and_replaces_a_damaged_one(server, tmp_path):
    server.script += [CONTENT, CONTENT]
    download.fetch(NAME, DIGEST, tmp_path)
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


def test_the_checksums_are_the_public_files(real_data):
    assert len(download.checksums()) > 700
    for name, digest in download.checksums().items():
        assert hashlib.sha256((real_data / name).read_bytes()).hexdigest() == digest, name
