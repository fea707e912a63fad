"""A Gibbs sampler for traits that vary by season within a stream, and by stream.

It works in two stages. Each season comes with draws of its traits, made by itself under a broad
prior. Here the season picks among them, in proportion to the hierarchy's density over that broad
prior's, which gives the posterior of the whole hierarchy without another filter.

    season = stream + year + season_scale x t      stream = centre + stream_scale x t

Each t has four degrees of freedom, so one odd season or stream has little say. The scales have
scaled inverse chi-squared priors. Arrays lead with the chain and end with the trait.
"""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np
from scipy import special

from spawnest.arrays import FloatArray, IntArray
from spawnest.inference.effort import PoolControls

_FREEDOM = 4.0
_PRIOR_FREEDOM = 3.0
"""A scale is then between 0.6 and 2.9 times its typical value, nine times in ten."""
_CANDIDATES = 24
_KEPT_PER_CHAIN = 240
_SCORED = 128


@dataclass(frozen=True)
class Trait:
    """A trait's priors: a normal one for the centre, and a typical value for each scale."""

    centre: float
    centre_sd: float
    between_streams: float
    between_seasons: float
    between_years: float = 0.0
    """Of the shift that all streams share in one year."""


@dataclass(frozen=True)
class Members:
    """What the first stage knows of each season."""

    values: FloatArray
    """Seasons x draws x traits."""
    log_prior: FloatArray
    """Seasons x draws: the density of the prior that they were drawn under."""
    stream: IntArray
    year: IntArray
    """Both are numbered from zero."""


@dataclass(frozen=True)
class Sample:
    """The chains' states. The first axis runs through the chains, then through the sweeps."""

    chosen: IntArray
    """Which of each season's own draws."""
    streams: FloatArray
    years: FloatArray
    scale: FloatArray
    """Between seasons."""

    def expected(self, members: Members, season: int) -> FloatArray:
        return np.asarray(
            self.streams[:, members.stream[season]] + self.years[:, members.year[season]]
        )


def _log_t(values: FloatArray, mean: FloatArray, scale: FloatArray) -> FloatArray:
    """The t density over all traits, without its constant."""
    z = (values - mean) / scale
    return np.asarray(-(_FREEDOM + 1) / 2 * np.log((1 + z * z / _FREEDOM).prod(axis=-1)))


class _Chains:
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
        # One stream cannot tell a shared shift from its own.
        self.shares = (self.typical[2] > 0) & (len(self.in_stream) > 1)
        self.each = np.arange(seasons)
        self.chosen = rng.integers(draws, size=(chains, seasons))
        start = members.values[self.each, self.chosen]
        self.streams = self.in_stream @ start / self.in_stream.sum(axis=1, keepdims=True)
        self.centre = self.streams.mean(axis=1, keepdims=True)
        self.years = np.zeros((chains, len(self.in_year), len(traits)))
        self.stream_scale, self.scale, self.year_scale = (
            np.tile(np.maximum(2 * typical, 1e-9), (chains, 1, 1)) for typical in self.typical
        )

    def _normal(self, weighted: FloatArray, precision: FloatArray) -> FloatArray:
        noise = self.rng.standard_normal(weighted.shape)
        return np.asarray(weighted / precision + noise / np.sqrt(precision))

    def _weights(self, off: FloatArray, scale: FloatArray) -> FloatArray:
        """A t is a normal with a random precision. This draws it, in units of the scale."""
        return self.rng.chisquare(_FREEDOM + 1, off.shape) / (_FREEDOM + (off / scale) ** 2)

    def _scale(self, squares: FloatArray, typical: FloatArray) -> FloatArray:
        total = _PRIOR_FREEDOM * typical**2 + squares.sum(axis=1, keepdims=True) + 1e-18
        drawn = self.rng.chisquare(_PRIOR_FREEDOM + squares.shape[1], total.shape)
        return np.asarray(np.sqrt(total / drawn))

    def _choose(self, expected: FloatArray) -> None:
        """Pick among the current draw and fresh candidates, which leaves the posterior as it is."""
        values, own = self.members.values, self.each[:, None]
        offered = self.rng.integers(values.shape[1], size=(*self.chosen.shape, _CANDIDATES))
        offered[..., 0] = self.chosen
        mean, scale = (a[:, :, None].astype(values.dtype) for a in (expected, self.scale))
        fit = _log_t(values[own, offered], mean, scale) - self.members.log_prior[own, offered]
        reached = np.exp(fit - fit.max(axis=-1, keepdims=True)).cumsum(axis=-1, dtype=float)
        mark = self.rng.random((*self.chosen.shape, 1)) * reached[..., -1:]
        place = (reached < mark).sum(axis=-1, keepdims=True)
        self.chosen = np.take_along_axis(offered, place, axis=-1)[..., 0]

    def sweep(self) -> None:
        members = self.members
        shift = self.years[:, members.year]
        expected = self.streams[:, members.stream] + shift
        self._choose(expected)
        values = members.values[self.each, self.chosen]

        weight = self._weights(values - expected, self.scale)
        self.scale = self._scale(weight * (values - expected) ** 2, self.typical[1])
        precision = weight / self.scale**2
        off = self.streams - self.centre
        weight = self._weights(off, self.stream_scale)
        self.stream_scale = self._scale(weight * off**2, self.typical[0])
        pull = weight / self.stream_scale**2

        self.streams = self._normal(
            self.in_stream @ (precision * (values - shift)) + pull * self.centre,
            self.in_stream @ precision + pull,
        )
        self.centre = self._normal(
            (pull * self.streams).sum(axis=1, keepdims=True) + self.mean / self.sd**2,
            pull.sum(axis=1, keepdims=True) + self.sd**-2.0,
        )
        if self.shares.any():
            self.years = self.shares * self._normal(
                self.in_year @ (precision * (values - self.streams[:, members.stream])),
                self.in_year @ precision + self.year_scale**-2.0,
            )
            self.year_scale = self._scale(self.years**2, self.typical[2])


def sample_hierarchy(
    members: Members, traits: Sequence[Trait], controls: PoolControls, rng: np.random.Generator
) -> Sample:
    chains, kept = _Chains(members, traits, controls.chains, rng), []
    for sweep in range(-controls.sweeps // 3, controls.sweeps):
        chains.sweep()
        if sweep >= 0 and sweep % math.ceil(controls.sweeps / _KEPT_PER_CHAIN) == 0:
            kept.append((chains.chosen, chains.streams, chains.years, chains.scale[:, 0]))
    return Sample(*map(np.concatenate, zip(*kept, strict=True)))


def log_predictive(members: Members, sample: Sample) -> FloatArray:
    """How much likelier the other seasons make each season's counts than its broad prior did."""
    some = np.linspace(0, len(sample.scale) - 1, _SCORED).astype(int)
    scale, (seasons, draws, traits) = sample.scale[some, None], members.values.shape
    constant = math.lgamma((_FREEDOM + 1) / 2) - math.lgamma(_FREEDOM / 2)
    constant = traits * (constant - math.log(_FREEDOM * math.pi) / 2) - np.log(scale).sum(axis=-1)
    found = np.empty(seasons)
    for season in range(seasons):
        density = _log_t(
            members.values[season], sample.expected(members, season)[some, None], scale
        )
        given = special.logsumexp(constant + density - members.log_prior[season], axis=1)
        # Weighting by 1 / its likelihood takes the season back out of the sample.
        found[season] = math.log(_SCORED / draws) - special.logsumexp(-given)
    return found
