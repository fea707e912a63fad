"""Install SpawnEst into the folder .venv, on any system. The Makefile runs this script too.

    python install.py              the main job
    python install.py app          the same, with the extras that you name

The script needs only Python itself.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")

# These take a long time to compile and need special tools, so only ready-made wheels will do.
WHEELS_ONLY = "numpy,scipy,numba,llvmlite,pandas,matplotlib,pillow,lxml,pydantic-core,jaxlib"
ANOTHER_PYTHON = (
    "Python 3.11, 3.12 and 3.13 need no compiler. Install one of them from python.org and use it, "
    "as in `make run PYTHON=python3.13`, or `py -3.13 install.py` on Windows."
)


def succeeds(*command: str, quiet: bool = False) -> bool:
    output = subprocess.DEVNULL if quiet else None
    try:
        return not subprocess.call(command, cwd=ROOT, stdout=output, stderr=output)
    except OSError:
        return False


def make_environment() -> None:
    if not succeeds(sys.executable, "-m", "venv", "--clear", str(VENV)):
        sys.exit(
            "Python could not make the folder .venv. Check that you may write here. On Debian and "
            "Ubuntu, install the package python3-venv. Then run the same command again."
        )


def install(extras: list[str]) -> None:
    """Install the tested versions, or else the newest versions that this computer can use."""
    target = f".[{','.join(extras)}]" if extras else "."
    pip: tuple[str, ...] = (PYTHON, "-m", "pip", "install", "--quiet", "--prefer-binary")
    # Nearly half of pip's time goes to compiling Python files, most of which are never imported.
    # Python compiles the others on first use, unless it is set not to store them.
    pip += () if sys.dont_write_bytecode else ("--no-compile",)
    pip_install = (*pip, "--only-binary", WHEELS_ONLY, "--editable", target)
    if succeeds(*pip_install, "--constraint", "envs/requirements.txt"):
        return
    print(
        "\nThe tested versions of the libraries could not be installed on this computer. "
        "Trying other versions, which may change the last digits of the results.",
        flush=True,
    )
    if not succeeds(*pip_install):
        sys.exit(
            "\nSpawnEst could not be installed; pip's reason is above. If it is about the network, "
            "check your connection. Otherwise a library has no ready-made version for this Python. "
            + ANOTHER_PYTHON
        )


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"SpawnEst needs Python 3.11 or later. {ANOTHER_PYTHON}")
    print("Installing SpawnEst into .venv. This takes about a minute.", flush=True)
    is_new = not succeeds(PYTHON, "-m", "pip", "--version", quiet=True)
    try:
        if is_new:
            make_environment()
        install(sys.argv[1:])
        if sys.dont_write_bytecode:
            # pip does not compile an editable package, so every command would have to.
            succeeds(PYTHON, "-m", "compileall", "-q", "-j0", "src", quiet=True)
    except BaseException:
        # A half-made environment would be used again, even with another Python.
        if is_new:
            shutil.rmtree(VENV, ignore_errors=True)
        raise
    print(f"Installed the command {(PROGRAMS / 'spawnest').relative_to(ROOT)}")


if __name__ == "__main__":
    main()
