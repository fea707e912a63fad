"""Add a survey file to a project: keep a copy of it, and a record of how to read it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from spawnest.analysis.checks import require_survey_life
from spawnest.data.season import OPEN_QUESTION, Season, SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.errors import InputError
from spawnest.evidence.filling import doubts_about_assumptions
from spawnest.evidence.live.filling import offer_of_typical_life
from spawnest.evidence.overrides import one_life_for_species
from spawnest.messages import listing, shell_word
from spawnest.pipeline import stored_files
from spawnest.pipeline.assumptions import fill_from_settings
from spawnest.pipeline.cleaning import (
    as_source,
    merge_project,
    mixed_carcass_counts,
    overrides_in,
    read_project,
)
from spawnest.pipeline.file_versions import is_from_same_file, repeats_most_of, with_knowledge_of
from spawnest.pipeline.settings import (
    AddedFile,
    Settings,
    SurveyFile,
    load_settings,
)
from spawnest.pipeline.survey_changes import Change, survey_changes
from spawnest.reading.cells.text import compact
from spawnest.reading.surveys.merging import (
    Contradiction,
    Source,
    differ_in_reaches,
    merge,
)
from spawnest.reading.surveys.reader import Reading
from spawnest.reading.surveys.series_names import series_of

_GIVE_A_LIFE = (
    "Give one with --survey-life DAYS, or one for each species under `assumptions` in "
    "config/config.yaml."
)


@dataclass(frozen=True)
class Addition:
    """What adding a file did: the seasons that are new, and those that changed."""

    new: list[SeasonData]
    changed: list[SeasonData]
    copy: Path | None
    """The path of the stored copy, or None if the project already held everything in the file."""
    warnings: list[str]
    earlier: list[str]
    """The copies of the same file that this one took the place of."""
    changes: list[Change]
    """How the surveys differ from those of the earlier copies."""
    mapping: str | None = None
    """The path of the copy's mapping."""


def _content(season: Season) -> Season:
    """Return a season's data for comparison, without its flags and its source files and rows."""
    surveys = (replace(survey, source_rows=(), source_file="") for survey in season.surveys)
    counts = (replace(c, source_rows=(), source_file="", sources={}) for c in season.reach_counts)
    return replace(season, surveys=tuple(surveys), reach_counts=tuple(counts), flags=(), sources={})


def check_assumptions(
    as_read: Sequence[Season], settings: Settings, file: Path, way_out: str
) -> list[str]:
    """Return doubts about the assumptions. Raise `InputError` if a season lacks a survey life."""
    filled = [fill_from_settings(season, settings) for season in as_read]
    offer = offer_of_typical_life(filled, "--survey-life typical", "with --species NAME")
    require_survey_life(filled, settings.methods, str(file), f"{way_out} {offer}")
    return list(doubts_about_assumptions(as_read, filled))


def _moved(before: Sequence[Season], after: Sequence[Season]) -> Iterator[str]:
    """Yield a warning for each stored season whose surveys now belong to another season.

    A series is divided into seasons as a whole, so a new year of surveys can rename an old one.
    """
    years = {(s.key[:3], survey.date): s.key.season for s in after for survey in s.surveys}
    for season in before:
        now = {years.get((season.key[:3], s.date), season.key.season) for s in season.surveys}
        if now - {season.key.season}:
            yield (
                f"the stored surveys of {season.key} now belong to the season "
                f"{listing([str(year) for year in sorted(now)])}, because of when the new ones "
                f"were made. Check the new dates, and any `season` under `assumptions`."
            )


def _kept_apart(before: Sequence[Season], after: Sequence[Season], file: Path) -> Iterator[str]:
    """Yield a warning for each new series whose names are nearly those of a stored series."""

    def alike(one: SeasonKey, other: SeasonKey) -> bool:
        pairs = [(compact(a), compact(b)) for a, b in zip(one[:3], other[:3], strict=True)]
        return pairs[0][0] == pairs[0][1] and all(a == b or not (a and b) for a, b in pairs)

    stored = {season.key[:3]: season.key for season in before}
    for key in {s.key[:3]: s.key for s in after if s.key[:3] not in stored}.values():
        if other := next((other for other in stored.values() if alike(key, other)), None):
            names = zip(("--stream", "--species", "--survey-type"), key[:3], other[:3], strict=True)
            missing = [
                f"{option} {shell_word(old)}" for option, new, old in names if old and not new
            ]
            way_out = f"add it again with {' '.join(missing)}" if missing else "correct its names"
            yield (
                f"{key} is kept apart from the series of {other}. If they are one, they need the "
                f"same stream, species and survey type. Give the command `spawnest remove "
                f"{shell_word(file)}`, and then {way_out}."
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
                "lacks. If there was no such survey, take the earlier file out with "
                "`spawnest remove`."
            )


