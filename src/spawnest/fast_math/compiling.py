"""Declare kernels, which are numerical functions that numba turns into machine code.

Importing numba takes longer than fitting a season. So a declaration does nothing until its kernel
has to be compiled, and `stored_code.py` runs the code from an earlier process without numba.
"""

import functools
import os
from collections.abc import Callable, Mapping
from typing import Any, ParamSpec, TypeVar, cast

from spawnest.fast_math.arguments import Packed, pack, unpacking
from spawnest.fast_math.stored_code import Runner, stored_or_compiled

P = ParamSpec("P")
R = TypeVar("R")

# Only fused multiply-add is allowed. The other fast-math options break infinities and rounding.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}
_RUNS_AS_PYTHON = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


def _inner(function: Callable[P, R], inline: bool = False, **options: object) -> Callable[P, R]:
    if _RUNS_AS_PYTHON:
        return function
    return cast(Callable[P, R], _Declared(lambda: function, inline, OPTIONS | options))


class _Declared:
    """Stands for a kernel until numba meets it in another one, and asks for its type."""

    def __init__(
        self, function: Callable[[], Callable[..., Any]], inline: bool, options: dict[str, Any]
    ) -> None:
        self._function, self._inline, self._options = function, inline, options

    @functools.cached_property
    def _numba_type_(self) -> object:
        from spawnest.fast_math.numba_internals import type_of_inner_kernel

        return type_of_inner_kernel(self._function(), self._inline, self._options)


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that only other kernels call."""
    return _inner(function)


def inlined(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a scalar function into its callers, so that their loops can still be vectorised."""
    return _inner(function, inline=True)


def reduction(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a sum whose terms may be added in any order, so that it can be vectorised."""
    return _inner(function, fastmath={"contract", "reassoc", "nsz"})


def by_class(kernels: Mapping[type, Callable[P, None]]) -> Callable[P, None]:
    """Return a kernel that calls the one for the class of its first argument, a named tuple."""

    def call(*args: Any) -> None:  # noqa: ANN401
        cast(Callable[..., None], kernels[type(args[0])])(*args)

    def choosing() -> Callable[..., None]:
        from numba.extending import overload

        from spawnest.fast_math.numba_internals import class_of

        @overload(call, jit_options=OPTIONS, strict=False)
        def choose(first: object, *_: object) -> Callable[..., None]:
            chosen: Callable[..., None] = kernels[class_of(first)]
            return lambda first, *rest: chosen(first, *rest)

        return lambda *args: call(*args)

    return cast(Callable[P, None], call if _RUNS_AS_PYTHON else _Declared(choosing, True, OPTIONS))


def entry_point(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a kernel that Python calls. It is kept on disk and lets other threads run.

    It takes numbers, arrays and named tuples of those, and returns a float or nothing.
    """
    if _RUNS_AS_PYTHON:
        return function
    returns = function.__annotations__.get("return", float) is not None
    inner, runners = kernel(function), dict[object, Runner]()

    def runner_for(packed: Packed) -> Runner:
        name = f"{function.__module__}.{function.__qualname__}{packed.kinds}"
        return stored_or_compiled(name, lambda: unpacking(inner, packed.kinds, returns), OPTIONS)

    @functools.wraps(function)
    def call(*args: object) -> float | None:
        packed = pack(args)
        if packed.kinds not in runners:
            runners[packed.kinds] = runner_for(packed)
        result = runners[packed.kinds](packed.words)
        packed.copy_back()
        return result if returns else None

    return cast(Callable[P, R], call)
