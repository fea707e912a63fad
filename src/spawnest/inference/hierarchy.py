"""A Gibbs sampler for a hierarchical model of parameters that vary among seasons and streams.

A "trait" is one such parameter, for example the peak day of the run. The model for each trait is:

    season = stream + year + season_scale x t
    stream = centre + stream_scale x t

Each t is a Student t variable with four degrees of freedom, so one unusual season or stream has
little influence. The scales have scaled inverse chi-squared priors.

The fit has two stages. In the first, each season is fitted alone under a broad prior, which gives
posterior draws of its traits. This module is the second stage. It resamples each season's draws,
with weights equal to the hierarchical model's density divided by the broad prior's density. That
gives the posterior of the whole model without running a particle filter again.

In the sampler's arrays, the first axis is the Markov chain and the last axis is the trait.
"""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np
import scipy

from spawnest.arrays import FloatArray, IntArray
from spawnest.fast_math.draws import new_random_state
from spawnest.inference.choosing_draws import (
    CANDIDATES,
    DEGREES_OF_FREEDOM,
    Chains,
    Offers,
    choose_draws,
)
from spawnest.inference.effort import PoolControls
from spawnest.parallel import on_cores, stop_if_asked

_PRIOR_DEGREES_OF_FREEDOM = 3.0
"""The degrees of freedom of each scale's prior.

They put 90% of the prior between 0.6 and 2.9 times the scale's typical value.
"""
_PREDICTIVE_STATES = 128
"""The number of the sampler's states that `log_predictive` averages over."""


@dataclass(frozen=True)
class Trait:
    """The priors of one trait: a normal prior for its centre, and a typical value of each scale."""

    centre: float
    centre_sd: float
    between_streams: float
    between_seasons: float
    between_years: float = 0.0
    """The typical size of the year effect, which all streams share."""


@dataclass(frozen=True)
class Members:
    """The seasons of the hierarchical model, each with its draws from the first stage."""

    values: FloatArray
    """The draws of the traits: seasons x draws x traits."""
    log_prior: FloatArray
    """The log density of each draw under the prior of the first stage: seasons x draws."""
    stream: IntArray
    """The index of each season's stream, counted from zero."""
    year: IntArray
    """The index of each season's year, counted from zero."""
    stated: tuple[FloatArray, FloatArray] | None = None
    """A stated value of each stream's mean, and the scale of its t error: streams x traits.

    The scale is infinite where nothing is stated.
    """


@dataclass(frozen=True)
class Sample:
    """The posterior sample from the Gibbs sampler.

    The first axis of each array lists all the Markov chains at the first kept iteration, then all
    of them at the second, and so on.
    """

    chosen: IntArray
    """For each season, the index of the first-stage draw that the sampler chose."""
    streams: FloatArray
    """The mean of each trait in each stream."""
    years: FloatArray
    """The effect of each year on each trait."""
    scale: FloatArray
    """The scale of each trait's variation between the seasons of one stream."""

    def expected(self, members: Members, season: int) -> FloatArray:
        """Return draws of a season's expected traits: its stream's mean plus its year's effect."""
        return np.asarray(
            self.streams[:, members.stream[season]] + self.years[:, members.year[season]]
        )


def _log_t(values: FloatArray, mean: FloatArray, scale: FloatArray) -> FloatArray:
    """Return the log density of Student's t, summed over the traits, without its constant terms."""
    product: FloatArray | float = 1.0
    per_scale = 1 / (scale * math.sqrt(DEGREES_OF_FREEDOM))
    for trait in range(values.shape[-1]):
        z = (values[..., trait] - mean[..., trait]) * per_scale[..., trait]
        product = product * (1 + z * z)
    return np.asarray(-(DEGREES_OF_FREEDOM + 1) / 2 * np.log(product))


