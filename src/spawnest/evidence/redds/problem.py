"""Set up the model of new redds for one season, ready to be fitted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.reaches import ReddReach
from spawnest.data.season_data import SeasonData
from spawnest.evidence.redds.errors import shared_log_sd
from spawnest.evidence.redds.model import PARAMETERS, ReddModel
from spawnest.inference.model_interface import Priors, Problem
from spawnest.models.default.priors import peak_mixture, prior_table, steady_window

_SURVEY_CV = 0.15
"""How much the share of the new redds that is recorded varies between surveys. A judgement."""
_LOG_EVENNESS = math.log(12.0), 1.1
"""Lower and wider than for live fish, as weekly counts of new redds show every pulse of a run.

It was chosen on the training streams of the validation.
"""

Normal = tuple[float, float]
"""A mean and a standard deviation."""


@dataclass(frozen=True)
class Timing:
    """What is known of the peak day of digging and the log of its spread, if anything."""

    peak: Normal | None = None
    log_spread: Normal | None = None


def with_new_redds(season: SeasonData) -> list[ReddReach]:
    return [reach for reach in season.redds if reach.are_new and reach.found]


def _as_arrivals(season: SeasonData, peak: Normal | None) -> SeasonData:
    """Return a stand-in season of fish, whose priors of arrivals are those of the digging."""
    reaches = with_new_redds(season)
    gap = max(reaches, key=lambda reach: reach.days.size).usual_gap
    days = np.unique(np.concatenate([reach.days for reach in reaches]))
    ones = np.ones(days.size)
    stand_in = SeasonData(season.key, days, ones, ones, ones, ones, gap, 0.0)
    return (
        replace(stand_in, usual_peak=peak[0] + gap / 2, usual_peak_sd=peak[1]) if peak else stand_in
    )


def observer_noise(reach: ReddReach) -> float:
    """Return the squared CV of a reach's redds, from missed or false redds and uneven surveys."""
    uneven = _SURVEY_CV**2 * float(((reach.counts / reach.found) ** 2).sum())
    return abs(1 - reach.recorded_share) / reach.found + uneven


def _joined(reaches: Sequence[ReddReach], name: str) -> FloatArray:
    return np.concatenate([getattr(reach, name) for reach in reaches])


def redd_problem(season: SeasonData, timing: Timing) -> Problem:
    """Return the model of a season that has new redds, with its priors and starting values."""
    reaches, stand_in = with_new_redds(season), _as_arrivals(season, timing.peak)
    table = prior_table(stand_in) | {"log_evenness": _LOG_EVENNESS}
    table["log_spread"] = timing.log_spread or table["log_spread"]
    mean, sd = (np.array([table[name][part] for name in PARAMETERS]) for part in (0, 1))
    days, shared_sd = _joined(reaches, "days"), shared_log_sd(reaches)
    model = ReddModel(
        counts=np.array([reach.found for reach in reaches]),
        recorded_share=np.array([reach.recorded_share for reach in reaches]),
        noise=np.array([observer_noise(reach) for reach in reaches]),
        first_survey=np.cumsum([0, *(reach.days.size for reach in reaches)]),
        days=days,
        new_redds=_joined(reaches, "counts"),
        steady_after=np.interp(days, steady_window(stand_in), [1.0, 0.0]),
        peak_mixture=peak_mixture(stand_in),
        peak_sampled=np.array(table["peak_day"]),
        shared_variance=shared_sd**2,
    )
    start, scale = mean.copy(), np.zeros(mean.size)
    start[0] = math.log((model.counts / model.recorded_share).sum())
    scale[0] = math.hypot(0.15, shared_sd)
    priors = Priors.of(mean, sd, drawn=np.isfinite(sd))
    return Problem(
        model, PARAMETERS, priors, start, scale, False, uses_posterior_mean=True, least_sd=shared_sd
    )
