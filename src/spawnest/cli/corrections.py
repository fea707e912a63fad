"""`spawnest list`, `update` and `remove`: see and correct the files of a project."""

import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

from typer import Argument, Option

from spawnest.cli.terminal import print_table, warn
from spawnest.messages import runs_of

if TYPE_CHECKING:
    from spawnest.pipeline.survey_changes import Change

T = TypeVar("T")
_MOST_CHANGES_SHOWN = 60

AddedPath = Annotated[
    Path, Argument(metavar="FILE", help="The original, its stored copy, or only its name.")
]


def _spans(years: Sequence[int]) -> str:
    """Return years as text, such as "2015 2019-2021"."""
    return " ".join(str(a) if a == b else f"{a}-{b}" for a, b in runs_of(years))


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
        years = defaultdict[str, list[int]](list)
        for season in sources[place].seasons if place in sources else ():
            years[series_name(season.key[:3])].append(season.key.season)
        for series, seasons in (years or {"cannot be read": []}).items():
            rows.append([*about, series, _spans(seasons)])
            about = [""] * len(about)
    print_table(["file", "original", "status", "series", "seasons"], rows, set())
    if not rows:
        print("The project has no survey file. Add one with `spawnest add`.")
    warn(*changed_originals())


def print_changes(changes: Sequence["Change"], earlier: Sequence[str]) -> None:
    """Print the surveys that differ, and where the earlier copies are."""
    names = ["stream", "species", "survey type", "season"]
    if len(changes) <= _MOST_CHANGES_SHOWN:
        rows = [[*map(str, key), str(day or ""), *rest] for key, day, *rest in changes]
        print_table([*names, "date", "change", "before", "after"], rows, set())
    else:
        tally = Counter((change.key, change.kind) for change in changes)
        rows = [[*map(str, key), kind, f"{number:,}"] for (key, kind), number in tally.items()]
        print_table([*names, "change", "number"], rows, {"number"})
    kinds = Counter(change.kind for change in changes if change.day)
    totals = ", ".join(f"{number:,} {kind}" for kind, number in kinds.items())
    print(f"Surveys: {totals}." if totals else "The surveys are the same as before.")
    for copy in earlier:
        print(f"The earlier copy is kept as {copy}.")


def _asking(action: Callable[[Path | None], T]) -> T:
    """Call `action`. If a name fits several copies, ask a user at a terminal which is meant."""
    from spawnest.pipeline.correcting import AmbiguousName

    try:
        return action(None)
    except AmbiguousName as ambiguous:
        if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
            raise
        copies = {str(number): copy for number, copy in enumerate(ambiguous.copies, 1)}
        print("Several added files have this name:", file=sys.stderr)
        for number, copy in copies.items():
            print(f"  {number}. {copy}: {ambiguous.copies[copy]}", file=sys.stderr)
        print("Type the number of the one that you mean: ", end="", file=sys.stderr, flush=True)
        if (answer := sys.stdin.readline().strip()) not in copies:
            raise
    return action(Path(copies[answer]))


def update(
    file: AddedPath,
    copy: Annotated[
        Path | None,
        Option(metavar="PATH", help="The stored copy to replace, if the name does not tell."),
    ] = None,
) -> None:
    """Replace the stored copy of an added file by its corrected original."""
    from spawnest.pipeline.correcting import update_file

    if (done := _asking(lambda chosen: update_file(file, chosen or copy))) is None:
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

    done = _asking(lambda chosen: remove_file(chosen or file))
    print_changes(done.changes, done.earlier)
    print(f"Took {file} out of the project. Next: spawnest run")
    warn(*done.warnings)
