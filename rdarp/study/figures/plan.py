"""One plan: of the cheapest ones, that which the tables show."""

from matplotlib.figure import Figure

from rdarp.plotting.answer import plot_answer
from rdarp.study.names import shown_measure, tie_path
from rdarp.study.tables.table import Spec, load_result


def plan_figure(spec: Spec) -> Figure:
    setting = spec["setting"]
    result = load_result(spec, tie_path(spec["instance"], setting, shown_measure([setting])))
    return plot_answer(result, spec["title"])
