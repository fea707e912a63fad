"""Fill in the years that a stream lacks, from its other years and the other streams.

    log fish = the stream's effect + the year's effect + the stream's drift + noise

The drift lets a stream gain or lose on the others for some years. Its share of the variance is
chosen by restricted maximum likelihood, so data without a drift get none. Some streams follow the
others more closely, so each has its own variance, which is moved toward the common one.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.species import line_of

Streams = Sequence[Mapping[int, FloatArray]]
"""For each stream, the joint draws of log fish in each year that it has."""

_FEWEST_DEGREES_OF_FREEDOM = 3
_DRIFT_SHARES = (0.0, 0.2, 0.4, 0.6, 0.8)
_PRIOR_YEARS = 10
"""The common variance counts as this many years in the variance of each stream."""
_PERSISTENCE = 0.9
"""The correlation of the drift from one year to the next. It halves in about seven years."""


class _Fit(NamedTuple):
    loglik: float
    correlation: FloatArray
    """That of one stream's drift plus noise, between all the years."""
    whiteners: list[FloatArray]
    left: FloatArray
    lengths: FloatArray
    right: FloatArray
    """The singular value decomposition of the whitened design."""
    residuals: FloatArray


def _rows(stream: int, streams: int, places: Sequence[int], years: int) -> FloatArray:
    return np.hstack([np.eye(streams)[[stream] * len(places)], np.eye(years)[list(places)]])


def _fit(
    places: Sequence[list[int]],
    medians: Sequence[FloatArray],
    correlation: FloatArray,
    scales: FloatArray,
) -> _Fit:
    roots = (np.linalg.cholesky(correlation[np.ix_(x, x)]) for x in places)
    whiteners = [np.linalg.inv(root) / scale for root, scale in zip(roots, scales, strict=True)]
    rows = (_rows(at, len(places), own, len(correlation)) for at, own in enumerate(places))
    design = np.vstack([*map(np.matmul, whiteners, rows)])
    left, lengths, right = np.linalg.svd(design, full_matrices=False)
    kept, values = lengths > 1e-8, np.concatenate([*map(np.matmul, whiteners, medians)])
    left, lengths, right = left[:, kept], lengths[kept], right[kept]
    squares = ((residuals := values - left @ (left.T @ values)) ** 2).sum() + 1e-12
    scale = sum(np.log(one.diagonal()).sum() for one in whiteners) - np.log(lengths).sum()
    loglik = scale - (values.size - lengths.size) / 2 * np.log(squares)
    return _Fit(float(loglik), correlation, whiteners, left, lengths, right, residuals)


def _scales(fit: _Fit) -> FloatArray:
    """Return each stream's standard deviation over the common one."""
    starts = np.cumsum([0, *map(len, fit.whiteners[:-1])])
    squares = np.add.reduceat(fit.residuals**2, starts) + 1e-12
    freedom = np.add.reduceat(1 - (fit.left**2).sum(axis=1), starts).clip(1e-9)
    own = squares / squares.sum() * freedom.sum()
    return np.asarray(np.sqrt((own + _PRIOR_YEARS) / (freedom + _PRIOR_YEARS)))


def filled_in(
    streams: Streams, years: Sequence[int], species: str, rng: np.random.Generator
) -> dict[tuple[int, int], FloatArray]:
    """Return draws of log fish for the missing cells, by the stream's place and the year.

    Each joint draw is fitted, and gives one draw from its posterior predictive distribution. A cell
    that no shared years link to the others is left out.
    """
    if all(len(one) == len(years) for one in streams):
        return {}
    places = [[years.index(year) for year in one] for one in streams]
    known = [np.array([*one.values()]) for one in streams]
    lines = np.array([line_of(species, year) for year in years])
    drift = _PERSISTENCE ** np.abs(np.subtract.outer(years, years)) * (lines[:, None] == lines)
    medians = [np.median(one, axis=1) for one in known]
    tried = (share * drift + (1 - share) * np.eye(len(years)) for share in _DRIFT_SHARES)
    fits = (_fit(places, medians, one, np.ones(len(streams))) for one in tried)
    fit = max(fits, key=lambda one: one.loglik)
    fit = _fit(places, medians, fit.correlation, scales := _scales(fit))
    white = np.vstack([*map(np.matmul, fit.whiteners, known)])
    if (freedom := len(white) - fit.lengths.size) < _FEWEST_DEGREES_OF_FREEDOM:
        return {}
    projected = fit.left.T @ white
    squares = ((white - fit.left @ projected) ** 2).sum(axis=0)
    sd = np.sqrt(squares / rng.chisquare(freedom, squares.size))
    noise = sd * rng.standard_normal(projected.shape)
    effects = fit.right.T @ ((projected + noise) / fit.lengths[:, None])

    found = dict[tuple[int, int], FloatArray]()
    for stream, (has, scale) in enumerate(zip(places, scales, strict=True)):
        whitener = fit.whiteners[stream] * scale
        if not (lacks := [at for at in range(len(years)) if at not in has]):
            continue
        seen, wanted = (_rows(stream, len(streams), x, len(years)) for x in (has, lacks))
        link = fit.correlation[np.ix_(lacks, has)] @ whitener.T
        spread = np.linalg.cholesky(fit.correlation[np.ix_(lacks, lacks)] - link @ link.T)
        draws = wanted @ effects + link @ whitener @ (known[stream] - seen @ effects)
        draws += sd * scale * (spread @ rng.standard_normal(draws.shape))
        is_linked = np.abs(wanted @ fit.right.T @ fit.right - wanted).max(axis=1) < 1e-6
        found |= {
            (stream, years[at]): x for at, x, ok in zip(lacks, draws, is_linked, strict=True) if ok
        }
    return found
