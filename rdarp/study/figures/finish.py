"""What every figure gets: its title, the notes below it, and its files."""

import textwrap
from typing import cast

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rdarp.plotting.style import GREY, LITERAL, render
from rdarp.study.tables.table import Spec, reading_notes

_CHARACTERS_AN_INCH = 17


def titled(ax: Axes, spec: Spec) -> Figure:
    figure = cast(Figure, ax.figure)
    figure.suptitle(spec["title"], fontsize=11, **LITERAL)
    return figure


def finished(figure: Figure, spec: Spec) -> dict[str, bytes]:
    """The content of each file, by its ending."""
    notes = [*reading_notes(*spec.get("tables", [spec])), spec["notice"]]
    width = int(_CHARACTERS_AN_INCH * figure.get_figwidth())
    if lines := [line for note in notes for line in textwrap.wrap(note, width)]:
        figure.supxlabel("\n".join(lines), fontsize=7.5, color=GREY, **LITERAL)
    return {ending: render(figure, ending) for ending in ("png", "pdf")}
