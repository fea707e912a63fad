"""`spawnest add`: put a survey file into the project in the current folder."""

import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from spawnest.cli import groups
from spawnest.cli import options as shared
from spawnest.cli.corrections import print_changes
from spawnest.cli.questions import answered
from spawnest.cli.terminal import print_table, warn

if TYPE_CHECKING:
    from spawnest.pipeline.adding import Addition


def add(
    file: shared.File,
    *,
    given: groups.GivenForFile,
    replace: Annotated[
        bool, Option("--replace", help="Use this file's counts where stored counts differ.")
    ] = False,
    ask: shared.Ask = False,
    options: groups.Reading,
) -> None:
    """Check a survey file, and add a copy of it to the project in the current folder."""
    from spawnest.pipeline.adding import add_file
    from spawnest.pipeline.file_mappings import inherited, read_and_map
    from spawnest.pipeline.settings import SurveyFile, load_settings
    from spawnest.reading.formats.files import read_content

    settings = load_settings(Path.cwd())
    sheets = list(options.sheets)
    entry = SurveyFile(
        file=str(file),
        columns=dict(options.columns),
        where=list(options.where),
        sheet=sheets[0] if len(sheets) == 1 else sheets or None,
        layout=options.layout,
        same_day=options.same_day,
        day_first=options.day_first,
        stream=options.stream,
        species=options.species,
        survey_type=options.survey_type,
        carcasses=options.carcasses,
        replace=replace,
        **given.values,
    )
    content = read_content(file)
    options, earlier = inherited(content, file, options, settings)
    if earlier:
        print(
            f"{file} has the headers of an added file, and is read as {earlier} says.",
            file=sys.stderr,
        )
    options = answered(file, options, saves=False) if ask else options
    reading, mapping = read_and_map(content, str(file), options, entry, settings)
    warn(*reading.warnings)
    _describe(file, added := add_file(entry, content, reading, mapping))
    if reading.questions and added.mapping:
        print(f"Answer its open questions in {added.mapping}, or add it again with --ask.")


def _describe(file: Path, addition: "Addition") -> None:
    """Print the seasons that a file has added or changed, and any warnings."""
    from spawnest.evidence.rules import count_of_surveys

    warn(*addition.warnings)
    if addition.copy is None:
        print(f"The project already holds everything in {file}. Nothing was changed.")
        return
    seasons = [*addition.new, *addition.changed]
    rows = [
        [
            *map(str, (*season.key, count_of_surveys(season))),
            "" if math.isnan(season.survey_life) else f"{season.survey_life:g}",
            "left blank" if season.is_blank else "new" if place < len(addition.new) else "changed",
        ]
        for place, season in enumerate(seasons)
    ]
    headers = ["stream", "species", "survey type", "season", "surveys", "survey life", "status"]
    print_table(headers, rows, {"surveys", "survey life"})
    if addition.earlier:
        print()
        print_changes(addition.changes, addition.earlier)
    if any(not season.key.stream for season in seasons):
        warn(
            f"{file} names no stream, so its counts join those of every other file that names "
            "none. To keep them apart, give its entry in surveys/added.yaml a `stream`."
        )
    if any("survey_life_assumed" in season.flags for season in seasons):
        warn(
            "no survey life was given, so the project's fallback will be used. Set your own under "
            "`assumptions` in config/config.yaml."
        )
    print(f"\nKept a copy as {addition.copy}. Next: spawnest run")
