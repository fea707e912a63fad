"""Whether a survey life that was fitted to the counts could be a salmon's."""

import math

from spawnest.data.season_data import SeasonData

_PLAUSIBLE_LIVES = (3.0, 60.0)


def life_flags(season: SeasonData, fitted_life: float) -> tuple[str, ...]:
    given = season.survey_life
    shortest, longest = (given / 2, given * 2) if math.isfinite(given) else _PLAUSIBLE_LIVES
    return () if shortest <= fitted_life <= longest else ("implausible_fit",)
