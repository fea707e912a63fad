"""The log of each job in the pipeline, and the messages that `spawnest run` passes to the user."""

import errno
import io
import os
import socket
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import TextIO, cast

import psutil

from spawnest.errors import InputError
from spawnest.pipeline.cache.job_records import forget_job, record_job
from spawnest.pipeline.frozen_inputs import frozen_copies
from spawnest.reading.formats.files import reading_copies
from spawnest.tables import written_files

BAD_INPUT_FILE = "SPAWNEST_BAD_INPUT_FILE"
"""An environment variable. It names a file in which a job can leave a message about bad input."""
NOTE = "Note: "
"""`spawnest run` hides Snakemake's output, except for the lines that begin with this."""
_NOT_ALLOWED = (errno.EACCES, errno.EPERM, errno.EROFS)


def print_note(text: str) -> None:
    """Print a line that `spawnest run` shows to the user."""
    print(f"{NOTE}{text}", file=sys.stderr, flush=True)


def cannot_write(place: object, cause: str | None) -> InputError:
    """Return the error for a file or folder that is protected, or is open in another program."""
    return InputError(
        f"{place}: {cause}. SpawnEst has to write there. Remove the write protection, close any "
        "program that has the file open, or copy the project to a folder of your own."
    )


@contextmanager
def stop_on_bad_input() -> Iterator[None]:
    """Turn an `InputError` in the block into its message and the exit status 2."""
    try:
        yield
    except InputError as error:
        print(error, file=sys.stderr)
        if message_file := os.environ.get(BAD_INPUT_FILE):
            # On a node of a cluster, the folder of this file may not exist.
            with suppress(OSError):
                Path(message_file).write_text(str(error), encoding="utf-8")
        sys.exit(2)


@contextmanager
def protection_as_bad_input() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in _NOT_ALLOWED or not error.filename:
            raise
        path = Path(error.filename2 or error.filename)
        place = path.parent if path.suffix == ".partial" else path
        raise cannot_write(place, error.strerror) from None


class _Copied(io.TextIOBase):
    """A text stream that writes to several files at once."""

    def __init__(self, *files: TextIO) -> None:
        self._files = files

    def write(self, text: str) -> int:
        for file in self._files:
            file.write(text)
            file.flush()
        return len(text)


def _peak_megabytes() -> float:
    """Return the most memory that this process has used."""
    if sys.platform == "win32":
        return float(psutil.Process().memory_info().peak_wset / 1e6)
    with suppress(OSError, IndexError):
        # On Linux, `getrusage` would also count the memory that Snakemake had as it started us.
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    import resource

    # macOS counts bytes, and other systems count kilobytes.
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def _start_line() -> str:
    job = os.environ.get("SLURM_JOB_ID")
    name = f"SLURM job {job}" if job else f"process {os.getpid()}"
    return f"Started at {time.strftime('%Y-%m-%d %H:%M:%S')} on {socket.gethostname()}, as {name}."


@contextmanager
def _log_file(path: Path) -> Iterator[None]:
    """Send all that is printed to the log, and to a copy that stays unless the job ends in order.

    Snakemake deletes the log before it tries a job again, and a killed job cannot save it first.
    """
    copy = path.with_suffix(f".failed-{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}.log")
    with (
        path.open("w", encoding="utf-8") as log,
        copy.open("w", encoding="utf-8") as second,
        redirect_stdout(both := cast("TextIO", _Copied(log, second))),
        redirect_stderr(both),
    ):
        try:
            yield
        except InputError as error:
            print(error)
            second.close()
            copy.unlink()
            raise
        except Exception:
            traceback.print_exc()
            raise
    copy.unlink()


@contextmanager
def logged(path: str) -> Iterator[None]:
    """Run the block as a job, and write what it prints, or its error, to the log at `path`.

    The block reads the project's files as they were when the run started.
    When it has finished, the checksums of the files that it wrote are recorded.
    """
    started, ending = time.monotonic(), "Stopped after"
    with stop_on_bad_input(), protection_as_bad_input(), _log_file(Path(path)):
        print(_start_line())
        forget_job(path)
        try:
            with written_files() as written, reading_copies(frozen_copies()):
                yield
            record_job(path, written)
            ending = "Finished in"
        finally:
            seconds, memory = time.monotonic() - started, _peak_megabytes()
            print(f"{ending} {seconds:.1f} s. The peak memory was {memory:.0f} MB.")
