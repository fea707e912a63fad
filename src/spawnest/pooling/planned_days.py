"""What a stream's survey days and its usual peak say about the timing of its run.

In the default model, the steady (constant-rate) arrivals last only as long as the surveys do. A
season whose surveys stopped early would then lack the later steady arrivals that the other years
show. Fish that arrive outside the survey window change no count, so they can be added to the draws
without running the filter again.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy

from spawnest.arrays import FloatArray
from spawnest.data.season_data import SeasonData
from spawnest.models.default.priors import peak_mixture, steady_window, survey_window
from spawnest.pooling.season_draws import SHARED, SeasonDraws, single
from spawnest.seeds import generator

_PEAK, _STEADY, _EVENNESS = map(SHARED.index, ("peak_day", "logit_steady", "log_evenness"))
_SMALLEST_GAMMA = 1e-30
"""A gamma draw with a very small shape can round to zero, and we must not divide by that."""
_STREAM_SHARE = 0.6
"""The share of the prior sd of one season's peak day that is error in the stream's mean.

The rest is variation between years, which the hierarchy estimates.
"""


def _extend_steady_arrivals(
    draws: SeasonDraws, before: float, after: float, rng: np.random.Generator, traits: FloatArray
) -> SeasonDraws:
    """Return the draws with their steady arrivals extended before and after the survey window.

    `before` and `after` are the added periods, as fractions of the window's length. Each adds one
    component to the Dirichlet distribution. This change of parameters has a Jacobian of one, so the
    prior density needs no correction. The new traits are written to `traits`.
    """
    traits[:] = draws.traits
    if not (before or after):
        return replace(draws, traits=traits)
    steady, evenness = scipy.special.expit(traits[:, _STEADY]), np.exp(traits[:, _EVENNESS])
    added = rng.gamma(np.outer([before, after], evenness * steady))
    early, late = added / np.maximum(rng.gamma(evenness), _SMALLEST_GAMMA)
    traits[:, _STEADY] += np.log1p(before + after)
    traits[:, _EVENNESS] += np.log1p(steady * (before + after))
    return replace(
        draws,
        log_fish=single(draws.log_fish + np.log1p(early + late)),
        arrived=single((draws.arrived + early) / (1 + early + late)),
        traits=traits,
    )


def _by_series(seasons: Sequence[SeasonData]) -> dict[tuple[str, ...], list[SeasonData]]:
    series: dict[tuple[str, ...], list[SeasonData]] = {}
    for season in seasons:
        series.setdefault(season.key[:3], []).append(season)
    return series


def _expected_peak(alike: Sequence[SeasonData]) -> tuple[float, float]:
    """Return the mean peak day of arrivals that a series should have, and the scale of its error.

    It comes from the usual peak if there is one. Otherwise the surveys were presumably planned to
    span the run, so it lies near the middle of their usual window.
    """
    stated = [season for season in alike if season.usual_peak is not None]
    day, sd = np.median([peak_mixture(season)[0, 1:] for season in stated or alike], axis=0)
    return float(day), _STREAM_SHARE * float(sd)


def expected_peaks(seasons: Sequence[SeasonData], traits: int) -> tuple[FloatArray, FloatArray]:
    """Return `Members.stated` for a pool, with the series in order of first appearance."""
    peaks = np.array([_expected_peak(alike) for alike in _by_series(seasons).values()])
    values, scales = np.zeros((len(peaks), traits)), np.full((len(peaks), traits), np.inf)
    values[:, _PEAK], scales[:, _PEAK] = peaks.T
    return values, scales


def as_planned(
    seasons: Sequence[SeasonData], draws: Sequence[SeasonDraws], seed: int
) -> tuple[list[SeasonDraws], FloatArray]:
    """Return each season's draws, with the steady arrivals extended to its planned window.

    The second result is one array that holds all their traits: seasons x draws x traits.

    The planned window spans the season's own survey window, and the median period of steady
    arrivals that the other seasons of its series would have if each were fitted alone.
    """
    series, restated = _by_series(seasons), []
    windows = {season.key: steady_window(season) for season in seasons}
    traits = np.empty((len(draws), *draws[0].traits.shape), draws[0].traits.dtype)
    for season, own, out in zip(seasons, draws, traits, strict=True):
        first, last = survey_window(season)
        others = [windows[other.key] for other in series[season.key[:3]] if other is not season]
        usual_first, usual_last = np.median(others or [windows[season.key]], axis=0)
        before, after = max(first - usual_first, 0), max(usual_last - last, 0)
        rng = generator(seed, *season.key, "trickle")
        restated.append(
            _extend_steady_arrivals(own, before / (last - first), after / (last - first), rng, out)
        )
    return restated, traits
