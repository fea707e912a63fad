"""Read the project's survey files into seasons, and fill their blanks from the settings."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from spawnest.analysis.checks import require_survey_life
from spawnest.data.season import ReachCount, Season, SeasonKey, Survey
from spawnest.data.season_data import SeasonData
from spawnest.data.season_notes import SeasonNotes
from spawnest.data.stated import Assumptions
from spawnest.data.typical_values import TYPICAL
from spawnest.errors import InputError
from spawnest.evidence import KINDS
from spawnest.evidence.catalogue import OF_A_SEASON, STATED, roles_of
from spawnest.evidence.filling import doubts_about_assumptions
from spawnest.evidence.live.filling import offer_of_typical_life
from spawnest.evidence.overrides import overridden
from spawnest.pipeline.assumptions import assumptions_for, unused_rules
from spawnest.pipeline.decisions import decided, doubts_about_decisions
from spawnest.pipeline.settings import ADDED_FILE, CONFIG_FILE, Settings, SurveyFile
from spawnest.pipeline.store.seasons import write_seasons
from spawnest.reading.annual.known_seasons import with_known
from spawnest.reading.drafting import read_surveys
from spawnest.reading.formats.files import read_content
from spawnest.reading.samples import with_samples
from spawnest.reading.surveys.bad_rows import left_blank
from spawnest.reading.surveys.merging import Contradiction, Source, merge
from spawnest.reading.surveys.reader import Reading
from spawnest.reading.surveys.series_names import series_of
from spawnest.reading.surveys.tidy_tables import SURVEY_COLUMNS, survey_rows
from spawnest.tables import write_csv, write_text


@dataclass(frozen=True)
class Cleaned:
    """The project's seasons, both as they were read and with their blanks filled."""

    as_read: list[Season]
    filled: list[SeasonData]
    warnings: list[str]
    notes: dict[SeasonKey, SeasonNotes]


def _with_entry(season: Season, given: Assumptions) -> Season:
    """Return the season with the values of its file's entry in its blanks."""
    numbers = {name: x for name, x in given.values.items() if name in STATED and x != TYPICAL}

    def blanks(names: Iterable[str], has: Callable[[str], bool]) -> dict[str, Any]:
        return {name: numbers[name] for name in names if name in numbers and not has(name)}

    def sources(names: Iterable[str]) -> dict[str, str]:
        return {name: given.source_of(name) for name in names}

    def survey(one: Survey) -> Survey:
        own = blanks(("detection", "detection_sd"), lambda name: getattr(one, name) is not None)
        return replace(one, **own)

    def count(one: ReachCount) -> ReachCount:
        of_kind = next(roles_of(kind) for kind in KINDS if kind.name == one.kind)
        own = blanks((n for n in of_kind if n not in OF_A_SEASON), one.values.__contains__)
        return replace(one, values={**one.values, **own}, sources=sources(own))

    values = blanks(OF_A_SEASON, season.values.__contains__)
    detection = blanks(["detection"], lambda _: any(one.detection for one in season.surveys))
    return replace(
        season,
        values={**season.values, **values},
        sources=sources([*values, *detection]),
        surveys=tuple(map(survey, season.surveys)),
        reach_counts=tuple(map(count, season.reach_counts)),
        believe_counts=bool(given.get("believe_counts")),
        typical=frozenset(name for name, value in given.values.items() if value == TYPICAL),
    )


def as_source(entry: SurveyFile, reading: Reading) -> Source:
    """Return a file's seasons, with the entry's values, such as survey life, in their blanks."""
    given = Assumptions(entry.given())
    seasons = [_with_entry(season, given) for season in reading.every_season]
    detection = None if given.get("detection") == TYPICAL else given.get("detection")
    return Source(entry.file, seasons, entry.replace, detection, given.get("detection_sd"))


def overrides_in(entry: SurveyFile, reading: Reading, settings: Settings) -> list[str]:
    """Return warnings where the file's cells override its entry's or the project's values."""
    own = Assumptions(entry.given())
    pairs = ((season, assumptions_for(season, settings) | own) for season in reading.seasons)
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
    if samples := settings.samples:
        content = read_content(Path(samples.file))
        filled, unmatched = with_samples(filled, content, samples.file, samples.read_options())
        warnings += unmatched
    notes = {season.key: own for season, own in pairs}
    warnings += [*unused_rules(seasons, settings), *doubts_about_decisions(seasons, settings)]
    return Cleaned(seasons, filled, warnings, notes)


def write_cleaned(cleaned: Cleaned, seasons: str, surveys: str, warnings: str) -> None:
    """Write the seasons, the table of surveys and the warnings to the three given paths."""
    write_seasons(seasons, cleaned.filled)
    used = [season for season in cleaned.as_read if not season.bad_days]
    files = (one.source_file for season in used for one in season.surveys or season.reach_counts)
    at = SURVEY_COLUMNS.index("source_row") + 1
    pairs = zip(survey_rows(used), files, strict=True)
    rows = ([*row[:at], file, *row[at:]] for row, file in pairs)
    write_csv(surveys, (*SURVEY_COLUMNS[:at], "source_file", *SURVEY_COLUMNS[at:]), rows)
    write_text(warnings, "".join(f"{warning}\n" for warning in cleaned.warnings))
