"""Explain why a state-space estimate differs from the trapezoid, and what makes it uncertain."""

import math
from dataclasses import dataclass

import numpy as np

from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import SeasonData
from spawnest.estimators.state_space import Fit, state_space
from spawnest.inference.profile_intervals import ProfileInterval


@dataclass(frozen=True)
class Explanation:
    """A breakdown of the trapezoid and state-space estimates of one season."""

    trapezoid: dict[str, float]
    fitted: dict[str, float]
    """Each estimate in fish, divided into the fish-days before, between and after the surveys."""
    variance: dict[str, float]
    """The shares of the variance of log escapement due to surveys, survey life and detection."""


def _trapezoid_by_period(season: SeasonData) -> dict[str, float]:
    """Return the parts of the trapezoid estimate from before, between and after the surveys."""
    days, present = season.daily()
    between = float(np.trapezoid(present, days)) / season.survey_life
    return {"before": float(present[0]) / 2, "between": between, "after": float(present[-1]) / 2}


def _fitted_by_period(fit: Fit, fish: float) -> dict[str, float]:
    """Return the estimate `fish`, divided among the periods as the fitted runs' fish-days are."""
    days, runs = fit.daily_histories
    first, last = fit.season.days[[0, -1]]
    periods = {
        "before": days <= first,
        "between": (first <= days) & (days <= last),
        "after": last <= days,
    }
    areas = np.array([np.trapezoid(runs.present[:, on], days[on]) for on in periods.values()])
    shares = (areas / areas.sum(axis=0)).mean(axis=1)
    return dict(zip(periods, (fish * shares).tolist(), strict=True))


def _variance_shares(season: SeasonData, interval: ProfileInterval) -> dict[str, float]:
    """Return the share of the variance of log escapement that comes from each source.

    Survey life and detection only multiply the estimate, so on the log scale their variances add to
    that of the surveys.
    """
    weights, grid = interval.weights, interval.grid
    life, detection = (
        float(log_sd(cv)) ** 2 for cv in (season.survey_life_cv, season.detection_cv)
    )
    total = max(float(weights @ (grid - weights @ grid) ** 2), life + detection)
    parts = {"surveys": total - life - detection, "survey_life": life, "detection": detection}
    return {source: variance / total for source, variance in parts.items()}


def explain(fit: Fit) -> Explanation | None:
    """Return the breakdown of a fit, or None if it has no estimate or is of the 2017 model."""
    interval = fit.interval
    if fit.method is not state_space or interval is None:
        return None
    return Explanation(
        _trapezoid_by_period(fit.season),
        _fitted_by_period(fit, math.exp(interval.estimate)),
        _variance_shares(fit.season, interval),
    )
