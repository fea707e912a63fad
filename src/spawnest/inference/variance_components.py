"""A sampler for two quantities of each season that are sums of shared and own normal parts.

    quantity = prior mean + the effects of the groups that the season belongs to + its own part

Each season brings a normal likelihood for its two quantities, which may be flat. Given the
variances, the model is linear and normal, so all the effects are drawn at once and exactly, with
the seasons' own parts integrated out. Metropolis steps update the variances. Two are learned:

- The own parts' standard deviations are multiplied by a factor with a heavy-tailed prior.
- "Gross" effects stand for a prior mean that is simply wrong. Their scale is zero or large.

The second quantity's own parts have a t distribution, so one season may be far from the others.
That quantity may also have an upper limit of zero. Expectation propagation replaces each limit by a
normal likelihood that has the same effect on the posterior mean and variance.

In the sampler's arrays, the first axis is the Markov chain.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse, special

from spawnest.arrays import BoolArray, FloatArray, IntArray
from spawnest.inference.effort import PoolControls

_DEGREES_OF_FREEDOM = 4.0
_FACTOR_SCALES = np.array([0.3, 0.5])
"""For each quantity, the scale of the t prior of the log factor that multiplies the own parts."""
_GROSS_SCALE, _GROSS_LOG_SD = 0.5, 0.5
"""The prior median and log sd of the scale of the gross effects, if there are any."""
_NO_GROSS = 1e-3
"""The scale that stands for no gross effects. Zero would give them an infinite precision."""
_LIMIT_SD, _LIMIT_ROUNDS = 0.05, 30
"""How far a quantity may exceed its limit, and the iterations of expectation propagation."""


@dataclass(frozen=True)
class Component:
    """A set of independent effects, one for each group of seasons."""

    quantity: int
    """The quantity that the effects add to: 0 or 1."""
    group: IntArray
    """The index of each season's group, counted from zero."""
    sd: FloatArray
    """The standard deviation of what the effect adds to each season."""
    gross: bool = False
    """Whether `sd` is multiplied by the scale of the gross effects."""
    heavy_tailed: bool = False
    """Whether the effects have a t distribution, so that one group can differ from the rest."""


@dataclass(frozen=True)
class ComponentModel:
    """The priors and the likelihoods. The first axis of each array is the season."""

    components: Sequence[Component]
    mean: FloatArray
    """The prior mean of each quantity: seasons x 2."""
    own_sd: FloatArray
    """The typical standard deviation of each season's own part: seasons x 2."""
    own_group: IntArray
    """Seasons with the same index share the factor that multiplies `own_sd`: seasons x 2."""
    precision: FloatArray
    """The log-likelihood of the quantities x is `weighted` x - x `precision` x / 2."""
    weighted: FloatArray
    limited: BoolArray
    """Whether the second quantity cannot exceed zero."""
    gross_chance: float = 0.1
    """The prior probability that there are gross effects."""


@dataclass(frozen=True)
class ComponentSample:
    """Posterior draws, in the order of `hierarchy.Sample`: draws x seasons x 2."""

    values: FloatArray
    expected: FloatArray
    """The quantities without the seasons' own parts."""


