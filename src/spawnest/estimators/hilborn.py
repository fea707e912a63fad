"""The likelihood AUC of Hilborn, Bue and Sharr (1999), which is Holt's (2006) L-AUC.

Fish arrive along a normal or beta curve and die along the same curve one survey life later. The
life has a normal prior. Parameters are log escapement, the mean day of arrival, the log of its
spread, and the life.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from spawnest.arrays import FloatArray, IntArray
from spawnest.data.estimate import Estimate
from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import SeasonData
from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.registry import Arrivals, CountErrors
from spawnest.inference.least_squares import Minima, minimise, poisson_residuals
from spawnest.models.curves import beta_run, normal_run
from spawnest.models.fish_days import centres_of_runs, fish_days_of_runs

_FURTHEST = math.log(30.0)
"""A curve that holds thirty times the trapezoid's fish lies where nobody looked."""
_CURVE_PARAMETERS = 3
_PROFILE = np.geomspace(0.002, _FURTHEST, 24)


@dataclass(frozen=True)
class Seasons:
    """Seasons that saw fish, one to a row, with equally many surveys."""

    days: FloatArray
    counts: FloatArray
    seen_share: FloatArray | float
    life: float
    life_sd: float
    arrivals: Arrivals
    errors: CountErrors
    count_sd: float = 1.0
    """The scale of the errors in counts."""

    def _first_day(self, rows: IntArray) -> FloatArray:
        """A beta curve starts on the first survey, or a life earlier if that saw fish."""
        return np.asarray(self.days[rows, :1] - self.life * (self.counts[rows, :1] > 0))

    def _present(self, at: FloatArray, rows: IntArray) -> FloatArray:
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
        """One for each count, then that of the prior."""
        counts, mean = self.counts[rows], self.seen_share * self._present(at, rows).clip(0)
        if self.errors == "normal":
            misses = mean - counts
        elif self.errors == "lognormal":
            small = np.maximum(0.01 * counts.max(axis=1, keepdims=True), 1)
            misses = np.log((mean + small) / (counts + small))
        else:
            misses = poisson_residuals(counts, mean)
        return np.hstack([misses / self.count_sd, (at[:, 3:] - self.life) / (self.life_sd or 1)])

    def start_and_bounds(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        present = self.counts / self.seen_share
        log_fish = np.log(fish_days_of_runs(self.days, present, self.life) / self.life)
        centre, width = centres_of_runs(self.days, present)
        first, last = self.days[:, 0], self.days[:, -1]
        span, reach = last - first + self.life, 5 * self.life_sd
        spread = np.sqrt((width**2 - self.life**2 / 12).clip((span / self.days.shape[1] / 3) ** 2))
        columns = (
            (log_fish, centre - self.life / 2, np.log(spread), self.life),
            (log_fish - _FURTHEST, first - span, 0.0, max(self.life - reach, self.life / 5)),
            (log_fish + _FURTHEST, last + span, np.log(span + 1), self.life + reach),
        )
        start, lower, upper = (np.column_stack(np.broadcast_arrays(*part)) for part in columns)
        return start, lower, upper

    def fit(self) -> Minima:
        """A fit that runs to a bound of escapement has not settled."""
        start, lower, upper = self.start_and_bounds()
        found = minimise(self.residuals, start, lower, upper)
        inside = np.abs(found.parameters[:, 0] - start[:, 0]) < _FURTHEST - 1e-6
        return replace(found, settled=found.settled & inside)


def _with_fitted_errors(season: Seasons, spare: int) -> Seasons:
    """The scale of the errors sets the prior's weight, so it and the curve are fitted in turn."""
    first = np.zeros(1, np.int64)
    # A perfect fit would leave no weight for the prior, and counts are whole fish.
    least = {"normal": 0.01 * season.counts.max(), "lognormal": 0.01}.get(season.errors, 1.0)
    at = season.start_and_bounds()[0]
    for _ in range(3):
        misses = season.residuals(at, first)[0, :-1] * season.count_sd
        season = replace(season, count_sd=max(math.sqrt(misses @ misses / max(spare, 1)), least))
        at = season.fit().parameters
    return season


def _reaches(season: Seasons, top: Minima, cut: float) -> list[float]:
    """How far below and above the top the profile's deviance reaches `cut`; infinity if never."""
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
    """The profile interval holds the counts and survey life; detection is added to each side."""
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
    spare, share = season.days.size - _CURVE_PARAMETERS, (1 + options.level) / 2
    known_errors = one.errors == "poisson"
    one = one if known_errors else _with_fitted_errors(one, spare)
    top = one.fit()
    if not top.settled[0]:
        return Estimate(flags=("no_curve",))
    fish, life = math.exp(top.parameters[0, 0]), {"fitted_survey_life": float(top.parameters[0, 3])}
    if not spare and not known_errors:
        return Estimate(fish, flags=("no_interval",), diagnostics=life)

    z = float(special.ndtri(share))
    cut = z**2 if known_errors else special.stdtrit(spare, share) ** 2
    detection = z * float(log_sd(season.detection_cv))
    below, above = (math.hypot(reach, detection) for reach in _reaches(one, top, cut))
    return Estimate(
        fish,
        fish / math.exp(below) if below < math.inf else None,
        fish * math.exp(above) if above < math.inf else None,
        ("open_interval",) if math.inf in (below, above) else (),
        life,
    )
