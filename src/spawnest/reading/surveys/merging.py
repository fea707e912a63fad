"""Merge the seasons of several survey files, and report any values on which they disagree."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby, takewhile, zip_longest
from typing import Any

from spawnest.data.season import CARCASS_COUNTS, Season, SeasonKey, Survey
from spawnest.errors import InputError
from spawnest.messages import listing, quoted
from spawnest.reading.findings import name_rows
from spawnest.reading.surveys.corrections import with_bad_days
from spawnest.reading.surveys.joining_kinds import merged_counts, with_other_counts
from spawnest.reading.surveys.reaches import REACH_SKIPPED
from spawnest.reading.surveys.season_boundaries import split_into_seasons
from spawnest.reading.surveys.series_names import series_of

_FACTORS = ("detection", "detection_sd", "coverage")
_MUST_AGREE = ("survey_life", "survey_life_sd")
_MOST_SHOWN = 20


class Contradiction(InputError):
    """An error raised when two files disagree. The caller adds advice on how to resolve it."""


@dataclass(frozen=True)
class Source:
    """The seasons that were read from one file, and how to merge them with those of other files."""

    name: str
    seasons: Sequence[Season]
    replaces: bool = False
    """Whether this file's values replace those of earlier files where they disagree."""
    detection: float | None = None
    """The detection that was given for the whole file.

    It and `detection_sd` also fill the blanks of surveys that later files add to the same seasons.
    """
    detection_sd: float | None = None


@dataclass(frozen=True)
class _Day:
    """The surveys of one day, and the files and seasons that hold them, earliest file first."""

    surveys: tuple[Survey, ...]
    origins: tuple[tuple[Source, Season], ...]


def _difference(old: Sequence[Survey], new: Sequence[Survey]) -> tuple[str, str, str] | None:
    """Return the name, old value and new value of the first difference between a day's surveys.

    Return None if they agree. A blank agrees with any value.
    """
    counts = [" and ".join(f"{survey.count:.10g}" for survey in day) for day in (old, new)]
    if counts[0] != counts[1]:
        return "count", counts[0], counts[1]
    for before, after in zip(old, new, strict=True):
        for name in _FACTORS:
            values = getattr(before, name), getattr(after, name)
            if None not in values and f"{values[0]:.4g}" != f"{values[1]:.4g}":
                return name, f"{values[0]:.4g}", f"{values[1]:.4g}"
    return None


def _completed(old: Survey, new: Survey) -> Survey:
    """Return `old` with its blank detection and coverage values filled in from `new`."""
    blanks = {name: getattr(new, name) for name in _FACTORS if getattr(old, name) is None}
    return replace(old, **blanks)


def _corrected(old: Survey, new: Survey) -> Survey:
    """Return `new` with its blanks filled in from `old`, the survey that it replaces.

    The old coverage is not used if the two surveys have different reaches.
    """
    return _completed(new, old if old.reaches == new.reaches else replace(old, coverage=None))


def _refuse_lost_reaches(old: Survey, new: Survey, key: SeasonKey) -> None:
    """Raise `InputError` if the new survey of a day lacks a reach that the old survey has.

    A day is stored as the sum of its reaches, so a count of only some of them cannot replace it.
    """
    if new.reaches and (lost := old.reaches - new.reaches):
        raise InputError(
            f"{new.source_file}, {name_rows(new.source_rows)}: the survey of {key} on {new.date} "
            f"lacks the reach {listing([quoted(reach) for reach in sorted(lost)], 5)}, which "
            f"{old.source_file}, {name_rows(old.source_rows)} has. Put all that day's reaches in "
            "the later file and let it replace the earlier, or take the earlier out of the project."
        )


def _with_latest_carcasses(
    merged: _Day, old: Sequence[Survey], new: Sequence[Survey], warnings: list[str]
) -> _Day:
    """Return the day with the carcasses of the later file, or of the earlier if it has none.

    A difference is only a warning, because carcass columns are read without being asked for.
    """
    (source, season), surveys = merged.origins[-1], merged.surveys
    for role in CARCASS_COUNTS:
        before, after = ([getattr(one, role) for one in day] for day in (old, new))
        texts = [" and ".join(f"{x:.10g}" for x in day if x is not None) for day in (before, after)]
        if all(texts) and texts[0] != texts[1] and not source.replaces:
            warnings.append(
                f"{source.name}, {name_rows(new[0].source_rows)}: {role} for {season.key} on "
                f"{new[0].date} is {texts[1]}, but {old[0].source_file} has {texts[0]}. "
                "The later file's value is used."
            )
        counts = (after if texts[1] else before)[: len(surveys)]
        surveys = tuple(replace(one, **{role: x}) for one, x in zip_longest(surveys, counts))
    return replace(merged, surveys=surveys)


def _add_days(
    days: dict[date, _Day], source: Source, season: Season, problems: list[str], warnings: list[str]
) -> None:
    """Add a season's surveys to `days`, and add a message to `problems` for each disagreement."""
    origin = ((source, season),)
    for day, group in groupby(season.surveys, lambda survey: survey.date):
        new = tuple(sorted(group, key=lambda survey: survey.count))
        known = days.get(day)
        if known:
            _refuse_lost_reaches(known.surveys[0], new[0], season.key)
        differs = _difference(known.surveys, new) if known else None
        if known is None:
            days[day] = _Day(new, origin)
        elif differs is None:
            days[day] = _Day(tuple(map(_completed, known.surveys, new)), known.origins + origin)
        elif source.replaces:
            corrected = tuple(_corrected(known.surveys[0], survey) for survey in new)
            days[day] = _Day(corrected, known.origins + origin)
        else:
            what, old_value, new_value = differs
            stored = known.surveys[0]
            problems.append(
                f"{source.name}, {name_rows(new[0].source_rows)}: the {what} for {season.key} on "
                f"{day} is {new_value}, but {stored.source_file}, "
                f"{name_rows(stored.source_rows)} has {old_value}."
            )
            continue
        if known:
            days[day] = _with_latest_carcasses(days[day], known.surveys, new, warnings)


