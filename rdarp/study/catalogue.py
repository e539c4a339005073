"""Finds instances by name or pattern: among the config's own, then among the public ones."""

import fnmatch
import glob
import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from inspect import signature
from pathlib import Path
from typing import Any, NamedTuple

from rdarp.generate import KINDS as GENERATORS
from rdarp.io.reading import input_files
from rdarp.model.errors import InputError
from rdarp.study.config import unknown_key
from rdarp.study.names import MASKED, MULTI_DEPOT
from rdarp.study.options import READ_KEYS, as_name, combinations, values_of
from rdarp.study.public import CARTA_DAY, PAID, PUBLIC, files_of, public_names, read_options
from rdarp.study.shipped import SHIPPED

_CARTA_SETTINGS = "examples/chattanooga.yaml"
_CARTA_DAYS = re.compile(r"carta-(?P<days>\d+\.\.\d+)(?P<paid>|-paid)")
_PATTERN = re.compile(r"[*?\[]")
# So that a* and b* are Cordeau's sets, without a9-72 and bar-n100-1.
_SEARCHED_IN_TURN = (("cordeau", "paratransit", "lilim"), ("malheiros", "ropke", "sartori"))
_OTHER_FILES = ("settings", "matrix")

Keys = Mapping[str, Any]


class Entry(NamedTuple):
    """`files` are all that is read, the main one first; `read` are `rdarp.read`'s options.

    A generated instance has no main file, but its generator's `kind` and arguments.
    """

    files: list[str]
    read: dict[str, Any]
    allow_unserved: bool = False
    generate: dict[str, Any] | None = None

    @property
    def source(self) -> dict[str, Any]:
        """What a job needs to make the instance."""
        origin = {"generate": self.generate} if self.generate else {"file": self.files[0]}
        return {**origin, "read": self.read}


class Catalogue:
    """An instance of the config's with several values for a key is a family, of one for each."""

    def __init__(self, own: Mapping[str, Keys]) -> None:
        self.own: dict[str, Keys] = {}
        self._families: dict[str, list[str]] = {}
        self._entries: dict[str, Entry] = {}
        for name, keys in own.items():
            try:
                members = _members(name, keys)
            except InputError as error:
                raise InputError(f"in the config, instances.{name}: {error}") from error
            if twice := members.keys() & self.own.keys():
                raise InputError(f"in the config, two instances are named {min(twice)!r}")
            self.own |= members
            self._families[name] = list(members)

    def expand(self, patterns: Iterable[str]) -> list[str]:
        """The names that a list of names, families and patterns such as a2-* stands for."""
        return list(dict.fromkeys(name for pattern in patterns for name in self._named(pattern)))

    def find(self, name: str) -> Entry:
        if name not in self._entries:
            self._entries[name] = self._find(name, {})
        return self._entries[name]

    def varied(self, name: str, read: Keys) -> Entry:
        """The instance with other options of reading, which may bring other files."""
        if read.keys() & {*_OTHER_FILES, "arc_mask"}:
            return self._find(name, read)
        entry = self.find(name)
        return entry._replace(read={**entry.read, **read})

    def _named(self, pattern: str) -> list[str]:
        if pattern not in self._families and (span := _CARTA_DAYS.fullmatch(pattern)):
            return [f"carta-{day}{span['paid']}" for day in values_of("date", span["days"])]
        if not _PATTERN.search(pattern):
            return self._families.get(pattern, [pattern])
        # Wider windows, masks and depots are variants of an instance, and must be asked for.
        plain = pattern.removesuffix(MASKED).removesuffix(MULTI_DEPOT)
        for collections in _SEARCHED_IN_TURN:
            public = [n for n in public_names(*collections) if "-tw" in pattern or "-tw" not in n]
            if found := fnmatch.filter([*self.own, *sorted(public, key=_natural)], plain):
                return [name + pattern.removeprefix(plain) for name in found]
        raise InputError(f"no instance is named like {pattern!r}")

    def _find(self, name: str, changes: Keys) -> Entry:
        plain = name if name in self.own else name.removesuffix(MASKED)
        read: dict[str, Any] = {"arc_mask": True} if plain != name else {}
        read |= changes
        if plain in self.own:
            try:
                return _own({**self.own[plain], **read})
            except InputError as error:
                raise InputError(f"instances.{name}: {error}") from error
        files = [
            f"{PUBLIC}/{file}" for file in files_of(plain + MASKED * bool(read.get("arc_mask")))
        ]
        if not files:
            close = get_close_matches(plain, self.own, 1)
            raise InputError(
                f"the instance {name!r} is neither under `instances` in the config nor a public "
                "one such as a4-48 or PM-25-5-a." + "".join(f" Did you mean {c!r}?" for c in close)
            )
        read = read_options(name) | read
        if day := CARTA_DAY.fullmatch(name):
            here = Path(_CARTA_SETTINGS)
            settings = str(here if here.exists() else SHIPPED / here)
            read = {
                "settings": settings,
                "date": day["day"],
                **(PAID if day["paid"] else {}),
                **read,
            }
        return Entry([*files, *_other_files(read)], read)


