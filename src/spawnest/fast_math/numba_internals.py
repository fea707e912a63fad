"""Every use of a private name of numba. No other module may use one.

The private names save compiling time in two ways. A kernel that only other kernels call is not
turned into machine code by itself, and an entry point's code is taken out to be stored. A new
numba may change these names, so pyproject.toml caps its version. If a name is missing or no longer
works, we give a warning and use numba's public functions for that part. numba's own cache is never
used, because it can load code that is out of date. The results differ at most by rounding.
"""

import functools
import warnings
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import binding as llvm

from spawnest.fast_math.stored_code import MachineCode, Runner

_NO_WRAPPERS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_DISPATCHERS: list[object] = []
"""A kernel's type refers to it only weakly, so this keeps it alive."""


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


def type_of_inner_kernel(
    function: Callable[..., object], inline: bool, options: dict[str, Any]
) -> object:
    """Return numba's type of a kernel that only other kernels call."""
    _DISPATCHERS.append(dispatcher := numba.njit(function, **options, **inner_options(inline)))
    return numba.typeof(dispatcher)


def compile_entry_point(
    function: Callable[[int], float], options: dict[str, Any]
) -> MachineCode | Runner:
    """Return the machine code of `function`, or else a way to run it in this process only."""
    try:
        dispatcher = numba.njit(function, **options, **_NO_WRAPPERS)
        dispatcher.compile((numba.int64,))
        (compiled,) = dispatcher.overloads.values()
        _, _, (object_file, bitcode) = compiled.library.serialize_using_object_code()
        module = llvm.parse_bitcode(bitcode)
        named = (*module.functions, *module.global_variables)
        needs = [x.name for x in named if x.is_declaration and not x.name.startswith("llvm.")]
        return MachineCode(compiled.fndesc.llvm_func_name, needs, object_file)
    except Exception as error:
        # If the mistake is in the kernel itself, this line raises it again.
        run = numba.njit([(numba.int64,)], nogil=True, **options)(function)
        _warn(repr(error))
        return lambda words: float(run(np.frombuffer(words, np.int64).ctypes.data))


@functools.cache
def provide_runtime() -> None:
    """Let LLVM find numba's own functions. numba registers them when it first compiles."""
    numba.njit(lambda: None)()


def class_of(named_tuple_type: object) -> type:
    """Return the Python class of a named tuple, given its type in numba."""
    # The attribute that holds the class is not documented, so we do not rely on its name.
    (found,) = {value for value in vars(named_tuple_type).values() if isinstance(value, type)}
    return found
