"""Run independent pieces of work on several cores."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")


def on_cores(work: Callable[[T], R], items: Iterable[T], cores: int) -> list[R]:
    """Return `work(item)` for each item, in order, computed on up to `cores` threads.

    Threads are enough, because the compiled kernels release Python's global interpreter lock.
    """
    if cores == 1:
        return list(map(work, items))
    threads = ThreadPoolExecutor(cores)
    try:
        return list(threads.map(work, items))
    finally:
        threads.shutdown(cancel_futures=True)


def all_cores() -> int:
    """Return the number of cores that this process may use.

    On a cluster, this is often fewer than the node has.
    """
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
