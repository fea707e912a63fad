"""`spawnest add`: put a survey file into the project in the current folder."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from spawnest.cli import options as shared
from spawnest.cli.corrections import print_changes
from spawnest.cli.terminal import print_table, warn
from spawnest.reading.options import parse_columns

if TYPE_CHECKING:
    from spawnest.pipeline.adding import Addition


def add(
    file: shared.File,
    stream: shared.Name = "",
    species: shared.Name = "",
    survey_type: shared.Name = "",
    survey_life: shared.SurveyLifeOrTypical = None,
    survey_life_sd: shared.SurveyLifeSd = None,
    detection: shared.DetectionOrTypical = None,
    detection_sd: shared.DetectionSd = None,
    carcass_recovery: shared.CarcassRecovery = None,
    carcass_recovery_sd: shared.CarcassRecoverySd = None,
    usual_peak: shared.UsualPeak = None,
    usual_peak_sd: shared.UsualPeakSd = None,
    residents: shared.Residents = None,
    leave_alive: shared.LeaveAlive = None,
    redd_detection: shared.ReddDetection = None,
    redd_detection_sd: shared.ReddDetectionSd = None,
    redd_life: shared.ReddLife = None,
    redd_life_sd: shared.ReddLifeSd = None,
    fish_per_redd: shared.FishPerRedd = None,
    fish_per_redd_sd: shared.FishPerReddSd = None,
    hatchery_share: shared.HatcheryShare = None,
    hatchery_share_sd: shared.HatcheryShareSd = None,
    believe_counts: shared.BelieveCounts = False,
    replace: Annotated[
        bool, Option("--replace", help="Use this file's counts where stored counts differ.")
    ] = False,
    columns: shared.Columns = None,
    where: shared.Where = None,
    sheet: shared.Sheets = None,
    layout: shared.Layout = None,
    same_day: shared.SameDay = None,
    day_first: shared.DayFirst = None,
    carcasses: shared.Carcasses = True,
) -> None:
    """Check a survey file, and add a copy of it to the project in the current folder."""
    keywords = dict(locals())
    from spawnest.api.options import assumptions
    from spawnest.pipeline.adding import add_file
    from spawnest.pipeline.settings import SurveyFile, load_settings
    from spawnest.reading.formats.files import read_content
    from spawnest.reading.surveys.reader import read_survey_bytes

    settings = load_settings(Path.cwd())
    given = {name: x for name, x in asdict(assumptions(keywords)).items() if x is not None}
    entry = SurveyFile(
        file=str(file),
        columns=parse_columns(columns or ()),
        where=where or [],
        sheet=sheet[0] if sheet and len(sheet) == 1 else sheet or None,
        layout=layout,
        same_day=same_day,
        day_first=day_first,
        stream=" ".join(stream.split()),
        species=" ".join(species.split()),
        survey_type=" ".join(survey_type.split()),
        carcasses=carcasses,
        replace=replace,
        **given,
    )
    content = read_content(file)
    reading = read_survey_bytes(content, str(file), settings.read_options_of(entry))
    warn(*reading.warnings)
    _describe(file, add_file(entry, content, reading))


def _describe(file: Path, addition: "Addition") -> None:
    """Print the seasons that a file has added or changed, and any warnings."""
    warn(*addition.warnings)
    if addition.copy is None:
        print(f"The project already holds everything in {file}. Nothing was changed.")
        return
    seasons = [*addition.new, *addition.changed]
    rows = [
        [
            *map(str, (*season.key, season.days.size or season.redd_days.size)),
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
