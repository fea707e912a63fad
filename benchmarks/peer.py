"""The 2017 model in pypomp, written each way that pypomp offers."""

from collections.abc import Iterator
from dataclasses import asdict
from itertools import product

import jax
import jax.numpy as jnp
import pandas as pd
import pypomp
from jax.scipy.stats import binom
from pypomp.types import ObservationDict, ParamDict, RNGKey, StateDict, TimeFloat

from spawnest.model.memo import MemoParameters
from spawnest.surveys.assumptions import SeasonData


def _model(
    season: SeasonData, start: int, memo: MemoParameters, fast: bool, whole: bool
) -> "pypomp.Pomp":
    def rinit(theta_: ParamDict, key: RNGKey, covars: object, t0: object) -> StateDict:
        return {"S": 0.0}

    def rproc(
        X_: StateDict, theta_: ParamDict, key: RNGKey, covars: object, t: TimeFloat, dt: object
    ) -> StateDict:
        deaths, clumps, arrivals = jax.random.split(key, 3)
        angle, each = 2 * jnp.pi * t / 365, jnp.ones_like(X_["S"])
        rate = jnp.exp(theta_["a0"] + theta_["a1"] * jnp.cos(angle) + theta_["a2"] * jnp.sin(angle))
        survival = each * jnp.exp(-(theta_["mu0"] + theta_["mu1"] * t / 365))
        size = each * theta_["theta"]
        if fast:
            survivors = pypomp.random.fast_binomial(deaths, X_["S"], survival)
            return {"S": survivors + pypomp.random.fast_nbinomial(arrivals, size, mu=each * rate)}
        mean = jax.random.gamma(clumps, size) * rate / size
        survivors = jax.random.binomial(deaths, X_["S"], survival)
        return {"S": survivors + jax.random.poisson(arrivals, mean)}

    def dmeas(
        Y_: ObservationDict, X_: StateDict, theta_: ParamDict, covars: object, t: TimeFloat
    ) -> object:
        return binom.logpmf(Y_["count"], X_["S"], theta_["rho"])

    # pypomp would take a return annotation for an argument.
    for function in (rinit, rproc, dmeas):
        function.__annotations__ = {}
    return pypomp.Pomp(
        ys=pd.DataFrame({"count": season.counts}, index=season.days),
        theta=pypomp.PompParameters(asdict(memo)),
        statenames=["S"],
        t0=float(start),
        rinit=rinit,
        rproc=pypomp.vectorized(rproc) if whole else rproc,
        dmeas=dmeas,
        dt=1.0,
    )


def variants(
    season: SeasonData, start: int, memo: MemoParameters
) -> Iterator[tuple[str, "pypomp.Pomp"]]:
    for fast, whole in product((True, False), repeat=2):
        name = f"{'its own' if fast else 'JAX'} samplers, {'vectorised' if whole else 'mapped'}"
        yield name, _model(season, start, memo, fast, whole)


def logliks(model: "pypomp.Pomp", particles: int, replicates: int, seed: int) -> list[float]:
    model.pfilter(particles, key=jax.random.key(seed), reps=replicates)
    return [float(value) for value in model.results_history[-1].logLiks.values.ravel()]
