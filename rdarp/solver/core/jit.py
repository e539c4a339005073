"""How kernels are compiled and cached."""

import hashlib
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

# In a kernel, makes a constant or a narrow integer a plain one, which spares a second compilation.
plain_int = cast(Callable[[Any], int], np.int64)

# numba's annotations know neither of its settings nor of all its options.
_config: Any = numba.config
_njit: Any = numba.njit
_PACKAGE_PARENT = Path(__file__).parents[2]
_SOLVER_IMPORT = re.compile(rb"^from (rdarp\.solver[\w.]*) import", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, or that allocates arrays."""
    # numba's cache misses edits to a callee in another file, so the folder's name covers them.
    usual_folder = _config.CACHE_DIR
    _config.CACHE_DIR = _cache_folder(function.__module__)
    try:
        compiled = _njit(cache=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=True)
        return cast(Function, compiled(function))
    finally:
        _config.CACHE_DIR = usual_folder


def inner(function: Function) -> Function:
    """Compile a helper that only kernels call, and that neither allocates nor returns an array.

    It counts no references, which would otherwise cost more than the work of a short function
    that takes a tuple of arrays. Calling it from Python crashes the interpreter.
    """
    compiled = _njit(
        error_model="numpy",
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        forceinline=True,
        _nrt=False,
    )
    return cast(Function, compiled(function))


@cache
def _source(module: str) -> bytes:
    path = _PACKAGE_PARENT.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_bytes() if path.is_file() else b""


@cache
def _cache_folder(module: str) -> str:
    modules = [module]
    for known in modules:
        imported = (name.decode() for name in _SOLVER_IMPORT.findall(_source(known)))
        modules += [name for name in imported if name not in modules]
    digest = hashlib.sha256(b"".join(map(_source, modules))).hexdigest()[:16]
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("rdarp")
    return str(Path(root, digest))
