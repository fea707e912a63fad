"""Find which seasons stay blank when several files of one series are merged."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from spawnest.data.season import Season, SeasonKey


def with_bad_days(
    merged: Sequence[Season], files: Sequence[Sequence[Season]], name: SeasonKey
) -> list[Season]:
    """Return the merged seasons, each with the bad days that no later file has corrected.

    `files` has each file's seasons of the series, earliest file first. `name` spells the series.
    """
    by_year = {season.key.season: season for season in merged}
    years = {survey.date: season.key.season for season in merged for survey in season.surveys}
    for at, seasons in enumerate(files):
        for season in (one for one in seasons if one.bad_days):
            later = [one for file in files[at + 1 :] for one in file]
            if not (bad_days := _uncorrected(season, later)):
                continue
            for year in {years[day] for day in _days(season)} or {season.key.season}:
                held = by_year.get(year, Season(name._replace(season=year), ()))
                by_year[year] = replace(held, bad_days=held.bad_days | bad_days)
    return list(by_year.values())


def _days(season: Season) -> set[date]:
    return {survey.date for survey in season.surveys}


def _uncorrected(season: Season, later: Sequence[Season]) -> frozenset[date | None]:
    """Return the season's bad days on which the seasons of later files have no survey.

    If the date itself could not be read, a later file must hold the whole season again.
    """
    given: set[date | None] = {day for one in later for day in _days(one)}
    if any(one.key.season == season.key.season and _days(season) <= _days(one) for one in later):
        given.add(None)
    return season.bad_days - given
