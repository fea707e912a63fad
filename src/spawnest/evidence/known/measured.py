"""The estimate and the draws of a season whose escapement was measured, for example at a weir."""

import math

import numpy as np
import scipy

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Estimate
from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import KnownEscapement, SeasonData
from spawnest.evidence.estimator import FitOptions, with_lognormal_interval
from spawnest.evidence.known import ASSUMED_KNOWN_CV, KNOWN
from spawnest.inference.effort import POOL_EFFORTS
from spawnest.inference.normal_scores import normal_scores, shuffled_scores
from spawnest.joint.index import Index
from spawnest.seeds import generator

_EMPTY = 0.5
"""The number of fish that stands for none in draws of log escapement."""


def measured_log_fish(season: SeasonData) -> tuple[float, float] | None:
    """Return the log of a season's known escapement and its sd, or None if it is unknown or 0."""
    known = season.known
    if known is None or known.escapement <= 0:
        return None
    cv = ASSUMED_KNOWN_CV if known.sd is None else known.sd / known.escapement
    return math.log(known.escapement), float(log_sd(cv))


def known_index(season: SeasonData, options: FitOptions) -> Index | None:
    """Return a known escapement as an index whose factor is exactly 1, unless it is 0."""
    if not (measured := measured_log_fish(season)):
        return None
    rng = generator(options.seed, *season.key, KNOWN)
    return Index(
        KNOWN, measured[0] + measured[1] * shuffled_scores(POOL_EFFORTS[options.effort].kept, rng)
    )


def as_measured(season: SeasonData, size: int, options: FitOptions) -> tuple[Estimate, FloatArray]:
    """Return the estimate of a known season, and `size` draws of its log escapement."""
    assert season.known is not None
    z = generator(options.seed, *season.key, "known").permutation(normal_scores(size))
    if measured := measured_log_fish(season):
        mean, sd = measured
        return with_lognormal_interval(season.known.escapement, sd, options.level), mean + sd * z
    sd = season.known.sd or 0.0
    upper = sd * float(scipy.special.ndtri((1 + options.level) / 2))
    return Estimate(0.0, 0.0, upper), np.log(np.maximum(_EMPTY, sd * z))


def known_estimate(known: KnownEscapement, level: float) -> Estimate:
    """Return a known escapement, with a lognormal interval if it has a standard deviation."""
    if known.sd is None or not known.escapement:
        return Estimate(known.escapement)
    sd = float(log_sd(known.sd / known.escapement))
    return with_lognormal_interval(known.escapement, sd, level)
