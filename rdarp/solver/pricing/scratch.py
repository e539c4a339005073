"""Memory that one pass of pricing leaves to the next, as fresh pages cost a third of a pass."""

import math
import threading
import weakref
from collections.abc import Callable

import numpy as np
from numpy.typing import DTypeLike

_CACHE_LINE = 64

Allocator = Callable[[tuple[int, ...], DTypeLike], np.ndarray]


class _Spare(threading.local):
    def __init__(self) -> None:
        self.block = np.empty(0, np.uint8)
        self.user: Callable[[], object] = lambda: None


_spare = _Spare()


def scratch(size: int) -> Allocator:
    """A stand-in for `np.empty`, for arrays of about `size` bytes in all.

    They take the place of this thread's last ones, once nothing refers to any of those.
    """
    if len(_spare.block) < size or _spare.user() is not None:
        _spare.block = np.empty(size + size // 4, np.uint8)
    # Every array keeps this one alive, as it views no array but a buffer.
    whole = np.frombuffer(_spare.block.data, np.uint8)
    _spare.user, used = weakref.ref(whole), -whole.ctypes.data % _CACHE_LINE

    def empty(shape: tuple[int, ...], dtype: DTypeLike) -> np.ndarray:
        nonlocal used
        first, count = used, math.prod(shape) * np.dtype(dtype).itemsize
        if not count or first + count > len(whole):
            return np.empty(shape, dtype)
        used += count + -count % _CACHE_LINE
        return whole[first : first + count].view(dtype).reshape(shape)

    return empty


def release_scratch() -> None:
    _spare.block = np.empty(0, np.uint8)
