"""The exact likelihood of simulated runs, when each is rescaled to many other sizes."""

import math
from collections.abc import Sequence

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.models.default.carcasses import log_carcass_index
from spawnest.models.default.model import PARAMETERS, DefaultModel
from spawnest.models.default.observations import LEAST_NOISE, TOTAL_CV, rescaled_likelihoods


def _on_grid(counts: FloatArray, parts: Sequence[FloatArray], grid: FloatArray) -> FloatArray:
    """Return each run's log-likelihood at each log size in `grid`: grid x runs."""
    stacked = np.ascontiguousarray(np.stack(np.broadcast_arrays(*parts), axis=1))
    out = np.zeros((grid.size, stacked.shape[2]))
    rescaled_likelihoods(counts, stacked, np.exp(grid), np.empty((2, out.shape[1])), out)
    return out


def _group_sums(values: FloatArray, counts: FloatArray) -> FloatArray:
    """Return the sums of `values` over the steps that lead to each count."""
    return np.diff(values.cumsum(axis=0)[~np.isnan(counts)], axis=0, prepend=0).clip(0)


def live_likelihoods(
    model: DefaultModel, present: FloatArray, parameters: FloatArray, levels: FloatArray
) -> FloatArray:
    """Return the relative likelihood of the live counts: levels x runs.

    `present` is steps x runs, and `parameters` is parameters x runs.
    """
    of, ends = dict(zip(PARAMETERS, parameters, strict=True)), ~np.isnan(model.counts)
    level = of["log_escapement"] + of["log_survey_life"] - math.log(model.survey_life)
    seen = model.seen_share[:, None]
    parts = (
        _group_sums(seen * present, model.counts) / np.exp(level),
        _group_sums(seen, model.counts) * model.background_fish,
        np.outer(model.group_seen_share[ends], np.exp(of["log_school"])),
        np.outer(model.noise_factor[ends], LEAST_NOISE**2 + np.exp(2 * of["log_noise"])),
    )
    loglik = _on_grid(model.counts[ends], parts, levels)
    return np.asarray(np.exp(loglik - loglik.max(axis=0)))


def carcass_likelihoods(
    model: DefaultModel,
    all_found: FloatArray,
    parameters: FloatArray,
    log_counted: FloatArray,
    log_fish: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    """Return the relative likelihood of the carcass counts on two grids, each as grid x runs.

    The first grid is of log escapement plus the run's log carcass index. The second is of log
    escapement, and only there the likelihood includes the total of new carcasses. `all_found` is
    each run's row `ALL_FOUND` at every step.
    """
    of, ends = dict(zip(PARAMETERS, parameters, strict=True)), ~np.isnan(model.carcasses)
    searched = _group_sums(model.searched_share[:, None], model.carcasses)
    background, expected = (
        searched * model.background_carcasses,
        np.diff(all_found[ends], axis=0, prepend=0),
    )
    of_run = (expected - background).clip(0) / np.exp(of["log_escapement"])
    squared_cv = np.outer(
        model.noise_factor[ends], LEAST_NOISE**2 + np.exp(2 * of["log_carcass_noise"])
    )
    others = background, np.array(model.carcass_cluster), squared_cv
    index = np.exp(log_carcass_index(model, parameters.T))
    first = _on_grid(model.carcasses[ends], (of_run / index, *others), log_counted)
    second = _on_grid(model.carcasses[ends], (of_run, *others), log_fish)
    if model.carcasses_are_new:
        total = np.nansum(model.carcasses)
        ratio = (np.outer(np.exp(log_fish), of_run.sum(axis=0)) + background.sum()) / total
        second -= 0.5 * np.log(ratio) ** 2 / (TOTAL_CV**2 + 1 / total)
    highest = first.max(axis=0)
    return np.exp(first - highest), np.exp(second - highest)
