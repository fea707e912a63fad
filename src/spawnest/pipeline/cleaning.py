"""Read the project's survey files into seasons, and fill their blanks from the settings."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from spawnest.analysis.results import require_survey_life
from spawnest.data.assumptions import doubts_about_assumptions, offer_of_typical_life
from spawnest.data.overrides import overridden
from spawnest.data.season import SEASON_EVIDENCE, ReddCount, Season, SeasonKey, Survey
from spawnest.data.season_data import SeasonData
from spawnest.data.season_notes import GIVEN_BY_USER, SeasonNotes
from spawnest.data.typical_values import TYPICAL
from spawnest.errors import InputError
from spawnest.inference.effort import Effort
from spawnest.pipeline.assumptions import assumptions_for, unused_rules
from spawnest.pipeline.batches import digest, write_plan
from spawnest.pipeline.decisions import decided, doubts_about_decisions
from spawnest.pipeline.sections import TableFile
from spawnest.pipeline.settings import ADDED_FILE, CONFIG_FILE, Knowledge, Settings, SurveyFile
from spawnest.pipeline.store.file_names import SEASON
from spawnest.pipeline.store.seasons import as_record, file_name, folder_name, write_seasons
from spawnest.reading.annual.known_seasons import with_known
from spawnest.reading.formats.files import read_content
from spawnest.reading.surveys.bad_rows import left_blank
from spawnest.reading.surveys.merging import Contradiction, Source, merge
from spawnest.reading.surveys.reader import Reading, read_surveys
from spawnest.reading.surveys.series_names import series_of
from spawnest.reading.surveys.tidy_tables import SURVEY_COLUMNS, survey_rows
from spawnest.tables import count_as_written, write_csv, write_text

R = TypeVar("R", Season, Survey, ReddCount)


@dataclass(frozen=True)
class Cleaned:
    """The project's seasons, both as they were read and with their blanks filled."""

    as_read: list[Season]
    filled: list[SeasonData]
    warnings: list[str]
    notes: dict[SeasonKey, SeasonNotes]


def as_source(entry: SurveyFile, reading: Reading) -> Source:
    """Return a file's seasons, with the entry's values, such as survey life, in their blanks."""
    given = entry.model_dump()
    typical = frozenset(name for name in ("survey_life", "detection") if given[name] == TYPICAL)
    given |= dict.fromkeys(typical)

    def filled(record: R, *names: str) -> R:
        blank = {name: given[name] for name in names if getattr(record, name) is None}
        return replace(record, **blank)

    seasons = [
        replace(
            filled(season, "survey_life", "survey_life_sd", *SEASON_EVIDENCE),
            surveys=tuple(filled(survey, "detection", "detection_sd") for survey in season.surveys),
            redds=tuple(filled(x, "redd_detection", "redd_detection_sd") for x in season.redds),
            believe_counts=bool(entry.believe_counts),
            typical=typical,
        )
        for season in reading.every_season
    ]
    return Source(entry.file, seasons, entry.replace, given["detection"], entry.detection_sd)


def overrides_in(entry: SurveyFile, reading: Reading, settings: Settings) -> list[str]:
    """Return warnings where the file's cells override its entry's or the project's values."""
    own = entry.model_dump(include=set(Knowledge.model_fields), exclude_none=True)
    pairs = ((s, replace(assumptions_for(s.key, settings), **own)) for s in reading.seasons)
    return overridden(pairs, entry.file)


def read_project(settings: Settings) -> tuple[list[Source], list[str]]:
    """Read the survey files that `settings` names. Return their seasons and their warnings."""
    sources, warnings, problems = [], list[str](), []
    for entry in settings.surveys:
        try:
            reading = read_surveys(Path(entry.file), settings.read_options_of(entry))
        except InputError as error:
            problems.append(str(error))
        else:
            sources.append(as_source(entry, reading))
            warnings += [*reading.warnings, *overrides_in(entry, reading, settings)]
    if problems:
        raise InputError("\n".join(problems))
    return sources, list(dict.fromkeys(warnings))


def readable_sources(entries: Sequence[SurveyFile], settings: Settings) -> dict[int, Source]:
    """Return the seasons of each file that can be read, by its place among the `entries`."""
    sources = {}
    for place, entry in enumerate(entries):
        with suppress(InputError):
            reading = read_surveys(Path(entry.file), settings.read_options_of(entry))
            sources[place] = as_source(entry, reading)
    return sources


def merge_project(sources: Sequence[Source], warnings: list[str] | None = None) -> list[Season]:
    """Join the files' seasons. Raise `InputError` if two files contradict each other."""
    try:
        return merge(sources, warnings)
    except Contradiction as contradiction:
        raise InputError(
            f"{contradiction}\nCorrect one file, or give the later one `replace: true` where it is "
            f"listed, in {CONFIG_FILE} or {ADDED_FILE}."
        ) from None


