"""The likelihood area-under-the-curve (AUC) method of Hilborn, Bue and Sharr (1999).

Holt (2006) calls it L-AUC. Fish arrive along a normal or beta curve, and die along the same curve
one survey life later. Survey life has a normal prior. The four parameters are log escapement, the
mean arrival day, the log of the standard deviation of arrival days, and survey life.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy

from spawnest.arrays import FloatArray, IntArray
from spawnest.data.choices import Arrivals, CountErrors
from spawnest.data.estimate import Estimate
from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.inference.least_squares import Minima, minimise, poisson_residuals
from spawnest.models.curves import beta_run, normal_run
from spawnest.models.fish_days import centres_of_runs, fish_days_of_runs

_FURTHEST = math.log(30.0)
"""Escapement is kept within a factor of 30 of the trapezoid estimate.

A larger curve would have nearly all its fish on days without surveys.
"""
_CURVE_PARAMETERS = 3
_PROFILE = np.geomspace(0.002, _FURTHEST, 24)
"""The distances from the best log escapement at which the profile likelihood is computed."""


@dataclass(frozen=True)
class Seasons:
    """Seasons to fit together, one in each row. All have fish, and the same number of surveys."""

    days: FloatArray
    counts: FloatArray
    seen_share: FloatArray | float
    life: float
    life_sd: float
    arrivals: Arrivals
    errors: CountErrors
    count_sd: float = 1.0
    """The scale of the count errors. The residuals of the counts are divided by it."""

    def _first_day(self, rows: IntArray) -> FloatArray:
        """Return the day on which each season's beta curve starts.

        This is the day of the first survey, or one survey life earlier if that survey counted fish.
        """
        return np.asarray(self.days[rows, :1] - self.life * (self.counts[rows, :1] > 0))

    def _present(self, at: FloatArray, rows: IntArray) -> FloatArray:
        """Return the fish present at each survey, for the parameters `at` of the seasons `rows`."""
        log_fish, mean, log_spread, life = np.split(at, 4, axis=1)
        days, spread = self.days[rows], np.exp(log_spread)
        if self.arrivals == "normal":
            return np.asarray(np.exp(log_fish) * normal_run(days, mean, spread, life))
        first = self._first_day(rows)
        length = days[:, -1:] - first
        place = ((mean - first) / length).clip(0.01, 0.99)
        size = (length / spread) ** 2 / 4
        shares = beta_run(days - first, size * place, size * (1 - place), life, length)
        return np.asarray(np.exp(log_fish) * shares)

    def residuals(self, at: FloatArray, rows: IntArray) -> FloatArray:
        """Return one residual for each count, followed by one for the prior of survey life."""
        counts, mean = self.counts[rows], self.seen_share * self._present(at, rows).clip(0)
        if self.errors == "normal":
            differences = mean - counts
        elif self.errors == "lognormal":
            small = np.maximum(0.01 * counts.max(axis=1, keepdims=True), 1)
            differences = np.log((mean + small) / (counts + small))
        else:
            differences = poisson_residuals(counts, mean)
        return np.hstack(
            [differences / self.count_sd, (at[:, 3:] - self.life) / (self.life_sd or 1)]
        )

    def start_and_bounds(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return the starting values, lower bounds and upper bounds of each season's parameters."""
        present = self.counts / self.seen_share
        log_fish = np.log(fish_days_of_runs(self.days, present, self.life) / self.life)
        centre, width = centres_of_runs(self.days, present)
        first, last = self.days[:, 0], self.days[:, -1]
        span, margin = last - first + self.life, 5 * self.life_sd
        spread = np.sqrt((width**2 - self.life**2 / 12).clip((span / self.days.shape[1] / 3) ** 2))
        columns = (
            (log_fish, centre - self.life / 2, np.log(spread), self.life),
            (log_fish - _FURTHEST, first - span, 0.0, max(self.life - margin, self.life / 5)),
            (log_fish + _FURTHEST, last + span, np.log(span + 1), self.life + margin),
        )
        start, lower, upper = (np.column_stack(np.broadcast_arrays(*part)) for part in columns)
        return start, lower, upper

    def fit(self) -> Minima:
        """Return the best fit of each season.

        A fit that ends on a bound of escapement does not count as `settled` (converged).
        """
        start, lower, upper = self.start_and_bounds()
        found = minimise(self.residuals, start, lower, upper)
        inside = np.abs(found.parameters[:, 0] - start[:, 0]) < _FURTHEST - 1e-6
        return replace(found, settled=found.settled & inside)


