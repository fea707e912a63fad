"""Stop a run on any signal as Ctrl-C does, and leave none of its jobs in SLURM's queue."""

import getpass
import shutil
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from pathlib import Path

import psutil

_SLURM_LOGS = Path(".snakemake/slurm_logs")
_PATIENCE = 120
"""The seconds for which a cancelled job may take to leave the queue."""


def on_stop_signals(stop: Callable[[], None]) -> None:
    """Call `stop` on `kill` and on a lost login. Under `nohup`, a lost login stays ignored."""
    if threading.current_thread() is threading.main_thread():
        for name in ("SIGTERM", "SIGHUP"):
            number = getattr(signal, name, None)
            if number and signal.getsignal(number) is not signal.SIG_IGN:
                signal.signal(number, lambda *_: stop())


def interrupt() -> None:
    """Do what Ctrl-C does: interrupt this process and all that it has started."""
    on_stop_signals(lambda: None)
    # A command that a script starts in the background ignores Ctrl-C, and so do its children.
    is_ignored = signal.getsignal(signal.SIGINT) is signal.SIG_IGN
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error, ValueError):
            child.send_signal(signal.SIGTERM if is_ignored else signal.SIGINT)
    raise KeyboardInterrupt


def _queued_jobs(rules: Collection[str]) -> list[str]:
    """Return the ids of the user's jobs that run one of these rules in the current folder."""
    command = ["squeue", "--noheader", "--user", getpass.getuser(), "--format", "%i|%k|%Z"]
    lines = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    jobs = (line.split("|", 2) for line in lines.splitlines() if line.count("|") > 1)
    return [
        number
        for number, comment, folder in jobs
        if Path(folder).resolve() == Path.cwd()
        and comment.partition("_wildcards_")[0] in {f"rule_{name}" for name in rules}
    ]


def cancel_lost_jobs(rules: Collection[str]) -> list[str]:
    """Cancel the jobs that no run is watching any more, wait for them, and return their ids.

    Only the holder of the project's lock may call this.
    """
    if not (_SLURM_LOGS.is_dir() and shutil.which("squeue") and (lost := _queued_jobs(rules))):
        return []
    subprocess.run(["scancel", *lost], check=False)
    deadline = time.monotonic() + _PATIENCE
    while _queued_jobs(rules) and time.monotonic() < deadline:
        time.sleep(1)
    return lost
