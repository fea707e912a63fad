"""The five run-timing models of Holt (2006), fitted by Poisson likelihood and ranked by AICc.

The thesis scales each curve by the sum of the counts. That is right only when surveys are one
survey life apart, and it is this scale that determines the fitted survey life `s`. By default, we
fit the scale and keep the survey life fixed. With `as_published`, we follow the thesis.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import scipy

from spawnest.arrays import FloatArray, IntArray
from spawnest.data.season_data import SeasonData
from spawnest.inference.least_squares import minimise_from_several, poisson_residuals
from spawnest.models.curves import beta_run, mixture_run, normal_run
from spawnest.models.fish_days import centre_of_counts

MIXTURES = {"mixture-0.3": 0.3, "mixture-0.5": 0.5, "mixture-0.7": 0.7}
MODELS = ("normal", "beta", *MIXTURES)
FEWEST_DAYS = 4
HOLT_LIFE = 12.8
"""The survey life, in days, for a season that has none. It is the mean of Holt's Table 3."""
_EVENLY_SPREAD = np.outer(np.arange(256), np.sqrt([2, 3, 5, 7])) % 1
"""Quasi-random starting points that fill the unit cube evenly (a Richtmyer sequence)."""
_LONGEST = 60.0
"""The upper bound, in days, of a survey life, of the lag between pulses, and of twice a spread."""


@dataclass(frozen=True)
class Timing:
    """One run-timing model, fitted to one season."""

    model: str
    parameters: dict[str, float]
    expected: FloatArray
    """The fitted counts."""
    loglik: float
    aicc: float
    """The small-sample Akaike information criterion. It is infinite with too few surveys."""
    settled: bool
    """Whether the search converged."""


@dataclass(frozen=True)
class _Curve:
    """A run-timing model, as a function from parameters to the share present at each survey."""

    shares: Callable[[FloatArray], FloatArray]
    parameters: dict[str, tuple[Sequence[float], float, float]]
    """For each parameter: its starting values, its lower bound and its upper bound."""


def _curve(season: SeasonData, model: str, fit_life: bool) -> _Curve:
    """Return the named model for a season. Unless `fit_life` is true, survey life is fixed."""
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
    """Return the maximum likelihood fit of one of `MODELS` to a season.

    The season must have fish, and surveys on at least `FEWEST_DAYS` days.
    """
    curve, counts = _curve(season, model, as_published), season.counts

    def expected(at: FloatArray) -> FloatArray:
        shares = curve.shares(at).clip(0)
        if as_published:
            return np.asarray(counts.sum() * shares)
        # With the maximum likelihood scale, the fitted counts have the same sum as the real ones.
        seen = season.seen_share * shares
        return np.asarray(counts.sum() * seen / (seen.sum(axis=1, keepdims=True) + 1e-9))

    def residuals(at: FloatArray, _: IntArray) -> FloatArray:
        return poisson_residuals(counts, expected(at))

    firsts, *bounds = zip(*curve.parameters.values(), strict=True)
    lower, upper = np.array(bounds, float)
    # A curve with two pulses has many local optima when counts are few, so many starts are tried.
    scattered = lower + (upper - lower) * _EVENLY_SPREAD[:, : lower.size]
    starts = np.vstack([list(product(*firsts)), scattered])[:, None]
    top = minimise_from_several(residuals, starts, lower, upper)
    perfect = np.sum(
        scipy.special.xlogy(counts, counts) - counts - scipy.special.gammaln(counts + 1)
    )
    loglik = float(perfect - top.squares[0] / 2)
    fitted = int(np.sum(lower < upper)) + (not as_published)
    degrees_of_freedom = counts.size - fitted - 1
    # This is Holt's equation 17.
    aicc = (
        -2 * loglik + 2 * fitted + 2 * fitted * (fitted + 1) / degrees_of_freedom
        if degrees_of_freedom > 0
        else math.inf
    )
    parameters = dict(zip(curve.parameters, top.parameters[0].tolist(), strict=True))
    return Timing(
        model, parameters, expected(top.parameters)[0], loglik, aicc, bool(top.settled[0])
    )


def can_be_timed(season: SeasonData) -> bool:
    """Return whether a season has fish, and enough survey days to fit a run-timing model."""
    return bool(season.counts.any()) and np.unique(season.days).size >= FEWEST_DAYS


def rank_timings(season: SeasonData, as_published: bool = False) -> list[Timing]:
    """Return the fits of all five models, in order of AICc with the best first."""
    return sorted((fit_timing(season, m, as_published) for m in MODELS), key=lambda t: t.aicc)


def between_years(timings: Sequence[Timing]) -> dict[str, tuple[float, float]]:
    """Return each parameter's mean and standard deviation over one model's fits to several seasons.

    Holt calls that standard deviation tau (equation 18).
    """
    values = np.array([list(timing.parameters.values()) for timing in timings])
    taus = values.std(axis=0, ddof=1) if len(timings) > 1 else np.full(values.shape[1], np.nan)
    pairs = zip(values.mean(axis=0).tolist(), taus.tolist(), strict=True)
    return dict(zip(timings[0].parameters, pairs, strict=True))
