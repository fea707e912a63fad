"""Check whether a finished state-space fit is plausible, and could have produced the counts."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Estimate
from spawnest.data.season_data import SeasonData
from spawnest.evidence.live.plausibility import life_flags
from spawnest.fast_math.tails import smaller_tails
from spawnest.inference.histories import draw_histories
from spawnest.inference.job import Job
from spawnest.inference.rescoring import Point, best
from spawnest.models.default.model import DefaultModel
from spawnest.models.default.observations import count_moments
from spawnest.models.default.shared_runs import SharedRuns
from spawnest.models.simonis2017.model import model_2017
from spawnest.models.simonis2017.priors import LEAD_DAYS

_POOR_FIT_BELOW = 0.02
"""A fit is flagged if its posterior predictive p-value is below this."""


def _smallest_tail_probability(
    counts: FloatArray, mean: FloatArray, size: FloatArray
) -> FloatArray:
    """Return, for each run, the smallest upper or lower tail probability among its counts."""
    tails = np.empty(mean.size)
    smaller_tails(np.broadcast_to(counts, mean.shape).flatten(), mean.ravel(), size.ravel(), tails)
    return np.asarray(tails.reshape(mean.shape).min(axis=1))


def check_default_fit(season: SeasonData, job: Job, profile: Sequence[Point]) -> Estimate:
    """Run a posterior predictive check, and return its p-value and any `poor_fit` flag.

    New counts are simulated from each fitted run. The p-value is the share of runs whose most
    extreme simulated count is at least as extreme as the most extreme real count.
    """
    rng = job.rng("check")
    particles = job.controls.scoring_particles // 2
    drawn = (
        job.shared
        if isinstance(job.shared, SharedRuns)
        else draw_histories(job.problem, profile, 50, particles, rng)
    )
    model = cast(DefaultModel, job.problem.process)
    mean, size = count_moments(model, drawn.present.astype(float), drawn.parameters.astype(float))
    real = _smallest_tail_probability(model.counts[~np.isnan(model.counts)], mean, size)

    def share_as_extreme() -> float:
        simulated = rng.poisson(rng.gamma(size, mean / size)).astype(float)
        return float(np.mean(_smallest_tail_probability(simulated, mean, size) <= real))

    share = share_as_extreme()
    if share < 4 * _POOR_FIT_BELOW:
        # Near the limit, chance would decide the flag if each run simulated only once.
        share = float(np.mean([share_as_extreme() for _ in range(20)]))
    poor = ("poor_fit",) if share < _POOR_FIT_BELOW else ()
    _, peak, log_spread = np.median(drawn.parameters[:, :3], axis=0).tolist()
    timing = {"peak_day": peak, "spread": float(np.exp(log_spread))}
    return Estimate(flags=poor, diagnostics={"fit_p_value": share, **timing})


def check_2017_fit(season: SeasonData, job: Job, profile: Sequence[Point]) -> Estimate:
    """Return the survey life that the 2017 model fitted, with a flag if it is implausible.

    Real counts vary more than binomial counts do, and this model explains the excess by very fast
    deaths.
    """
    process = model_2017(season, season.days[0] - LEAD_DAYS)
    life = process.survey_life(best(profile).parameters)
    return Estimate(flags=life_flags(season, life), diagnostics={"fitted_survey_life": life})
