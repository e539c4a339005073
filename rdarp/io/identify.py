"""Tells the instance formats apart by their content."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from rdarp.io import paratransit
from rdarp.io.cordeau import is_cordeau
from rdarp.io.formats import UNKNOWN_FORMAT
from rdarp.io.li_lim import is_li_lim
from rdarp.io.malheiros import is_malheiros
from rdarp.io.number_lines import first_numbers
from rdarp.io.sartori import is_sartori
from rdarp.io.sources import DAY_SHEET, LARGE_SHEET, NotTextError, Sources, decode
from rdarp.io.table import HeaderScore, is_workbook, sheet_table, text_table
from rdarp.io.trips import headings
from rdarp.model.errors import InputError


def identify(path: Path, options: Mapping[str, Any], sources: Sources) -> tuple[str, Any]:
    """The format, with the text of a benchmark file or the table of another."""
    content = sources.read(path)
    if is_workbook(path, content):
        if b"xl/" not in content:  # the names in a zip file are not compressed
            raise InputError(f"{path}: not a readable xlsx workbook, and so {UNKNOWN_FORMAT}")
        limit = LARGE_SHEET if "date" in options else DAY_SHEET
        text = ""
        table_by = partial(sheet_table, path, content, sheet=options.get("sheet"), limit=limit)
    elif "sheet" in options:
        raise InputError(f"{path}: --sheet does not apply, as this is no workbook")
    else:
        text = _text(path, content, sources.encoding)
        if is_sartori(text):
            return "Sartori", text
        table_by = partial(text_table, path, text)
    mapped_score = _mapped_score(path, options)

    def trips_score(cells: Sequence[str]) -> int:
        return headings.header_score(cells) + mapped_score(cells)

    if table := table_by(lambda cells: max(paratransit.header_score(cells), trips_score(cells))):
        is_trips = trips_score(table.header.cells) > paratransit.header_score(table.header.cells)
        return "trips" if is_trips else "paratransit", table
    # A booking may be all numbers too, but for its time of day.
    numbers = first_numbers(text, 4)
    if numbers and ":" not in "".join(numbers.cells):
        if is_li_lim(text):
            return "Li and Lim", text
        if is_cordeau(text):
            return "Cordeau", text
        if is_malheiros(text):
            return "Malheiros", text
    table = table_by(headings.unknown_header_score)
    if table and (row := next(table.ragged_rows, None)) and not table.misfit(row):
        table.ragged_rows = chain([row], table.ragged_rows)
        return "trips", table
    raise InputError(f"{path}: {UNKNOWN_FORMAT}")


def _text(path: Path, content: bytes, encoding: str | None) -> str:
    try:
        text = decode(path, content, encoding)
    except NotTextError as error:
        raise InputError(f"{error}, and so {UNKNOWN_FORMAT}") from None
    if re.match(r'\s*(\{|\[\s*[\[{"])', text):
        raise InputError(f"{path}: this is JSON; is it a result? It is {UNKNOWN_FORMAT}")
    if re.match(r"\s*(<\?xml|<!doctype|<html|%PDF)", text, re.IGNORECASE):
        raise InputError(f"{path}: {UNKNOWN_FORMAT}")
    return text


def _mapped_score(path: Path, options: Mapping[str, Any]) -> HeaderScore:
    """How many headings the settings' `columns` name, if there are settings."""
    beside = [options.get("settings"), path.with_suffix(".yaml"), path.with_suffix(".yml")]
    if any(isinstance(file, Mapping) or (file and Path(file).is_file()) for file in beside):
        # Imported here, so that the benchmark formats do not wait for YAML.
        from rdarp.io.trips.settings import stated_settings
        from rdarp.io.trips.wording import read_wording

        try:
            stated = stated_settings(path, options, Sources(options.get("encoding")))
            return read_wording(stated).header_score
        except InputError:
            pass  # a trips file meets the fault again, and to another it does not matter
    return lambda _: 0
