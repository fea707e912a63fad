"""Locks between processes. A lock becomes free again when its holder is killed.

Normally the operating system keeps the lock. Some network disks do not support that (they have no
`flock`). There we use filelock's lease: a marker file whose time the holder renews every second. A
process that waits removes a marker that is no longer renewed, so a killed job cannot block others.
"""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import filelock

RENEW_SECONDS = 1.0
ABANDONED_SECONDS = 20.0
"""A marker that has not been renewed for this long was left by a process that has died."""
_POLL_SECONDS = 0.1


class LockedError(Exception):
    """Another process holds the lock."""


def _system_can_lock(path: Path) -> bool:
    with path.with_name(f"{path.name}.test").open("a") as file:
        try:
            filelock.lock_descriptor(file.fileno(), blocking=False)
        except OSError:
            return False
    return True


def _last_renewal(marker: Path) -> int | None:
    """Return the time at which a marker was last renewed, or None if there is no marker."""
    try:
        # A network disk gives the current time of a file only when the file is opened.
        with marker.open("rb") as file:
            return os.fstat(file.fileno()).st_mtime_ns
    except FileNotFoundError:
        return None


def _try_lease(lease: "filelock.SoftFileLease") -> bool:
    try:
        lease.acquire(blocking=False)
    except filelock.Timeout:
        return False
    # A second process that saw the same abandoned marker may remove ours in its place.
    time.sleep(_POLL_SECONDS)
    if (owner := lease.owner) and owner.token == lease.token:
        return True
    lease.release()
    return False


def _take_lease(lease: "filelock.SoftFileLease", wait: bool) -> None:
    """Take the lease when it is free or abandoned. Unless we `wait`, a living holder is an error.

    We watch the marker ourselves, because filelock cannot always replace an abandoned one. It never
    replaces an empty marker, and it needs to swap two files in one step, which NFS cannot do.
    """
    # The machines' clocks may differ, so we only watch whether the marker's time changes.
    seen, since = None, time.monotonic()
    while not _try_lease(lease):
        renewal = _last_renewal(Path(lease.lock_file))
        if renewal is None or renewal != seen:
            if not wait and None not in (seen, renewal):
                raise LockedError
            seen, since = renewal, time.monotonic()
        elif time.monotonic() - since > ABANDONED_SECONDS:
            Path(lease.lock_file).unlink(missing_ok=True)
            seen = None
        time.sleep(_POLL_SECONDS)


@contextmanager
def locked(path: Path, wait: bool = True) -> Iterator[None]:
    """Hold the lock named `path` while the block runs.

    If another process holds it, wait for that process, or raise `LockedError` if `wait` is false.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    lock: filelock.BaseFileLock
    if _system_can_lock(path):
        lock = filelock.FileLock(path, thread_local=False)
        try:
            lock.acquire(blocking=wait)
        except filelock.Timeout:
            raise LockedError from None
    else:
        lock = filelock.SoftFileLease(
            path.absolute().with_name(f"{path.name}.marker"),
            lease_duration=ABANDONED_SECONDS,
            heartbeat_interval=RENEW_SECONDS,
            thread_local=False,
        )
        _take_lease(lock, wait)
    try:
        yield
    finally:
        lock.release()
