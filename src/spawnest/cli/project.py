"""`spawnest init` and `spawnest run`: make a project folder, and run its pipeline."""

import os
import re
import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from spawnest.cli.terminal import warn
from spawnest.errors import InputError
from spawnest.evidence.catalogue import METHODS, RECOMMENDED
from spawnest.extras import missing_extra, require
from spawnest.pipeline.cache.job_records import read_mapping
from spawnest.pipeline.targets import PAGES

_NOT_LOCAL = re.compile(r"--profile|--executor|--dry-?run|--unlock|graph|--dag|--lint|(^| )-[ne]\b")


def _change_folder_command(folder: str, windows: bool = os.name == "nt") -> str:
    """Return the command that goes to `folder`, quoted for the user's shell."""
    # `pushd` also changes the drive, and it works in both the Command Prompt and PowerShell.
    return f'pushd "{folder}"' if windows else f"cd {shlex.quote(folder)}"


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    empty: Annotated[bool, typer.Option("--empty", help="Leave out the example counts.")] = False,
) -> None:
    """Make a project folder, with a configuration and the example counts."""
    from spawnest.pipeline.layout import init_project

    init_project(folder, empty)
    print(f"Made the project {folder}. Next, give these commands:", end="")
    add = ["spawnest add YOUR-FILE"] if empty else []
    print("", *(_change_folder_command(str(folder)), *add, "spawnest run"), sep="\n  ")
    if empty:
        print("Before you add a file, give survey lives under `assumptions` in config/config.yaml.")


def _warn_of_results(table: Path) -> None:
    """Print what the user must be told about the estimates in `table`, if that file exists."""
    from spawnest.analysis.checks import warnings_of
    from spawnest.pipeline.store.results import read_results

    if table.is_file():
        warn(*warnings_of(read_results(table)))


def _warn_of_tables(folder: Path) -> None:
    """Print the warnings about the yearly tables, if they have been read."""
    from spawnest.pipeline.multi_year_results import read_multi_year_results

    if (folder / "trends.json").is_file():
        warn(*read_multi_year_results(folder).table_warnings)


def _warn_of_record(path: Path) -> None:
    """Print the warnings of the record at `path`, if that file exists."""
    if path.is_file():
        warn(*read_mapping(path).get("warnings", ()))


def _print_record(path: Path) -> None:
    """Print the latest numbers and the changes in the record at `path`, if that file exists."""
    from spawnest.cli.answers import print_latest, print_record_changes
    from spawnest.pipeline.store.record import read_record

    if path.is_file():
        record = read_record(path)
        print_latest(record.rows)
        print_record_changes(record.changes)
        print()


def run(
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="[TARGET]... [-- SNAKEMAKE OPTIONS]", help=", ".join(PAGES)),
    ] = None,
) -> None:
    """Run the pipeline in the current folder. Options after -- are passed to Snakemake."""
    from spawnest.cli.pipeline import compiling_meanwhile, run_snakemake
    from spawnest.pipeline.population_entries import own_populations
    from spawnest.pipeline.settings import load_settings
    from spawnest.pipeline.store.seasons import file_name
    from spawnest.pipeline.stored_files import changed_originals

    # The parser drops the `--`, so its place is read from the raw arguments.
    extra = sys.argv[sys.argv.index("--") + 1 :] if "--" in sys.argv else []
    targets = [word.replace(os.sep, "/") for word in words or []][: len(words or []) - len(extra)]
    for target in targets:
        if target not in PAGES and not target.startswith("results/"):
            raise InputError(
                f"{target!r} is not a target. Choose from {', '.join(PAGES)}, or name a file "
                "under results/."
            )
    settings, asked = load_settings(Path.cwd()), set(targets or ["default"])
    if "index" in asked and not settings.indices:
        raise InputError("config/config.yaml: there is no index. Add an entry under `indices`.")
    needs_fit = asked & {"default", "trends", "status"} and any(
        x.population for x in settings.status
    )
    if needs_fit or asked & {"willamette", "skagit", "speel", "population"}:
        require("population")
    elif "all" in asked and (advice := missing_extra("population")):
        warn(f"{advice} Until then its targets are left out.")
    warn(*changed_originals())
    fits = bool(settings.surveys) and any(
        METHODS[name].is_state_space or name in ("pooled", RECOMMENDED) for name in settings.methods
    )
    # On a cluster, the nodes may have another kind of processor than this machine.
    is_local = "SNAKEMAKE_PROFILE" not in os.environ and not _NOT_LOCAL.search(" ".join(extra))
    with compiling_meanwhile(fits and is_local and not Path("results/record.csv").exists()):
        if run_snakemake(targets, extra):
            return

    folders = ["clean"] if settings.surveys and asked & {"default", "all"} else []
    indices = list[str]()
    if asked & {"population", "all"}:
        folders += [f"population/{folder}" for folder in own_populations(settings)]
    if asked & {"default", "index", "all"}:
        indices = [f"index/{file_name(one.name)}" for one in settings.indices]
    for warnings in (Path("results", folder, "warnings.txt") for folder in (*folders, *indices)):
        if warnings.is_file():
            warn(*warnings.read_text(encoding="utf-8").splitlines())
    is_of_record = asked - PAGES.keys() or asked & {"default", "trends", "status", "all"}
    if settings.surveys and is_of_record:
        _warn_of_record(Path("results/record.json"))
    if "clean" in folders:
        _warn_of_results(Path("results/escapement.json"))
        _print_record(Path("results/record.json"))
    if settings.escapements and asked & {"default", "trends", "status", "all"}:
        _warn_of_tables(Path("results"))
    pages = (
        PAGES if settings.surveys else PAGES | dict.fromkeys(("default", "all"), PAGES["status"])
    )
    shown = [pages.get(target) for target in targets or ["default"]]
    for page in dict.fromkeys([*shown, *(f"results/{one}/report.html" for one in indices)]):
        if page and Path(page).is_file():
            print(f"Report: {Path(page).resolve()}")
            if (word := Path(page).with_suffix(".docx")).is_file():
                print(f"For Word: {word.resolve()}")
