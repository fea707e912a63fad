"""Score estimates against the truth: error, bias, interval coverage and interval score.

All are on the log scale, and each has a bootstrap standard error.
"""

import math
from collections.abc import Collection

import numpy as np
import pandas as pd

from spawnest.arrays import FloatArray
from spawnest.seeds import generator
from spawnest.studies.validation.scenarios import SCENARIOS

SUMMARY_COLUMNS = [
    *("dataset", "surveys", "method", "seasons"),
    *("rmse_log", "bias_log", "coverage", "interval_score"),
]
POOLED = "simulated"
"""The dataset name for all the simulated scenarios together."""
_OPEN_LIMIT = math.log(100.0)
"""A blank limit is scored as 100 times above or below the estimate, the widest range of a profile.
"""
_RESAMPLES = 500


def interval_score(lower: FloatArray, upper: FloatArray, level: FloatArray) -> FloatArray:
    """Return the interval score: the width, plus 2 / (1 - level) times the distance of any miss.

    The limits are given as differences from the true value. A lower score is better.
    """
    missed_by = np.maximum(lower, 0) + np.maximum(-upper, 0)
    return np.asarray(upper - lower + 2 / (1 - level) * missed_by)


def season_scores(
    estimates: pd.DataFrame, baseline: str = "trapezoid", blank_misses: Collection[str] = ()
) -> pd.DataFrame:
    """Return the estimates with their log error, interval score and whether the truth is covered.

    Each row also gets the `baseline` method's error and score for the same season. A row without
    an interval is left out of the coverage, unless its method is among `blank_misses`.
    """
    error, lower, upper = (
        np.log(estimates[part].to_numpy(float) / estimates.truth.to_numpy(float))
        for part in ("estimate", "lower", "upper")
    )
    is_open = estimates["flags"].fillna("").str.contains("open_interval").to_numpy()
    lower = np.where(is_open & np.isnan(lower), error - _OPEN_LIMIT, lower)
    upper = np.where(is_open & np.isnan(upper), error + _OPEN_LIMIT, upper)
    score = interval_score(lower, upper, estimates.level.to_numpy())
    covered = np.where(
        np.isnan(score) & ~estimates.method.isin(blank_misses), np.nan, (lower <= 0) & (upper >= 0)
    )
    scored = estimates.assign(error=error, covered=covered, score=score, width=upper - lower)
    case = ["dataset", "surveys", "case"]
    beside = scored.loc[scored.method == baseline, [*case, "error", "score"]]
    return scored.merge(beside, on=case, how="left", suffixes=("", "_baseline"))


def _figures(scores: pd.DataFrame, weights: FloatArray) -> dict[str, FloatArray]:
    """Return each summary statistic, computed once for each row of weights on the seasons."""

    def mean(values: pd.Series, where: pd.Series) -> FloatArray:
        known = where.notna().to_numpy()
        with np.errstate(invalid="ignore"):
            return np.asarray(weights[:, known] @ values[known] / weights[:, known].sum(axis=1))

    error, score = scores.error, scores.score
    order = np.argsort(error.to_numpy())
    passed = (weights * error.notna().to_numpy())[:, order].cumsum(axis=1)
    half, ranked = passed[:, -1:] / 2, error.to_numpy()[order]
    rmse = np.sqrt(mean(error**2, error))
    return {
        "rmse_log": rmse,
        "bias_log": mean(error, error),
        "median_bias_log": (
            ranked[(passed >= half).argmax(axis=1)] + ranked[(passed > half).argmax(axis=1)]
        )
        / 2,
        "coverage": mean(scores.covered, scores.covered),
        "interval_score": mean(score, score),
        "rmse_ratio": rmse / np.sqrt(mean(scores.error_baseline**2, error)),
        "interval_score_ratio": mean(score, score) / mean(scores.score_baseline, score),
        "width": mean(scores.width, score),
    }


def group_summary(scores: pd.DataFrame, rng: np.random.Generator) -> dict[str, float]:
    """Return the summary statistics of a group of seasons, with bootstrap standard errors.

    The bootstrap resamples whole series, because incomplete versions of one series have related
    errors.
    """
    series, names = pd.factorize(scores.series)
    draws = rng.multinomial(names.size, np.full(names.size, 1 / names.size), _RESAMPLES)
    weights = np.vstack([np.ones(names.size), draws])[:, series]
    row = {"seasons": int(scores.error.notna().sum()), "blank": int(scores.error.isna().sum())}
    figures: dict[str, float] = {}
    for name, values in _figures(scores, weights).items():
        figures |= {name: values[0], f"{name}_se": pd.Series(values[1:]).std()}
    return row | figures


def summarise(estimates: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Return a row of scores for each dataset, schedule and method.

    Each ratio is the method's value divided by the trapezoid's.
    """
    scores = season_scores(estimates)
    pooled = scores[scores.dataset.isin(SCENARIOS)].assign(dataset=POOLED)
    keys = SUMMARY_COLUMNS[:3]
    return pd.DataFrame(
        dict(zip(keys, key, strict=True)) | group_summary(group, generator(seed, *map(str, key)))
        for key, group in pd.concat([scores, pooled]).groupby(keys, sort=False)
    )


def seed_shifts(estimates: pd.DataFrame, again: pd.DataFrame) -> dict[str, float]:
    """Return the mean relative change in the estimate and in each limit under another seed."""
    pairs = again.merge(estimates[estimates.surveys == "whole"], on=["series", "method"])
    return {
        part: float((pairs[f"{part}_x"] / pairs[f"{part}_y"] - 1).abs().mean())
        for part in ("estimate", "lower", "upper")
    }
