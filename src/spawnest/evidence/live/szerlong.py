"""The method of Szerlong and Rundio (2008), which estimates mortality and needs no survey life."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import scipy

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Estimate
from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live import szerlong_curve as curve
from spawnest.evidence.live.plausibility import life_flags
from spawnest.evidence.live.szerlong_curve import PARAMETERS, Bootstrap, Mortality, Series
from spawnest.inference.least_squares import Minima
from spawnest.seeds import generator

_FEWEST_DAYS = 5
_LEADS = np.array([0.0, 1, 2, 3, 4, 5, 7, 10, 14, 21, 28])
"""If the first survey counted fish, the run is tried with starts this many days before it."""
_SIGNIFICANT, _POOR_FIT = 0.05, 0.01
_SAMPLES = {"quick": 100, "standard": 500, "thorough": 2000}


def _series(season: SeasonData, options: FitOptions) -> Series:
    """Return the season's counts as a `Series`, with one row for each possible start of the run."""
    leads = _LEADS if season.counts[0] else np.zeros(1)
    days = season.days - season.days[0] + leads[:, None]
    uses_mean_detection = options.szerlong_likelihood == "beta-binomial"
    seen = season.coverage * season.detection.mean() if uses_mean_detection else season.seen_share
    return Series(days, np.tile(season.counts, (leads.size, 1)), seen, options.szerlong_likelihood)


def _best(series: Series, mortality: Mortality) -> tuple[Minima, FloatArray]:
    """Return the best fit over the possible starts, and the survey days counted from that start."""
    found = series.fit(mortality)
    row = found.squares.argmin(axis=0, keepdims=True)
    return found[row], series.days[row[0]]


def _from_last_zero(season: SeasonData) -> SeasonData:
    """Return the season from its last zero count before the first fish.

    The model's day 0 is when fish begin to arrive, so earlier zero counts must not move it.
    """
    first_fish = season.days[season.counts > 0][0]
    empty = season.days[season.days < first_fish]
    return season.keep(season.days >= empty[-1]) if empty.size else season


def _bootstrap_counts(
    series: Series,
    fish: FloatArray,
    degrees_of_freedom: int,
    samples: int,
    rng: np.random.Generator,
) -> FloatArray:
    """Return simulated counts for the parametric bootstrap, as variable as the real counts.

    The counts are binomial. The fish present are multiplied by a gamma factor, which adds the
    variance that the binomial lacks. The paper uses a beta-distributed detection instead, but that
    cannot vary when its mean is near one.
    """
    counts, seen = series.counts[0], series.seen_share
    mean = seen * fish
    excess = np.sum((counts - mean) ** 2) * counts.size / max(degrees_of_freedom, 1) - np.sum(
        (1 - seen) * mean
    )
    squared_cv = max(excess / (mean @ mean), 1e-9)
    present = fish * rng.gamma(1 / squared_cv, squared_cv, (samples, fish.size))
    return rng.binomial((present + rng.random(present.shape)).astype(int), seen).astype(float)


def _bootstrap_diagnostics(bootstrap: Bootstrap) -> dict[str, float]:
    """Return the bootstrap's biases, CVs and correlations as named diagnostics."""
    pairs = combinations(enumerate(PARAMETERS), 2)
    return {
        **{f"bias_{name}": x for name, x in zip(PARAMETERS, bootstrap.bias.tolist(), strict=True)},
        **{f"cv_{name}": x for name, x in zip(PARAMETERS, bootstrap.cv.tolist(), strict=True)},
        **{f"correlation_{a}_{b}": float(bootstrap.correlations[i, j]) for (i, a), (j, b) in pairs},
    }


def szerlong(season: SeasonData, options: FitOptions) -> Estimate:
    """Return Szerlong and Rundio's estimate of escapement, with a parametric bootstrap interval.

    Mortality is constant, unless a likelihood ratio (G-squared) test at the 5% level prefers a
    mortality that changes linearly through the run.
    """
    season = season.without_residents()
    if not season.counts.any():
        return Estimate()
    season = _from_last_zero(season)
    surveyed = np.unique(season.days).size
    if surveyed < _FEWEST_DAYS:
        return Estimate(flags=("too_few_to_fit",))
    series = _series(season, options)
    constant, linear = _best(series, "constant"), _best(series, "linear")
    g_squared = max(float(constant[0].squares[0] - linear[0].squares[0]), 0.0)
    p_value = float(scipy.special.chdtrc(1, g_squared))
    changing = surveyed > _FEWEST_DAYS and p_value < _SIGNIFICANT
    top, days = linear if changing else constant
    fitted, degrees_of_freedom = top.parameters[0], season.days.size - 4 - changing

    life, rng = curve.mean_life(fitted), generator(options.seed, *season.key, "szerlong")
    fish, samples = curve.present(days, fitted), _SAMPLES[options.effort]
    counts = _bootstrap_counts(series, fish, degrees_of_freedom, samples, rng)
    simulated = replace(series, days=np.tile(days, (samples, 1)), counts=counts)
    refitted = simulated.fit("linear" if changing else "constant")
    diagnostics = {
        **dict(zip(PARAMETERS[1:], fitted[1:].tolist(), strict=True)),
        "first_day": float(season.days[0] - days[0]),
        "fitted_survey_life": life,
        "g_squared": g_squared,
        "g_squared_p_value": p_value,
        "unsettled_samples": float(np.sum(~refitted.settled)),
        **_bootstrap_diagnostics(Bootstrap(fitted, refitted.parameters)),
    }
    found = {
        "start_assumed": days[0] > 0,
        "poor_fit": scipy.special.chdtrc(degrees_of_freedom, top.squares[0]) < _POOR_FIT,
    }
    flags = (*(flag for flag, holds in found.items() if holds), *life_flags(season, life))
    if "detection_assumed" in season.flags and np.all(season.detection == 1):
        return Estimate(flags=("mortality_only", *flags), diagnostics=diagnostics)
    if not top.settled[0]:
        return Estimate(flags=("no_curve",))
    # An error in the mean detection multiplies escapement, and changes no other parameter.
    draws = refitted.parameters[:, 0] * rng.lognormal(0, log_sd(season.detection_cv), samples)
    lower, upper = np.quantile(draws, [(1 - options.level) / 2, (1 + options.level) / 2])
    diagnostics["limits_mc_error"] = _quantile_error(np.log(draws), options.level)
    return Estimate(float(fitted[0]), float(lower), float(upper), flags, diagnostics)


def _quantile_error(draws: FloatArray, level: float) -> float:
    """Return the larger of the Monte Carlo standard errors of the two bootstrap limits.

    Each error is half the distance between the quantiles one binomial standard error to either side
    of the limit.
    """
    tail = (1 - level) / 2
    step = math.sqrt(tail * (1 - tail) / draws.size)
    near = np.quantile(draws, (np.array([[tail], [1 - tail]]) + np.array([-step, step])).clip(0, 1))
    return float(np.ptp(near, axis=1).max() / 2)
