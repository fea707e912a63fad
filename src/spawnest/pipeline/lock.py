"""Allow one run at a time in a project folder. A run that was killed does not block the next."""

import os
import shutil
import socket
from contextlib import ExitStack
from pathlib import Path

from spawnest.errors import InputError
from spawnest.locks import LockedError, locked
from spawnest.pipeline.job_log import cannot_write
from spawnest.tables import check_writable, remove_partial_files, write_text

_STATE = Path(".snakemake")
_HOST, _PROCESS = _STATE / "spawnest.host", _STATE / "spawnest.pid"


def holder() -> str:
    """Return the process and the host of the last run that took the lock, in brackets."""
    try:
        return f" (process {_PROCESS.read_text()} on {_HOST.read_text(encoding='utf-8')})"
    except (OSError, ValueError):
        return ""


def require_writable_project() -> None:
    """Raise `InputError` unless a run can write its folders in the current folder."""
    for folder in (Path("results"), Path("logs"), _STATE):
        existing = folder if folder.exists() else Path.cwd()
        try:
            check_writable(existing)
        except OSError as error:
            raise cannot_write(existing, error.strerror) from None


def lock_project() -> ExitStack:
    """Lock the project in the current folder, until the returned object is closed."""
    lock = ExitStack()
    try:
        lock.enter_context(locked(_STATE / "spawnest.lock", wait=False))
    except LockedError:
        raise InputError(
            f"Another run is using {Path.cwd()}{holder()}. Wait for it to finish, or stop it."
        ) from None
    except OSError as error:
        raise cannot_write(error.filename or _STATE, error.strerror) from None
    # Snakemake has locks of its own, which a killed run leaves behind. We remove them only if that
    # run was on this machine, because some shared disks do not show our lock to other machines.
    host = socket.gethostname()
    if any((_STATE / "locks").glob("*")):
        if not _HOST.exists() or _HOST.read_bytes() != host.encode():
            return lock
        shutil.rmtree(_STATE / "locks")
        remove_partial_files(Path("results"))
    write_text(_HOST, host)
    write_text(_PROCESS, str(os.getpid()))
    return lock
