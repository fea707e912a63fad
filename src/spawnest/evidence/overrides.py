"""Warn where a cell of the survey file takes the place of a value that the user gave."""

import math
from collections.abc import Iterable

from spawnest.data.season import Season
from spawnest.data.stated import Assumptions
from spawnest.evidence.catalogue import STATED
from spawnest.messages import listing


def overridden(seasons: Iterable[tuple[Season, Assumptions]], place: str) -> list[str]:
    """Return one warning for each given value that differs from a cell of the file `place`.

    Each season is as it was read, and comes with the values that the user gave for it.
    """
    warnings: dict[str, str] = {}
    for season, given in seasons:
        for name in STATED:
            if name in warnings or (wanted := given.get(name)) is None:
                continue
            cells = (
                season.values.get(name),
                *(getattr(survey, name, None) for survey in season.surveys),
                *(count.values.get(name) for count in season.reach_counts),
            )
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
        {
            season.key.species
            for season in seasons
            if season.surveys and "survey_life" not in season.values
        }
    )
    if not isinstance(life, float) or len(species) < 2:
        return []
    return [
        f"{place}: the survey life of {life:g} days is used for {listing(species, 6)} alike. "
        "Species usually differ. To give each its own, add a survey_life column, or take one "
        "species at a time with --where species=NAME."
    ]