def mixed_carcass_counts(seasons: Sequence[Season]) -> list[str]:
    """Return a warning for each file whose carcasses are of another kind than its series' others.

    Usually `--column new_dead=NAME` was given for one year's file, and forgotten for the next.
    """
    new, all_seen = (defaultdict[tuple[str, ...], set[str]](set) for _ in range(2))
    for season in seasons:
        for one in season.surveys:
            if one.new_dead is not None or one.dead is not None:
                (all_seen if one.new_dead is None else new)[season.key[:3]].add(one.source_file)
    files = {file for key, own in new.items() for file in all_seen[key] - own}
    return [
        f"{file}: its dead fish are read as all the carcasses seen, but another file of the same "
        "stream has new carcasses. If these are new too, add the file again with --column "
        "new_dead=NAME."
        for file in sorted(files)
    ]


def _noting_corrections(
    warnings: list[str], sources: Sequence[Source], merged: Sequence[Season]
) -> list[str]:
    """Return the warnings, changed where a later file has corrected a season's bad rows."""
    good = {(series_of(s.key), s.key.season) for s in merged if not s.bad_days}
    for key in {s.key for source in sources for s in source.seasons if s.bad_days}:
        if (series_of(key), key.season) in good:
            warnings = [w.replace(left_blank(key), "A later file corrects it.") for w in warnings]
    return warnings


def _with_given_sources(notes: SeasonNotes, read: Season, settings: Settings) -> SeasonNotes:
    """Return the notes, corrected where a value came from the file's entry and not its cells."""
    files = {survey.source_file for survey in read.surveys}
    for entry in (entry for entry in settings.surveys if entry.file in files):
        if notes.survey_life_source and entry.survey_life == (read.survey_life or 0):
            notes = replace(notes, survey_life_source=GIVEN_BY_USER)
        if entry.detection and {one.detection for one in read.surveys} == {entry.detection}:
            notes = replace(notes, detection_source=GIVEN_BY_USER)
    return notes


def clean(settings: Settings) -> Cleaned:
    """Read, join and fill the seasons of the project in the current folder."""
    if not settings.surveys:
        raise InputError(f"{CONFIG_FILE}: there is no survey file. Add one with `spawnest add`.")
    sources, warnings = read_project(settings)
    seasons = merge_project(sources, warnings)
    warnings = [*_noting_corrections(warnings, sources, seasons), *mixed_carcass_counts(seasons)]
    if all(season.bad_days for season in seasons):
        raise InputError("\n".join([*warnings, "Every season has a bad row. Correct them."]))
    pairs = [decided(season, settings) for season in seasons]
    filled = [season for season, _ in pairs]
    offer = offer_of_typical_life(filled, "`survey_life: typical`", "in the file or in its entry")
    way_out = (
        f"Set survey_life under `assumptions`, or add a survey_life column to its file. {offer}"
    )
    require_survey_life(filled, settings.methods, str(CONFIG_FILE), way_out)
    warnings += doubts_about_assumptions(seasons, filled)
    if known := settings.known:
        content = read_content(Path(known.file))
        filled, unmatched = with_known(filled, content, known.file, known.read_options())
        warnings += unmatched
    notes = {
        read.key: _with_given_sources(own, read, settings)
        for read, (_, own) in zip(seasons, pairs, strict=True)
    }
    warnings += [*unused_rules(seasons, settings), *doubts_about_decisions(seasons, settings)]
    return Cleaned(seasons, filled, warnings, notes)


def write_cleaned(cleaned: Cleaned, seasons: str, surveys: str, warnings: str) -> None:
    """Write the seasons, the table of surveys and the warnings to the three given paths."""
    write_seasons(seasons, cleaned.filled)
    used = [season for season in cleaned.as_read if not season.bad_days]
    files = (one.source_file for season in used for one in season.surveys or season.redds)
    at = SURVEY_COLUMNS.index("source_row") + 1
    pairs = zip(survey_rows(used), files, strict=True)
    rows = ([*row[:at], file, *row[at:]] for row, file in pairs)
    write_csv(surveys, (*SURVEY_COLUMNS[:at], "source_file", *SURVEY_COLUMNS[at:]), rows)
    write_text(warnings, "".join(f"{warning}\n" for warning in cleaned.warnings))


def write_season_inputs(
    seasons: Sequence[SeasonData], plan: Path, pool_file: str, effort: Effort
) -> None:
    """Write each season to its own file, the batches to `plan`, and the pools to `pool_file`.

    A pool is all the seasons of one species. A season's file is rewritten only when its data have
    changed. A blank season, or one with only redds, is in no batch and no pool.
    """
    digests, pools = {}, dict[str, dict[str, str]]()
    for season in (one for one in seasons if one.has_live and not one.is_blank):
        name, record = folder_name(season.key), as_record(season)
        path, text = plan.parents[1] / "seasons" / name / SEASON, json.dumps(record)
        if path.exists() and path.read_bytes() == text.encode():
            count_as_written(path)
        else:
            write_text(path, text)
        digests[name] = digest(record)
        pools.setdefault(file_name(season.key.species), {})[name] = digests[name]
    write_text(pool_file, json.dumps(pools))
    write_plan(plan, digests, effort)


def inputs_digest(entries: Sequence[TableFile]) -> str:
    """Return a hash of the files' contents. A missing file is reported later, when it is read."""
    found = hashlib.sha256()
    for entry in entries:
        try:
            with Path(entry.file).open("rb") as file:
                found.update(hashlib.file_digest(file, "sha256").digest())
        except OSError:
            found.update(b"unreadable")
    return found.hexdigest()
