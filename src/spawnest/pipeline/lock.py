"""One run at a time in a project folder, without a lock that outlives a killed run."""

import shutil
import socket
from pathlib import Path

from filelock import FileLock, Timeout

from spawnest.errors import InputError
from spawnest.tables import remove_partial_files, write_text

_STATE = Path(".snakemake")


def lock_project() -> FileLock:
    """Keep the result for as long as the run lasts. The system frees it however the run ends."""
    _STATE.mkdir(exist_ok=True)
    lock = FileLock(_STATE / "spawnest.lock", thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError(
            f"Another run is using {Path.cwd()}. Wait for it to finish, or stop it."
        ) from None
    # Some shared disks keep locks within one machine, so another machine's run may be alive.
    last_host, host = _STATE / "spawnest.host", socket.gethostname()
    if any((_STATE / "locks").glob("*")):
        if not last_host.exists() or last_host.read_text() != host:
            return lock
        shutil.rmtree(_STATE / "locks")
        remove_partial_files(Path("results"))
    write_text(last_host, host)
    return lock
