"""Check whether a survey life that was estimated from the counts is plausible for salmon."""

import math

from spawnest.data.season_data import SeasonData

_PLAUSIBLE_LIVES = (3.0, 60.0)


def life_flags(season: SeasonData, fitted_life: float) -> tuple[str, ...]:
    """Return the flag `implausible_fit` if the fitted survey life is implausible, or else no flag.

    It must be within a factor of two of the given survey life, or 3 to 60 days if none was given.
    """
    given = season.survey_life
    shortest, longest = (given / 2, given * 2) if math.isfinite(given) else _PLAUSIBLE_LIVES
    return () if shortest <= fitted_life <= longest else ("implausible_fit",)
