"""Join seasons of redds with one another, and with the seasons of live fish that they belong to."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

from spawnest.data.season import SEASON_EVIDENCE, ReddCount, Season
from spawnest.reading.cells.text import identity
from spawnest.reading.findings import name_rows
from spawnest.reading.surveys.season_boundaries import split_into_seasons
from spawnest.reading.surveys.series_names import series_of

_FURTHEST = 90
"""Redds belong to a season of live fish whose surveys come within this many days of theirs."""


def _with_values_of(season: Season, others: Iterable[Season]) -> Season:
    """Return the season with its blank values, such as fish per redd, taken from the `others`."""
    for other in others:
        blank = (name for name in SEASON_EVIDENCE if getattr(season, name) is None)
        season = replace(season, **{name: getattr(other, name) for name in blank})
    return season


def _days_apart(live: Season, redds: Season) -> float:
    if not (live.surveys and redds.redds):
        return _FURTHEST + 1
    starts, ends = ((live.surveys[at].date, redds.visits[at].date) for at in (0, -1))
    return (max(starts) - min(ends)).days


def with_redds(live: Sequence[Season], redds: Iterable[Season]) -> list[Season]:
    """Return the seasons of live fish with their redds, and the seasons that have only redds.

    Redds without a survey type join the only series of their stream and species, if there is one.
    """
    seasons = {season.key: season for season in live}
    by_stream: dict[tuple[str, ...], list[Season]] = defaultdict(list)
    for season in live:
        by_stream[series_of(season.key)[:2]].append(season)
    for own in redds:
        alike = by_stream[series_of(own.key)[:2]]
        if own.key.survey_type or len({season.key[:3] for season in alike}) > 1:
            alike = [season for season in alike if series_of(season.key) == series_of(own.key)]
        near = [season for season in alike if _days_apart(season, own) <= _FURTHEST]
        key = (alike[0] if alike else own).key._replace(season=own.key.season)
        key = min(near, key=lambda season: _days_apart(season, own)).key if near else key
        if (old := seasons.get(key)) is None:
            seasons[key] = replace(own, key=key)
        elif not own.bad_days:
            seasons[key] = replace(_with_values_of(old, [own]), redds=(*old.redds, *own.redds))
    return sorted(seasons.values(), key=lambda season: season.key)


def merged_redds(files: Sequence[tuple[str, bool, Season]], problems: list[str]) -> list[Season]:
    """Return seasons with only the redds of several files, in which each count stands once.

    Each season comes with its file's name, and whether that file replaces earlier ones. A
    disagreement is added to `problems`.
    """
    series = defaultdict[tuple[str, ...], dict[tuple[date, str], tuple[ReddCount, Season]]](dict)
    for name, replaces, season in files:
        held = series[series_of(season.key)]
        for count in (replace(one, source_file=name) for one in season.redds):
            place = count.date, identity(count.reach)
            old = held.get(place, (count,))[0]
            if not replaces and (old.new_redds, old.visible_redds) != (
                count.new_redds,
                count.visible_redds,
            ):
                problems.append(
                    f"{name}, {name_rows(count.source_rows)}: the redds of {season.key} on "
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
            bare = Season(key, (), flags=tuple(flags), redds=tuple(counts))
            merged.append(_with_values_of(bare, reversed(own)))
    return merged
