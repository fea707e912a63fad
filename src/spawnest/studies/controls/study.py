"""Measure how the settings of the search, filter and profile change a fit and its run time.

One setting at a time is changed from a fast baseline. Each fit is compared with a reference fit of
the same season that uses far more computing. The difference is the Monte Carlo error, plus any bias
from too little computing.
"""

import math
import time
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.state_space import Fit, state_space
from spawnest.inference.effort import EFFORTS, Controls
from spawnest.inference.job import Job
from spawnest.inference.rescoring import best
from spawnest.studies.validation.scenarios import simulated_season

BASE = Controls(
    starts=4,
    particles=256,
    iterations=16,
    scoring_particles=1024,
    replicates=4,
    shared_replicates=4,
    profile_points=16,
    tolerance=math.inf,
    retries=0,
    start_spread=1.0,
    walk=0.7,
    cooling=0.3,
)
VARIED: dict[str, tuple[float, ...]] = {
    "particles": (32, 64, 256, 1024),
    "iterations": (2, 6, 16, 48),
    "cooling": (0.02, 0.1, 0.3, 1.0),
    "walk": (0.1, 0.3, 0.7, 2.0),
    "starts": (2, 4, 16),
    "start_spread": (0.25, 1.0, 4.0),
    "scoring_particles": (256, 1024, 4096),
    "shared_replicates": (2, 4, 16),
    "profile_points": (10, 16, 32),
}
_REFERENCE = replace(
    BASE,
    particles=2048,
    iterations=40,
    scoring_particles=16384,
    replicates=6,
    shared_replicates=10,
    profile_points=32,
)
SEASONS = [
    f"{scenario}-{surveys}-{number}"
    for scenario, surveys, number in product(
        ("pulses", "freshets"), ("whole", "incomplete"), (0, 1)
    )
]
_REPEATS = {"quick": 2, "standard": 3, "thorough": 10}


def _best_loglik(fit: Fit, reference: Job) -> float:
    """Return the log-likelihood at the end of the fit's best search.

    Every fit is scored with the reference settings and the same random numbers, so that the scores
    can be compared.
    """
    return reference.score(best(fit.ends).parameters, reference.rng("maximum")).loglik


def try_settings(name: str, options: FitOptions) -> pd.DataFrame:
    """Fit the season `name`, one of `SEASONS`, several times with each value of each setting.

    Return a row for each fit, with its time and its differences from the reference fit. The
    differences of the estimate and the limits are on the log scale.
    """
    scenario, surveys, number = name.split("-")
    season = simulated_season(scenario, surveys, int(number), options.seed).season

    scoring = replace(state_space, efforts=lambda _: _REFERENCE).job(season, options)
    assert scoring

    def measure(controls: Controls, repeat: int) -> dict[str, float]:
        estimator = replace(state_space, name=f"repeat {repeat}", efforts=lambda _: controls)
        began = time.thread_time()
        fit = estimator.fit(season, options)
        found = {"seconds": time.thread_time() - began, "loglik": _best_loglik(fit, scoring)}
        result = fit.estimate()
        parts = {"estimate": result.estimate, "lower": result.lower, "upper": result.upper}
        return found | {part: math.log(fish or math.nan) for part, fish in parts.items()}

    reference = measure(_REFERENCE, -1) | {"seconds": 0.0}
    trials = [
        *((key, value, replace(BASE, **{key: value})) for key in VARIED for value in VARIED[key]),  # type: ignore[arg-type]
        *(("effort", effort, controls) for effort, controls in EFFORTS.items()),
    ]
    repeats = range(_REPEATS[options.effort])
    distinct = dict.fromkeys(controls for _, _, controls in trials)
    fits = {pair: measure(*pair) for pair in product(distinct, repeats)}
    return pd.DataFrame(
        {"season": name, "setting": setting, "value": value, "repeat": repeat + 1}
        | {part: found - reference[part] for part, found in fits[controls, repeat].items()}
        for (setting, value, controls), repeat in product(trials, repeats)
    )


def summarise(fits: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each value of each setting, with the root mean square errors of its fits."""

    def row(group: pd.DataFrame) -> dict[str, float]:
        limits = group[["lower", "upper"]].to_numpy()
        return {
            "fits": len(group),
            "failed": int(group[["estimate", "lower", "upper"]].isna().any(axis=1).sum()),
            "loglik_shortfall": -group.loglik.mean(),
            "estimate_error": math.sqrt((group.estimate**2).mean()),
            "estimate_bias": group.estimate.mean(),
            "limits_error": math.sqrt(np.nanmean(limits**2)),
            "seconds": group.seconds.mean(),
        }

    return pd.DataFrame(
        {"setting": setting, "value": value} | row(group)
        for (setting, value), group in fits.groupby(["setting", "value"], sort=False)
    )
