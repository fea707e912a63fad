"""The default model's priors for one season. docs/methods.md gives the reason for each."""

import math
from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import SeasonData
from spawnest.data.species import Salmon, salmon_of
from spawnest.models.default.carcasses import LOG_VANISHING

MAXIMISED = ("log_escapement", "log_survey_life", "detection_error")
"""The parameters that IF2 maximises over. The filter integrates over the others.

The single best arrival curve would leave out fish that may have come when there was no survey.
"""


class RunShape(NamedTuple):
    """The usual shape of a species' arrivals."""

    spread: float
    """The standard deviation of the arrival days, in days."""
    log_spread_sd: float
    """How much the log of that spread varies between streams and years."""
    skew: float
    missed_by: float = 12.0
    """How far the peak may lie from the middle of a very short survey window, as an sd in days."""


# These are rounded from the daily passage at the validation's training weirs (docs/methods.md).
_RUN_SHAPES: dict[Salmon | None, RunShape] = {
    "chinook": RunShape(9.5, 0.45, 0.15),
    "chum": RunShape(8.5, 0.5, 0.0),
    "coho": RunShape(7.0, 0.6, -0.1),
    "pink": RunShape(8.5, 0.5, 0.0),
    "sockeye": RunShape(12.0, 0.55, 0.15),
    # From six years at the Middle Vernon Creek fence, whose runs are two thirds as long as usual.
    "kokanee": RunShape(6.0, 0.45, 0.15, missed_by=8.0),
}
_ANY_SPECIES = RunShape(9.0, 0.55, 0.05)
_LYING_SCALE_SD = 0.7
"""Extra uncertainty, as a log sd, in how often a carcass that is left lying gets counted.

Carcasses do not really vanish at a constant rate, and agencies differ in what they call dead.
"""
_STEADY_SPREADS = 2.5
_SPREADS_OF_A_RUN = 6.0
"""A whole run lasts from three spreads before its peak to three after it."""
_WRONG_USUAL_PEAK = 0.1
"""The prior probability that the usual peak says nothing about this season."""


def run_shape(season: SeasonData) -> RunShape:
    return _RUN_SHAPES.get(salmon_of(season.key.species), _ANY_SPECIES)


def survey_window(season: SeasonData) -> tuple[float, float]:
    """Return the first and last day on which a fish could arrive and expect to be counted.

    This survey window runs from one survey life before the first survey to the last survey.
    """
    return season.days[0] - season.survey_life, season.days[-1]


def planned_peak(first: float, last: float) -> tuple[float, float]:
    """Return the prior mean and standard deviation of the peak day, for a survey window.

    The prior is centred in the window, because surveys are planned to span the run.
    """
    return (first + last) / 2, (last - first) / 5


def is_aimed_at_peak(season: SeasonData) -> bool:
    """Return whether the season has one survey day, and the user says nothing of the timing."""
    return season.usual_peak is None and bool(season.days[0] == season.days[-1])


def peak_mixture(season: SeasonData) -> FloatArray:
    """Return the prior of the peak day of arrivals, as a mixture of normal distributions.

    Each row holds a weight, a mean and a standard deviation. The first row is the most likely one.
    """
    (first, last), shape = survey_window(season), run_shape(season)
    middle, sd = planned_peak(first, last)
    # Only surveys that are shorter than a whole run can have been planned to miss a part of it.
    left_out = _SPREADS_OF_A_RUN * shape.spread - (last - season.days[0])
    from_surveys = middle, math.hypot(sd, min(max(left_out / 2, 0.0), shape.missed_by))
    peak = last if is_aimed_at_peak(season) else season.usual_peak
    if peak is None:
        return np.array([[1.0, *from_surveys]])
    # The counts peak half a survey life after the arrivals do.
    usual = peak - season.survey_life / 2, max(season.usual_peak_sd, 1.0)
    return np.array([[1 - _WRONG_USUAL_PEAK, *usual], [_WRONG_USUAL_PEAK, *from_surveys]])


def _normal_over(mixture: FloatArray) -> tuple[float, float]:
    """Return the mean and standard deviation of one normal distribution that covers a mixture."""
    means, sds = mixture[:, 1:].T
    return float(means.mean()), float(np.sqrt(np.mean(sds**2) + means.var()))


def steady_window(season: SeasonData) -> tuple[float, float]:
    """Return the first and last day of the steady arrivals, for a season that is fitted alone.

    They span the surveys, and at least as long as the species' runs usually last. Otherwise a few
    surveys would rule out fish that came well before or after them.
    """
    first, last = survey_window(season)
    peak, half = peak_mixture(season)[0, 1], _STEADY_SPREADS * run_shape(season).spread
    return min(first, peak - half), max(last, peak + half)


def prior_table(season: SeasonData) -> dict[str, tuple[float, float]]:
    """Return the mean and standard deviation of each parameter's normal prior, by name.

    For the peak day, this is the distribution that is sampled. The filter then reweights the draws
    to `peak_mixture`.
    """
    life, shape = season.survey_life, run_shape(season)
    return {
        "log_escapement": (0.0, math.inf),
        "peak_day": _normal_over(peak_mixture(season)),
        "log_spread": (math.log(shape.spread), shape.log_spread_sd),
        "skew": (shape.skew, 0.25),
        "logit_steady": (-3.0, 2.0),
        "log_evenness": (math.log(20.0), 0.8),
        "log_noise": (math.log(0.23), 0.55),
        "log_school": (math.log(0.025 * max(season.expanded.max(), 1)), 0.8),
        "log_survey_life": (math.log(life), float(log_sd(season.survey_life_cv))),
        "shortening": (0.15, 0.12),
        "detection_error": (0.0, 1.0),
    } | _carcass_priors(season)


def _carcass_priors(season: SeasonData) -> dict[str, tuple[float, float]]:
    """Return the priors of the carcass parameters. They are fixed if there are no carcasses."""
    is_measured = season.carcasses_are_new or season.carcass_recovery is not None
    priors = {
        "recovery_score": (0.0, 1.0),
        "log_vanishing": LOG_VANISHING,
        "log_carcass_noise": (math.log(0.3), 0.6),
        "log_carcass_scale": (0.0, 0.0 if is_measured else _LYING_SCALE_SD),
        "log_death_delay": (0.0, math.hypot(0.15, log_sd(season.survey_life_cv))),
    }
    used = season.carcasses is not None
    return {name: (mean, sd * used) for name, (mean, sd) in priors.items()}