class _GibbsSampler:
    """The current state of several independent Markov chains, which are updated together."""

    def __init__(
        self, members: Members, traits: Sequence[Trait], chains: int, rng: np.random.Generator
    ) -> None:
        self.members, self.rng = members, rng
        self.mean, self.sd, *self.typical = np.array([astuple(trait) for trait in traits]).T
        seasons, draws, _ = members.values.shape
        self.in_stream, self.in_year = (
            (np.arange(of.max() + 1)[:, None] == of).astype(float)
            for of in (members.stream, members.year)
        )
        # With only one stream, a year effect cannot be separated from a season's own variation.
        self.has_year_effect = (self.typical[2] > 0) & (len(self.in_stream) > 1)
        chosen, self.random_state = (
            rng.integers(draws, size=(chains, seasons)),
            new_random_state(rng),
        )
        start = members.values[np.arange(seasons), chosen].astype(float)
        self.scale = np.tile(np.maximum(2 * self.typical[1], 1e-9), (chains, 1, 1))
        working = np.empty(chains * CANDIDATES, int), np.empty(chains * CANDIDATES)
        self.chains = Chains(chosen, start, np.empty_like(start), self.scale, *working)
        # Single precision holds these ratios, as no draw is far in the tail of its own prior.
        per_density = np.exp(members.log_prior.min(axis=1, keepdims=True) - members.log_prior)
        offered = np.tile(np.arange(draws, dtype=np.min_scalar_type(draws - 1)), (seasons, 1))
        self.offers = Offers(members.values, offered, per_density)
        self.streams = self.in_stream @ start / self.in_stream.sum(axis=1, keepdims=True)
        self.centre = self.streams.mean(axis=1, keepdims=True)
        self.years = np.zeros((chains, len(self.in_year), len(traits)))
        self.stream_scale, self.year_scale = (
            np.tile(np.maximum(2 * typical, 1e-9), (chains, 1, 1)) for typical in self.typical[::2]
        )

    def _draw_normal(self, weighted: FloatArray, precision: FloatArray) -> FloatArray:
        """Return normal draws with the mean `weighted / precision` and the given precision."""
        noise = self.rng.standard_normal(weighted.shape)
        return np.asarray(weighted / precision + noise / np.sqrt(precision))

    def _draw_precisions(self, deviation: FloatArray, scale: FloatArray) -> FloatArray:
        """Draw the latent precision of each t-distributed deviation, in units of 1 / scale^2.

        A t variable is a normal variable whose precision is random. Given that precision, the other
        updates are those of a normal model.
        """
        return self.rng.chisquare(DEGREES_OF_FREEDOM + 1, deviation.shape) / (
            DEGREES_OF_FREEDOM + (deviation / scale) ** 2
        )

    def _draw_scale(self, squares: FloatArray, typical: FloatArray) -> FloatArray:
        """Draw a scale from its conditional posterior, given the weighted squared deviations."""
        total = _PRIOR_DEGREES_OF_FREEDOM * typical**2 + squares.sum(axis=1, keepdims=True) + 1e-18
        drawn = self.rng.chisquare(_PRIOR_DEGREES_OF_FREEDOM + squares.shape[1], total.shape)
        return np.asarray(np.sqrt(total / drawn))

    def tune_candidates(self, cores: int) -> None:
        """From now on, pick half of the candidates by their weight at the chains' present states.

        Few of the draws from a broad prior suit the hierarchy. If all were offered equally often, a
        chain would stay on one of those few for many iterations.
        """
        members, draws = self.members, self.members.values.shape[1]
        expected = self.streams[:, members.stream] + self.years[:, members.year]
        expected, scale = (x.astype(members.values.dtype) for x in (expected, self.scale))
        points = (np.arange(draws) + 0.5) / draws
        offered = np.hstack([self.offers.offered] * 2)

        def tune(season: int) -> None:
            fit = _log_t(members.values[season], expected[:, season, None], scale)
            weights = scipy.special.softmax(fit - members.log_prior[season], axis=1).mean(axis=0)
            offered[season, draws:] = np.searchsorted(weights.cumsum(), points).clip(max=draws - 1)
            self.offers.per_density[season] /= np.bincount(offered[season])

        on_cores(tune, range(len(offered)), cores)
        self.offers = self.offers._replace(offered=offered)

    def sweep(self) -> None:
        """Run one iteration of the Gibbs sampler, which updates every unknown once."""
        members = self.members
        shift = self.years[:, members.year]
        np.add(self.streams[:, members.stream], shift, out=self.chains.expected)
        choose_draws(self.offers, self.chains, self.random_state)
        values = self.chains.values

        deviation = values - self.chains.expected
        weight = self._draw_precisions(deviation, self.scale)
        self.scale[:] = self._draw_scale(weight * deviation**2, self.typical[1])
        precision = weight / self.scale**2
        deviation = self.streams - self.centre
        weight = self._draw_precisions(deviation, self.stream_scale)
        self.stream_scale = self._draw_scale(weight * deviation**2, self.typical[0])
        stream_precision = weight / self.stream_scale**2

        weighted = self.in_stream @ (precision * (values - shift)) + stream_precision * self.centre
        total = self.in_stream @ precision + stream_precision
        if members.stated:
            stated, scale = members.stated
            stated_precision = self._draw_precisions(self.streams - stated, scale) / scale**2
            weighted, total = weighted + stated_precision * stated, total + stated_precision
        self.streams = self._draw_normal(weighted, total)
        self.centre = self._draw_normal(
            (stream_precision * self.streams).sum(axis=1, keepdims=True) + self.mean / self.sd**2,
            stream_precision.sum(axis=1, keepdims=True) + self.sd**-2.0,
        )
        if self.has_year_effect.any():
            self.years = self.has_year_effect * self._draw_normal(
                self.in_year @ (precision * (values - self.streams[:, members.stream])),
                self.in_year @ precision + self.year_scale**-2.0,
            )
            self.year_scale = self._draw_scale(self.years**2, self.typical[2])


