"""Run independent pieces of work on several cores."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")


R = TypeVar("R")


def on_cores(work: Callable[[T], R], items: Iterable[T], cores: int) -> list[R]:
    """Share independent work among the cores; the kernels release the interpreter's lock."""
    if cores == 1:
        return list(map(work, items))
    threads = ThreadPoolExecutor(cores)
    try:
        return list(threads.map(work, items))
    finally:
        threads.shutdown(cancel_futures=True)


def all_cores() -> int:
    """Those that this process may use, which on a cluster are fewer than the node's."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