def _members(name: str, keys: Keys) -> dict[str, Keys]:
    axes = {key: values_of(key, given) for key, given in keys.items()}
    suffixes = [key for key in keys if isinstance(keys[key], list) or len(axes[key]) > 1]
    if any(map(_is_pattern, axes.get("file", ()))):
        axes["file"] = [file for pattern in axes["file"] for file in _files_like(pattern)]
        suffixes = list(dict.fromkeys(["file", *suffixes]))
    members: dict[str, Keys] = {}
    for member in combinations(axes):
        member = {key: value for key, value in member.items() if value is not None}
        _require_known(member)
        values = [Path(member[key]).stem if key == "file" else member.get(key) for key in suffixes]
        named = "-".join([name, *map(as_name, values)])
        if members.setdefault(named, member) is not member:
            raise InputError(f"two of its instances would be named {named!r}")
    return members


def _is_pattern(file: Any) -> bool:
    return isinstance(file, str) and bool(_PATTERN.search(file)) and not Path(file).is_file()


def _files_like(pattern: str) -> list[str]:
    if not _is_pattern(pattern):
        return [pattern]
    if not (files := sorted(glob.glob(pattern), key=_natural)):  # noqa: PTH207
        raise InputError(f"no file is named like {pattern}")
    return files


def _natural(name: str) -> list[Any]:
    """Sorts a2-16 before a10-16."""
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]


def _generator_keys(keys: Keys) -> list[str]:
    if "generate" not in keys:
        return []
    if str(keys["generate"]) not in GENERATORS:
        raise InputError(f"generate: {keys['generate']!r} is not one of {', '.join(GENERATORS)}")
    return list(signature(GENERATORS[keys["generate"]]).parameters)


def _require_known(keys: Keys) -> None:
    known = ["file", "generate", "allow_unserved", *_generator_keys(keys), *READ_KEYS]
    for key in keys:
        if key not in known:
            raise InputError(unknown_key(key, list(dict.fromkeys(known))))
    if ("file" in keys) == ("generate" in keys):
        raise InputError("give either `file` or `generate`")
    if "generate" in keys and "requests" not in keys:
        raise InputError("`generate` needs `requests`")
    for key in keys.keys() & {"vehicles", "requests", "seed"}:
        if type(keys[key]) is not int:
            raise InputError(f"{key}: {keys[key]!r} is not a whole number")
    for key in keys.keys() & {"allow_unserved", "arc_mask", "multi_depot", "groups", "afternoon"}:
        if not isinstance(keys[key], bool):
            raise InputError(f"{key}: {keys[key]!r} is neither true nor false")


def _own(keys: Keys) -> Entry:
    made = {key: keys[key] for key in _generator_keys(keys) if key in keys}
    read = {key: value for key, value in keys.items() if key in READ_KEYS and key not in made}
    unserved = keys.get("allow_unserved", False)
    if made:
        return Entry(_other_files(read), read, unserved, {"kind": keys["generate"], **made})
    files = [str(path) for path in input_files(keys["file"], **read)]
    for file in files:
        if not Path(file).is_file():
            raise InputError(f"{file}: no such file")
    return Entry(files, read, unserved)


def _other_files(read: Keys) -> list[str]:
    return [read[key] for key in _OTHER_FILES if key in read]
