"""Join the seasons of other counts, such as redds, with one another and with those of live fish."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from spawnest.data.season import OPEN_QUESTION, ReachCount, Season, SeasonKey
from spawnest.evidence.catalogue import kind_named
from spawnest.evidence.rows import is_undated
from spawnest.reading.cells.text import identity
from spawnest.reading.findings import name_rows
from spawnest.reading.surveys.season_boundaries import split_into_seasons
from spawnest.reading.surveys.series_names import series_of

_FURTHEST = 90
"""Counts belong to a season whose surveys come within this many days of theirs."""
_OF_LIVE_FISH = ("survey_life", "survey_life_sd")


def _with_values_of(season: Season, others: Iterable[Season]) -> Season:
    """Return the season with its blank stated values taken from the `others`."""
    for other in others:
        taken = {n: x for n, x in other.values.items() if n not in (*season.values, *_OF_LIVE_FISH)}
        sources = {name: source for name, source in other.sources.items() if name in taken}
        season = replace(
            season, values={**season.values, **taken}, sources={**season.sources, **sources}
        )
    return season


def _days_apart(live: Season, other: Season) -> float:
    if not (live.visits and other.reach_counts) or is_undated(other.reach_counts[0]):
        return _FURTHEST + 1
    starts, ends = (
        ((live.surveys or live.visits)[at].date, other.visits[at].date) for at in (0, -1)
    )
    return (max(starts) - min(ends)).days


def _key(season: Season) -> SeasonKey:
    return season.key


def _key_among(series: Sequence[Season], own: Season) -> SeasonKey:
    """Return the season of a series to which other counts belong. It may be a new one."""
    nearest = min(series, key=lambda season: _days_apart(season, own))
    is_near = _days_apart(nearest, own) <= _FURTHEST
    return nearest.key if is_near else series[0].key._replace(season=own.key.season)


def with_other_counts(live: Sequence[Season], others: Iterable[Season]) -> list[Season]:
    """Return the seasons of live fish with their other counts, and the seasons with only those.

    Counts without a survey type join the only series of their stream and species, if there is one.
    Those that measure the escapement join every series of theirs, as a known total does.
    """
    parts = [part for season in others for part in _by_measure(season)]
    surveyed = _with_counts(live, [one for one in parts if not _measures(one)])
    return _with_counts(surveyed, filter(_measures, parts))


def _measures(season: Season) -> bool:
    return any(kind_named(one.kind).measures for one in season.reach_counts[:1])


def _by_measure(season: Season) -> list[Season]:
    """Return the season's counts in two parts, if only some of them measure the escapement."""
    parts = defaultdict(list)
    for one in season.reach_counts:
        parts[kind_named(one.kind).measures].append(one)
    return [replace(season, reach_counts=tuple(own)) for own in parts.values()] or [season]


def _with_counts(live: Sequence[Season], others: Iterable[Season]) -> list[Season]:
    seasons = {season.key: season for season in live}
    by_stream: dict[tuple[str, ...], list[Season]] = defaultdict(list)
    for season in live:
        by_stream[series_of(season.key)[:2]].append(season)
    for own in others:
        alike = by_stream[series_of(own.key)[:2]]
        series = [[*some] for _, some in groupby(sorted(alike, key=_key), lambda x: x.key[:3])]
        if not _measures(own) and (own.key.survey_type or len(series) > 1):
            series = [some for some in series if series_of(some[0].key) == series_of(own.key)]
        for key in [_key_among(some, own) for some in series] or [own.key]:
            if (old := seasons.get(key)) is None:
                seasons[key] = replace(own, key=key)
            elif not own.bad_days:
                counts = (*old.reach_counts, *own.reach_counts)
                flags = dict.fromkeys((*old.flags, *{OPEN_QUESTION}.intersection(own.flags)))
                old = replace(old, reach_counts=counts, flags=tuple(flags))
                seasons[key] = _with_values_of(old, [own])
    return sorted(seasons.values(), key=lambda season: season.key)


def merged_counts(files: Sequence[tuple[str, bool, Season]], problems: list[str]) -> list[Season]:
    """Return seasons with only the other counts of several files, in which each count stands once.

    Each season comes with its file's name, and whether that file replaces earlier ones. A
    disagreement is added to `problems`.
    """
    series: dict[Hashable, dict[Hashable, tuple[ReachCount, Season]]] = defaultdict(dict)
    for name, replaces, season in files:
        for count in (replace(one, source_file=name) for one in season.reach_counts):
            # A weir's year can start months before that of the surveys, so each is split alone.
            held = series[series_of(season.key), kind_named(count.kind).measures and count.kind]
            place = count.kind, count.date, identity(count.reach)
            old = held.get(place, (count,))[0]
            if not replaces and old.counts != count.counts:
                problems.append(
                    f"{name}, {name_rows(count.source_rows)}: the {count.kind} of {season.key} on "
                    f"{count.date} differ from those in {old.source_file}, "
                    f"{name_rows(old.source_rows)}."
                )
            held[place] = (count if replaces else old), season
    merged = []
    for held in series.values():
        origins = {id(count): season for count, season in held.values()}
        for year, counts in split_into_seasons([count for count, _ in held.values()]).items():
            used = {id(origins[id(count)]) for count in counts}
            own = [season for _, _, season in files if id(season) in used]
            flags = sorted({flag for season in own if not season.surveys for flag in season.flags})
            key = next(iter(origins.values())).key._replace(season=year)
            bare = Season(key, (), flags=tuple(flags), reach_counts=tuple(counts))
            merged.append(_with_values_of(bare, reversed(own)))
    return merged
