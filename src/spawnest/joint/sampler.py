"""A Gibbs sampler for the joint model.

Given the scales, the model is linear and normal. Given the parts, each scale has an inverse
chi-squared distribution. No step accepts or rejects a proposal, so with the same seed the draws
change smoothly with the data.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from scipy import sparse, special

from spawnest.arrays import FloatArray
from spawnest.data.season import SeasonKey
from spawnest.inference.normal_scores import in_pairs, shuffled_scores
from spawnest.joint.contrasts import Contrasts
from spawnest.joint.index import Index, Part, Scale
from spawnest.seeds import generator

_BURN_IN = 80


def _prior_sum(freedom: FloatArray | float) -> FloatArray:
    """Return the sum of squares of a scale's prior, such that the scale's geometric mean is 1."""
    return np.asarray(2 * np.exp(special.digamma(freedom / 2)))


class _Level:
    """The scales that the parts name in the same place. A part has at most one of them."""

    def __init__(self, parts: Sequence[Part], place: int, chains: int) -> None:
        named = {at: part.scales[place] for at, part in enumerate(parts) if part.scales[place:]}
        self.scales = {scale: at for at, scale in enumerate(dict.fromkeys(named.values()))}
        cells = ([self.scales[scale] for scale in named.values()], [*named])
        self._members = sparse.csr_matrix(
            (np.ones(len(named)), cells), (len(self.scales), len(parts))
        )
        self._of_part = np.full(len(parts), -1)
        self._of_part[cells[1]] = cells[0]
        freedom = np.array([scale.freedom for scale in self.scales])
        self._prior_sum, self._freedom = _prior_sum(freedom), freedom + np.bincount(cells[0])
        # A scale shrinks faster than it grows, so each starts high. The last column stays 1.
        start = self._prior_sum / special.chdtri(freedom, 0.95)
        self.values = np.tile(np.append(start, 1.0), (chains, 1))

    def of_parts(self) -> FloatArray:
        return self.values[:, self._of_part]

    def update(self, squares: FloatArray, rng: np.random.Generator) -> None:
        """Draw the scales, given the parts' squares over their present variances."""
        sums = (self._members @ squares.T).T * self.values[:, :-1]
        self.values[:, :-1] = (self._prior_sum + sums) / rng.chisquare(self._freedom, sums.shape)


class Posterior:
    """Draws of the errors and escapements. They are in the order of sweep, and then of chain."""

    def __init__(
        self, indices: Mapping[SeasonKey, Sequence[Index]], chains: int, seed: int
    ) -> None:
        self._indices, self._seed = indices, seed
        self._size = next((own[0].log_fish.size for own in indices.values()), 0)
        self._parts: dict[str, FloatArray] = {}
        self._scales: dict[Scale, FloatArray] = {}
        self._own: dict[SeasonKey, FloatArray] = {}
        self._prior_scale = cache(self._draw_prior_scale)
        if informing := [key for key, own in indices.items() if len(own) > 1]:
            self._sample(informing, chains)

    def _sample(self, keys: Sequence[SeasonKey], chains: int) -> None:
        contrasts = Contrasts([self._indices[key] for key in keys], chains)
        parts, rng = contrasts.parts, generator(self._seed, keys[0].species, "joint")
        places = range(max((len(part.scales) for part in parts), default=0))
        levels = [_Level(parts, place, chains) for place in places]
        scales = [scale for level in levels for scale in level.scales]
        sweeps, ones = self._size // chains, np.ones((chains, len(parts)))

        def variance() -> FloatArray:
            return math.prod((level.of_parts() for level in levels), start=ones)

        kept = np.empty((sweeps, chains, len(parts) + len(keys) + len(scales)), np.float32)
        for turn in range(-_BURN_IN, sweeps):
            now, noise = variance(), in_pairs(rng.standard_normal((chains // 2, len(parts))))
            drawn, own = contrasts.draw(np.sqrt(now) * noise, now, turn)
            for level in levels:
                level.update(drawn**2 / variance(), rng)
            kept[max(turn, 0)] = np.hstack([drawn, own, *(one.values[:, :-1] for one in levels)])
        columns: Iterator[Any] = iter(kept.reshape(self._size, -1).T)
        self._parts = {part.label: next(columns) for part in parts}
        self._own = {key: next(columns) for key in keys}
        self._scales = {scale: next(columns) for scale in scales}

    def _draw_prior_scale(self, scale: Scale) -> FloatArray:
        drawn = generator(self._seed, *scale).chisquare(scale.freedom, self._size // 2)
        return np.repeat(_prior_sum(scale.freedom) / drawn, 2).astype(np.float32)

    def _part(self, part: Part) -> FloatArray:
        """Return a part's draws. If nothing informs its scales, it keeps exactly its stated sd."""
        if part.label in self._parts:
            return self._parts[part.label]
        # Its own label sets its draws, so they are the same in every fit that has this part.
        drawn = shuffled_scores(self._size, generator(self._seed, part.label))
        if any(scale in self._scales for scale in part.scales):
            for scale in part.scales:
                learnt = self._scales.get(scale)
                drawn *= np.sqrt(self._prior_scale(scale) if learnt is None else learnt)
        return drawn

    def error(self, parts: Sequence[Part]) -> FloatArray:
        """Return the draws of the sum of these parts."""
        return sum((part.sd * self._part(part) for part in parts), np.zeros(self._size))

    def log_fish(self, key: SeasonKey) -> FloatArray:
        """Return a season's draws. If nothing informs its errors, their median is the index's."""
        first = self._indices[key][0]
        drawn = first.log_fish - self.error(first.parts) + self._own.get(key, 0.0)
        if key in self._own or any(part.label in self._parts for part in first.parts):
            return np.asarray(drawn)
        return np.asarray(drawn + np.median(first.log_fish) - np.median(drawn))
