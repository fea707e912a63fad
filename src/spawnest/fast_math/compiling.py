"""Compile the kernels with numba, and keep the compiled code on disk.

A kernel is a numerical function that numba turns into machine code. numba's own cache watches only
the time and size of one source file. It misses a change in a function that the kernel calls, and it
compiles again after a change to a comment. So we name the cache folder after the fingerprint of all
the kernels and after the kind of processor. Two processes that write to the cache at once can mix
up their entries, so a process holds a lock while it loads or compiles.
"""

import functools
import os
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import numba
import numpy as np
from llvmlite import binding as llvm

from spawnest.fast_math.numba_internals import inner_options, load_or_compile
from spawnest.fingerprints import fingerprint, modules_that_import
from spawnest.locks import locked
from spawnest.user_cache import cache_folder

P = ParamSpec("P")
R = TypeVar("R")

# Only fused multiply-add is allowed. The other fast-math options break infinities and rounding.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that only other kernels call."""
    return cast(Callable[P, R], numba.njit(function, **OPTIONS, **inner_options()))


def inlined(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a scalar function into its callers, so that their loops can still be vectorised."""
    return cast(Callable[P, R], numba.njit(function, **OPTIONS, **inner_options(inline=True)))


def reduction(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a sum whose terms may be added in any order, so that it can be vectorised."""
    options = OPTIONS | {"fastmath": {"contract", "reassoc", "nsz"}}
    return cast(Callable[P, R], numba.njit(function, **options, **inner_options()))


@functools.cache
def kernel_folder() -> Path:
    """Return the folder for the compiled kernels: under `NUMBA_CACHE_DIR` or the user's cache."""
    compilers = ("kernel", "inlined", "reduction", "entry_point", "OPTIONS", "register_step")
    code = fingerprint(*modules_that_import(*compilers))
    features = zlib.crc32(llvm.get_host_cpu_features().flatten().encode())
    name = f"kernels-{code}-{llvm.get_host_cpu_name()}-{features:x}"
    return cache_folder(name, preferred=os.environ.get("NUMBA_CACHE_DIR"))


def entry_point(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a kernel that Python calls. It is cached on disk and lets other threads run."""
    if numba.config.DISABLE_JIT:
        return function
    ready: dict[tuple[object, ...], Callable[..., R]] = {}

    @functools.cache
    def compiled_for(types: tuple[object, ...]) -> Callable[..., R]:
        return load_or_compile(function, types, kernel_folder(), OPTIONS | {"nogil": True})

    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        if (kinds := _kinds(args)) not in ready:
            with locked(kernel_folder() / "compiling.lock"):
                ready[kinds] = compiled_for(tuple(map(numba.typeof, args)))
        return ready[kinds](*args, **kwargs)

    return call


def _kinds(values: tuple[object, ...]) -> tuple[object, ...]:
    """Return all that decides the values' types in numba, which is slow to find those itself."""
    return tuple(
        [
            (one.dtype, one.ndim, one.flags.num)
            if type(one) is np.ndarray
            else (type(one), _kinds(one))
            if isinstance(one, tuple)
            else type(one)
            for one in values
        ]
    )
