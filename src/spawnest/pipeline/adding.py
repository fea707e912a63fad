"""Add a survey file to a project: keep a copy of it, and a record of how to read it."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import yaml

from spawnest.data.assumptions import doubts_about_assumptions, offer_of_typical_life
from spawnest.data.season import Season, SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.errors import InputError
from spawnest.estimators.results import require_survey_life
from spawnest.locks import locked
from spawnest.messages import listing
from spawnest.pipeline.assumptions import fill_from_settings
from spawnest.pipeline.cleaning import as_source, merge_project, read_project
from spawnest.pipeline.settings import ADDED_FILE, AddedFiles, Settings, SurveyFile, load_added
from spawnest.pipeline.store.seasons import slug
from spawnest.reading.cells.text import compact
from spawnest.reading.surveys.merging import (
    Contradiction,
    Source,
    differ_in_reaches,
    merge,
    series_of,
)
from spawnest.reading.surveys.reader import Reading
from spawnest.tables import whole_file, write_text

_HEADING = """\
# The files that `spawnest add` has copied here, oldest first, and how to read each.
# To take a file out of the project, delete its entry. Comments added here are not kept.
"""


@dataclass(frozen=True)
class Addition:
    """What adding a file did: the seasons that are new, and those that changed."""

    new: list[SeasonData]
    changed: list[SeasonData]
    copy: Path | None
    """The path of the stored copy, or None if the project already held everything in the file."""
    warnings: list[str]


def _content(season: Season) -> Season:
    """Return a season's data for comparison, without its flags and its source files and rows."""
    surveys = (replace(survey, source_rows=(), source_file="") for survey in season.surveys)
    return replace(season, surveys=tuple(surveys), flags=())


def _store(entry: SurveyFile, content: bytes) -> Path:
    """Copy the file into surveys/, add its entry to the list there, and return the copy's path.

    The copy is written first, so that the list never names a missing file.
    """
    original = Path(entry.file)
    name = "-".join(filter(None, (slug(original.stem), hashlib.sha256(content).hexdigest()[:8])))
    copy = ADDED_FILE.with_name(f"{name}.{slug(original.suffix, 5) or 'txt'}")
    # The user may have corrected an earlier copy in place.
    while copy.exists() and copy.read_bytes() != content:
        copy = copy.with_stem(f"{copy.stem}-again")
    with whole_file(copy) as partial:
        partial.write_bytes(content)
    entries = [*load_added().surveys, entry.model_copy(update={"file": copy.as_posix()})]
    record = {"format_version": AddedFiles().format_version} | {
        "surveys": [each.model_dump(exclude_defaults=True) for each in entries]
    }
    write_text(ADDED_FILE, _HEADING + yaml.safe_dump(record, sort_keys=False, allow_unicode=True))
    return copy


def _moved(before: Sequence[Season], after: Sequence[Season]) -> Iterator[str]:
    """Yield a warning for each stored season whose surveys now belong to another season.

    A series is divided into seasons as a whole, so a new year of surveys can rename an old one.
    """
    years = {(s.key[:3], survey.date): s.key.season for s in after for survey in s.surveys}
    for season in before:
        now = {years[season.key[:3], survey.date] for survey in season.surveys}
        if now != {season.key.season}:
            yield (
                f"the stored surveys of {season.key} now belong to the season "
                f"{listing([str(year) for year in sorted(now)])}, because of when the new ones "
                f"were made. Check the new dates, and any `season` under `assumptions`."
            )


def _kept_apart(before: Sequence[Season], after: Sequence[Season]) -> Iterator[str]:
    """Yield a warning for each new series whose names are nearly those of a stored series."""

    def alike(one: SeasonKey, other: SeasonKey) -> bool:
        pairs = [(compact(a), compact(b)) for a, b in zip(one[:3], other[:3], strict=True)]
        return pairs[0][0] == pairs[0][1] and all(a == b or not (a and b) for a, b in pairs)

    stored = {season.key[:3]: season.key for season in before}
    for key in {s.key[:3]: s.key for s in after if s.key[:3] not in stored}.values():
        if other := next((other for other in stored.values() if alike(key, other)), None):
            yield (
                f"{key} is kept apart from the series of {other}. If they are one, give both the "
                f"same stream, species and survey type, in their files or in {ADDED_FILE}."
            )


def _joined(source: Source, after: Sequence[Season]) -> Iterator[str]:
    """Yield warnings about seasons that have counts in both the new file and earlier files."""
    given = {(series_of(s.key), survey.date) for s in source.seasons for survey in s.surveys}
    for season in after:
        series, days = series_of(season.key), {survey.date for survey in season.surveys}
        if not (own := {day for day in days if (series, day) in given}):
            continue
        if differ_in_reaches(season.surveys):
            yield (
                f"the files of {season.key} name different reaches, and reaches add up only "
                "within a file, so some counts may be low. Put the whole season in one file."
            )
        kept = sorted(str(day) for day in days - own if min(own) < day < max(own))
        if source.replaces and kept:
            yield (
                f"{season.key} keeps its stored count of {listing(kept, 5)}, which {source.name} "
                "lacks. If there was no such survey, take the earlier file out of the project."
            )


def _add(entry: SurveyFile, content: bytes, reading: Reading, settings: Settings) -> Addition:
    stored, _ = read_project(settings)
    old_differences, differences = list[str](), list[str]()
    held, source = merge_project(stored, old_differences), as_source(entry, reading)
    before = {season.key: _content(season) for season in held}
    try:
        after = merge([*stored, source], differences)
    except Contradiction as contradiction:
        raise InputError(
            f"{contradiction}\nNothing was added. If this file is the right one, add it with "
            "--replace. If it is of another stream, name that with --stream."
        ) from None
    as_read = [season for season in after if before.get(season.key) != _content(season)]
    touched = [fill_from_settings(season, settings) for season in as_read]
    offer = offer_of_typical_life(touched, "--survey-life typical", "with --species NAME")
    way_out = f"Give one with --survey-life DAYS. {offer}"
    require_survey_life(touched, settings.methods, entry.file, way_out)
    return Addition(
        [season for season in touched if season.key not in before],
        [season for season in touched if season.key in before],
        _store(entry, content) if touched else None,
        [
            *_moved(held, after),
            *_kept_apart(held, after),
            *_joined(source, after),
            *(text for text in differences if text not in old_differences),
            *doubts_about_assumptions(as_read, touched),
        ],
    )


def add_file(entry: SurveyFile, content: bytes, reading: Reading, settings: Settings) -> Addition:
    """Add `content`, which was read from `entry.file`, to the project in the current folder."""
    try:
        # The lock is in Snakemake's folder, because it is neither data nor a result.
        with locked(Path(".snakemake/spawnest-add.lock")):
            return _add(entry, content, reading, settings)
    except OSError as error:
        raise InputError(
            f"{ADDED_FILE.parent}: {error.strerror}. Nothing was added. Check that the project "
            "folder can be written and has room."
        ) from None
