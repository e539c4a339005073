"""`python -m rdarp.study.download [NAME...]`: brings public files here, verified and whole."""

import hashlib
import os
import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from rdarp.io.atomic import write_bytes
from rdarp.model.errors import InputError
from rdarp.study.shipped import SHIPPED

PUBLIC = "instances/public"
ADDRESSES = {
    "cordeau": "https://raw.githubusercontent.com/garciparedes/jinete/"
    "6ed5687b2016aa7eb1f6499470c6ea21a9a57b8a/res/datasets/cordeau-laporte",
    "paratransit": "https://raw.githubusercontent.com/sguo28/rdarp_instance/"
    "691886c7ff4b05ea2336ab660ee3f73ef10564fc",
}
ATTEMPTS, FIRST_PAUSE, TIMEOUT = 4, 1.0, 20.0
_WORTH_RETRYING = (408, 429, 500, 502, 503, 504)


class _Transient(Exception):
    """A failure that another attempt may not meet."""


@cache
def checksums() -> dict[str, str]:
    """The SHA-256 of every public file, by its path in the data folder."""
    lines = (SHIPPED / "instances/public.sha256").read_text().splitlines()
    return {name: digest for digest, name in map(str.split, lines)}


def address(name: str) -> str:
    if mirror := os.environ.get("RDARP_MIRROR"):
        return f"{mirror.rstrip('/')}/{name}"
    collection, _, path = name.partition("/")
    return f"{ADDRESSES[collection]}/{path}"


def fetch(name: str, digest: str, folder: Path) -> None:
    """Put the file `name` under `folder`: from RDARP_DATA if that is set, else from the web."""
    target = folder / name
    if target.is_file() and _matches(target.read_bytes(), digest):
        return
    local = os.environ.get("RDARP_DATA")
    content = _copy(Path(local, name), digest) if local else _download(name, digest)
    write_bytes(target, content)


def _matches(content: bytes, digest: str) -> bool:
    return hashlib.sha256(content).hexdigest() == digest


def _copy(source: Path, digest: str) -> bytes:
    advice = (
        "RDARP_DATA must name a folder with the public files, unchanged, under cordeau/ and "
        "paratransit/. Unset it to download them."
    )
    try:
        content = source.read_bytes()
    except OSError as error:
        raise InputError(f"{source}: {error.strerror}. {advice}") from error
    if not _matches(content, digest):
        raise InputError(f"{source}: its checksum is not the public file's. {advice}")
    return content


def _download(name: str, digest: str) -> bytes:
    import requests
    import tenacity

    url = address(name)

    @tenacity.retry(
        retry=tenacity.retry_if_exception_type(_Transient),
        stop=tenacity.stop_after_attempt(ATTEMPTS),
        wait=tenacity.wait_exponential(multiplier=FIRST_PAUSE),
        reraise=True,
    )
    def attempt() -> bytes:
        try:
            response = requests.get(url, timeout=TIMEOUT)
        except requests.RequestException as error:
            raise _Transient(f"the connection failed ({type(error).__name__})") from error
        if not response.ok:
            kind = _Transient if response.status_code in _WORTH_RETRYING else InputError
            raise kind(f"the server answered {response.status_code} {response.reason}")
        if not _matches(response.content, digest):
            raise _Transient("its checksum is not the public file's")
        return response.content

    try:
        return attempt()
    except (_Transient, InputError) as error:
        raise InputError(
            f"cannot download {url}: {error}. Try again with a network, or set RDARP_DATA to a "
            f"folder that holds {name}. `rdarp study demo` needs neither."
        ) from error


def main(names: Sequence[str]) -> int:
    try:
        for name in names or checksums():
            if name not in checksums():
                raise InputError(f"{name} is not one of the public files")
            fetch(name, checksums()[name], Path(PUBLIC))
    except InputError as error:
        print(f"rdarp: error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
