"""A `columns:` map for the planner to paste, for a file that rdarp cannot place on its own."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence

from rdarp.io.trips.cells import Column, is_date, is_degrees, is_time
from rdarp.io.trips.lookalikes import Lookalike
from rdarp.io.trips.wording import Wording

_AXES = {"lat": {"lat", "latitude", "y"}, "lon": {"lon", "lng", "long", "longitude", "x"}}


def advice(
    wording: Wording, missing: Sequence[str], free: Sequence[Column], alike: Sequence[Lookalike]
) -> str:
    """`free` are the columns without a meaning, from which the `missing` ones are guessed."""
    proposed = {name: wording.headings(name) for name in wording.columns}
    notes = []
    for column, name, _ in alike:
        if name and (name not in proposed or name == "companions"):
            proposed.setdefault(name, []).append(column.heading)
        else:
            notes.append(column.heading)
    if "arrival_time" in proposed:
        missing = [name for name in missing if name != "pickup_time" or _has_time(free, alike)]
    unclaimed = [column for column in free if all(column is not like.column for like in alike)]
    unmapped = [name for name in missing if name not in proposed]
    proposed |= {name: [heading] for name, heading in _guesses(unmapped, unclaimed).items()}
    lines = [f"  {name}: {_yaml(headings)}" for name, headings in proposed.items()]
    lines += [f"  # {name}: (its heading)" for name in missing if name not in proposed]
    if lines:
        lines.insert(0, "columns:")
    if notes:
        lines.append(f"notes: {_yaml([*wording.notes, *notes], as_list=True)}")
    has_key = wording.columns or (notes and wording.notes)
    instead = ", in place of the keys of the same name" if has_key else ""
    guessed = "; the headings are guesses, so check each" if missing else ""
    ignoring = "\n\nA heading that is listed under `notes` is only copied to the manifests."
    return (
        f"Put this in {wording.file}{instead}{guessed}:\n\n"
        + "\n".join(lines)
        + ignoring * bool(alike)
    )


def _has_time(free: Sequence[Column], alike: Sequence[Lookalike]) -> bool:
    taken = [like.column for like in alike]
    return any(column.mostly(_is_clock) for column in free if column not in taken)


def _guesses(missing: Sequence[str], free: Sequence[Column]) -> Mapping[str, str]:
    """By the look of the cells, and then by order: origins tend to stand before destinations."""
    times = [column for column in free if column.mostly(_is_clock)]
    degrees = [column for column in free if column not in times and column.mostly(_is_coordinate)]
    rest = [c for c in free if c not in times + degrees and c.values and not c.mostly(is_date)]
    unique = [column for column in rest if len(column.values) == len(column.cells)]
    candidates = {"pickup_time": times, "id": unique or rest}
    named = {axis: [c for c in degrees if c.words & said] for axis, said in _AXES.items()}
    for offset, axis in enumerate(_AXES):
        candidates[axis] = named[axis] or degrees[offset::2]
    texts = [column for column in rest if all(column.cells) and column.mostly(_has_letters)]
    guessed: dict[str, Column] = {}
    for name in missing:
        choices = candidates.get(name) or candidates.get(name.rpartition("_")[2])
        if name in ("origin", "destination"):
            choices = texts[-2:]
        if column := next((c for c in choices or () if c not in guessed.values()), None):
            guessed[name] = column
    return {name: column.heading for name, column in guessed.items()}


def _is_clock(text: str) -> bool:
    return is_time(text) and not _is_coordinate(text)


def _is_coordinate(text: str) -> bool:
    return bool(re.search(r"\d[.,]\d\d", text)) and is_degrees(text)


def _has_letters(text: str) -> bool:
    return any(map(str.isalpha, text))


def _yaml(headings: Iterable[str], as_list: bool = False) -> str:
    texts = [
        text if re.fullmatch(r"\w[\w ./]*", text) else json.dumps(text, ensure_ascii=False)
        for text in map(str.strip, headings)
    ]
    return f"[{', '.join(texts)}]" if as_list or len(texts) > 1 else texts[0]
