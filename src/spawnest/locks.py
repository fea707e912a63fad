"""Locks between processes. A lock becomes free again when its holder is killed.

Normally the operating system keeps the lock. Some network disks do not support that (they have no
`flock`). There the holder makes a marker file and renews its time every second. A process that
waits removes a marker that is no longer renewed, so a killed job cannot block other machines.
"""

import os
import socket
import sys
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

RENEW_SECONDS = 1.0
ABANDONED_SECONDS = 20.0
"""A marker that has not been renewed for this long was left by a process that has died."""
_POLL_SECONDS = 0.1


class LockedError(Exception):
    """Another process holds the lock."""


def _system_can_lock(path: Path) -> bool:
    if sys.platform == "win32":
        return True
    import fcntl

    with path.with_name(f"{path.name}.test").open("a") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return isinstance(error, BlockingIOError | PermissionError)
    return True


def _read_marker(marker: Path) -> tuple[str, int] | None:
    """Return the holder that a marker names and the time of its last renewal, or None."""
    try:
        # A network disk gives the current time of a file only when the file is opened.
        with marker.open(encoding="utf-8", errors="replace") as file:
            return file.read(), os.fstat(file.fileno()).st_mtime_ns
    except FileNotFoundError:
        return None


def _is_running(holder: str) -> bool | None:
    """Return whether the holder's process exists, or None if it is on another machine."""
    host, process, *_ = (*holder.split(), "", "")
    if host != socket.gethostname() or not process.isdigit():
        return None
    try:
        os.kill(int(process), 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True


def _wait_for_holder(marker: Path, wait: bool) -> None:
    """Return when the marker has gone. Remove it if its holder has died."""
    # The machines' clocks may differ, so we only watch whether the marker's time changes.
    seen, since = _read_marker(marker), time.monotonic()
    while seen and (now := _read_marker(marker)):
        running = _is_running(now[0])
        if not wait and (running or now != seen):
            raise LockedError
        if now != seen:
            seen, since = now, time.monotonic()
        elif running is False or time.monotonic() - since > ABANDONED_SECONDS:
            marker.unlink(missing_ok=True)
            return
        time.sleep(_POLL_SECONDS)


@contextmanager
def _marker_lock(marker: Path, wait: bool) -> Iterator[None]:
    holder = f"{socket.gethostname()} {os.getpid()} {uuid.uuid4().hex}"

    def is_ours() -> bool:
        return (_read_marker(marker) or ("",))[0] == holder

    while not is_ours():
        try:
            with marker.open("x", encoding="utf-8") as file:
                file.write(holder)
        except FileExistsError:
            _wait_for_holder(marker, wait)
        else:
            # A second process that saw the same abandoned marker may remove ours in its place.
            time.sleep(_POLL_SECONDS)

    released = threading.Event()

    def renew() -> None:
        while not released.wait(RENEW_SECONDS):
            with suppress(OSError):
                os.utime(marker)

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        released.set()
        if is_ours():
            marker.unlink(missing_ok=True)


@contextmanager
def locked(path: Path, wait: bool = True) -> Iterator[None]:
    """Hold the lock named `path` while the block runs.

    If another process holds it, wait for that process, or raise `LockedError` if `wait` is false.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    if not _system_can_lock(path):
        with _marker_lock(path.absolute().with_name(f"{path.name}.marker"), wait):
            yield
        return
    lock = FileLock(path, thread_local=False)
    try:
        lock.acquire(blocking=wait)
    except Timeout:
        raise LockedError from None
    try:
        yield
    finally:
        lock.release()
