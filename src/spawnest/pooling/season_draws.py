"""The first stage of pooling: fit each season alone, under priors broad enough for any stream."""

import math
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.inference.effort import POOL_EFFORTS
from spawnest.inference.model_interface import Priors, Problem
from spawnest.inference.posterior import draw_posterior
from spawnest.models.default.carcasses import index_prior, log_carcass_index
from spawnest.models.default.doubtful_counts import believed
from spawnest.models.default.model import PARAMETERS, DefaultModel
from spawnest.models.default.priors import prior_table
from spawnest.models.default.problem import default_model, first_guess
from spawnest.seeds import generator

SHARED = ("peak_day", "log_spread", "skew", "logit_steady", "log_evenness", "log_noise")
"""The parameters that are pooled across seasons. In arrays, any covariate effects follow them."""
LOG_FISH_SD = 3.0
"""The prior standard deviation of log escapement around the season's trapezoid estimate.

It is so wide that the prior is nearly flat over the values that the counts support.
"""
_BROADER = 1.4
_FEWEST_FIRST, _MORE_FIRST = 10, 8
"""If the first draws have a smaller effective size, they are made with this many times the filters.

One lucky filter could otherwise lead the whole pool to an unlikely shape of the run.
"""
_FIRST_SHARE = 4
"""One in this many of a season's draws comes from the broad prior."""
_EFFECT_SD = 0.6
_CARCASS_SCALE_SD = 1.5
"""The prior of the carcass index is this wide, so that the second stage alone decides its level."""


@dataclass(frozen=True)
class Prior:
    """Independent normal priors for the pooled parameters."""

    mean: FloatArray
    sd: FloatArray

    def log_density(self, values: FloatArray) -> FloatArray:
        """Return the log prior density of each row of `values`."""
        z = (values - self.mean) / self.sd
        return np.asarray(-0.5 * (z * z + np.log(2 * math.pi * self.sd**2)).sum(axis=-1))


@dataclass(frozen=True)
class SeasonDraws:
    """Posterior draws for one season that was fitted alone."""

    log_fish: FloatArray
    """Log escapement, assuming that the given survey life and detection are exactly right."""
    arrived: FloatArray
    """The share of the run that had arrived by the last survey."""
    traits: FloatArray
    """The `SHARED` parameters, followed by any covariate effects: draws x parameters."""
    log_prior: FloatArray
    """The log density of each draw's `traits` under the prior that was used."""
    log_evidence: float
    """The log marginal likelihood of the season's counts."""
    carcass_index: FloatArray | None = None
    """The log of the carcasses counted per dead fish, at the given survey life and detection."""

    def repeated_to(self, size: int) -> "SeasonDraws":
        """Return the draws with each one repeated, so that there are `size` of them."""
        times = size // self.log_fish.size
        arrays: dict[str, Any] = {
            name: np.repeat(x, times, axis=0) for name, x in vars(self).items() if np.ndim(x)
        }
        return replace(self, **arrays)


@dataclass(frozen=True)
class Again:
    """A request for more draws of a season, which are added to its `first` ones."""

    first: SeasonDraws
    prior: Prior
    log_fish: float
    """A guess of log escapement."""
    times: int
    """How many times the usual number of filters to run."""
    cores: int = 1


def broad_prior(season: SeasonData, effects: int = 0) -> Prior:
    """Return a wide prior for the pooled parameters, followed by `effects` covariate effects."""
    table = prior_table(season)
    mean, sd = (np.array([table[name][part] for name in SHARED]) for part in (0, 1))
    # The prior of the peak day is widened most, so that it does not assume surveys span the run.
    sd = np.append(max(2 * sd[0], 15.0), _BROADER * sd[1:])
    return Prior(np.append(mean, np.zeros(effects)), np.append(sd, np.full(effects, _EFFECT_SD)))


def _carcass_scale_prior(season: SeasonData, carcasses: FloatArray) -> tuple[float, float]:
    """Return a wide prior for `log_carcass_scale`, around the value that the counts suggest."""
    days, present = season.daily()
    deaths = np.diff(days) @ (present[1:] + present[:-1]) / 2 / season.survey_life + present[0] / 2
    index = np.nansum(carcasses / season.coverage) / max(deaths * (1 - season.leave_alive), 1.0)
    return math.log(index) - index_prior(season)[0], _CARCASS_SCALE_SD