def _merged(sources: Sequence[Source], warnings: list[str]) -> list[Season]:
    try:
        return merge(sources, warnings)
    except Contradiction as contradiction:
        raise InputError(
            f"{contradiction}\nNothing was added. If this file is the right one, add it with "
            "--replace. If it is of another stream, name that with --stream."
        ) from None


def _in_place_of(
    versions: dict[int, AddedFile], stored: Sequence[Source], entry: SurveyFile, reading: Reading
) -> tuple[SurveyFile, list[Source]]:
    """Return the entry that takes the place of `versions`, and the project's sources after that."""
    for old in reversed(versions.values()):
        entry = with_knowledge_of(old, entry)
    others = (source for place, source in enumerate(stored) if place not in versions)
    return entry, [*others, as_source(entry, reading)]


def _only_grew(with_earlier: Sequence[Source], without: Sequence[Source]) -> bool:
    """Return whether the project's seasons are the same without a file's earlier versions."""
    with suppress(Contradiction):
        return [*map(_content, merge(with_earlier))] == [*map(_content, merge(without))]
    return False


def _asked(seasons: Sequence[Season]) -> set[SeasonKey]:
    return {season.key for season in seasons if OPEN_QUESTION in season.flags}


def _add(
    entry: SurveyFile, content: bytes, reading: Reading, mapping: str, settings: Settings
) -> Addition:
    stored, _ = read_project(settings)
    old_differences, differences = list[str](), list[str]()
    held, source = merge_project(stored, old_differences), as_source(entry, reading)
    added = {at: old for at, old in enumerate(settings.surveys) if isinstance(old, AddedFile)}
    namesakes = [at for at in added if is_from_same_file(added[at], stored[at], entry, source)]
    versions = {
        at: added[at]
        for at in namesakes
        if stored_files.holds(added[at], content) or repeats_most_of(stored[at], source)
    }
    successor, sources = _in_place_of(versions, stored, entry, reading)
    if entry.replace or (versions and _only_grew([*stored, source], sources)):
        entry, replaced = successor, versions
    else:
        sources, replaced = [*stored, source], {}
    after = _merged(sources, differences)
    before = {season.key: _content(season) for season in held}
    as_read = [season for season in after if before.get(season.key) != _content(season)]
    touched = [fill_from_settings(season, settings) for season in as_read]
    file, copy, earlier = Path(entry.file), None, set[str]()
    doubts = check_assumptions(as_read, settings, file, _GIVE_A_LIFE)
    is_held = all(stored_files.holds(old, content) for old in replaced.values())
    new, is_answered = None, _asked(held) != _asked(after)
    if touched or is_answered or not is_held:
        for at in (at for at in namesakes if at not in versions):
            # The path now holds other surveys, so it is no longer this copy's original.
            added[at] = added[at].model_copy(update={"original": []})
            doubts.append(
                f"{file} was added before with other days, and both are used. If the earlier one "
                f"is wrong, give the command: spawnest remove {shell_word(added[at].file)}"
            )
        new = stored_files.store(entry, file, content, mapping)
        stored_files.write_list([*(old for at, old in added.items() if at not in replaced), new])
        copy, earlier = Path(new.file), {old.file for old in replaced.values()} - {new.file}
    return Addition(
        [season for season in touched if season.key not in before],
        [season for season in touched if season.key in before],
        copy,
        [
            *overrides_in(entry, reading, settings),
            *one_life_for_species(reading.seasons, entry.given().get("survey_life"), entry.file),
            *mixed_carcass_counts(after),
            *_moved(held, after),
            *_kept_apart(held, after, file),
            *_joined(sources[-1], after),
            *(text for text in differences if text not in old_differences),
            *doubts,
            *stored_files.changed_originals(),
        ],
        sorted(earlier),
        survey_changes(held, after) if earlier else [],
        new.mapping if new else None,
    )


def add_file(entry: SurveyFile, content: bytes, reading: Reading, mapping: str) -> Addition:
    """Add `content`, which was read from `entry.file`, to the project in the current folder."""
    with stored_files.changing_the_list():
        # Another command may have changed the list while this one waited.
        return _add(entry, content, reading, mapping, load_settings(Path.cwd()))
