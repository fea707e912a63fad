"""SpawnEst uses numba's private names where they work, and gives the same numbers without them."""

import os
import re
import subprocess
import sys

import pytest
from seasons import ROOT

# numba keeps working in each case. Only what SpawnEst sees of it has changed.
CHANGES = {
    "missing classes": "del codegen.JITCodeLibrary",
    "missing option": "del options.DefaultOptions.no_cfunc_wrapper",
    "changed library": "codegen.JITCodeLibrary = type('Changed', (), {})",
    "no object code": "codegen.CPUCodeLibrary.serialize_using_object_code = None",
}

CALLED = """\
from spawnest.fast_math.compiling import inlined
@inlined
def scaled(x):
    return {factor} * x
"""
CALLER = """\
import numba
from numba.core import codegen, options, registry
registry.cpu_target.target_context.refresh()
{change}
import numpy as np
from called import scaled
from spawnest.fast_math.compiling import entry_point, kernel
@kernel
def first(values):
    return scaled(values[0])
@entry_point
def result(values):
    return first(values)
print("Result", result(np.array([21])))
"""


@pytest.fixture
def run(tmp_path):
    """Runs a kernel that multiplies 21 by `factor`, after a `change` to numba."""
    settings = os.environ | {
        "NUMBA_CACHE_DIR": str(tmp_path / "compiled"),
        "NUMBA_DISABLE_JIT": "0",
    }

    def run_kernel(change, factor):
        (tmp_path / "called.py").write_text(CALLED.format(factor=factor))
        caller = tmp_path / "caller.py"
        if not caller.exists():
            caller.write_text(CALLER.format(change=change))
        command = [sys.executable, "-B", caller]
        done = subprocess.run(command, env=settings, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        assert f"Result {21.0 * factor}\n" in done.stdout
        return done

    return run_kernel


def test_the_installed_numba_needs_no_fallback(run):
    # numba makes machine code in this method. Our inner kernels must never reach it.
    spy = (
        "real = codegen.JITCodeLibrary._finalize_specific\n"
        "codegen.JITCodeLibrary._finalize_specific = lambda s: (print('Built', s.name), real(s))"
    )
    compiling, loading = run(spy, 2), run(spy, 2)
    assert "SlowCompilingWarning" not in compiling.stderr + loading.stderr
    built = set(re.findall(r"Built (\w+)", compiling.stdout))
    assert built & {"scaled", "first", "result", "unpack"} == {"unpack"}
    assert "Built" not in loading.stdout


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_numba_gives_the_right_result_and_a_warning(run, change):
    assert "SlowCompilingWarning" in run(CHANGES[change], 2).stderr


def test_without_our_cache_a_changed_kernel_is_never_taken_from_disk(run, tmp_path):
    for factor in (2, 3):
        run(CHANGES["no object code"], factor)
    assert not [*tmp_path.rglob("*.code"), *tmp_path.rglob("*.nbc")]


def test_a_fit_says_that_it_compiles_and_then_runs_without_numba(tmp_path):
    (tmp_path / "redds.csv").write_text(
        "date,new_redds\n2021-10-01,2\n2021-10-08,9\n2021-10-15,1\n"
    )
    command = [sys.executable, "-X", "importtime", "-m", "spawnest", "estimate", "redds.csv"]
    settings = os.environ | {
        "NUMBA_CACHE_DIR": str(tmp_path / "compiled"),
        "NUMBA_DISABLE_JIT": "0",
    }
    first, second = (
        subprocess.run(
            [*command, "--fish-per-redd=2"],
            env=settings,
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=True,
        )
        for _ in range(2)
    )
    assert first.stdout == second.stdout
    for sign in ("Compiling the model", " numba\n"):
        assert (sign in first.stderr, sign in second.stderr) == (True, False)


def test_only_one_module_imports_the_private_parts_of_numba():
    private = re.compile(r"\bnumba\.core\b|from numba import .*\bcore\b")
    files = (ROOT / "src").rglob("*.py")
    users = [file.name for file in files if private.search(file.read_text("utf-8"))]
    assert users == ["numba_internals.py"]
