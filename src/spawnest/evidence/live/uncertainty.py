"""Divide the variance of log escapement among its sources, and find the best thing to measure.

Survey life and detection only multiply an estimate, so on the log scale their variances add to that
of the surveys. Carcasses are a second index of the same fish. The two indices are then weighted by
their precisions, so the total can be less than the variance of survey life and detection alone.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import median

from spawnest.data.estimate import Result
from spawnest.data.lognormal import log_sd, sd_of_interval
from spawnest.data.season_data import SeasonData
from spawnest.evidence.rules import quality_flags
from spawnest.models.default.carcasses import index_prior

_MEASURED = 0.1**2
"""The variance that is left of a source once it has been measured well, which is to within 10%."""
_CARCASS_COUNTS = 0.15**2
"""The variance of the carcass index that is due to its counts. Knowing the recovery leaves this."""
_ENOUGH_KNOWN = 3
"""After this many known seasons, one more adds little to the calibration of the others."""


def _factor_variances(season: SeasonData) -> dict[str, float]:
    """Return the variance of the log of each factor that turns counts into fish."""
    variances = {
        "survey_life": float(log_sd(season.survey_life_cv)) ** 2,
        "detection": float(log_sd(season.detection_cv)) ** 2,
    }
    if season.carcasses is not None:
        variances["carcass_recovery"] = index_prior(season)[1] ** 2
    return variances


def _contributions(factors: Mapping[str, float]) -> dict[str, float]:
    """Return the variance that each factor adds to the estimate."""
    if "carcass_recovery" not in factors:
        return dict(factors)
    dead = factors["carcass_recovery"] + _CARCASS_COUNTS
    live_weight = dead / (dead + factors["survey_life"] + factors["detection"])
    return {
        name: variance * (1 - live_weight if name == "carcass_recovery" else live_weight) ** 2
        for name, variance in factors.items()
    }


def variance_shares(season: SeasonData, total: float) -> dict[str, float]:
    """Return the share of `total`, the variance of log escapement, that comes from each source."""
    parts = _contributions(_factor_variances(season))
    parts = {"surveys": max(total - sum(parts.values()), 0.0)} | parts
    return {source: variance / (sum(parts.values()) or 1.0) for source, variance in parts.items()}


def _surveys_needed(season: SeasonData) -> str:
    """Return the kind of surveys that the season lacks most."""
    flags = quality_flags(season)
    if {"no_tail", "no_rise", "single_survey"}.isdisjoint(flags):
        return "more_surveys"
    if "single_survey" in flags or {"no_tail", "no_rise"} <= set(flags):
        return "longer_surveys"
    return "later_surveys" if "no_tail" in flags else "earlier_surveys"


def best_measurement(season: SeasonData, total: float) -> str:
    """Return the measurement that would take most from `total`, the variance of log escapement.

    It is the name of a factor, or else `more_surveys`, `earlier_surveys`, `later_surveys` or
    `longer_surveys`. Each candidate is taken to be measured to within 10%.
    """

    def variance(factors: Mapping[str, float]) -> float:
        return sum(_contributions(factors).values())

    now = _factor_variances(season)
    gains = {_surveys_needed(season): max(total - variance(now), 0.0) - _MEASURED}
    for name, present in now.items():
        gains[name] = variance(now) - variance(now | {name: min(present, _MEASURED)})
    best = max(gains, key=gains.__getitem__)
    if gains[best] > 0:
        return best
    shares = variance_shares(season, total)
    largest = max(shares, key=shares.__getitem__)
    return _surveys_needed(season) if largest == "surveys" else largest


def _log_variance(result: Result) -> float:
    """Return the variance of log escapement that an interval implies. It is infinite if open."""
    if not (result.lower and result.upper):
        return math.inf
    return sd_of_interval(result.lower, result.upper, result.level) ** 2


def best_measurement_of_series(
    seasons: Sequence[SeasonData], results: Sequence[Result]
) -> str | None:
    """Return the measurement that would narrow a series' intervals most, or None without fits.

    `results` holds one model's result for each of `seasons`. The answer is `known_season` if the
    factors cause most of the variance in a typical season, because a known season measures all of
    them at once and informs the other years. Otherwise it is the best measurement of most seasons.
    """
    fitted = [
        (season, _log_variance(result))
        for season, result in zip(seasons, results, strict=True)
        if result.estimate and not season.known
    ]
    if not fitted:
        return None
    from_surveys = median(
        variance_shares(season, total)["surveys"] if total < math.inf else 1.0
        for season, total in fitted
    )
    known = sum(season.known is not None for season in seasons)
    if len(seasons) > 1 and known < _ENOUGH_KNOWN and from_surveys < 0.5:
        return "known_season"
    return Counter(best_measurement(*one) for one in fitted).most_common(1)[0][0]
