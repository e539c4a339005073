"""How kernels are compiled. All kinds can be called from Python, and so from a test."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.cpython.unsafe import numbers

from rdarp.solver.core.jit_cache import cache_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

# In a kernel, makes a constant or a narrow integer a plain one, which spares a second compilation.
plain_int = cast(Callable[[Any], int], np.int64)
plain_bool = cast(Callable[[Any], bool], np.bool_)

# numba's annotations know neither of its settings nor of all its options.
_numba: Any = numba
_OPTIONS = {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True}

# numba's own runs only in compiled code, and coverage is measured without any.
trailing_zeros: Any = (
    (lambda bits: (int(bits) & -int(bits)).bit_length() - 1)
    if _numba.config.DISABLE_JIT
    else numbers.trailing_zeros
)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, or that allocates arrays. It lets other threads run."""
    if _numba.config.DISABLE_JIT:
        return function
    compiled = _numba.jit(**_OPTIONS, nogil=True, _nrt=True)(function)
    cache_on_disk(compiled)
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a helper of kernels that neither allocates nor returns an array.

    It counts no references, which would otherwise cost more than the work of a short function
    that takes a tuple of arrays.
    """
    return _helper(function, no_cpython_wrapper=True, forceinline=True, _nrt=False)


def reordering(function: Function) -> Function:
    """An `inner` whose sums may be taken in any order, which lets them be vectorised."""
    return _helper(function, no_cpython_wrapper=True, _nrt=False, fastmath={"reassoc", "contract"})


def called(function: Function) -> Function:
    """For a large helper with several callers: as `inner` it would be optimised once for each."""
    return _helper(function, no_cpython_wrapper=True, _nrt=False)


def pasted(function: Function) -> Function:
    """For a large helper with one caller: as `inner` it would be optimised alone and in place."""
    return _helper(function, inline="always")


def _helper(function: Function, **options: Any) -> Function:
    if _numba.config.DISABLE_JIT:
        return function
    try:
        from rdarp.solver.core.jit_helper import Helper

        return cast(Function, Helper(function, _OPTIONS | options, kernel))
    except (ImportError, AttributeError, TypeError):  # private parts of numba have changed
        return cast(Function, _numba.jit(**_OPTIONS)(function))
