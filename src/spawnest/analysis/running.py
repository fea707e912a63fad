"""Compute one task. The models are imported only when a task needs them, as numba loads slowly."""

import math
from collections.abc import Sequence
from dataclasses import replace

from spawnest.analysis.results import apply_method, apply_to_series, result_of
from spawnest.analysis.steps import Step
from spawnest.analysis.tasks import Output, Task
from spawnest.data.estimate import Estimate, Result
from spawnest.data.season_data import SeasonData
from spawnest.evidence.catalogue import METHODS
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.kind import load


def run(task: Task, inputs: Sequence[Output] = (), cores: int = 1) -> Output:
    """Return a task's output. `inputs` are the outputs of `task.needs`, in their order.

    The output depends on nothing else. `cores` changes only the time that it takes.
    """
    options, season = replace(task.options, cores=cores), task.seasons[0]
    match task.step:
        case Step.BASELINES:
            return Output([apply_method(season, method, options) for method in task.methods])
        case Step.SERIES:
            return apply_to_series(task.seasons, task.methods[0], options)
        case Step.JOIN:
            from spawnest.analysis.combined import join_kinds

            return join_kinds(task.seasons, inputs, options)
        case Step.DRAW:
            from spawnest.pooling.season_draws import draw_season

            return Output(draws=draw_season(season, options))
        case Step.POOL:
            return _pool(task, inputs, options)
        case Step.SEARCH:
            return Output(fit=load(METHODS[task.methods[0]].location).search(season, options))
    fit = inputs[0].fit
    assert fit
    fit = replace(fit, options=options, job=fit.job and replace(fit.job, cores=cores))
    if task.step is Step.RESCORE:
        return Output(fit=fit.rescored())
    fit = fit.profiled()
    return Output([result_of(season, task.methods[0], options.level, fit.estimate())], fit)


def _pool(task: Task, inputs: Sequence[Output], options: FitOptions) -> Output:
    from spawnest.pooling.pool import fit_pool

    given = {need.seasons[0].key: output for need, output in zip(task.needs, inputs, strict=True)}

    def fit_alone(season: SeasonData, options: FitOptions) -> Estimate:
        return _as_estimate(given[season.key].results[0])

    draws = {key: output.draws for key, output in given.items()}
    pool = fit_pool(
        task.seasons, options, task.covariates, draws, task.compares_covariates, fit_alone
    )
    results = [result_of(s, "pooled", options.level, pool.estimates[s.key]) for s in task.seasons]
    notes = [*(line for one in task.covariates for line in one.values.warnings), *pool.notes]
    notes = list(dict.fromkeys(notes))
    return Output(results, None, None, pool.log_fish, pool.effects, notes, pool.indices)


def _as_estimate(result: Result) -> Estimate:
    diagnostics = {n: math.nan if x is None else x for n, x in result.diagnostics.items()}
    return Estimate(result.estimate, result.lower, result.upper, tuple(result.flags), diagnostics)