def _with_fitted_errors(season: Seasons, degrees_of_freedom: int) -> Seasons:
    """Return the season with the scale of its count errors estimated from the residuals.

    The scale sets the weight of the counts relative to the prior, and so changes the curve. The
    scale and the curve are therefore fitted in turn, three times.
    """
    first = np.zeros(1, np.int64)
    # The scale has a minimum, because a scale of zero would leave the prior without any weight.
    least = {"normal": 0.01 * season.counts.max(), "lognormal": 0.01}.get(season.errors, 1.0)
    at = season.start_and_bounds()[0]
    for _ in range(3):
        differences = season.residuals(at, first)[0, :-1] * season.count_sd
        season = replace(
            season,
            count_sd=max(math.sqrt(differences @ differences / max(degrees_of_freedom, 1)), least),
        )
        at = season.fit().parameters
    return season


def _distances_to_limits(season: Seasons, top: Minima, cut: float) -> list[float]:
    """Return the distances, in log escapement, from the best fit down and up to the profile limits.

    A limit is where the deviance has risen by `cut`. The distance is infinite if it never does.
    """
    _, lower, upper = (part.repeat(2 * _PROFILE.size, 0) for part in season.start_and_bounds())
    start = top.parameters.repeat(2 * _PROFILE.size, 0)
    start[:, 0] += np.concatenate([-_PROFILE, _PROFILE])
    lower[:, 0] = upper[:, 0] = start[:, 0]
    found = minimise(lambda at, rows: season.residuals(at, 0 * rows), start, lower, upper, 60)
    # The square root of a deviance is nearly linear in the distance.
    roots = np.sqrt((found.squares - top.squares).clip(0)).reshape(2, -1)
    rising = np.minimum.accumulate(roots[:, ::-1], axis=1)[:, ::-1]
    return [float(np.interp(math.sqrt(cut), side, _PROFILE, right=math.inf)) for side in rising]


def hilborn(season: SeasonData, options: FitOptions) -> Estimate:
    """Return the likelihood AUC estimate of escapement, with a profile likelihood interval.

    The profile includes the errors of the counts and of survey life. The uncertainty of detection
    is then added to each side.
    """
    season = season.without_residents()
    if not season.counts.any():
        return Estimate()
    if np.unique(season.days).size < _CURVE_PARAMETERS:
        return Estimate(flags=("too_few_to_fit",))
    one = Seasons(
        season.days[None],
        season.counts[None],
        season.seen_share,
        season.survey_life,
        season.survey_life_sd,
        options.hilborn_arrivals,
        options.hilborn_errors,
    )
    degrees_of_freedom, share = season.days.size - _CURVE_PARAMETERS, (1 + options.level) / 2
    known_errors = one.errors == "poisson"
    one = one if known_errors else _with_fitted_errors(one, degrees_of_freedom)
    top = one.fit()
    if not top.settled[0]:
        return Estimate(flags=("no_curve",))
    fish, life = math.exp(top.parameters[0, 0]), {"fitted_survey_life": float(top.parameters[0, 3])}
    if not degrees_of_freedom and not known_errors:
        return Estimate(fish, flags=("no_interval",), diagnostics=life)

    z = float(scipy.special.ndtri(share))
    cut = z**2 if known_errors else scipy.special.stdtrit(degrees_of_freedom, share) ** 2
    detection = z * float(log_sd(season.detection_cv))
    below, above = (
        math.hypot(distance, detection) for distance in _distances_to_limits(one, top, cut)
    )
    return Estimate(
        fish,
        fish / math.exp(below) if below < math.inf else None,
        fish * math.exp(above) if above < math.inf else None,
        ("open_interval",) if math.inf in (below, above) else (),
        life,
    )
