"""Extend each season's draws to the period in which its stream is usually surveyed.

In the default model, the steady (constant-rate) arrivals last only as long as the surveys do. A
season whose surveys stopped early would then lack the later steady arrivals that the other years
show. Fish that arrive outside the survey window change no count, so they can be added to the draws
without running the filter again.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from spawnest.data.season_data import SeasonData
from spawnest.estimators.pooling.season_draws import SHARED, SeasonDraws
from spawnest.models.default.priors import planned_peak, survey_window
from spawnest.seeds import generator

_PEAK, _STEADY, _EVENNESS = map(SHARED.index, ("peak_day", "logit_steady", "log_evenness"))


def _extend_steady_arrivals(
    draws: SeasonDraws, before: float, after: float, rng: np.random.Generator
) -> SeasonDraws:
    """Return the draws with their steady arrivals extended before and after the survey window.

    `before` and `after` are the added periods, as fractions of the window's length. Each adds one
    component to the Dirichlet distribution. This change of parameters has a Jacobian of one, so the
    prior density needs no correction.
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
    """Return each season's draws, extended to its planned survey window.

    The planned window spans the season's own window and the median window of the other seasons in
    its series. The draws are also reweighted by the prior that the run peaks within that window.
    """
    series: dict[tuple[str, ...], list[SeasonData]] = {}
    for season in seasons:
        series.setdefault(season.key[:3], []).append(season)
    restated = []
    for season, own in zip(seasons, draws, strict=True):
        alike, (first, last) = series[season.key[:3]], survey_window(season)
        others = [survey_window(other) for other in alike if other is not season]
        usual_first, usual_last = np.median(others or [(first, last)], axis=0)
        start, end = min(first, usual_first), max(last, usual_last)
        rng = generator(seed, *season.key, "trickle")
        longer = _extend_steady_arrivals(
            own, (first - start) / (last - first), (end - last) / (last - first), rng
        )
        # The prior that surveys span the run counts once for a series, so each season gets a part.
        centre, sd = planned_peak(start, end)
        planned = -0.5 * ((longer.traits[:, _PEAK] - centre) / sd) ** 2 / len(alike)
        log_prior = (longer.log_prior - planned).astype(own.log_prior.dtype)
        restated.append(replace(longer, log_prior=log_prior))
    return restated
