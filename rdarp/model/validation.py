"""Turns what a caller gives into read-only arrays of a known shape, or says what is wrong."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from rdarp.model.arrays import Flags, Floats, Ints
from rdarp.model.errors import InputError

LARGEST_VALUE = 1e7
# Beyond these, rounding error nears the solver's tolerance, and a proof could be false.
LATEST_OPENING, LARGEST_RISK = 1e5, 1e4


def assign(target: object, values: dict[str, Any]) -> None:
    """Set fields of a frozen dataclass while it is being built."""
    for key, value in values.items():
        object.__setattr__(target, key, value)


def frozen(array: np.ndarray) -> Any:
    array.flags.writeable = False
    return array


def floats(name: str, given: Any) -> Floats:
    try:
        return np.asarray(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold numbers only") from None


def numbers(
    name: str,
    given: Any,
    shape: tuple[int, ...],
    least: float = 0.0,
    most: float = LARGEST_VALUE,
    unlimited: bool = False,
    optional: bool = False,
) -> Floats:
    """One number stands for all. `unlimited` admits infinity, and `optional` NaN."""
    values = floats(name, given)
    if values.shape not in (shape, ()):
        raise InputError(f"{name} must have shape {shape}, not {values.shape}")
    valid = (values >= least) & (values <= most)
    if unlimited:
        valid |= values == math.inf
    if optional:
        valid |= np.isnan(values)
    if not valid.all():
        where = np.unravel_index(np.argmin(valid), values.shape)
        index = str([int(axis) for axis in where]) if where else ""
        raise InputError(
            f"{name}{index} is {values[where]:g}; it must be a number "
            f"from {least:,.0f} to {most:,.0f}"
        )
    # Shared where it is safe, since the matrix of a large day takes hundreds of megabytes.
    if values.shape == shape and values.flags.c_contiguous and _is_immutable(values):
        return values
    return frozen(np.array(np.broadcast_to(values, shape), order="C"))


def counts(name: str, given: Any, shape: tuple[int, ...], least: int = 1) -> Ints:
    values = numbers(name, given, shape, least)
    if np.any(values % 1):
        raise InputError(f"{name} must be whole, not {values[values % 1 > 0].flat[0]:g}")
    return frozen(np.array(values, dtype=np.int64))


def mask(name: str, given: Any, shape: tuple[int, ...]) -> Flags:
    flags = np.asarray(given)
    if flags.shape != shape:
        raise InputError(f"{name} must have shape {shape}, not {flags.shape}")
    if flags.dtype != bool and not np.isin(flags, (0, 1)).all():
        raise InputError(f"{name} must hold only 0 and 1")
    return frozen(np.array(flags, dtype=bool, order="C"))


def named(name: str, given: Any) -> Mapping[str, Any]:
    if not isinstance(given, Mapping) or not all(isinstance(key, str) and key for key in given):
        raise InputError(f"{name} must be a mapping whose keys are names")
    return given


def _is_immutable(values: np.ndarray) -> bool:
    """Whether neither the array nor any memory that it is a view of can be written."""
    owner: Any = values
    while isinstance(owner, np.ndarray) and owner.flags.aligned and not owner.flags.writeable:
        owner = owner.base
    return owner is None or isinstance(owner, bytes)
