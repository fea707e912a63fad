"""Compare the default model's filter with the same model in pypomp, on one core.

Both use the Irish Creek counts, the same parameters and the same proposal distribution.
"""

import os
import time

# This must come before JAX is imported, because JAX chooses its number of threads then.
os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

import math
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any, cast

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
import peer
import pypomp
from irish_creek import irish_creek
from jax.scipy.special import gammaln
from measuring import hardware

from spawnest.inference.filter_pass import Workspace
from spawnest.inference.importance_sampling import with_importance_proposal
from spawnest.inference.model_interface import Problem
from spawnest.inference.particle_filter import filter_once, log_mean_likelihood
from spawnest.models.default.model import PARAMETERS, STAGES, DefaultModel
from spawnest.models.default.observations import LEAST_NOISE
from spawnest.models.default.priors import steady_window
from spawnest.models.default.problem import default_problem

PARTICLES, REPLICATES = 4096, 300
SEASON = irish_creek()
Values = dict[str, Any]


def in_pypomp(problem: Problem, fast: bool, vectorised: bool) -> "pypomp.Pomp":
    """Return the model without carcasses. pypomp divides each gap into the same blocks as we do."""
    model, priors = cast(DefaultModel, problem.process), problem.priors
    drawn = [at for at in range(len(PARAMETERS)) if priors.drawn[at] and priors.sd[at] > 0]
    life, fish, (first, last) = model.survey_life, math.exp(problem.start[0]), steady_window(SEASON)
    stages = [f"stage{number}" for number in range(STAGES)]

    def squash(x: Any) -> Any:  # noqa: ANN401
        return x / jnp.sqrt(1 + x * x)

    def shape_after(x: Values, day: object) -> Any:  # noqa: ANN401
        z = (day - x["peak_day"]) * jnp.exp(-x["log_spread"])
        z -= squash(x["skew"]) * (jnp.sqrt(1 + z * z) - 1)
        bell, even = jax.nn.sigmoid(-z * (1.3 + 0.2 * z * z)), jnp.exp(x["log_evenness"])
        steady = jnp.clip((last - cast(Any, day)) / (last - first), 0, 1)
        share = bell + jax.nn.sigmoid(x["logit_steady"]) * (steady - bell)
        return even * (fish - 1) / (fish + even) * share

    def arriving(key: object, x: Values, begin: object, end: object) -> Any:  # noqa: ANN401
        later = shape_after(x, end)
        shapes = jnp.maximum(jnp.stack([shape_after(x, begin) - later, later]), 1e-12)
        if fast:
            now, rest = pypomp.random.fast_gamma(key, shapes)
            return now / jnp.maximum(now + rest, 1e-30)
        now, rest = jax.random.loggamma(key, shapes)
        return jax.nn.sigmoid(now - rest)

    def rinit(theta_: Values, key: object, covars: object, t0: object) -> Values:
        of_priors, of_arrivals = jax.random.split(key)
        z, mean, sd = (
            jax.random.normal(of_priors, (len(drawn),)),
            priors.mean[drawn],
            priors.sd[drawn],
        )
        values = priors.proposal_mean[drawn] + priors.proposal_sd[drawn] * z
        x = {PARAMETERS[at]: value for at, value in zip(drawn, values, strict=True)}
        ratio = np.log(priors.proposal_sd[drawn] / sd) + (z * z - ((values - mean) / sd) ** 2) / 2
        left = 1 - arriving(of_arrivals, x, model.edges[0], model.edges[1])
        return (
            x
            | dict.fromkeys(stages, 0.0)
            | {"left": left, "weight": ratio.sum() / SEASON.days.size}
        )

    def rproc(X_: Values, theta_: Values, key: object, covars: object, t: Any, dt: Any) -> Values:  # noqa: ANN401
        share = X_["left"] * arriving(key, X_, t, t + dt)
        lateness = squash((t + dt / 2 - life / 2 - X_["peak_day"]) * jnp.exp(-X_["log_spread"]))
        mean = STAGES * dt / (life * (1 - squash(X_["shortening"]) * lateness))
        chances, level = [jnp.exp(-mean)], share / mean
        for number in range(1, STAGES):
            chances.append(chances[-1] * mean / number)
        aged = {
            name: level + sum((X_[stages[k]] - level) * chances[at - k] for k in range(at + 1))
            for at, name in enumerate(stages)
        }
        return {**X_, **aged, "left": X_["left"] - share}

    def dmeas(Y_: Values, X_: Values, theta_: Values, covars: object, t: object) -> object:
        present = fish * jnp.maximum(sum(X_[name] for name in stages), 0)
        mean, count = Y_["seen"] * (present + model.background_fish), Y_["count"]
        noise = LEAST_NOISE**2 + jnp.exp(2 * X_["log_noise"])
        size = mean / (Y_["seen"] * jnp.exp(X_["log_school"]) + noise * mean)
        ways = gammaln(count + size) - gammaln(size) - gammaln(count + 1)
        return X_["weight"] + ways - size * jnp.log1p(mean / size) - count * jnp.log1p(size / mean)

    # The annotations are removed because pypomp mistakes a return annotation for an argument.
    for function in (rinit, rproc, dmeas):
        function.__annotations__ = {}
    return pypomp.Pomp(
        ys=pd.DataFrame({"count": SEASON.counts, "seen": SEASON.seen_share}, index=SEASON.days),
        theta=pypomp.PompParameters({"unused": 0.0}),
        statenames=[*(PARAMETERS[at] for at in drawn), *stages, "left", "weight"],
        t0=float(model.edges[1]),
        rinit=rinit,
        rproc=pypomp.vectorized(rproc) if vectorised else rproc,
        dmeas=dmeas,
        dt=min(life / 2, 7.0),
    )


def measured(name: str, loglik: Callable[[int], float], replicates: int) -> float:
    """Print a filter's time and error, and return the time that it needs for an error of 0.1."""
    loglik(0)
    began = time.perf_counter()
    logliks = np.array([loglik(seed) for seed in range(1, 1 + replicates)])
    seconds, (mean, se) = time.perf_counter() - began, log_mean_likelihood(logliks)
    print(
        f"{name}: {1000 * seconds / replicates:.1f} ms a filter, {mean:.3f} +- {se:.3f}", flush=True
    )
    return seconds * (se / 0.1) ** 2


def main() -> None:
    print(hardware())
    rng = np.random.default_rng(1)
    problem = with_importance_proposal(default_problem(SEASON), 2048, rng)
    space = Workspace.of(problem.process, problem.start, PARTICLES)
    ours = measured(
        "SpawnEst", lambda _: filter_once(problem.process, problem.priors, space, rng), REPLICATES
    )
    theirs = []
    for fast, vectorised in product((True, False), repeat=2):
        name = f"pypomp, its own samplers: {fast}, vectorised: {vectorised}"
        loglik = partial(peer.loglik, in_pypomp(problem, fast, vectorised), PARTICLES)
        theirs.append(measured(name, loglik, REPLICATES if fast else REPLICATES // 10))
    # The error from the fewer replicates of the slow variants is too uncertain to compare.
    print(f"At equal Monte Carlo error: {min(theirs[:2]) / ours:.1f} times as fast")


if __name__ == "__main__":
    main()