def _agreed_value(
    name: str, origins: Iterable[tuple[Source, Season]], problems: list[str]
) -> float | None:
    """Return the value of the season's field `name`, such as survey life, across the files.

    If two files disagree, a message is added to `problems`, unless the later file replaces values.
    """
    chosen, chosen_in = None, ""
    for source, season in origins:
        value = season.values.get(name)
        if value is not None and (chosen is None or source.replaces):
            chosen, chosen_in = value, source.name
        elif value not in (None, chosen):
            problems.append(
                f"{source.name}: the {name} for {season.key} is {value:g}, but {chosen_in} has "
                f"{chosen:g}."
            )
    return chosen


def _latest_evidence(
    origins: Sequence[tuple[Source, Season]], warnings: list[str]
) -> dict[str, Any]:
    """Return each of the season's optional values from the latest file that has it."""
    chosen: dict[str, Any] = {}
    for source, season in origins:
        for name, value in season.values.items():
            if name in _MUST_AGREE:
                continue
            if chosen.get(name, value) != value and not source.replaces:
                warnings.append(
                    f"{source.name}: {name} for {season.key} is {value}, but an earlier file has "
                    f"{chosen[name]}. The later file's value is used."
                )
            chosen[name] = value
    return chosen


def _with_earlier_detection(survey: Survey, sources: Sequence[Source]) -> Survey:
    """Return the survey with a blank detection filled in from that given for an earlier file.

    Otherwise a survey added to a season with a detection of 0.5 would get a detection of 1.
    """
    earlier = takewhile(lambda source: source.name != survey.source_file, sources)
    for source in reversed(list(earlier)):
        given = Survey(survey.date, survey.count, source.detection, source.detection_sd)
        survey = _completed(survey, given)
    return survey


def differ_in_reaches(surveys: Iterable[Survey]) -> bool:
    """Return whether the surveys of one file lack a reach that those of another file have."""
    by_file: dict[str, set[str]] = defaultdict(set)
    for survey in surveys:
        by_file[survey.source_file] |= survey.reaches
    return len({frozenset(reaches) for reaches in by_file.values() if reaches}) > 1


def _join_series(
    parts: Sequence[tuple[Source, Season]], problems: list[str], warnings: list[str]
) -> list[Season]:
    """Return the seasons of one series that has surveys in several files.

    The surveys are split into seasons again, because one file may hold the December of a run and
    another its January.
    """
    days: dict[date, _Day] = {}
    for source, season in parts:
        _add_days(days, source, season, problems, warnings)
    joined = []
    for year, surveys in split_into_seasons(
        [s for day in days.values() for s in day.surveys]
    ).items():
        used = {id(season) for survey in surveys for _, season in days[survey.date].origins}
        origins = [(source, season) for source, season in parts if id(season) in used]
        # A file's flags are dropped if all of its counts in this season have been replaced.
        files_in_use = {survey.source_file for survey in surveys}
        flags = {
            f for source, season in origins if source.name in files_in_use for f in season.flags
        }
        if differ_in_reaches(surveys):
            flags.add(REACH_SKIPPED)
        sources = [source for source, _ in origins]
        agreed = {name: _agreed_value(name, origins, problems) for name in _MUST_AGREE}
        values = {name: value for name, value in agreed.items() if value is not None}
        values |= _latest_evidence(origins, warnings)
        joined.append(
            Season(
                parts[0][1].key._replace(season=year),
                tuple(_with_earlier_detection(survey, sources) for survey in surveys),
                values,
                tuple(sorted(flags)),
                sources={
                    name: source
                    for _, season in origins
                    for name, source in season.sources.items()
                    if season.values.get(name) == values.get(name)
                },
                believe_counts=any(season.believe_counts for _, season in origins),
                typical=frozenset(name for _, season in origins for name in season.typical),
                count_header=origins[0][1].count_header,
            )
        )
    return joined


def merge(sources: Iterable[Source], warnings: list[str] | None = None) -> list[Season]:
    """Return the seasons of all the files, sorted by key.

    A survey that is in several files is counted once, and a name keeps its first spelling. Raises
    `Contradiction` if the files disagree. Differences in carcasses and other optional evidence are
    only added to `warnings`.
    """
    by_series: dict[tuple[str, ...], list[tuple[Source, Season]]] = defaultdict(list)
    others = []
    for source in sources:
        others += [(source.name, source.replaces, s) for s in source.seasons if s.reach_counts]
        for season in (s for s in source.seasons if s.surveys or not s.reach_counts):
            surveys = tuple(replace(s, source_file=source.name) for s in season.surveys)
            live = replace(season, surveys=surveys, reach_counts=())
            by_series[series_of(season.key)].append((source, live))
    seasons: list[Season] = []
    problems: list[str] = []
    warnings = [] if warnings is None else warnings
    for parts in by_series.values():
        files = [[one for _, one in own] for _, own in groupby(parts, lambda part: id(part[0]))]
        if len(files) == 1:
            seasons += files[0]
        else:
            seasons += with_bad_days(
                _join_series(parts, problems, warnings), files, files[0][0].key
            )
    seasons = with_other_counts(seasons, merged_counts(others, problems))
    if problems:
        more = [f"There are {len(problems) - _MOST_SHOWN:,} more."] * (len(problems) > _MOST_SHOWN)
        raise Contradiction("\n".join(problems[:_MOST_SHOWN] + more))
    return seasons
