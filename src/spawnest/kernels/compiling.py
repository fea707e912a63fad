"""How numba compiles the kernels, and where it keeps the result.

numba's own cache notices a change only in the file of the function that it stores, and two
processes that write to it at once can mix up their entries. So the cache folder is named after
all the kernels' source and the kind of processor, and a process holds a lock while it loads or
compiles.
"""

import functools
import os
import tempfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import numba
from filelock import FileLock
from llvmlite import binding as llvm

from spawnest.fingerprints import source_digest

P = ParamSpec("P")
R = TypeVar("R")

# Fused multiply-add only: the other fast-math licences break infinities and exact rounding.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}
_INNER = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that only other kernels call."""
    return cast(Callable[P, R], numba.njit(function, **OPTIONS, **_INNER))


def inlined(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a scalar function into its callers, so that their loops still vectorise."""
    return cast(Callable[P, R], numba.njit(function, forceinline=True, **OPTIONS, **_INNER))


def reduction(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a sum that may be taken in any order, which lets it vectorise."""
    options = OPTIONS | {"fastmath": {"contract", "reassoc", "nsz"}}
    return cast(Callable[P, R], numba.njit(function, **options, **_INNER))


@functools.cache
def cache_folder() -> Path:
    """The first folder that can be written: `NUMBA_CACHE_DIR`, the user's cache, or a new one."""
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or Path("~/.cache").expanduser())
    features = zlib.crc32(llvm.get_host_cpu_features().flatten().encode())
    code = source_digest("kernels", "models", "inference")
    name = f"kernels-{code}-{llvm.get_host_cpu_name()}-{features:x}"
    for root in filter(None, (os.environ.get("NUMBA_CACHE_DIR"), str(user_cache))):
        folder = Path(root) / "spawnest" / name
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return Path(tempfile.mkdtemp(prefix="spawnest-"))


def entry_point(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a kernel that Python calls. It is cached on disk and lets other threads run."""
    elsewhere, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        compiled = numba.njit(function, cache=True, nogil=True, **OPTIONS)
    finally:
        numba.config.CACHE_DIR = elsewhere
    ready: set[tuple[type, ...]] = set()

    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        kinds = tuple(map(type, args))
        if kinds not in ready:
            with FileLock(cache_folder() / "compiling.lock"):
                compiled.compile(tuple(map(numba.typeof, args)))
            ready.add(kinds)
        return cast(R, compiled(*args, **kwargs))

    return call
