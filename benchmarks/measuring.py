"""Measure the time of a command and the memory of the processes that it starts."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from llvmlite.binding import get_host_cpu_name

TWO_CORES = ("--", "--cores", 2, "--quiet", "all")


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float
    """The peak memory of the largest job, including the processes that the job started."""
    output: str


def hardware() -> str:
    name = platform.processor()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        name = next(line for line in lines if line.startswith("model name")).split(": ")[1]
    processor = f"{name} ({get_host_cpu_name()})"
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}"


def _largest_job(command: psutil.Process) -> int:
    """Return the memory, in bytes, that the command's largest job is using now.

    A pipeline job is a script under .snakemake, with its child processes. Any other process is
    measured alone.
    """
    largest, processes = 0, [command]
    with suppress(psutil.Error):
        processes += command.children(recursive=True)
    for process in processes:
        # A process that has ended must not hide those after it.
        with suppress(psutil.Error):
            is_job = any(".snakemake/scripts" in word for word in process.cmdline())
            family = (process, *(process.children(recursive=True) if is_job else ()))
            largest = max(largest, sum(member.memory_info().rss for member in family))
    return largest


def spawnest(
    words: Sequence[object], folder: Path, environment: Mapping[str, str] | None = None
) -> Measured:
    """Run the command line in `folder`, sampling memory ten times a second."""
    command = [sys.executable, "-m", "spawnest", *map(str, words)]
    largest, began = 0, time.perf_counter()
    log = folder / "benchmark.out"
    with log.open("w") as out:
        process = psutil.Popen(
            command, cwd=folder, env={**os.environ, **(environment or {})}, stdout=out
        )
        while True:
            largest = max(largest, _largest_job(process))
            with suppress(psutil.TimeoutExpired):
                status = process.wait(0.1)
                break
    if status:
        raise subprocess.CalledProcessError(status, command)
    return Measured(time.perf_counter() - began, largest / 1e6, log.read_text())
