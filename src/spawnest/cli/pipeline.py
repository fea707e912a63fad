"""Run Snakemake, and show its progress in place of its log."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple, TextIO

import typer
from platformdirs import user_cache_path

from spawnest.cli.terminal import progress
from spawnest.errors import InputError
from spawnest.pipeline.job_log import BAD_INPUT_FILE, NOTE, cannot_write
from spawnest.pipeline.layout import pipeline_root
from spawnest.pipeline.lock import holder, require_writable_project
from spawnest.pipeline.stopping import on_stop_signals
from spawnest.user_cache import CACHE_VARIABLES, is_writable

_STEPS_DONE = re.compile(r"(\d+) of (\d+) steps \([\d.]+%\) done")
_DISK_FULL = re.compile(
    "No space left on device|Disk quota exceeded|File too large|not enough space"
)
_PROTECTED = re.compile(
    r"\[(?:Errno (?:1|13|30)|WinError (?:5|32))\] (?P<cause>[^:\n]+): '(?P<place>[^\n]+?)'"
    r"|Write-protected output files for rule \w+:[^\n]*(?:\n.*)*?\n +(?P<file>results/\S+)$",
    re.MULTILINE,
)
_INTERRUPTED = re.compile("Terminating processes on user request|KeyboardInterrupt")
_LOG_LINES_SHOWN, _BAD_INPUT, _STOPPED = 40, 2, 130


class _Ended(NamedTuple):
    status: int
    log: str
    has_answered: bool = False
    """Whether Snakemake wrote to standard output, which it does only if it runs no jobs."""


def _with_profile_path(word: str) -> str:
    """Return `word` with the full path of any profile that comes with SpawnEst.

    Users can then name these profiles in a project folder by the same path as in a clone.
    """
    found = re.fullmatch(r"(--profile=)?(workflow/profiles/\w+)/?", word.replace(os.sep, "/"))
    if not found or Path(found[2]).exists():
        return word
    return f"{found[1] or ''}{pipeline_root() / found[2]}"


def _command(targets: Sequence[str], extra: Sequence[str]) -> list[str]:
    root = pipeline_root()
    # With -P, a user's own statistics.py or random.py is not imported in place of Python's.
    command = [sys.executable, "-P", "-m", "snakemake", *targets]
    command += ["--snakefile", str(root / "Snakefile")]
    own_profile = any(word.startswith("--profile") for word in extra)
    if not own_profile and "SNAKEMAKE_PROFILE" not in os.environ:
        command.append(f"--profile={root / 'workflow/profiles/local'}")
    return [*command, *map(_with_profile_path, extra)]


def _environment(bad_input: Path) -> dict[str, str]:
    """Return the environment variables for Snakemake and its jobs."""
    # Windows would otherwise use an encoding that lacks many letters of names and paths.
    environment = os.environ | {BAD_INPUT_FILE: str(bad_input), "PYTHONUTF8": "1"}
    if not is_writable(user_cache_path("snakemake", "snakemake") / "snakemake/source-cache"):
        environment |= dict.fromkeys(CACHE_VARIABLES, str(Path(".snakemake/cache").absolute()))
    return environment


@contextmanager
def _started(
    command: Sequence[str], environment: dict[str, str], errors: int
) -> Iterator[subprocess.Popen[str]]:
    """Start Snakemake, and pass on to it the signals that should stop the run."""
    with subprocess.Popen(
        command,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=errors,
        encoding="utf-8",
        errors="replace",
    ) as snakemake:
        on_stop_signals(snakemake.terminate)
        # Ctrl-C reaches Snakemake too. Its output must still be read while it cancels its jobs.
        earlier = signal.signal(signal.SIGINT, lambda *_: None)
        try:
            yield snakemake
        finally:
            signal.signal(signal.SIGINT, earlier)


def _show(text: str, file: TextIO) -> None:
    # After a lost login there is no terminal.
    with suppress(OSError):
        print(text, end="", file=file, flush=True)


def _run_with_progress(command: Sequence[str], environment: dict[str, str]) -> _Ended:
    """Run Snakemake with a progress bar."""
    lines, tenths_shown = [], 0
    with (
        progress("Running the pipeline") as update,
        _started(command, environment, subprocess.STDOUT) as snakemake,
    ):
        for line in snakemake.stdout or ():
            lines.append(line)
            if line.startswith(NOTE):
                _show(line, sys.stderr)
            elif steps := _STEPS_DONE.match(line):
                done, total = map(int, steps.groups())
                update(done, total)
                # The total is known only after the first few steps have read the surveys.
                if not sys.stderr.isatty() and done > 2 and 10 * done // total > tenths_shown:
                    tenths_shown = 10 * done // total
                    _show(line, sys.stderr)
    return _Ended(snakemake.returncode, "".join(lines))


def _run_openly(command: Sequence[str], environment: dict[str, str]) -> _Ended:
    """Run Snakemake, and show what it prints. A traceback of a known failure is left out."""
    answer, log = list[str](), list[str]()

    def pass_on(lines: Iterable[str]) -> None:
        for line in lines:
            answer.append(line)
            _show(line, sys.stdout)

    with _started(command, environment, subprocess.PIPE) as snakemake:
        (reader := threading.Thread(target=pass_on, args=[snakemake.stdout])).start()
        held = ""
        for line in snakemake.stderr or ():
            log.append(line)
            if line.startswith("Traceback") or held:
                held += line
                if line.strip() and not line.startswith(("Traceback", " ")):
                    is_known = _DISK_FULL.search(line) or _PROTECTED.search(line)
                    _show(line if is_known or "KeyboardInterrupt" in line else held, sys.stderr)
                    held = ""
            else:
                _show(line, sys.stderr)
        reader.join()
    return _Ended(snakemake.returncode, "".join(log), bool(answer))


@contextmanager
def compiling_meanwhile(is_wanted: bool) -> Iterator[None]:
    """Compile the kernels in another process, while Snakemake starts and reads the surveys."""
    if not is_wanted:
        yield
        return
    command = [sys.executable, "-P", "-m", "spawnest.evidence.live.warm_up"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.kill()


def run_snakemake(targets: Sequence[str], extra: Sequence[str], quiet: bool = False) -> bool:
    """Make the `targets` in the current folder, and turn known failures into `InputError`.

    `extra` holds options for Snakemake. If there are any, Snakemake's own output is shown, unless
    the run is to be `quiet`. Returns whether Snakemake has answered a question, as with --dry-run.
    """
    if os.name == "nt" and Path.cwd().drive.startswith("\\\\"):
        raise InputError(
            f"{Path.cwd()}: Windows cannot start jobs in a network folder without a drive letter. "
            "Give it one with 'Map network drive', and run SpawnEst from that drive."
        )
    require_writable_project()
    command = _command(targets, extra)
    with tempfile.TemporaryDirectory() as scratch:
        bad_input = Path(scratch) / "message"
        environment = _environment(bad_input)
        is_shown = bool(extra) and not quiet
        run = _run_openly if is_shown else _run_with_progress
        status, output, has_answered = run(command, environment)
        if status and bad_input.exists():
            raise InputError(bad_input.read_text(encoding="utf-8"))
    if "LockException" in output:
        raise InputError(
            f"A run on another machine is using this folder{holder()}. Wait for it to finish; or, "
            "if it was killed, free the folder with `spawnest run -- --unlock`."
        )
    if status and _INTERRUPTED.search(output):
        _show("Stopped. Give the same command to go on; what is finished is kept.\n", sys.stderr)
        raise typer.Exit(_STOPPED)
    if status and (full := _DISK_FULL.search(output)):
        raise InputError(
            f"{Path.cwd()}: {full[0]}. Free some space and give the same command again; what is "
            "finished is kept."
        )
    if status and (protected := _PROTECTED.search(output)):
        place, cause = protected["place"] or protected["file"], protected["cause"]
        raise cannot_write(place, cause or "The file is write-protected")
    if status and is_shown:
        raise typer.Exit(status)
    if status == _BAD_INPUT and output:
        raise InputError(output.splitlines()[-1])
    if status:
        print(*output.splitlines()[-_LOG_LINES_SHOWN:], sep="\n", file=sys.stderr)
        raise typer.Exit(status)
    if "Nothing to be done" in output and not is_shown:
        print("Nothing to be done: the results are up to date.", file=sys.stderr)
    return has_answered
