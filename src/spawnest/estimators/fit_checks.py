"""Whether a finished fit makes sense as a salmon run, and could have given the counts."""

from collections.abc import Sequence
from typing import cast

import numpy as np
from scipy import special

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Estimate
from spawnest.data.season_data import SeasonData
from spawnest.estimators.plausibility import life_flags
from spawnest.inference.histories import draw_histories
from spawnest.inference.job import Job
from spawnest.inference.rescoring import Point, best
from spawnest.models.default.model import DefaultModel
from spawnest.models.default.observations import count_moments
from spawnest.models.simonis2017.model import model_2017
from spawnest.models.simonis2017.priors import LEAD_DAYS

_POOR_FIT_BELOW = 0.02


def _oddest_count(counts: FloatArray, mean: FloatArray, size: FloatArray) -> FloatArray:
    """For each run, the smallest tail probability of any of its counts, high or low."""
    chance = size / (size + mean)
    at_most = special.betainc(size, counts + 1, chance)
    at_least = np.where(counts > 0, special.betainc(np.maximum(counts, 1e-9), size, 1 - chance), 1)
    return np.asarray(np.minimum(at_most, at_least).min(axis=1))


def check_default_fit(season: SeasonData, job: Job, profile: Sequence[Point]) -> Estimate:
    """Count each fitted run again, and see how often that gives a count as odd as a real one."""
    rng = job.rng("check")
    drawn = draw_histories(job.problem, profile, 50, job.controls.scoring_particles // 2, rng)
    mean, size = count_moments(
        cast(DefaultModel, job.problem.process), drawn.present, drawn.parameters
    )
    again = rng.poisson(rng.gamma(size, mean / size)).astype(float)
    as_odd = _oddest_count(again, mean, size) <= _oddest_count(season.counts, mean, size)
    share = float(as_odd.mean())
    poor = ("poor_fit",) if share < _POOR_FIT_BELOW else ()
    return Estimate(flags=poor, diagnostics={"fit_p_value": share})


def check_2017_fit(season: SeasonData, job: Job, profile: Sequence[Point]) -> Estimate:
    """Binomial counts are too tidy for real surveys, so this model blames their noise on deaths."""
    process = model_2017(season, season.days[0] - LEAD_DAYS)
    life = process.survey_life(best(profile).parameters)
    return Estimate(flags=life_flags(season, life), diagnostics={"fitted_survey_life": life})
