"""`python -m rdarp.study.download [NAME...]`: brings public files here, verified and whole.

A name is a file's path in the data folder, or a collection such as `lilim`. GitHub limits the rate
of requests, so a collection comes as one archive of its pinned commit, which is kept.
"""

import hashlib
import io
import os
import sys
import zipfile
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path

from rdarp.io.atomic import write_bytes
from rdarp.model.errors import InputError
from rdarp.study.public import PUBLIC, SOURCES, Source, checksums

ARCHIVE_ADDRESS = "https://github.com/{repository}/archive/{commit}.zip"
FILE_ADDRESS = "https://raw.githubusercontent.com/{repository}/{commit}/{folder}{path}"
_USUAL = ("cordeau", "paratransit")
# These are a few small files in a large repository, the rest of which is of no use.
_SINGLE_FILES = ("carta", "ropke", "sartori")
_LARGEST_FILE = 20_000_000
_NOT_THE_FILE = "its checksum is not the public file's"


def fetch(name: str, digest: str, folder: Path) -> None:
    """Put the file `name` under `folder`: from RDARP_DATA if that is set, else from the web."""
    target = folder / name
    if target.is_file() and _matches(target.read_bytes(), digest):
        return
    local = os.environ.get("RDARP_DATA")
    content = _copy(Path(local, name), digest) if local else _download(name, digest, folder)
    write_bytes(target, content)


def _matches(content: bytes, digest: str) -> bool:
    return hashlib.sha256(content).hexdigest() == digest


def _copy(source: Path, digest: str) -> bytes:
    advice = (
        "RDARP_DATA must name a folder with the public files, unchanged, laid out as in "
        "instances/public.sha256. Unset it to download them."
    )
    try:
        content = source.read_bytes()
    except OSError as error:
        raise InputError(f"{source}: {error.strerror}. {advice}") from error
    if not _matches(content, digest):
        raise InputError(f"{source}: {_NOT_THE_FILE}. {advice}")
    return content


def _download(name: str, digest: str, folder: Path) -> bytes:
    collection, _, path = name.partition("/")
    source = SOURCES[collection]
    url = FILE_ADDRESS.format(**source._asdict(), path=path)
    if mirror := os.environ.get("RDARP_MIRROR"):
        url = f"{mirror.rstrip('/')}/{name}"
    elif collection not in _SINGLE_FILES:
        content = _unpack(_archive(source, name, folder), source.folder + path)
        # Git may change line endings in an archive. The file itself is then asked for.
        if _matches(content, digest):
            return content
    return _get(url, name, lambda content: None if _matches(content, digest) else _NOT_THE_FILE)


def _archive(source: Source, name: str, folder: Path) -> Path:
    from filelock import lock_descriptor

    def fault(content: bytes) -> str | None:
        return None if zipfile.is_zipfile(io.BytesIO(content)) else "it is no whole zip archive"

    archive = folder / ".archives" / f"{source.commit}.zip"
    try:
        archive.parent.mkdir(parents=True, exist_ok=True)
        lock = archive.with_suffix(".lock").open("a")
    except OSError as error:
        raise InputError(f"{archive.parent}: cannot be written: {error.strerror}") from error
    with lock:
        lock_descriptor(lock.fileno())  # of the jobs that start together, one downloads
        if not zipfile.is_zipfile(archive):
            write_bytes(archive, _get(ARCHIVE_ADDRESS.format(**source._asdict()), name, fault))
    return archive


def _unpack(archive: Path, path: str) -> bytes:
    """One member, into memory, so that no name in an archive says where anything is written."""
    try:
        with zipfile.ZipFile(archive) as members:
            for member in members.namelist():
                if member.partition("/")[2] == path:
                    with members.open(member) as file:
                        return file.read(_LARGEST_FILE)
    except (zipfile.BadZipFile, zlib.error, EOFError):
        archive.unlink(missing_ok=True)
    return b""


def _get(url: str, name: str, fault: Callable[[bytes], str | None]) -> bytes:
    from rdarp.study import web

    try:
        return web.get(url, fault)
    except web.Failed as error:
        raise InputError(
            f"cannot download {url}: {error}. Try again with a network, or set RDARP_DATA to a "
            f"folder that holds {name}. `rdarp study demo` needs neither."
        ) from error


def warm_up() -> None:
    checksums()


def run(*names: str) -> None:
    for name in names or _USUAL:
        files = [file for file in checksums() if name in (file, file.partition("/")[0])]
        if not files:
            raise InputError(f"{name} is not one of the public files")
        for file in files:
            fetch(file, checksums()[file], Path(PUBLIC))


def main(names: Sequence[str]) -> int:
    try:
        run(*names)
    except InputError as error:
        print(f"rdarp: error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