def effective_size(draws: FloatArray) -> float:
    """Return the effective sample size of draws, which is low if a few values often repeat."""
    times = np.unique(draws, return_counts=True)[1]
    return float(times.sum() ** 2 / (times**2).sum())


def single(values: FloatArray) -> FloatArray:
    """Return the values in single precision, which halves the memory of a large pool."""
    return cast(FloatArray, values.astype(np.float32))


def draw_season(
    season: SeasonData,
    options: FitOptions,
    process: DefaultModel | None = None,
    again: Again | None = None,
) -> SeasonDraws | None:
    """Return posterior draws for one season, or None if it has no fish or every filter fails.

    `process` is the model with covariates, if there are any. The first draws are few, and
    serve to find the pool's typical values. With `again`, more are made near those values.
    """
    season = believed(season)
    if not season.counts.any():
        return None
    plain = default_model(season)
    # The floors apply after the second stage, which may correct the survey life and detection.
    process = (process or plain)._replace(log_fewest_fish=0.0)
    effects = process.rows - plain.rows
    broad = broad_prior(season, effects)
    prior, guess = (again.prior, again.log_fish) if again else (broad, first_guess(season))
    table = prior_table(season) | {"log_escapement": (first_guess(season), LOG_FISH_SD)}
    table |= {name: (table[name][0], 0.0) for name in ("log_survey_life", "detection_error")}
    if season.carcasses is not None:
        table["log_carcass_scale"] = _carcass_scale_prior(season, season.carcasses)
    table |= {f"effect_{number}": (0.0, 0.0) for number in range(effects)}
    names = (*PARAMETERS, *list(table)[len(PARAMETERS) :])
    mean, sd = (np.array([table[name][part] for name in names]) for part in (0, 1))
    traits = [*map(names.index, SHARED), *range(len(PARAMETERS), len(names))]
    mean[traits], sd[traits] = prior.mean, prior.sd

    start, scale = np.append(guess, mean[1:]), np.append(0.7, sd[1:])
    priors = Priors.of(mean, sd, np.ones(mean.size, bool))
    problem = Problem(process, names, priors, start, scale, walk_every_step=False)
    controls = POOL_EFFORTS[options.effort]
    rng = generator(options.seed, *season.key, "pooled", again.times if again else 0)
    size = controls.draws - again.first.log_fish.size if again else controls.draws // _FIRST_SHARE
    filters = controls.filters * again.times if again else math.ceil(controls.filters / 2)
    found = draw_posterior(problem, filters, size, rng, again.cores if again else 1)
    if found and not again and effective_size(found.parameters[:, traits[0]]) < _FEWEST_FIRST:
        found = draw_posterior(problem, _MORE_FIRST * filters, size, rng)
    if found is None:
        return None
    log_fish, values = found.parameters[:, 0], found.parameters[:, traits]
    kept = (log_fish, found.arrived / np.exp(log_fish), values, prior.log_density(values))
    a, b, c, d = map(single, kept)
    has_index = season.carcasses is not None
    index = single(log_carcass_index(process, found.parameters)) if has_index else None
    draws = SeasonDraws(a, b, c, d, found.log_evidence, index)
    return _together(again.first, broad, draws, prior) if again else draws


def _together(first: SeasonDraws, broad: Prior, second: SeasonDraws, closer: Prior) -> SeasonDraws:
    """Return the draws from two priors as draws from one prior, which is a mixture of the two.

    The draws from the broad prior keep the tails in the sample, in case the other is too narrow.
    """

    def joined(name: str) -> FloatArray:
        return np.concatenate([getattr(first, name), getattr(second, name)])

    traits, share = joined("traits"), first.log_fish.size / joined("log_fish").size
    log_prior = np.logaddexp(
        math.log(share) + broad.log_density(traits),
        math.log(1 - share) + closer.log_density(traits) + first.log_evidence - second.log_evidence,
    )
    index = None if first.carcass_index is None else joined("carcass_index")
    parts = joined("log_fish"), joined("arrived"), traits, single(log_prior)
    return SeasonDraws(*parts, first.log_evidence, index)
