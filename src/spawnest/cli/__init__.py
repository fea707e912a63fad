"""The command line. Each command imports what it needs when it runs, so `--help` is quick."""

import errno
import io
import os
import sys
from contextlib import suppress
from typing import Annotated, NoReturn

import typer

import spawnest
from spawnest.cli import (
    add,
    check,
    corrections,
    estimate,
    forecast,
    index,
    likelihood,
    power,
    project,
    record,
    samples,
    timing,
    yearly,
)
from spawnest.cli.app import app as serve_app
from spawnest.cli.groups import with_groups
from spawnest.cli.questions import HOW_TO_ANSWER
from spawnest.cli.terminal import printed_warnings
from spawnest.errors import OUT_OF_MEMORY, InputError
from spawnest.short_process import tune_process

app = typer.Typer(
    help="Estimate salmon escapement, with an interval, from a few counts of fish.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"spawnest {spawnest.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """Declare the options that come before a command."""


app.command()(with_groups(estimate.estimate))
app.command()(with_groups(forecast.forecast))
app.command()(with_groups(index.index))
app.command()(with_groups(samples.samples))
app.command()(with_groups(check.check))
app.command()(with_groups(likelihood.likelihood))
app.command()(with_groups(timing.timing))
app.command()(with_groups(power.power))
app.command()(with_groups(yearly.status))
app.command()(with_groups(yearly.goal))
app.command()(with_groups(yearly.trend))
app.command()(project.init)
app.command()(with_groups(add.add))
app.command("list")(corrections.list_files)
app.command()(corrections.update)
app.command()(corrections.remove)
app.command()(project.run)
app.command()(record.finalize)
app.command()(record.rename)
app.command()(record.export)
app.command("app")(serve_app)


def _stop(message: object) -> NoReturn:
    with suppress(OSError):
        print(message, file=sys.stderr, flush=True)
    sys.exit(2)


def _explain_os_error(error: OSError) -> NoReturn:
    """Stop with a message when a file or standard output cannot be written."""
    # Python flushes standard output again as it exits, and that would fail with a traceback.
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    if error.errno == errno.EPIPE:
        # The program that reads the output, such as `head`, has all that it wants.
        sys.exit(1)
    _stop(
        f"{error.filename or 'The output could not be written'}: {error.strerror}. "
        "Check that the disk has room and that you may write there, and run the command again."
    )


def main() -> None:
    tune_process()
    # Redirected output is always UTF-8. A terminal gets escapes for letters that it cannot show.
    if isinstance(sys.stdout, io.TextIOWrapper):
        encoding = None if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        with printed_warnings():
            try:
                app()
            finally:
                sys.stdout.flush()
    except InputError as error:
        _stop(f"{error}\n{HOW_TO_ANSWER}" if getattr(error, "questions", ()) else error)
    except MemoryError:
        _stop(f"SpawnEst stopped, because {OUT_OF_MEMORY}")
    except OSError as error:
        if error.strerror is None:
            raise
        _explain_os_error(error)
