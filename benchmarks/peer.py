"""The 2017 model written for pypomp, in each of the four ways that pypomp supports."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict
from itertools import product
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
import pypomp
from jax.scipy.stats import binom
from pypomp.types import ObservationDict, ParamDict, RNGKey, StateDict, TimeFloat

from spawnest.arrays import FloatArray
from spawnest.data.season_data import SeasonData
from spawnest.inference.effort import Controls
from spawnest.models.simonis2017.model import Parameters2017
from spawnest.models.simonis2017.step import PARAMETERS

Rates = Callable[[ParamDict, TimeFloat], tuple[Any, Any, Any]]
"""A function that returns a day's mean arrivals, negative binomial size and mortality rate."""
_TURN = 2 * np.pi / 365


def _model(
    season: SeasonData,
    start: float,
    rates: Rates,
    detection: float,
    values: Mapping[str, float] | Sequence[Mapping[str, float]],
    variant: tuple[bool, bool],
) -> "pypomp.Pomp":
    """Return the model as a pypomp object.

    `variant` says whether to use pypomp's own fast samplers, and whether to vectorise the daily
    step.
    """
    fast, vectorised = variant

    def rinit(theta_: ParamDict, key: RNGKey, covars: object, t0: object) -> StateDict:
        return {"S": 0.0}

    def rproc(
        X_: StateDict, theta_: ParamDict, key: RNGKey, covars: object, t: TimeFloat, dt: object
    ) -> StateDict:
        deaths, gammas, arrivals = jax.random.split(key, 3)
        rate, size, mortality = (jnp.ones_like(X_["S"]) * part for part in rates(theta_, t))
        if fast:
            survivors = pypomp.random.fast_binomial(deaths, X_["S"], jnp.exp(-mortality))
            return {"S": survivors + pypomp.random.fast_nbinomial(arrivals, size, mu=rate)}
        mean = jax.random.gamma(gammas, size) * rate / size
        survivors = jax.random.binomial(deaths, X_["S"], jnp.exp(-mortality))
        return {"S": survivors + jax.random.poisson(arrivals, mean)}

    def dmeas(
        Y_: ObservationDict, X_: StateDict, theta_: ParamDict, covars: object, t: TimeFloat
    ) -> object:
        return binom.logpmf(Y_["count"], X_["S"], detection)

    # The annotations are removed because pypomp mistakes a return annotation for an argument.
    for function in (rinit, rproc, dmeas):
        function.__annotations__ = {}
    return pypomp.Pomp(
        ys=pd.DataFrame({"count": season.counts}, index=season.days),
        theta=pypomp.PompParameters(values),
        statenames=["S"],
        t0=float(start),
        rinit=rinit,
        rproc=pypomp.vectorized(rproc) if vectorised else rproc,
        dmeas=dmeas,
        dt=1.0,
    )


def variants(
    season: SeasonData, start: int, parameters: Parameters2017
) -> Iterator[tuple[str, "pypomp.Pomp"]]:
    """Yield a description and a model for each of the four ways to write it in pypomp."""

    def rates(of: ParamDict, t: TimeFloat) -> tuple[Any, Any, Any]:
        rate = jnp.exp(of["a0"] + of["a1"] * jnp.cos(_TURN * t) + of["a2"] * jnp.sin(_TURN * t))
        return rate, of["theta"], of["mu0"] + of["mu1"] * t / 365

    for fast, vectorised in product((True, False), repeat=2):
        name = (
            f"{'its own' if fast else 'JAX'} samplers, {'vectorised' if vectorised else 'mapped'}"
        )
        yield (
            name,
            _model(season, start, rates, parameters.rho, asdict(parameters), (fast, vectorised)),
        )


def loglik(model: "pypomp.Pomp", particles: int, seed: int) -> float:
    model.pfilter(particles, key=jax.random.key(seed), reps=1)
    return float(model.results_history[-1].logLiks.values.item())


class Searcher:
    """Runs pypomp's IF2 from several starting points at once, with SpawnEst's parameterisation."""

    def __init__(self, season: SeasonData, first: float, starts: FloatArray) -> None:
        def rates(of: ParamDict, t: TimeFloat) -> tuple[Any, Any, Any]:
            sharpness = jnp.exp(of["log_sharpness"])
            # This uses the asymptotic series of the log Bessel function I0, which is faster than
            # the function.
            area = np.log(365 / np.sqrt(2 * np.pi)) - of["log_sharpness"] / 2 + 1 / (8 * sharpness)
            height = sharpness * (jnp.cos(_TURN * (t - of["peak_day"])) - 1)
            early, late = jnp.exp(of["log_first_mortality"]), jnp.exp(of["log_last_mortality"])
            mortality = early + (late - early) * (t - first) / (season.days[-1] - first)
            return (
                jnp.exp(of["log_escapement"] - area + height),
                jnp.exp(of["log_theta"]),
                mortality,
            )

        values = [dict(zip(PARAMETERS, start.tolist(), strict=True)) for start in starts]
        self.model = _model(season, first, rates, season.detection[0], values, (True, True))
        self.starts = pypomp.PompParameters(values)

    def traces(self, walk_sd: FloatArray, controls: Controls, seed: int) -> FloatArray:
        """Run IF2, and return the estimates with shape (starts, iterations, parameters)."""
        walk = pypomp.RWSigma(dict(zip(PARAMETERS, walk_sd.tolist(), strict=True)))
        cooled = walk.geometric_cooling(controls.cooling ** (50 / controls.iterations))
        size = controls.particles, controls.iterations
        self.model.mif(*size, cooled, key=jax.random.key(seed), theta=self.starts)
        found = self.model.results_history[-1].traces_da.sel(variable=list(PARAMETERS))
        return np.asarray(found.values[:, 1:], float)
