"""Settings for a process that SpawnEst has to itself: a command, or a job of the pipeline."""

import atexit
import gc
import os


def tune_process() -> None:
    """Make the process start and end sooner. Call this before numpy is imported."""
    # The matrices are too small to gain from threads, and the particle filters need the cores.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    # Python searches for unreachable objects very often while it imports, and again as it exits.
    gc.set_threshold(50_000, 2, 2)
    atexit.register(gc.freeze)
