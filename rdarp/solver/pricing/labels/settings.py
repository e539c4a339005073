"""What a labeling pass is given."""

from typing import NamedTuple

from rdarp.model.arrays import Bits, Floats, Ints
from rdarp.solver.pricing.extension import (
    Onward,
)
from rdarp.solver.pricing.labels.completion import Completion
from rdarp.solver.pricing.labels.dominance import Rule


class Pass(NamedTuple):
    """What stays fixed during one pass. Edges are kept if their slack is at most `most_slack`.

    If that is infinite, the pass is for a graph of states, which merges within a `time_step`.
    """

    by_arc: Floats
    dropoff_savings: Floats
    rule: Rule
    onward: Onward
    codes: Bits
    suspect_child: Ints
    surcharge: Floats
    most_slack: float
    completion: Completion
    time_step: float
    to_deliver: Floats
