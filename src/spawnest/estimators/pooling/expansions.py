"""Draw the errors of survey life and detection for all the seasons of a pool together.

Counts hold no information on these errors, so they are drawn separately from the runs. Seasons with
the same given value and uncertainty are assumed to take it from the same study, and they share that
study's error.
"""

from collections.abc import Hashable, Sequence
from itertools import compress

import numpy as np
from scipy import special

from spawnest.arrays import FloatArray, IntArray
from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import SeasonData
from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.pooling.joint import numbered
from spawnest.inference.effort import POOL_EFFORTS
from spawnest.inference.hierarchy import Members, Trait, sample_hierarchy
from spawnest.seeds import generator

_OWN_SHARE = 0.5
"""A season's survey life differs from its shared study's by this fraction of the uncertainty."""
_BETWEEN_STREAMS, _BETWEEN_STUDIES = 0.3, 0.2


def normal_scores(size: int) -> FloatArray:
    """Return `size` quantiles of the standard normal distribution, at evenly spaced probabilities.

    They serve as a normal sample without Monte Carlo error.
    """
    return np.asarray(special.ndtri((np.arange(size) + 0.5) / size))


def life_study(season: SeasonData) -> Hashable:
    """Return a label that is equal for seasons that share one error in survey life."""
    return season.survey_life, season.survey_life_sd


def detection_study(season: SeasonData) -> Hashable:
    """Return a label that is equal for seasons that share one error in detection.

    Detections that vary between surveys are taken to be the crew's own estimates. They share an
    error within one year and survey type.
    """
    if np.ptp(season.detection) or np.ptp(season.detection_sd):
        return season.key.survey_type, season.key.season
    return float(season.detection[0]), float(season.detection_sd[0])


def _study_errors(
    seasons: Sequence[SeasonData], study: IntArray, size: int, options: FitOptions
) -> FloatArray:
    """Return draws of log(true survey life / given survey life): draws x studies.

    If there are several studies, a hierarchical model shrinks them toward one another.
    """
    rng = generator(options.seed, seasons[0].key.species, "survey life")
    citing = [list(compress(seasons, study == one)) for one in np.unique(study)]
    stated = np.log([first.survey_life for first, *_ in citing])
    sd = log_sd(np.array([first.survey_life_cv for first, *_ in citing]))
    if len(citing) == 1:
        return np.outer(rng.permutation(normal_scores(size)), sd)
    values = (stated[:, None] + np.outer(sd, normal_scores(512)))[..., None]
    stream = numbered(frozenset(season.key.stream for season in some) for some in citing)
    members = Members(values, np.zeros(values.shape[:2]), stream, year=np.zeros_like(stream))
    life = Trait(float(stated.mean()), 1.0, _BETWEEN_STREAMS, _BETWEEN_STUDIES)
    chosen = sample_hierarchy(members, [life], POOL_EFFORTS[options.effort], rng).chosen
    return np.asarray(values[np.arange(len(citing)), chosen, 0] - stated)


def expansion_errors(seasons: Sequence[SeasonData], size: int, options: FitOptions) -> FloatArray:
    """Return what the errors of survey life and detection add to log escapement.

    The result's shape is draws x seasons.
    """
    rng = generator(options.seed, seasons[0].key.species, "expansions")

    def normals(columns: int) -> FloatArray:
        return rng.permuted(np.tile(normal_scores(size)[:, None], columns), axis=0)

    study, crew = numbered(map(life_study, seasons)), numbered(map(detection_study, seasons))
    life_sd = log_sd(np.array([season.survey_life_cv for season in seasons]))
    detection_sd = log_sd(np.array([season.detection_cv for season in seasons]))
    own = _OWN_SHARE * life_sd * (np.bincount(study)[study] > 1) * normals(len(seasons))
    life = _study_errors(seasons, study, size, options)[:, study] + own
    return np.asarray(-life - detection_sd * normals(crew.max() + 1)[:, crew])
