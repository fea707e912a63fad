"""Prepare the environment in which Snakemake starts its jobs."""

import os
import re
import shlex
import sys
from pathlib import Path

from spawnest.tables import whole_file

_LAUNCHER = ".snakemake/python"


def python_command(executable: str, windows: bool = os.name == "nt") -> str:
    """Return the text with which a shell can start the Python at the path `executable`.

    Snakemake puts this path into a shell command without quotes, so a space in it would break every
    job. On Windows, double quotes are enough. On other systems the command may be quoted again for
    SLURM, so we write a small script with a simple name that starts Python.
    """
    if windows:
        return executable if re.fullmatch(r"[\w:\\/.-]+", executable) else f'"{executable}"'
    if shlex.quote(executable) == executable:
        return executable
    with whole_file(_LAUNCHER) as launcher:
        script = f'#!/bin/sh\nexec {shlex.quote(executable)} "$@"\n'
        launcher.write_bytes(os.fsencode(script))
        launcher.chmod(0o755)
    return _LAUNCHER


def prepare_jobs() -> None:
    """Set up this process so that the jobs that Snakemake starts from it can run."""
    # Jobs run side by side and their matrices are small, so each gets one thread.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    # A user's own statistics.py or random.py must not be imported in place of Python's.
    os.environ["PYTHONSAFEPATH"] = "1"
    if Path(sys.executable).is_absolute():
        sys.executable = python_command(sys.executable)
