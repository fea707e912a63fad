"""Warn where a cell of the survey file takes the place of a value that the user gave."""

import math
from collections.abc import Iterable

from spawnest.data.assumptions import Assumptions
from spawnest.data.season import SEASON_EVIDENCE, Season
from spawnest.messages import listing

_BY_SURVEY = ("detection", "detection_sd")
_BY_REACH = ("redd_detection", "redd_detection_sd")
_NAMES = ("survey_life", "survey_life_sd", *_BY_SURVEY, *SEASON_EVIDENCE, *_BY_REACH)


def overridden(seasons: Iterable[tuple[Season, Assumptions]], place: str) -> list[str]:
    """Return one warning for each given value that differs from a cell of the file `place`.

    Each season is as it was read, and comes with the values that the user gave for it.
    """
    warnings: dict[str, str] = {}
    for season, given in seasons:
        for name in _NAMES:
            if name in warnings or (wanted := getattr(given, name)) is None:
                continue
            visits = season.redds if name in _BY_REACH else season.surveys
            records = visits if name in _BY_SURVEY + _BY_REACH else (season,)
            cells = (getattr(record, name) for record in records)
            cell = next((x for x in cells if x is not None and not _agree(x, wanted)), None)
            if cell is not None:
                warnings[name] = (
                    f"{place}: the file's {name.replace('_', ' ')} ({_shown(cell)} in the season "
                    f"{season.key}) is used in place of the {_shown(wanted)} that you gave, which "
                    f"only fills blank cells. To use yours everywhere, give --column {name}=."
                )
    return list(warnings.values())


def _agree(one: float | str, other: float | str) -> bool:
    if isinstance(one, str) or isinstance(other, str):
        return one == other
    return math.isclose(one, other)


def _shown(value: float | str) -> str:
    return repr(value) if isinstance(value, str) else f"{value:.10g}"


def one_life_for_species(seasons: Iterable[Season], life: object, place: str) -> list[str]:
    """Return a warning if the one survey `life` that was given fills the blanks of two species."""
    species = sorted(
        {season.key.species for season in seasons if season.surveys and not season.survey_life}
    )
    if not isinstance(life, float) or len(species) < 2:
        return []
    return [
        f"{place}: the survey life of {life:g} days is used for {listing(species, 6)} alike. "
        "Species usually differ. To give each its own, add a survey_life column, or take one "
        "species at a time with --where species=NAME."
    ]
