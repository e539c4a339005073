"""Which entry of a travel-time table stands for which place."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path

from rdarp.io.trips.values import Place, written_position
from rdarp.model.errors import InputError

# The apostrophe that keeps a spreadsheet from running a name as a formula.
_GUARD = re.compile(r"^'(?=[-+=@])")


def name_key(name: str) -> str:
    """The same for names that differ in case or spacing, and for one position however written."""
    key = _GUARD.sub("", " ".join(unicodedata.normalize("NFKC", name).casefold().split()))
    place = written_position(key)
    return place.position if place else key


class Wanted:
    """The nodes' places. A table may list each by its position, which wins, or by its name."""

    def __init__(self, path: Path, places: Sequence[Place], user_of: Callable[[int], str]) -> None:
        self.path, self.places, self.user_of = path, places, user_of
        self._choices = [
            [key for key in (place.position, name_key(place.name)) if key] for place in places
        ]
        self.keys = {key for choices in self._choices for key in choices}

    def count_among(self, names: Iterable[str]) -> int:
        return len(self.keys.intersection(map(name_key, names)))

    def found_in(self, listed: Mapping[str, str], kind: str) -> list[str]:
        """Each node's key among `listed`, which maps keys to the names as they are written."""
        found = [next((key for key in keys if key in listed), "") for keys in self._choices]
        self.require(found, listed, kind)
        return found

    def require(self, keys: Sequence[str], listed: Mapping[str, str], kind: str) -> None:
        absent: dict[str, int] = {}
        for node, key in enumerate(keys):
            if key not in listed:
                absent.setdefault(self._choices[node][-1], node)
        lines: list[str] = []
        for node in absent.values():
            name = self.places[node].name or self.places[node].position
            # Comparing names is slow, and a position is never misspelt.
            worth_a_hint = self.places[node].name and len(lines) < 20
            close = worth_a_hint and get_close_matches(name, listed.values(), n=1, cutoff=0.8)
            hint = f"; did you mean {close[0]!r}?" if close else ""
            lines.append(f"no {kind} {name!r}, {self.user_of(node)}{hint}")
        if len(lines) > 1:
            lines.insert(0, f"{len(lines)} places are missing")
        if lines:
            raise InputError(f"{self.path}: " + "\n  ".join(lines))
