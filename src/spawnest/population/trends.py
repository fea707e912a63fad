"""The rate at which a record changes, with each season's uncertainty carried in.

    log escapement = intercept + slope x year + good and bad years + error of the estimate

Good and bad years are AR(1). The errors have the covariance of the joint draws, so a vague season
counts for little and an error that all seasons share does not blur the slope. The intercept and
slope have flat priors, so a decline is not shrunk toward none.
"""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy import linalg, optimize, special

from spawnest.arrays import FloatArray
from spawnest.population.totals import Record

FEWEST_SEASONS = 4
_SDS = np.geomspace(0.02, 4, 28)
"""Of the new part of each year's luck. Its prior is half-normal with a scale of 1."""
_CORRELATIONS = np.linspace(-0.8, 0.8, 9)
"""Its prior is triangular. Pink salmon, whose even and odd years are apart, need it negative."""


@dataclass(frozen=True)
class Threshold:
    decline: float = 0.3
    years: int = 10


@dataclass(frozen=True, kw_only=True)
class Trend:
    stream: str
    species: str
    survey_type: str
    kind: str
    period: str
    first_season: int | None
    last_season: int | None
    seasons: int
    rate: float | None = None
    """The change in a year, as a share."""
    lower: float | None = None
    upper: float | None = None
    level: float
    decline: float
    years: int
    p_decline: float | None = None
    """The chance that the rate is steeper than `decline` in `years`."""
    midpoint: float | None = None
    """The line's escapement half way from the first season to the last."""
    flags: str = "few_seasons"


def _lines(years: FloatArray, draws: FloatArray) -> FloatArray:
    """For each pair of sd and correlation: its weight, the intercept, the slope and its sd."""
    design = np.column_stack([np.ones(years.size), years - (years[0] + years[-1]) / 2])
    both, errors = np.column_stack([design, np.median(draws, axis=1)]), np.cov(draws)
    lags, lines = np.abs(np.subtract.outer(years, years)), []
    for sd, correlation in product(_SDS, _CORRELATIONS):
        luck = sd**2 / (1 - correlation**2) * correlation**lags
        root = np.linalg.cholesky(errors + luck)
        white = linalg.solve_triangular(root, both, lower=True)
        x, y = white[:, :2], white[:, 2]
        covariance = np.linalg.inv(x.T @ x)
        line = covariance @ x.T @ y
        loglik = (np.linalg.slogdet(covariance)[1] - ((y - x @ line) ** 2).sum()) / 2
        log_prior = math.log(sd * (1 - abs(correlation))) - sd**2 / 2
        weight = loglik - np.log(root.diagonal()).sum() + log_prior
        lines.append([weight, *line, math.sqrt(covariance[1, 1])])
    found = np.array(lines).T
    found[0] = special.softmax(found[0])
    return found


def trend_of(
    record: Record, period: str, seasons: list[int], level: float, threshold: Threshold
) -> Trend:
    blank = Trend(
        stream=record.name,
        species=record.species,
        survey_type=record.survey_type,
        kind=record.kind,
        period=period,
        first_season=min(seasons, default=None),
        last_season=max(seasons, default=None),
        seasons=len(seasons),
        level=level,
        decline=threshold.decline,
        years=threshold.years,
    )
    if len(seasons) < FEWEST_SEASONS:
        return blank
    draws = np.array([record.log_fish[season] for season in seasons])
    weights, intercepts, slopes, sds = _lines(np.array(seasons, float), draws)

    def below(slope: float) -> float:
        return float(weights @ special.ndtr((slope - slopes) / sds))

    def rate_at(share: float) -> float:
        return math.expm1(optimize.brentq(lambda slope: below(slope) - share, -100, 100))

    filled = any((record.unsurveyed or {}).get(season) for season in seasons)
    flags = {
        "short_record": seasons[-1] - seasons[0] + 1 < threshold.years,
        "streams_filled": filled,
    }
    return replace(
        blank,
        rate=rate_at(0.5),
        lower=rate_at((1 - level) / 2),
        upper=rate_at((1 + level) / 2),
        p_decline=below(math.log1p(-threshold.decline) / threshold.years),
        midpoint=math.exp(weights @ intercepts),
        flags=";".join(flag for flag, holds in flags.items() if holds),
    )


def trends_of(record: Record, level: float, threshold: Threshold) -> list[Trend]:
    """Over the whole record; and over its last years too, as a long one can hide a collapse."""
    seasons = sorted(record.log_fish)
    recent = [season for season in seasons if season >= seasons[-1] - threshold.years]
    periods = {"all": seasons} | ({"recent": recent} if recent != seasons else {})
    return [trend_of(record, name, some, level, threshold) for name, some in periods.items()]