def sample_hierarchy(
    members: Members,
    traits: Sequence[Trait],
    controls: PoolControls,
    rng: np.random.Generator,
    cores: int = 1,
) -> Sample:
    """Run the Gibbs sampler, and return its sample after burn-in and thinning."""
    sampler, kept = _GibbsSampler(members, traits, controls.chains, rng), []
    for sweep, is_kept in enumerate(controls.schedule()):
        if sweep == controls.sweeps // 6:
            sampler.tune_candidates(cores)
        stop_if_asked()
        sampler.sweep()
        if is_kept:
            chosen, scale = sampler.chains.chosen.astype(np.int32), sampler.scale[:, 0].copy()
            kept.append((chosen, sampler.streams, sampler.years, scale))
    return Sample(*map(np.concatenate, zip(*kept, strict=True)))


def log_predictive(members: Members, sample: Sample) -> FloatArray:
    """Return how much the other seasons improve the prediction of each season's counts.

    The value is the log density of the season's counts given all other seasons, minus their log
    density under the broad prior. It is estimated by leave-one-out importance sampling.
    """
    some = np.linspace(0, len(sample.scale) - 1, _PREDICTIVE_STATES).astype(int)
    scale, (seasons, draws, traits) = sample.scale[some, None], members.values.shape
    constant = math.lgamma((DEGREES_OF_FREEDOM + 1) / 2) - math.lgamma(DEGREES_OF_FREEDOM / 2)
    constant = traits * (constant - math.log(DEGREES_OF_FREEDOM * math.pi) / 2) - np.log(scale).sum(
        axis=-1
    )
    found = np.empty(seasons)
    for season in range(seasons):
        density = _log_t(
            members.values[season], sample.expected(members, season)[some, None], scale
        )
        given = scipy.special.logsumexp(constant + density - members.log_prior[season], axis=1)
        # Weighting each state by 1 / the season's likelihood removes that season's influence.
        found[season] = math.log(_PREDICTIVE_STATES / draws) - scipy.special.logsumexp(-given)
    return found
