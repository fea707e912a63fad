"""Measure the speed-up from a second core, and the start-up time of the command line."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from irish_creek import MODEL, START, irish_creek
from measuring import hardware

from spawnest.analysis.estimating import estimate_season
from spawnest.evidence.estimator import FitOptions
from spawnest.models.simonis2017.likelihood import bind, filtered_likelihood

SMALL_FILE = Path(__file__).resolve().parents[1] / "tests/reading/inputs/plain.csv"


def seconds(work: Callable[[], object]) -> float:
    """Return the median time of three calls of `work`, in seconds."""
    times = []
    for _ in range(3):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def filters(replicates: int) -> None:
    filtered_likelihood(bind(irish_creek(), START, MODEL), MODEL, 100_000, replicates, 1)


def main() -> None:
    print(hardware())
    season = irish_creek()
    process = bind(season, START, MODEL)
    jobs: dict[str, Callable[[int], object]] = {
        "16 bootstrap filters": partial(filtered_likelihood, process, MODEL, 100_000, 16, 1),
        "One default fit": lambda n: estimate_season(season, "state-space", FitOptions(cores=n)),
    }
    for name, job in jobs.items():
        one, two = (seconds(partial(job, cores)) for cores in (1, 2))
        print(f"{name}: {one:.2f} s on one core, {one / two:.2f} times as fast on two")

    # Separate processes share only the hardware, so they show the largest possible speed-up.
    with ProcessPoolExecutor(2) as pool:
        one = seconds(lambda: list(pool.map(filters, [16])))
        two = seconds(lambda: list(pool.map(filters, [8, 8])))
    print(f"The same filters in two separate processes: {one / two:.2f} times as fast")

    trapezoid = ["estimate", str(SMALL_FILE), "--method=trapezoid", "--survey-life=12.8"]
    for name, words in (("--help", ["--help"]), ("A trapezoid", trapezoid)):
        command = [sys.executable, "-m", "spawnest", *words]
        took = seconds(partial(subprocess.run, command, capture_output=True, check=True))
        print(f"{name}: {took:.2f} s")


if __name__ == "__main__":
    main()
