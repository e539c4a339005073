"""The settings that tell the branching methods apart. The defaults are those of `auto`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    # From so many requests on, the first rounds are priced at interior duals.
    inside_from: float = 45
    # The weight of the stability centre in the duals that are priced.
    smoothing: float = 0.4
    # The room that all duals share, to stray from the best so far, in artificials' costs: at the
    # root, whose first duals are a guess, and after that. So a larger master has a narrower box.
    first_box_room: float = 0.4
    box_room: float = 0.3
    # Once routes with cycles are dropped, the duals are nearly right, but few routes hold them.
    box_room_after_cycles: float = 0.02
    rounds_between_moves: float = 1
    # The share of the gap by which a node's bound may fall short of its master's optimum.
    impatience: float = 0.02
    strong_branching_candidates: int = 12
    fixes_by_reduced_cost: bool = True
    separates_subsets: bool = True
    # Whether the heuristic searches beside the tree, and the routes of its plans enter the master.
    uses_plans: bool = True
    # Partial paths to try before giving up on listing fragments; 0 prices stop by stop throughout.
    enumeration_steps: int = 30_000
