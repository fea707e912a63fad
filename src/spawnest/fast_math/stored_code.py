"""Keep the kernels' machine code on disk, and run it without importing numba.

numba's own cache watches only the time and size of one source file. It misses a change in a
function that the kernel calls, and it compiles again after a change to a comment. So we name the
folder after the fingerprint of all the kernels and after the kind of processor.
"""

import ctypes
import functools
import hashlib
import json
import logging
import os
import sys
import threading
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from llvmlite import binding as llvm

from spawnest.tables import whole_file
from spawnest.user_cache import cache_folder, of_this_installation

Runner = Callable[[bytes], float]
"""A compiled entry point, which takes its packed arguments."""
_LOADING, _RUNNERS = threading.Lock(), dict[Path, Runner]()
_POINTER = ctypes.c_void_p
_NUMBA_FUNCTION = ctypes.CFUNCTYPE(ctypes.c_int32, _POINTER, _POINTER, ctypes.c_char_p)
"""It returns a status, and takes the places for its result and its exception, and the words."""
_FREEING = "NRT_MemInfo_call_dtor"
"""numba's function that frees an array. A kernel that makes none names it, but never calls it."""


class MachineCode(NamedTuple):
    symbol: str
    """The name of the entry point in the object file."""
    needs: list[str]
    """The functions from elsewhere that it calls."""
    object_file: bytes


def _fingerprint_of_kernels() -> str:
    from spawnest.fingerprints import fingerprint, modules_that_import

    compilers = ("kernel", "inlined", "reduction", "entry_point", "by_class", "register_step")
    return fingerprint(*modules_that_import(*compilers))


@functools.cache
def kernel_folder() -> Path:
    """Return the folder for the compiled kernels: under `NUMBA_CACHE_DIR` or the user's cache."""
    code = of_this_installation(_fingerprint_of_kernels)
    chosen = [os.environ.get(f"NUMBA_{one}") for one in ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX")]
    features = zlib.crc32(f"{llvm.get_host_cpu_features().flatten()}{chosen}".encode())
    name = f"kernels-{code}-{llvm.get_host_cpu_name()}-{features:x}"
    return cache_folder(name, preferred=os.environ.get("NUMBA_CACHE_DIR"))


def _read(path: Path) -> MachineCode | None:
    """Return the stored code, or None if it is missing or damaged."""
    with suppress(OSError):
        checksum, _, content = path.read_bytes().partition(b"\n")
        if checksum.decode("latin-1") == hashlib.sha256(content).hexdigest():
            header, _, object_file = content.partition(b"\n")
            symbol, needs = json.loads(header)
            return MachineCode(symbol, needs, object_file)
    return None


def _write(path: Path, code: MachineCode) -> None:
    content = json.dumps(code[:2]).encode() + b"\n" + code.object_file
    # A full disk only costs another compilation.
    with suppress(OSError), whole_file(path, record=False) as partial:
        partial.write_bytes(hashlib.sha256(content).hexdigest().encode() + b"\n" + content)


def _load(code: MachineCode) -> Runner:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_default_triple().create_target_machine(jit=True)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    # LLVM ends the process if a function is missing. Only on Linux do we know that it finds C's.
    is_missing = (not llvm.address_of_symbol(name) for name in code.needs if name != _FREEING)
    if sys.platform != "linux" or any(is_missing):
        from spawnest.fast_math.numba_internals import provide_runtime

        provide_runtime()
    elif not llvm.address_of_symbol(_FREEING):
        llvm.add_symbol(_FREEING, llvm.address_of_symbol("abort"))
    engine.add_object_file(llvm.ObjectFileRef.from_data(code.object_file))
    engine.finalize_object()
    function = _NUMBA_FUNCTION(engine.get_function_address(code.symbol))
    # The engine owns the machine code, so it must never be closed.
    engine.detach()

    def run(words: bytes) -> float:
        result = (ctypes.c_double * 2)()
        if function(result, ctypes.byref(result, 8), words):
            raise RuntimeError("A kernel failed. To see why, set NUMBA_DISABLE_JIT=1.")
        return float(result[0])

    return run


def stored_or_compiled(
    name: str, function: Callable[[], Callable[[int], float]], options: dict[str, Any]
) -> Runner:
    """Return the entry point stored under `name`. If there is none, compile `function()`."""
    with _LOADING:
        path = kernel_folder() / f"{hashlib.sha256(name.encode()).hexdigest()[:16]}.code"
        if path not in _RUNNERS:
            code = _read(path) or _compile_once(path, function, options)
            _RUNNERS[path] = _load(code) if isinstance(code, MachineCode) else code
        return _RUNNERS[path]


def _compile_once(
    path: Path, function: Callable[[], Callable[[int], float]], options: dict[str, Any]
) -> MachineCode | Runner:
    """Compile and store the code, unless another process does that first."""
    from spawnest.locks import locked

    _announce()
    with locked(path.with_suffix(".lock")):
        if code := _read(path):
            return code
        from spawnest.fast_math.numba_internals import compile_entry_point

        if isinstance(compiled := compile_entry_point(function(), options), MachineCode):
            _write(path, compiled)
        return compiled


@functools.cache
def _announce() -> None:
    logging.getLogger("spawnest").info(
        "Compiling the model for this computer. This is done once, and takes 10 to 30 seconds."
    )
