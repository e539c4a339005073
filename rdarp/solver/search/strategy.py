"""The settings that tell the exact methods apart."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Strategy:
    """The defaults are those of `auto`, less its cuts."""

    lp_solver: str = "highs"
    cuts: tuple[str, ...] = ()
    root_only: bool = False
    seed: int = 0
    smoothing: float = 0.75
    # How far duals may stray from those of the parent at first, as a share of the usual room.
    box_share: float = 0.04
    branching_trials: int = 12
    fixes_by_reduced_cost: bool = True
    searches_neighbourhoods: bool = True
    # Partial paths to try before giving up on listing fragments; 0 prices stop by stop throughout.
    enumeration_steps: int = 30_000
