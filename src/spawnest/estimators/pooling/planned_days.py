"""Restate each season's draws for the days that its stream is usually watched.

In the default model a steady trickle of fish lasts as long as the surveys do. A season that was
stopped early would then lose the rest of a trickle that every other year shows. Fish that come
while nobody looks change no count, so they can be added to the draws without another filter.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from spawnest.data.season_data import SeasonData
from spawnest.estimators.pooling.season_draws import SHARED, SeasonDraws
from spawnest.models.default.priors import planned_peak, watched_days
from spawnest.seeds import generator

_PEAK, _STEADY, _EVENNESS = map(SHARED.index, ("peak_day", "logit_steady", "log_evenness"))


def _longer_trickle(
    draws: SeasonDraws, before: float, after: float, rng: np.random.Generator
) -> SeasonDraws:
    """`before` and `after` are the days added, as shares of the season's own.

    The Dirichlet gains two parts. The change of parameters has a Jacobian of one.
    """
    traits = draws.traits.copy()
    steady, evenness = special.expit(traits[:, _STEADY]), np.exp(traits[:, _EVENNESS])
    early, late = rng.gamma(np.outer([before, after], evenness * steady)) / rng.gamma(evenness)
    traits[:, _STEADY] += np.log1p(before + after)
    traits[:, _EVENNESS] += np.log1p(steady * (before + after))
    return replace(
        draws,
        log_fish=draws.log_fish + np.log1p(early + late),
        arrived=(draws.arrived + early) / (1 + early + late),
        traits=traits,
    )


def as_planned(
    seasons: Sequence[SeasonData], draws: Sequence[SeasonDraws], seed: int
) -> list[SeasonDraws]:
    """A season's planned days are its own, and the median of those of its series' other seasons."""
    series: dict[tuple[str, ...], list[SeasonData]] = {}
    for season in seasons:
        series.setdefault(season.key[:3], []).append(season)
    restated = []
    for season, own in zip(seasons, draws, strict=True):
        alike, (first, last) = series[season.key[:3]], watched_days(season)
        others = [watched_days(other) for other in alike if other is not season]
        usual_first, usual_last = np.median(others or [(first, last)], axis=0)
        start, end = min(first, usual_first), max(last, usual_last)
        rng = generator(seed, *season.key, "trickle")
        longer = _longer_trickle(
            own, (first - start) / (last - first), (end - last) / (last - first), rng
        )
        # That surveys span the run is one piece of evidence for the series, shared by its seasons.
        centre, sd = planned_peak(start, end)
        planned = -0.5 * ((longer.traits[:, _PEAK] - centre) / sd) ** 2 / len(alike)
        log_prior = (longer.log_prior - planned).astype(own.log_prior.dtype)
        restated.append(replace(longer, log_prior=log_prior))
    return restated
