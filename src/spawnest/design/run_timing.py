"""Holt's (2006) five run-timing models, fitted by Poisson likelihood and ranked by AICc.

The thesis scales each curve by the sum of the counts, which suits only surveys one survey life
apart, and that scale is what fixes its fitted life `s`. Here the scale is fitted and the life is
held, unless `as_published` is asked for.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import special

from spawnest.arrays import FloatArray, IntArray
from spawnest.data.season_data import SeasonData
from spawnest.inference.least_squares import minimise_from_several, poisson_residuals
from spawnest.models.curves import beta_run, mixture_run, normal_run
from spawnest.models.fish_days import centre_of_counts

MIXTURES = {"mixture-0.3": 0.3, "mixture-0.5": 0.5, "mixture-0.7": 0.7}
MODELS = ("normal", "beta", *MIXTURES)
FEWEST_DAYS = 4
HOLT_LIFE = 12.8
"""The survey life where a season has none: the mean of Holt's Table 3."""
_EVENLY_SPREAD = np.outer(np.arange(256), np.sqrt([2, 3, 5, 7])) % 1
"""Richtmyer's points in the unit cube."""
_LONGEST = 60.0
"""Days: the bound on a life, on a lag, and on twice a spread."""


@dataclass(frozen=True)
class Timing:
    model: str
    parameters: dict[str, float]
    expected: FloatArray
    """The fitted counts."""
    loglik: float
    aicc: float
    """Infinite with too few surveys for the model's parameters."""
    settled: bool


@dataclass(frozen=True)
class _Curve:
    shares: Callable[[FloatArray], FloatArray]
    parameters: dict[str, tuple[Sequence[float], float, float]]
    """For each: the values to start from, and its bounds."""


def _curve(season: SeasonData, model: str, fit_life: bool) -> _Curve:
    days = season.days
    life = season.survey_life if math.isfinite(season.survey_life) else HOLT_LIFE
    centre, width = centre_of_counts(days, season.expanded)
    mean, spread = centre - life / 2, max(0.8 * width, 3.0)
    earliest = days[0] - 2 * life
    lives = ([life], 1.0, max(_LONGEST, life)) if fit_life else ([life], life, life)
    if model == "normal":
        return _Curve(
            lambda at: normal_run(days, *np.split(at, 3, axis=1)),
            {"m": ([mean], earliest, days[-1]), "sigma": ([spread], 1, _LONGEST / 2), "s": lives},
        )
    if model == "beta":
        since = days - days[0] + (life if season.counts[0] else 0)
        shapes = ([1.5, 6.0], 0.2, 500.0)
        return _Curve(
            lambda at: beta_run(since, at[:, :1], at[:, 1:2], at[:, 2:], since[-1]),
            {"alpha": shapes, "beta": shapes, "s": lives},
        )
    spreads = ([spread / 2, spread], 2.0, _LONGEST / 2)
    return _Curve(
        lambda at: mixture_run(days, at, life, MIXTURES[model]),
        {
            "m": ([mean - 1.5 * spread, mean - 0.5 * spread], earliest, days[-1]),
            "k": ([0.5 * spread, 2 * spread], 0.0, _LONGEST),
            "sigma1": spreads,
            "sigma2": spreads,
        },
    )


def fit_timing(season: SeasonData, model: str, as_published: bool = False) -> Timing:
    """For a season that saw fish, on at least `FEWEST_DAYS` days."""
    curve, counts = _curve(season, model, as_published), season.counts

    def expected(at: FloatArray) -> FloatArray:
        shares = curve.shares(at).clip(0)
        if as_published:
            return np.asarray(counts.sum() * shares)
        # The best Poisson scale makes the fitted counts sum to the real ones.
        seen = season.seen_share * shares
        return np.asarray(counts.sum() * seen / (seen.sum(axis=1, keepdims=True) + 1e-9))

    def residuals(at: FloatArray, _: IntArray) -> FloatArray:
        return poisson_residuals(counts, expected(at))

    firsts, *bounds = zip(*curve.parameters.values(), strict=True)
    lower, upper = np.array(bounds, float)
    # Two pulses through a few counts have many local optima.
    scattered = lower + (upper - lower) * _EVENLY_SPREAD[:, : lower.size]
    starts = np.vstack([list(product(*firsts)), scattered])[:, None]
    top = minimise_from_several(residuals, starts, lower, upper)
    perfect = np.sum(special.xlogy(counts, counts) - counts - special.gammaln(counts + 1))
    loglik = float(perfect - top.squares[0] / 2)
    fitted = int(np.sum(lower < upper)) + (not as_published)
    spare = counts.size - fitted - 1
    # Equation 17.
    aicc = -2 * loglik + 2 * fitted + 2 * fitted * (fitted + 1) / spare if spare > 0 else math.inf
    parameters = dict(zip(curve.parameters, top.parameters[0].tolist(), strict=True))
    return Timing(
        model, parameters, expected(top.parameters)[0], loglik, aicc, bool(top.settled[0])
    )


def can_be_timed(season: SeasonData) -> bool:
    return bool(season.counts.any()) and np.unique(season.days).size >= FEWEST_DAYS


def rank_timings(season: SeasonData, as_published: bool = False) -> list[Timing]:
    """All five models, the best first."""
    return sorted((fit_timing(season, m, as_published) for m in MODELS), key=lambda t: t.aicc)


def between_years(timings: Sequence[Timing]) -> dict[str, tuple[float, float]]:
    """Each parameter's mean over one model's seasons, and its tau (equation 18)."""
    values = np.array([list(timing.parameters.values()) for timing in timings])
    taus = values.std(axis=0, ddof=1) if len(timings) > 1 else np.full(values.shape[1], np.nan)
    pairs = zip(values.mean(axis=0).tolist(), taus.tolist(), strict=True)
    return dict(zip(timings[0].parameters, pairs, strict=True))
