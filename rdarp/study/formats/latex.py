"""LaTeX in the paper's form, and legible on a journal's page.

A table is one panel if it fits, at 8 pt or a little less. A wider one is split.
"""

import re
import textwrap
from dataclasses import replace
from itertools import groupby

from rdarp.study.formats.shown import Shown, group_spans, shown
from rdarp.study.tables.table import INFEASIBLE, MASTER, NO_PLAN, PRICING, UNPROVED, Table

_LATEX = {
    **{special: f"\\{special}" for special in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "H̄": r"$\overline{H}$",
    "D̄": r"$\overline{D}$",
    "S̄": r"$\overline{S}$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    MASTER: "$T_{MP}$",
    PRICING: "$T_{SP}$",
    "×": r"$\times$",
    "“": "``",
    "”": "''",
    UNPROVED: r"$^\dagger$",
    INFEASIBLE: r"$\emptyset$",
    NO_PLAN: "--",
}
_SPECIAL = re.compile("|".join(map(re.escape, _LATEX)))
_NUMBER = re.compile(rf"-[\d.]+{UNPROVED}?")
_NEEDS = "% Needs the packages booktabs, graphicx and longtable, and a text width of 16 cm.\n"
_SIZE = r"\fontsize{8}{9.5}\selectfont"
_CAP = re.compile(r"(Risk|Detour) ≤ ([\d.]+)")
_MODELS = {"Risk": ("RDARP", "risk"), "Detour": ("EDARP", "dt")}
# In points: the page, a character of that size, and the least space between two columns.
_PAGE, _CHARACTER, _BETWEEN = 455, 4.0, 5
_LEAST_SCALE = 0.82
_MOST_LINES_ON_A_PAGE = 58


def as_latex(table: Table) -> str:
    parts = [(table.overview, f"{table.label}-overview"), (table, table.label)]
    return _NEEDS + "".join(_part(part, label) for part, label in parts if part)


def _escape(text: str) -> str:
    if _NUMBER.fullmatch(text):
        return "$-$" + _escape(text[1:])
    return _SPECIAL.sub(lambda found: _LATEX[found[0]], text)


def _heading(group: str) -> str:
    if cap := _CAP.fullmatch(group):
        model, measure = _MODELS[cap[1]]
        return rf"{model} ($\epsilon^{{\mathrm{{{measure}}}}}={cap[2]}$)"
    return _escape(group)


def _part(whole: Table, label: str) -> str:
    columns = [column for column in whole.columns if column.in_latex]
    table, sections = shown(replace(whole, columns=columns)), whole.sections
    places = list(range(sections, len(table.columns)))
    lines = 4 + sum(
        max(len(_lines(row[at], table.columns[at].width)) for at in places)
        for row in (*table.rows, *table.summary)
    )
    # Only a table on one page can be scaled.
    scalable = lines <= _MOST_LINES_ON_A_PAGE and _LEAST_SCALE * _width(table, places) <= _PAGE
    panels = [places] if scalable else _panels(table, places)
    # The width is an estimate, which text and minus signs can exceed.
    spare = min((_PAGE - 1.1 * _width(table, at)) / len(at) for at in panels)
    margin = (_BETWEEN + min(max(0, int(0.7 * spare)), _BETWEEN)) / 2
    size = f"{_SIZE}\\setlength{{\\tabcolsep}}{{{margin:g}pt}}"
    caption = f"\\caption{{{_escape(table.title)}}}\\label{{tab:{label}}}"
    notes = f"{{{_SIZE} {_escape(' '.join(table.notes))}\\par}}\n"
    grids = [(_alignment(table, at), _head(table, at), _body(table, at, sections)) for at in panels]
    if len(panels) * lines <= _MOST_LINES_ON_A_PAGE:
        fitting = r"\ifdim\width>\linewidth\linewidth\else\width\fi"
        boxes = "\\medskip\n".join(
            f"\\centerline{{\\resizebox{{{fitting}}}{{!}}{{{size}%\n\\begin{{tabular}}{{{align}}}\n"
            f"{head}{body}\\bottomrule\n\\end{{tabular}}}}}}\n"
            for align, head, body in grids
        )
        content = "\\smallskip\n".join((caption, boxes, notes))
        return f"\\begin{{table}}[htbp]\n{content}\\end{{table}}\n"
    text = ""
    for panel, (align, head, body) in enumerate(grids):
        title = f"\\caption[]{{{_escape(table.title)}, continued}}" if panel else caption
        text += "\\addtocounter{table}{-1}\n" * bool(panel)
        text += f"{{{size}\n\\begin{{longtable}}{{{align}}}\n{title}\\\\\n{head}\\endfirsthead\n"
        text += f"{head}\\endhead\n\\bottomrule\n\\endfoot\n{body}\\end{{longtable}}}}\n"
    return f"{text}\\noindent{notes}"


def _panels(table: Shown, places: list[int]) -> list[list[int]]:
    """Each repeats the names that lead a row. Seconds go apart first; a group stays whole."""
    if _width(table, places) <= _PAGE:
        return [places]
    lead = next(at for at, place in enumerate(places) if table.columns[place].digits is not None)
    names, rest = places[: max(1, lead)], places[max(1, lead) :]
    seconds = [place for place in rest if table.columns[place].key.endswith("seconds")]
    others = [place for place in rest if place not in seconds]
    if table.columns[rest[0]].group and _width(table, names + others) > _PAGE:
        others, seconds = rest, []  # it has to be split by groups anyway
    panels: list[list[int]] = []
    for part in filter(None, (others, seconds)):
        if len(panels) < 2:  # or else the seconds fill up what was left over
            panels.append(names)
        for _, run in groupby(part, lambda place: table.columns[place].group or place):
            group = list(run)
            if panels[-1] != names and _width(table, panels[-1] + group) > _PAGE:
                panels.append(names)
            panels[-1] = panels[-1] + group
    return panels


def _width(table: Shown, places: list[int]) -> float:
    total = 0.0
    for group, run in groupby(places, lambda place: table.columns[place].group):
        columns = sum(_CHARACTER * _characters(table, place) + _BETWEEN for place in run)
        total += max(columns, _CHARACTER * len(group) + _BETWEEN)
    return total


def _characters(table: Shown, place: int) -> int:
    """A column is as wide as its cells, or as the longest word of its label."""
    column = table.columns[place]
    cells = (row[place] for row in (*table.rows, *table.summary))
    lines = [line for cell in cells for line in _lines(cell, column.width)]
    return max(map(len, lines + column.label.split()))


def _lines(text: str, length: int) -> list[str]:
    return textwrap.wrap(text, length, break_long_words=False, break_on_hyphens=False)


def _stacked(lines: list[str], align: str, anchor: str) -> str:
    if len(lines) <= 1:
        return _escape("".join(lines))
    stack = r"\\{}".join(map(_escape, lines))
    return f"\\begin{{tabular}}[{anchor}]{{@{{}}{align}@{{}}}}{stack}\\end{{tabular}}"


def _alignment(table: Shown, places: list[int]) -> str:
    return "".join("l" if table.columns[place].digits is None else "r" for place in places)


def _head(table: Shown, places: list[int]) -> str:
    lines = ["\\toprule"]
    spans = group_spans([table.columns[place] for place in places])
    if len(spans) > 1:
        groups = (f"\\multicolumn{{{span}}}{{c}}{{{_heading(group)}}}" for group, span in spans)
        lines.append(" & ".join(groups) + r" \\")
        first = 1
        for group, span in spans:
            lines += [f"\\cmidrule(lr){{{first}-{first + span - 1}}}"] * bool(group)
            first += span
    labels = (
        _stacked(_lines(table.columns[place].label, _characters(table, place)), align, "b")
        for place, align in zip(places, _alignment(table, places), strict=True)
    )
    return "\n".join([*lines, " & ".join(labels) + r" \\", "\\midrule\n"])


def _body(table: Shown, places: list[int], sections: bool) -> str:
    def line(row: list[str]) -> str:
        cells = (_lines(row[place], table.columns[place].width) for place in places)
        return " & ".join(_stacked(cell, "l", "t") for cell in cells) + " \\\\\n"

    text = ""
    for section, rows in groupby(table.rows, lambda row: row[0] if sections else ""):
        if section:
            heading = f"\\textit{{{_escape(f'{table.columns[0].label} {section}')}}}"
            text += f"\\addlinespace\n\\multicolumn{{{len(places)}}}{{l}}{{{heading}}} \\\\*\n"
        text += "".join(map(line, rows))
    numbers = [place for place in places if table.columns[place].digits is not None]
    summary = [row for row in table.summary if any(row[place] for place in numbers)]
    return text + "\\midrule\n" * bool(summary) + "".join(map(line, summary))
