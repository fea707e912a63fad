"""The command line. Each command imports what it needs when it runs, so `--help` is quick."""

import io
import os
import sys

import typer

from spawnest.cli import add, check, estimate, forecast, likelihood, power, project, timing
from spawnest.cli.app import app as serve_app
from spawnest.errors import InputError

app = typer.Typer(
    help="Salmon escapement, with an honest interval, from a few counts of live fish.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(estimate.estimate)
app.command()(forecast.forecast)
app.command()(check.check)
app.command()(likelihood.likelihood)
app.command()(timing.timing)
app.command()(power.power)
app.command()(project.init)
app.command()(add.add)
app.command()(project.run)
app.command("app")(serve_app)


def main() -> None:
    # The matrices are small, and the cores are wanted for filters.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    # A file is always UTF-8, and a terminal shows what it can of a name.
    if isinstance(sys.stdout, io.TextIOWrapper):
        encoding = None if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        app()
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
