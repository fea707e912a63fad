"""`spawnest list`, `update` and `remove`: see and correct the files of a project."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from spawnest.cli.terminal import print_table, warn

if TYPE_CHECKING:
    from spawnest.pipeline.survey_changes import Change

AddedPath = Annotated[
    Path, Argument(metavar="FILE", help="The original, its stored copy, or only its name.")
]


def list_files() -> None:
    """Show the project's survey files, their seasons, and whether each original has changed."""
    from spawnest.data.season import series_name
    from spawnest.pipeline.cleaning import readable_sources
    from spawnest.pipeline.settings import CONFIG_FILE, AddedFile, load_settings
    from spawnest.pipeline.stored_files import changed_originals, original_of, state_of_original

    settings = load_settings(Path.cwd())
    sources, rows = readable_sources(settings.surveys, settings), []
    for place, entry in enumerate(settings.surveys):
        about = [entry.file, "", f"listed in {CONFIG_FILE.as_posix()}"]
        if isinstance(entry, AddedFile):
            original = original_of(entry) or next(iter(entry.original), "")
            about[1:] = str(original), state_of_original(entry)
        years = defaultdict[str, list[str]](list)
        for season in sources[place].seasons if place in sources else ():
            years[series_name(season.key[:3])].append(str(season.key.season))
        for series, seasons in (years or {"cannot be read": []}).items():
            rows.append([*about, series, " ".join(seasons)])
            about = [""] * len(about)
    print_table(["file", "original", "status", "series", "seasons"], rows, set())
    if not rows:
        print("The project has no survey file. Add one with `spawnest add`.")
    warn(*changed_originals())


def print_changes(changes: Sequence["Change"], earlier: Sequence[str]) -> None:
    """Print the surveys that differ, and where the earlier copies are."""
    rows = [[*map(str, key), str(day or ""), *rest] for key, day, *rest in changes]
    headers = ["stream", "species", "survey type", "season", "date", "change", "before", "after"]
    print_table(headers, rows, set())
    kinds = Counter(change.kind for change in changes if change.day)
    totals = ", ".join(f"{number:,} {kind}" for kind, number in kinds.items())
    print(f"Surveys: {totals}." if totals else "The surveys are the same as before.")
    for copy in earlier:
        print(f"The earlier copy is kept as {copy}.")


def update(
    file: AddedPath,
    copy: Annotated[
        Path | None,
        Option(metavar="PATH", help="The stored copy to replace, if the name does not tell."),
    ] = None,
) -> None:
    """Replace the stored copy of an added file by its corrected original."""
    from spawnest.pipeline.correcting import update_file

    if (done := update_file(file, copy)) is None:
        print(f"The configuration lists {file}, so each run reads it as it is. Next: spawnest run")
        return
    warn(*done.warnings)
    if done.changes or done.earlier:
        print_changes(done.changes, done.earlier)
        print("Next: spawnest run")
    else:
        print(f"The project's copy is already the same as {file}.")


def remove(file: AddedPath) -> None:
    """Take an added file out of the project. Its stored copy is kept."""
    from spawnest.pipeline.correcting import remove_file

    done = remove_file(file)
    print_changes(done.changes, done.earlier)
    print(f"Took {file} out of the project. Next: spawnest run")
    warn(*done.warnings)
