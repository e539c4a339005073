"""The picture for whatever the solver returned."""

import textwrap

from matplotlib.figure import Figure

from rdarp.model.result import Front, Result
from rdarp.plotting.front import plot_front
from rdarp.plotting.plan import plot_plan, unserved_text
from rdarp.plotting.style import LITERAL, shortened


def plot_answer(answer: Result | Front, title: str = "") -> Figure:
    name = title or shortened(str(answer.instance.get("name", "")), 45)
    if isinstance(answer, Result):
        if answer.riders:
            return plot_plan(answer, name)
        return _plot_nothing(name, answer, unserved_text(answer))
    if not answer.points:
        return _plot_nothing(name, answer)
    state = "Exact front" if answer.complete else "Incomplete or approximate front"
    state += f", {len(answer.points)} point{'s' * (len(answer.points) > 1)}."
    if any(point.status != "optimal" for point in answer.points):
        state += " Open points are not proved."
    figure = Figure(figsize=(6.4, 4.6), layout="constrained")
    figure.suptitle(name, weight="bold", **LITERAL)
    plot_front(answer, figure.add_subplot()).set_title(state, fontsize=9.5)
    return figure


def _plot_nothing(name: str, answer: Result | Front, more: str = "") -> Figure:
    paragraphs = (f"No routes to draw. Status: {answer.status}.", answer.reason, more)
    lines = [line for text in paragraphs if text for line in textwrap.wrap(text, 90)]
    height = 0.9 + 0.17 * len(lines)
    figure = Figure(figsize=(7.5, height))
    figure.text(0.03, 1 - 0.35 / height, name, fontsize=13, weight="bold", **LITERAL)
    figure.text(0.03, 1 - 0.55 / height, "\n".join(lines), fontsize=9.5, va="top", **LITERAL)
    return figure
