"""Explain why a state-space estimate differs from the trapezoid, and what makes it uncertain."""

import math
from dataclasses import dataclass

import numpy as np

from spawnest.data.season_data import SeasonData
from spawnest.evidence.live.state_space import Fit, state_space
from spawnest.evidence.live.uncertainty import best_measurement, variance_shares
from spawnest.models.default.doubtful_counts import doubtful_survey


@dataclass(frozen=True)
class Explanation:
    """A breakdown of the trapezoid and state-space estimates of one season."""

    trapezoid: dict[str, float]
    fitted: dict[str, float]
    """Each estimate in fish, divided into the fish-days before, between and after the surveys."""
    variance: dict[str, float]
    """The shares of the variance of log escapement due to the surveys and to each factor."""
    measurement: str
    """The single measurement that would narrow the interval most."""
    has_doubtful_count: bool
    has_usual_peak: bool


def _trapezoid_by_period(season: SeasonData) -> dict[str, float]:
    """Return the parts of the trapezoid estimate from before, between and after the surveys."""
    days, all_fish = season.daily_with_residents()
    present = all_fish - season.residents
    between = float(np.trapezoid(present, days)) / season.survey_life
    return {"before": float(present[0]) / 2, "between": between, "after": float(present[-1]) / 2}


def _fitted_by_period(fit: Fit, fish: float) -> dict[str, float]:
    """Return the estimate `fish`, divided among the periods as the fitted runs' fish-days are."""
    days, runs = fit.runs
    first, last = fit.season.days[[0, -1]]
    periods = {
        "before": days <= first,
        "between": (first <= days) & (days <= last),
        "after": last <= days,
    }
    areas = np.array([np.trapezoid(runs.present[:, on], days[on]) for on in periods.values()])
    shares = (areas / areas.sum(axis=0)).mean(axis=1)
    return dict(zip(periods, (fish * shares).tolist(), strict=True))


def explain(fit: Fit) -> Explanation | None:
    """Return the breakdown of a fit, or None if it has no estimate or is of the 2017 model."""
    interval = fit.interval
    if fit.method is not state_space or interval is None:
        return None
    weights, grid = interval.weights, interval.grid
    variance = float(weights @ (grid - weights @ grid) ** 2)
    return Explanation(
        _trapezoid_by_period(fit.season),
        _fitted_by_period(fit, math.exp(interval.estimate)),
        variance_shares(fit.season, variance),
        best_measurement(fit.season, variance),
        has_doubtful_count=doubtful_survey(fit.season) is not None,
        has_usual_peak=fit.season.usual_peak is not None,
    )