def _inverse(matrices: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the inverses and the determinants of 2 x 2 matrices."""
    a, b, c, d = (matrices[..., row, column] for row in (0, 1) for column in (0, 1))
    determinant = a * d - b * c
    inverse = np.stack([d, -b, -c, a], axis=-1) / determinant[..., None]
    return inverse.reshape(matrices.shape), determinant


def _times(matrices: FloatArray, vectors: FloatArray) -> FloatArray:
    return np.asarray(matrices[..., 0] * vectors[..., :1] + matrices[..., 1] * vectors[..., 1:])


class _Design:
    """The matrix that turns the effects into each season's quantities."""

    def __init__(self, model: ComponentModel) -> None:
        seasons = len(model.mean)
        self.lone_variance = np.zeros((seasons, 2))
        blocks, kinds = [], []
        for one in model.components:
            # A normal effect on a single season is merged with that season's normal own part.
            can_merge = not (one.gross or one.heavy_tailed or one.quantity)
            lone = (np.bincount(one.group)[one.group] == 1) & can_merge
            self.lone_variance[:, one.quantity] += lone * one.sd**2
            at = np.flatnonzero(~lone & (one.sd > 0))
            groups, column = np.unique(one.group[at], return_inverse=True)
            places = (2 * at + one.quantity, column)
            blocks.append(sparse.csr_matrix((one.sd[at], places), (2 * seasons, groups.size)))
            kinds += [(one.gross, one.heavy_tailed)] * groups.size
        self.matrix = sparse.hstack(blocks, format="csr")
        self.gross, self.heavy_tailed = np.array(kinds, bool).reshape(-1, 2).T

        # Only the effects on seasons that have a likelihood need to be solved for.
        self.observed = np.flatnonzero(model.precision.any(axis=(1, 2)))
        rows = self.matrix[(2 * self.observed[:, None] + np.arange(2)).ravel()]
        self.informed = np.unique(rows.indices)
        self.rows = rows[:, self.informed]
        pairs = (self.rows[2 * at : 2 * at + 2] for at in range(self.observed.size))
        products = [sparse.kron(pair, pair, format="csr") for pair in pairs if self.informed.size]
        self.products = sparse.vstack(products).T if products else None

    def normal_equations(
        self, precision: FloatArray, weighted: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Return the likelihood of the informed effects, from that of the observed seasons."""
        chains, size = len(precision), self.informed.size
        if self.products is None:
            return np.zeros((chains, 0, 0)), np.zeros((chains, 0))
        matrix = (self.products @ precision.reshape(chains, -1).T).T.reshape(chains, size, size)
        return matrix, (self.rows.T @ weighted.reshape(chains, -1).T).T


def _without_own_parts(
    precision: FloatArray, weighted: FloatArray, variance: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return the likelihood of the sums of effects, with own parts of `variance` integrated out.

    The results are its precision, its weighted value and its log at zero.
    """
    shrink, determinant = _inverse(np.eye(2) + precision * variance[..., None, :])
    shrunk = _times(shrink, weighted)
    at_zero = ((weighted * variance * shrunk).sum(axis=-1) - np.log(determinant)) / 2
    return shrink @ precision, shrunk, at_zero


def _with_limits(model: ComponentModel, design: _Design) -> ComponentModel:
    """Return the model with a normal likelihood in place of each upper limit.

    The model's quantities must be measured from their prior means.
    """
    at = design.observed
    limited, limit = model.limited[at], -model.mean[at, 1]
    if not limited.any():
        return model
    variance = (design.lone_variance + model.own_sd**2)[at]
    prior = np.where(design.gross, model.gross_chance * _GROSS_SCALE**2, 1.0)[design.informed]
    rows = design.rows.toarray().reshape(at.size, 2, design.informed.size)
    precision, weighted = model.precision.copy(), model.weighted.copy()
    added_precision, added_weighted = np.zeros((2, at.size))
    for _ in range(_LIMIT_ROUNDS):
        outer, shrunk, _ = _without_own_parts(precision[at], weighted[at], variance)
        matrix, vector = design.normal_equations(outer[None], shrunk[None])
        covariance = np.linalg.inv(matrix[0] + np.diag(1 / prior))
        kept = (np.eye(2) - variance[..., None] * outer)[:, 1]
        loading = np.einsum("sq,sqe->se", kept, rows)
        mean = loading @ covariance @ vector[0] + (variance * shrunk)[:, 1]
        spread = ((loading @ covariance) * loading).sum(axis=1) + kept[:, 1] * variance[:, 1]
        # Remove each season's present stand-in, and match the moments that its true limit gives.
        free = 1 / (1 / spread.clip(1e-12) - added_precision)
        centre = free * (mean / spread.clip(1e-12) - added_weighted)
        width = np.sqrt(free + _LIMIT_SD**2)
        z = (limit - centre) / width
        hazard = np.exp(-z * z / 2 - special.log_ndtr(z)) / math.sqrt(2 * math.pi)
        cut = free * (1 - free / width**2 * hazard * (z + hazard))
        wanted = (centre - free * hazard / width) / cut - centre / free
        added_precision += 0.3 * limited * (1 / cut - 1 / free - added_precision)
        added_weighted += 0.3 * limited * (wanted - added_weighted)
        precision[at, 1, 1] = model.precision[at, 1, 1] + added_precision
        weighted[at, 1] = model.weighted[at, 1] + added_weighted
    return replace(model, precision=precision, weighted=weighted)


class _Sampler:
    """The current state of several independent Markov chains, which are updated together."""

    def __init__(
        self, model: ComponentModel, design: _Design, chains: int, rng: np.random.Generator
    ) -> None:
        self.model, self.design, self.rng, self.chains = model, design, rng, chains
        groups = np.arange(model.own_group.max() + 1)
        self.in_group = (model.own_group[design.observed].T[..., None] == groups).astype(float)
        self.log_factor = _FACTOR_SCALES * rng.standard_normal((chains, groups.size, 2))
        self.gross_scale = self._propose_gross_scale()
        self.tail_variance = np.ones((chains, design.gross.size))
        self.own_tail_variance = np.ones((chains, *model.mean.shape))
        self.effects = np.zeros((chains, design.gross.size))

    def _propose_gross_scale(self) -> FloatArray:
        """Return scales that are zero half of the time, and otherwise drawn from their prior."""
        large = _GROSS_SCALE * self.rng.lognormal(0, _GROSS_LOG_SD, self.chains)
        return np.where(self.rng.random(self.chains) < 0.5, large, _NO_GROSS)

    def _own_variance(self, log_factor: FloatArray, at: IntArray | slice) -> FloatArray:
        factor = np.exp(log_factor[:, self.model.own_group[at], np.arange(2)])
        own = (self.model.own_sd[at] * factor) ** 2 * self.own_tail_variance[:, at]
        return np.asarray(self.design.lone_variance[at] + own)

    def _likelihood(self, log_factor: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        model, at = self.model, self.design.observed
        variance = self._own_variance(log_factor, at)
        return _without_own_parts(model.precision[at], model.weighted[at], variance)

    def _effect_variance(self, gross_scale: FloatArray) -> FloatArray:
        return self.tail_variance * np.where(self.design.gross, gross_scale[:, None] ** 2, 1.0)

    def _update_effects(self) -> None:
        """Update the gross scale with the effects integrated out, and then draw the effects."""
        design, rng, gross_chance = self.design, self.rng, self.model.gross_chance
        matrix, vector = design.normal_equations(*self._likelihood(self.log_factor)[:2])

        def solved(gross_scale: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
            variance = self._effect_variance(gross_scale)[:, design.informed]
            root = np.linalg.cholesky(matrix + np.eye(design.informed.size) / variance[:, None])
            whitened = np.linalg.solve(root, vector[..., None])[..., 0]
            terms = whitened**2 - np.log(variance * np.diagonal(root, axis1=1, axis2=2) ** 2)
            chance = np.where(gross_scale > _NO_GROSS, gross_chance, 1 - gross_chance)
            return np.asarray(root, float), whitened, terms.sum(axis=1) / 2 + np.log(chance)

        root, whitened, fit = solved(self.gross_scale)
        if design.gross.any():
            proposed = self._propose_gross_scale()
            new_root, new_whitened, new_fit = solved(proposed)
            moves = new_fit - fit > -rng.exponential(size=self.chains)
            root[moves], whitened[moves] = new_root[moves], new_whitened[moves]
            self.gross_scale = np.where(moves, proposed, self.gross_scale)
        sd = np.sqrt(self._effect_variance(self.gross_scale))
        self.effects = sd * rng.standard_normal(sd.shape)
        whitened += rng.standard_normal(whitened.shape)
        drawn = np.linalg.solve(root.transpose(0, 2, 1), whitened[..., None])
        self.effects[:, design.informed] = drawn[..., 0]

        tails = self._draw_tail_variance(self.tail_variance * (self.effects / sd) ** 2)
        self.tail_variance = np.where(design.heavy_tailed, tails, 1.0)

    def _draw_tail_variance(self, squares: FloatArray) -> FloatArray:
        """Draw the latent variances of t variables, given their squared standardised values."""
        drawn = self.rng.chisquare(_DEGREES_OF_FREEDOM + 1, squares.shape)
        return np.asarray((_DEGREES_OF_FREEDOM + squares) / drawn)

    def _update_factors(self) -> None:
        """Update the factors of the own parts, by one Metropolis step for each quantity."""
        design = self.design
        sums = (design.rows @ self.effects[:, design.informed].T).T.reshape(self.chains, -1, 2)

        def fit(log_factor: FloatArray, quantity: int) -> FloatArray:
            precision, weighted, at_zero = self._likelihood(log_factor)
            each = at_zero + ((weighted - _times(precision, sums) / 2) * sums).sum(axis=-1)
            z = log_factor[..., quantity] / _FACTOR_SCALES[quantity]
            prior = -(_DEGREES_OF_FREEDOM + 1) / 2 * np.log1p(z * z / _DEGREES_OF_FREEDOM)
            return np.asarray(each @ self.in_group[quantity] + prior)

        for quantity in (0, 1):
            proposed, shape = self.log_factor.copy(), self.log_factor.shape[:2]
            # Steps of many sizes suit both a few seasons and thousands.
            proposed[..., quantity] += self.rng.normal(0, self.rng.lognormal(-0.7, 0.8, shape))
            proposed = proposed.clip(-8, 8)
            gain = fit(proposed, quantity) - fit(self.log_factor, quantity)
            moves = gain > -self.rng.exponential(size=shape)
            self.log_factor = np.where(moves[..., None], proposed, self.log_factor)

    def sweep(self) -> tuple[FloatArray, FloatArray]:
        """Update every unknown once, and return the quantities with and without the own parts."""
        self._update_effects()
        self._update_factors()
        model = self.model
        sums = (self.design.matrix @ self.effects.T).T.reshape(self.chains, -1, 2)
        sd = np.sqrt(self._own_variance(self.log_factor, slice(None)))
        covariance = _inverse(np.eye(2) + model.precision * sd[..., None] * sd[..., None, :])[0]
        own = _times(covariance, sd * (model.weighted - _times(model.precision, sums)))
        root = np.asarray(np.linalg.cholesky(covariance), float)
        own += _times(root, self.rng.standard_normal(sd.shape))
        tails = self.own_tail_variance[..., 1]
        self.own_tail_variance[..., 1] = self._draw_tail_variance(tails * own[..., 1] ** 2)
        return model.mean + sums + sd * own, model.mean + sums


def sample_components(
    model: ComponentModel, controls: PoolControls, rng: np.random.Generator
) -> ComponentSample:
    """Run the sampler, and return its sample after burn-in and thinning.

    At least one season must have a likelihood. Without any, use `draw_from_prior`.
    """
    design = _Design(model)
    centred = replace(model, weighted=model.weighted - _times(model.precision, model.mean))
    chains, kept = _Sampler(_with_limits(centred, design), design, controls.chains, rng), []
    for is_kept in controls.schedule():
        quantities = chains.sweep()
        if is_kept:
            kept.append(quantities)
    return ComponentSample(*map(np.concatenate, zip(*kept, strict=True)))


def normal_scores(size: int) -> FloatArray:
    """Return `size` quantiles of the standard normal distribution, at evenly spaced probabilities.

    They serve as a normal sample without Monte Carlo error.
    """
    return np.asarray(special.ndtri((np.arange(size) + 0.5) / size))


def draw_from_prior(model: ComponentModel, size: int, rng: np.random.Generator) -> ComponentSample:
    """Return independent draws from the prior at its typical variances, without gross effects."""

    def normals(columns: int) -> FloatArray:
        return rng.permuted(np.tile(normal_scores(size)[:, None], columns), axis=0)

    expected = np.tile(model.mean, (size, 1, 1))
    for one in model.components:
        if not one.gross:
            expected[..., one.quantity] += one.sd * normals(one.group.max() + 1)[:, one.group]
    own = model.own_sd * normals(model.mean.size).reshape(expected.shape)
    return ComponentSample(expected + own, expected)
