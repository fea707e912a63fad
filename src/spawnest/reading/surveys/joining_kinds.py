"""Join the seasons of other counts, such as redds, with one another and with those of live fish."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from spawnest.data.season import OPEN_QUESTION, ReachCount, Season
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
    if not (live.visits and other.reach_counts):
        return _FURTHEST + 1
    starts, ends = (
        ((live.surveys or live.visits)[at].date, other.visits[at].date) for at in (0, -1)
    )
    return (max(starts) - min(ends)).days


def with_other_counts(live: Sequence[Season], others: Iterable[Season]) -> list[Season]:
    """Return the seasons of live fish with their other counts, and the seasons with only those.

    Counts without a survey type join the only series of their stream and species, if there is one.
    """
    seasons = {season.key: season for season in live}
    by_stream: dict[tuple[str, ...], list[Season]] = defaultdict(list)
    for season in live:
        by_stream[series_of(season.key)[:2]].append(season)
    for own in others:
        alike = by_stream[series_of(own.key)[:2]]
        if own.key.survey_type or len({season.key[:3] for season in alike}) > 1:
            alike = [season for season in alike if series_of(season.key) == series_of(own.key)]
        near = [season for season in alike if _days_apart(season, own) <= _FURTHEST]
        key = (alike[0] if alike else own).key._replace(season=own.key.season)
        key = min(near, key=lambda season: _days_apart(season, own)).key if near else key
        if (old := seasons.get(key)) is None:
            seasons[key] = replace(own, key=key)
        elif not own.bad_days:
            counts = (*old.reach_counts, *own.reach_counts)
            flags = tuple(dict.fromkeys((*old.flags, *{OPEN_QUESTION}.intersection(own.flags))))
            seasons[key] = replace(_with_values_of(old, [own]), reach_counts=counts, flags=flags)
    return sorted(seasons.values(), key=lambda season: season.key)


def merged_counts(files: Sequence[tuple[str, bool, Season]], problems: list[str]) -> list[Season]:
    """Return seasons with only the other counts of several files, in which each count stands once.

    Each season comes with its file's name, and whether that file replaces earlier ones. A
    disagreement is added to `problems`.
    """
    series: dict[Hashable, dict[Hashable, tuple[ReachCount, Season]]] = defaultdict(dict)
    for name, replaces, season in files:
        held = series[series_of(season.key)]
        for count in (replace(one, source_file=name) for one in season.reach_counts):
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
