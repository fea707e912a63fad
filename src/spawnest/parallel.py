"""Run independent pieces of work on several cores."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

STOP = threading.Event()
"""The app's worker sets this to end its present task. No other process sets it."""


class Stopped(Exception):
    """The work was ended because `STOP` was set."""


def stop_if_asked() -> None:
    """Raise `Stopped` if `STOP` is set. Long calculations call this between their steps."""
    if STOP.is_set():
        raise Stopped


def on_cores(work: Callable[[T], R], items: Iterable[T], cores: int) -> list[R]:
    """Return `work(item)` for each item, in order, computed on up to `cores` threads.

    Threads are enough, because the compiled kernels release Python's global interpreter lock.
    """

    def step(item: T) -> R:
        stop_if_asked()
        return work(item)

    if cores == 1:
        return list(map(step, items))
    threads = ThreadPoolExecutor(cores)
    try:
        return list(threads.map(step, items))
    finally:
        threads.shutdown(cancel_futures=True)


def all_cores() -> int:
    """Return the number of cores that this process may use.

    On a cluster, this is often fewer than the node has.
    """
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
