"""The settings that tell the branching methods apart. The defaults are those of `auto`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    smoothing: float = 0.75
    # How far duals may stray from those of the parent at first, as a share of the usual room.
    box_share: float = 0.04
    branching_trials: int = 12
    fixes_by_reduced_cost: bool = True
    searches_neighbourhoods: bool = True
    # Partial paths to try before giving up on listing fragments; 0 prices stop by stop throughout.
    enumeration_steps: int = 30_000
