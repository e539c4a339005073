"""Finds an instance by name: among the config's own, then among the public ones."""

from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from rdarp.model.errors import InputError
from rdarp.study.names import MASKED
from rdarp.study.public import CARTA_DAY, PUBLIC, files_of
from rdarp.study.shipped import SHIPPED

_CARTA_SETTINGS = "examples/chattanooga.yaml"


class Entry(NamedTuple):
    """`files` are all that is read, the main one first; `read` are `rdarp.read`'s options."""

    files: list[str]
    read: dict[str, Any]
    allow_unserved: bool = False


def find_instance(name: str, own: Mapping[str, Mapping[str, Any]]) -> Entry:
    plain = name if name in own else name.removesuffix(MASKED)
    masked = {"arc_mask": True} if plain != name else {}
    if plain in own:
        return _own(name, {**own[plain], **masked})
    files = [f"{PUBLIC}/{file}" for file in files_of(name)]
    if day := CARTA_DAY.fullmatch(name):
        here = Path(_CARTA_SETTINGS)
        settings = str(here if here.exists() else SHIPPED / here)
        return Entry([*files, settings], {"settings": settings, "date": day["day"]})
    if files:
        return Entry(files, masked)
    close = "".join(f" Did you mean {other!r}?" for other in get_close_matches(plain, own, 1))
    raise InputError(
        f"the instance {name!r} is neither under `instances` in the config nor a public one "
        f"such as a4-48 or PM-25-5-a.{close}"
    )


def _own(name: str, given: Mapping[str, Any]) -> Entry:
    from rdarp.io.reading import input_files

    read = {key: value for key, value in given.items() if key not in ("file", "allow_unserved")}
    try:
        files = [str(path) for path in input_files(given["file"], **read)]
    except InputError as error:
        raise InputError(f"instances.{name}: {error}") from error
    for file in files:
        if not Path(file).is_file():
            raise InputError(f"instances.{name}: {file}: no such file")
    return Entry(files, read, given.get("allow_unserved", False))
