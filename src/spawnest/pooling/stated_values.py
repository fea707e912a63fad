"""Find which seasons take their survey life or detection from the same study.

Seasons whose values have one source, such as one option, share that study's error.
"""

from collections.abc import Hashable, Sequence
from itertools import compress

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.inference.effort import POOL_EFFORTS
from spawnest.inference.hierarchy import Members, Trait, sample_hierarchy
from spawnest.inference.normal_scores import normal_scores
from spawnest.pooling.joint import numbered
from spawnest.seeds import generator

_BETWEEN_STREAMS, _BETWEEN_STUDIES = 0.3, 0.2


def life_study(season: SeasonData) -> Hashable:
    """Return a label that is equal for seasons that share one error in survey life."""
    return season.stated("survey_life").source


def detection_study(season: SeasonData) -> Hashable:
    """Return a label that is equal for seasons that share one error in detection.

    Detections that vary between surveys are taken to be the crew's own estimates. They share an
    error within one year and survey type.
    """
    if np.ptp(season.detection):
        return season.key.survey_type, season.key.season
    return season.sources.get("detection", float(season.detection[0]))


def stated_fish_days_per_fish(season: SeasonData) -> float:
    """Return the stated survey life times the stated detection, averaged over the fish."""
    weights = season.expanded if season.counts.any() else None
    return season.survey_life * float(np.average(season.detection, weights=weights))


def life_shifts(seasons: Sequence[SeasonData], options: FitOptions) -> FloatArray:
    """Return the expected log of each season's true survey life over its stated one.

    It is zero if there is one study. A hierarchical model shrinks several toward one another.
    """
    study = numbered(map(life_study, seasons))
    citing = [list(compress(seasons, study == one)) for one in np.unique(study)]
    if len(citing) == 1:
        return np.zeros(len(seasons))
    stated = np.log([first.survey_life for first, *_ in citing])
    sd = log_sd(np.array([first.survey_life_cv for first, *_ in citing]))
    values = (stated[:, None] + np.outer(sd, normal_scores(512)))[..., None]
    stream = numbered(frozenset(season.key.stream for season in some) for some in citing)
    members = Members(values, np.zeros(values.shape[:2]), stream, year=np.zeros_like(stream))
    life = Trait(float(stated.mean()), 1.0, _BETWEEN_STREAMS, _BETWEEN_STUDIES)
    rng = generator(options.seed, seasons[0].key.species, "survey life")
    chosen = sample_hierarchy(members, [life], POOL_EFFORTS[options.effort], rng).chosen
    return np.asarray(values[np.arange(len(citing)), chosen, 0].mean(axis=0) - stated)[study]
