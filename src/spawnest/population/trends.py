"""Estimate the trend in escapement by Bayesian regression, allowing for each season's uncertainty.

    log escapement = intercept + slope x year + process error + estimation error

The process error is the real variation between years, and is AR(1). The estimation errors have the
covariance of the joint posterior draws. So an uncertain season gets little weight, and an error
that all seasons share does not widen the slope's interval. The intercept and slope have flat
priors, so a decline is not shrunk toward zero.
"""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import scipy

from spawnest.arrays import FloatArray
from spawnest.data.species import by_line, line_of
from spawnest.population.totals import Record

FEWEST_SEASONS = 4
_BAND_POINTS = 13
_SDS = np.geomspace(0.02, 4, 28)
"""The grid of standard deviations of the AR(1) innovations.

The prior is half-normal with scale 1.
"""
_CORRELATIONS = np.linspace(-0.8, 0.8, 9)
"""The grid of AR(1) correlations. The prior is triangular."""


@dataclass(frozen=True)
class Threshold:
    """The decline to test for: the proportion `decline` of the fish lost in `years` years."""

    decline: float = 0.3
    years: int = 10


@dataclass(frozen=True, kw_only=True)
class Trend:
    """The trend of one series or total over one period. It is one row of the table of trends."""

    stream: str
    species: str
    survey_type: str
    kind: str
    period: str
    first_season: int | None
    last_season: int | None
    seasons: int
    rate: float | None = None
    """The proportional change in escapement per year. For example, -0.05 is a 5% decline."""
    lower: float | None = None
    upper: float | None = None
    level: float
    decline: float
    years: int
    p_decline: float | None = None
    """The probability that the trend loses more than `decline` of the fish in `years` years."""
    midpoint: float | None = None
    """The escapement on the trend line, half way between the first season and the last."""
    flags: str = "few_seasons"
    line: str = ""
    """`odd` or `even` for pink salmon."""
    band: tuple[tuple[float, float], ...] = ()
    """The limits of the trend line in fish, at even steps from the first season to the last.

    It is for the figure, and is no column of the table.
    """


def _regressions_on_grid(years: FloatArray, draws: FloatArray) -> FloatArray:
    """Fit the trend by generalised least squares at each grid point of the AR(1) parameters.

    Return six rows, with a column for each grid point: its posterior probability, the intercept,
    the slope, the variances of those two, and their covariance.
    """
    design = np.column_stack([np.ones(years.size), years - (years[0] + years[-1]) / 2])
    both, errors = np.column_stack([design, np.median(draws, axis=1)]), np.cov(draws)
    lags, lines = np.abs(np.subtract.outer(years, years)), []
    for sd, correlation in product(_SDS, _CORRELATIONS):
        process_covariance = sd**2 / (1 - correlation**2) * correlation**lags
        root = np.linalg.cholesky(errors + process_covariance)
        white = scipy.linalg.solve_triangular(root, both, lower=True)
        x, y = white[:, :2], white[:, 2]
        covariance = np.linalg.inv(x.T @ x)
        line = covariance @ x.T @ y
        loglik = (np.linalg.slogdet(covariance)[1] - ((y - x @ line) ** 2).sum()) / 2
        log_prior = math.log(sd * (1 - abs(correlation))) - sd**2 / 2
        weight = loglik - np.log(root.diagonal()).sum() + log_prior
        lines.append([weight, *line, *covariance.diagonal(), covariance[0, 1]])
    found = np.array(lines).T
    found[0] = scipy.special.softmax(found[0])
    return found


def _band(grid: FloatArray, half_span: float, level: float) -> tuple[tuple[float, float], ...]:
    """Return the interval of the trend line, which allows for both its height and its slope."""
    weights, intercepts, slopes, intercept_variances, slope_variances, covariances = grid

    def limit(x: float, share: float) -> float:
        means = intercepts + slopes * x
        sds = np.sqrt(intercept_variances + 2 * x * covariances + x**2 * slope_variances)
        ends = (means - 6 * sds).min(), (means + 6 * sds).max()
        return math.exp(
            scipy.optimize.brentq(
                lambda y: weights @ scipy.special.ndtr((y - means) / sds) - share, *ends
            )
        )

    places = np.linspace(-half_span, half_span, _BAND_POINTS)
    return tuple((limit(x, (1 - level) / 2), limit(x, (1 + level) / 2)) for x in places)


def trend_of(
    record: Record, period: str, seasons: list[int], level: float, threshold: Threshold
) -> Trend:
    """Return the trend of a record over `seasons`. With fewer than four, its values are blank."""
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
        flags="few_seasons" + ";index_only" * record.is_index,
        line=line_of(record.species, seasons[0]) if seasons else "",
    )
    if len(seasons) < FEWEST_SEASONS:
        return blank
    draws = np.array([record.log_fish[season] for season in seasons])
    grid = _regressions_on_grid(np.array(seasons, float), draws)
    weights, intercepts, slopes, sds = grid[0], grid[1], grid[2], np.sqrt(grid[4])

    def below(slope: float) -> float:
        return float(weights @ scipy.special.ndtr((slope - slopes) / sds))

    def rate_at(share: float) -> float:
        return math.expm1(scipy.optimize.brentq(lambda slope: below(slope) - share, -100, 100))

    filled = any((record.unsurveyed or {}).get(season) for season in seasons)
    flags = {
        "short_record": seasons[-1] - seasons[0] + 1 < threshold.years,
        "streams_filled": filled,
        "index_only": record.is_index,
    }
    return replace(
        blank,
        rate=rate_at(0.5),
        lower=rate_at((1 - level) / 2),
        upper=rate_at((1 + level) / 2),
        p_decline=below(math.log1p(-threshold.decline) / threshold.years),
        midpoint=math.exp(weights @ intercepts),
        flags=";".join(flag for flag, holds in flags.items() if holds),
        band=_band(grid, (seasons[-1] - seasons[0]) / 2, level),
    )


def trends_of(record: Record, level: float, threshold: Threshold) -> list[Trend]:
    """Return the trend of the whole record, and that of its recent years if the record is longer.

    The recent period is the last `threshold.years` years. It is given because a long stable record
    can hide a recent collapse. Each line of pink salmon has its own trends.
    """
    found = []
    for seasons in [*by_line(record.species, record.log_fish).values()] or [[]]:
        recent = [season for season in seasons if season >= seasons[-1] - threshold.years]
        periods = {"all": seasons} | ({"recent": recent} if recent != seasons else {})
        found += [trend_of(record, name, some, level, threshold) for name, some in periods.items()]
    return found
