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
from contextlib import suppress
from pathlib import Path
from typing import Any, ParamSpec, Self, TypeVar, cast

import numba
import numpy as np
from llvmlite import binding as llvm
from numba.core import caching, codegen, compiler

from spawnest.fingerprints import fingerprint, modules_that_import
from spawnest.locks import locked
from spawnest.user_cache import cache_folder

P = ParamSpec("P")
R = TypeVar("R")

# Only fused multiply-add is allowed. The other fast-math options break infinities and rounding.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}


class _LinkOnly(codegen.JITCodeLibrary):  # type: ignore[misc]
    """The code of a kernel that is only ever linked into its callers.

    numba would optimise it and turn it into machine code, and then do both again as part of each
    caller. Here that happens only once, in the entry point.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        # numba stores a pointer in one global variable of each function, so that must exist.
        variables = (one for one in self._final_module.global_variables if "NumbaEnv" in one.name)
        empty = self._codegen._create_empty_module(self.name)
        self._codegen._add_module(llvm.parse_assembly("\n".join(map(str, (empty, *variables)))))
        self._codegen._engine.finalize_object()
        self._finalized = True


class _InnerCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Callable[..., object]) -> object:
        self.state.library = _LinkOnly(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


_INNER = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": _InnerCompiler}


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that only other kernels call."""
    return cast(Callable[P, R], numba.njit(function, **OPTIONS, **_INNER))


def inlined(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a scalar function into its callers, so that their loops can still be vectorised."""
    return cast(Callable[P, R], numba.njit(function, forceinline=True, **OPTIONS, **_INNER))


def reduction(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a sum whose terms may be added in any order, so that it can be vectorised."""
    options = OPTIONS | {"fastmath": {"contract", "reassoc", "nsz"}}
    return cast(Callable[P, R], numba.njit(function, **options, **_INNER))


@functools.cache
def kernel_folder() -> Path:
    """Return the folder for the compiled kernels: under `NUMBA_CACHE_DIR` or the user's cache."""
    compilers = ("kernel", "inlined", "reduction", "entry_point", "OPTIONS", "register_step")
    code = fingerprint(*modules_that_import(*compilers))
    features = zlib.crc32(llvm.get_host_cpu_features().flatten().encode())
    name = f"kernels-{code}-{llvm.get_host_cpu_name()}-{features:x}"
    return cache_folder(name, preferred=os.environ.get("NUMBA_CACHE_DIR"))


class _Locator:
    """Tell numba to use `kernel_folder`, and to ignore the place and time of the source file."""

    @classmethod
    def from_function(cls, *_: object) -> Self:
        return cls()

    def get_cache_path(self) -> str:
        return str(kernel_folder())

    def ensure_cache_path(self) -> None:
        kernel_folder().mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> int:
        return 0

    def get_disambiguator(self) -> str:
        return "0"


class _CacheFormat(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class _KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """numba's cache of one function. A damaged file or a full disk only costs a compilation."""

    _impl_class = _CacheFormat

    def load_overload(self, *args: object) -> object:
        try:
            return super().load_overload(*args)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *args: object) -> None:
        with suppress(OSError):
            super().save_overload(*args)


def entry_point(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a kernel that Python calls. It is cached on disk and lets other threads run."""
    if numba.config.DISABLE_JIT:
        return function
    compiled = numba.njit(function, nogil=True, **OPTIONS)
    ready: dict[tuple[object, ...], Callable[..., R]] = {}

    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        if (kinds := _kinds(args)) not in ready:
            with locked(kernel_folder() / "compiling.lock"):
                compiled._cache = _KernelCache(function)
                ready[kinds] = compiled.compile(tuple(map(numba.typeof, args)))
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
