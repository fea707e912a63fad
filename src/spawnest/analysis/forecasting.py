"""What was known of the seasons on a given day."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from spawnest.data.season import SeasonKey, day_number
from spawnest.data.season_data import SeasonData
from spawnest.messages import listing


def as_of_day(seasons: Sequence[SeasonData], last: date) -> tuple[list[SeasonData], list[str]]:
    """Return the seasons that have a survey by the day `last`, as they were then, and any warning.

    A measured escapement was not yet known if its season had later surveys, or if it is of the
    latest season of its species, which is the one to forecast.
    """
    cut = {s: s.keep(s.days <= day_number(last, s.key.season)) for s in seasons}
    cut = {whole: part for whole, part in cut.items() if part.days.size}
    latest = {season.key.species: season.key.season for season in sorted(cut, key=_year)}
    running = {
        _run(whole)
        for whole, part in cut.items()
        if part.days.size < whole.days.size or whole.key.season == latest[whole.key.species]
    }
    early = [str(season.key) for season in cut if season.known and _run(season) in running]
    warning = (
        f"the known escapement of {listing(early, 4)} is not used, because it was not yet known on "
        f"{last}."
    )
    then = [replace(one, known=None) if _run(one) in running else one for one in cut.values()]
    return then, [warning] * bool(early)


def _year(season: SeasonData) -> int:
    return season.key.season


def _run(season: SeasonData) -> SeasonKey:
    """Return the season's key without its survey type, because a weir counts for all of them."""
    return season.key._replace(survey_type="")
