"""Every use of a private name of numba. No other module may use one.

The private names save compiling time in two ways. A kernel that only other kernels call is not
turned into machine code by itself, and compiled code is kept in a folder that we choose. A new
numba may change these names, so pyproject.toml caps its version. If a name is missing or no longer
works, we give a warning and use numba's public functions for that part. numba's own cache is never
used, because it can load code that is out of date. The results differ at most by rounding.
"""

import functools
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import numba
from llvmlite import binding as llvm

_NO_WRAPPERS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_DISPATCHERS: list[object] = []


class SlowCompilingWarning(UserWarning):
    """A private name of numba could not be used, so compiling takes longer."""


@functools.cache
def _warn(reason: str) -> None:
    """Give the warning, only once for each reason."""
    warnings.warn(
        f"SpawnEst compiles more slowly with numba {numba.__version__} ({reason}). "
        "Install the version that SpawnEst's file envs/requirements.txt names.",
        SlowCompilingWarning,
        stacklevel=1,
    )


def _link_only_compiler(is_wanted: Callable[[], bool]) -> type:
    """Return a compiler for kernels that are only ever linked into their callers.

    numba would optimise such a kernel and turn it into machine code, and then do both again as part
    of each caller. Here that happens only once, in the entry point. If `is_wanted` returns false,
    the compiler does the same as numba's own.
    """
    from numba.core import codegen, compiler

    class Library(codegen.JITCodeLibrary):  # type: ignore[misc]
        def _optimize_final_module(self) -> None:
            pass

        def _finalize_final_module(self) -> None:
            # numba stores a pointer in one global variable of each function, so that must exist.
            variables = [v for v in self._final_module.global_variables if "NumbaEnv" in v.name]
            if not variables:
                raise LookupError("A function has no global variable NumbaEnv.")
            empty = self._codegen._create_empty_module(self.name)
            self._codegen._add_module(llvm.parse_assembly("\n".join(map(str, (empty, *variables)))))
            self._codegen._engine.finalize_object()
            self._finalized = True

    class Compiler(compiler.Compiler):  # type: ignore[misc]
        def compile_extra(self, function: Callable[..., object], *args: Any, **kw: Any) -> object:  # noqa: ANN401
            if is_wanted():
                self.state.library = Library(self.state.targetctx.codegen(), function.__qualname__)
            return super().compile_extra(function, *args, **kw)

    return Compiler


@functools.cache
def _linking_works() -> bool:
    """Try our compiler on a small kernel. A process that only loads cached code never does this."""
    try:
        always = _link_only_compiler(lambda: True)
        double = numba.njit(lambda x: 2 * x, pipeline_class=always, **_NO_WRAPPERS)
        if numba.njit(lambda x: double(x) + 1)(20) != 41:
            raise ArithmeticError("A linked kernel gave a wrong result.")
    except Exception as error:
        _warn(repr(error))
        return False
    return True


@functools.cache
def inner_options(inline: bool = False) -> dict[str, Any]:
    """Return the options of `numba.njit` for a kernel that only other kernels call."""
    options = _NO_WRAPPERS | ({"forceinline": True} if inline else {})
    try:
        from numba.core.options import DefaultOptions

        # numba would refuse an unknown option only later, when it compiles the kernel.
        for name in options:
            getattr(DefaultOptions, name)
        return {**options, "pipeline_class": _link_only_compiler(_linking_works)}
    except Exception as error:
        _warn(repr(error))
        return {}


def _cache_in(folder: Path, function: Callable[..., object]) -> object:
    """Return a cache of `function` in `folder`. It ignores the source file's place and time."""
    from numba.core import caching

    class Locator:
        @classmethod
        def from_function(cls, *_: object) -> Self:
            return cls()

        def get_cache_path(self) -> str:
            return str(folder)

        def ensure_cache_path(self) -> None:
            folder.mkdir(parents=True, exist_ok=True)

        def get_source_stamp(self) -> int:
            return 0

        def get_disambiguator(self) -> str:
            return "0"

    class Format(caching.CompileResultCacheImpl):  # type: ignore[misc]
        _locator_classes = (Locator,)

    class Cache(caching.FunctionCache):  # type: ignore[misc]
        """A damaged file or a full disk only costs a compilation."""

        _impl_class = Format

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

    cache = Cache(function)
    # In any other folder, numba could find code that was compiled from older kernels.
    if cache.cache_path != str(folder):
        raise LookupError(f"numba would keep compiled code in {cache.cache_path}.")
    return cache


def load_or_compile(
    function: Callable[..., Any], types: tuple[object, ...], folder: Path, options: dict[str, Any]
) -> Callable[..., Any]:
    """Return `function` as machine code for arguments of the numba `types`, cached in `folder`.

    The result may not check the types of its arguments, so the caller must do that.
    """
    compiled: Callable[..., Any]
    try:
        dispatcher = numba.njit(function, **options)
        dispatcher._cache = _cache_in(folder, function)
        compiled = dispatcher.compile(types)
        if not callable(compiled):
            raise TypeError("numba did not return the compiled function.")
    except Exception as error:
        # If the mistake is in the kernel itself, this line raises it again.
        compiled = numba.njit([types], **options)(function)
        _warn(repr(error))
    else:
        # The dispatcher owns the machine code, so it has to live as long as the process.
        _DISPATCHERS.append(dispatcher)
    return compiled


def class_of(named_tuple_type: object) -> type:
    """Return the Python class of a named tuple, given its type in numba."""
    # The attribute that holds the class is not documented, so we do not rely on its name.
    (found,) = {value for value in vars(named_tuple_type).values() if isinstance(value, type)}
    return found
