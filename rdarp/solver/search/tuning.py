"""The settings that tell the branching methods apart. The defaults are those of `auto`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    smoothing: float = 0.75
    # How far duals may stray from the best so far, as a share of the usual room: at the root, whose
    # first duals are a guess, and after that.
    first_box_share: float = 0.01
    box_share: float = 0.004
    rounds_between_moves: float = 3
    # The share of the gap by which a node's bound may fall short of its master's optimum.
    impatience: float = 0.02
    branching_trials: int = 12
    fixes_by_reduced_cost: bool = True
    separates_subsets: bool = True
    # Whether the heuristic searches beside the tree, and the routes of its plans enter the master.
    uses_plans: bool = True
    # Partial paths to try before giving up on listing fragments; 0 prices stop by stop throughout.
    enumeration_steps: int = 30_000
