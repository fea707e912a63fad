"""The 2017 model's likelihood at parameters that the user gives."""

import math
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields, replace

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.season_data import SeasonData
from spawnest.errors import InputError
from spawnest.inference.filter_pass import Workspace
from spawnest.inference.particle_filter import Score, combine, filter_once
from spawnest.models.simonis2017.exact_likelihood import exact_score, load_kernels
from spawnest.models.simonis2017.model import Model2017, Parameters2017, model_2017
from spawnest.models.simonis2017.priors import flat_priors
from spawnest.seeds import generator

_NAMES = [field.name for field in fields(Parameters2017)]
_EARLIEST_START = 730


@dataclass(frozen=True)
class Likelihood:
    """A log-likelihood, the name of the filter that computed it, and the time that it took."""

    score: Score
    filter: str
    seconds: float
    """The time for one replicate on one core, without start-up or compilation."""


def parse_parameters(pairs: Iterable[str]) -> Parameters2017:
    """Return the parameters given as `--set NAME=VALUE`. Raise `InputError` if one is invalid."""
    values = {}
    for pair in pairs:
        name, _, text = (part.strip() for part in pair.partition("="))
        if name not in _NAMES:
            raise InputError(f"--set {pair}: {name!r} is not one of {', '.join(_NAMES)}.")
        try:
            values[name] = float(text)
        except ValueError:
            values[name] = math.nan
        if not abs(values[name]) <= 1e9:
            raise InputError(f"--set {pair}: give a number under a billion, as in {name}=0.5.")
    if missing := [name for name in _NAMES if name not in values]:
        raise InputError(f"--set: no value for {', '.join(missing)}. Add --set {missing[0]}=VALUE.")
    if values["theta"] <= 0:
        raise InputError("--set theta: the negative binomial's size must be above 0.")
    if not 0 < values["rho"] <= 1:
        raise InputError("--set rho: detection must be above 0 and at most 1; 70% is 0.7.")
    return Parameters2017(**values)


def bind(season: SeasonData, start: int, model: Parameters2017) -> Model2017:
    """Return the 2017 model for a season, after checking that the parameters suit its dates.

    `start` is the day of the year on which the stream is empty. `rho` replaces the detection of
    every survey, and each survey's coverage still applies.
    """
    if not 0 <= season.days[0] - start <= _EARLIEST_START:
        raise InputError("--start: give a date in the two years up to the first survey.")
    days = np.arange(start, season.days[-1] + 1)
    if model.mortality(days).min() < 0:
        raise InputError("--set: mu0 + mu1 t / 365 is below 0 during the season. Raise mu0 or mu1.")
    with np.errstate(over="ignore"):
        if model.arrival_rate(days).max() > 1e10:
            raise InputError("--set: over ten billion fish would arrive in a day. Lower a0.")
    return model_2017(replace(season, detection=np.full(season.days.size, model.rho)), start)


def exact_likelihood(process: Model2017, model: Parameters2017) -> Likelihood | None:
    """Return the exact log-likelihood, or None if the run is too large or too unlikely."""
    load_kernels()
    began = time.perf_counter()
    score = exact_score(process, model)
    return Likelihood(score, "exact", time.perf_counter() - began) if score else None


def filtered_likelihood(
    process: Model2017,
    model: Parameters2017,
    particles: int,
    replicates: int,
    seed: int,
    cores: int = 1,
    on_replicate: Callable[[int, int], None] = lambda done, total: None,
) -> Likelihood:
    """Return the log-likelihood, estimated by `replicates` particle filters.

    After each filter, `on_replicate` is called with the number finished and the total.
    """
    parameters, priors = process.encode(model), flat_priors()

    def replicate(number: int, size: int = particles) -> tuple[float, FloatArray, float]:
        began = time.thread_time()
        space = Workspace.of(process, parameters, size)
        loglik = filter_once(process, priors, space, generator(seed, "likelihood", number))
        return loglik, space.effective, time.thread_time() - began

    replicate(0, size=1)  # This loads the compiled code, so that loading is not timed.
    done = []
    with ThreadPoolExecutor(cores) as pool:
        for finished in pool.map(replicate, range(replicates)):
            done.append(finished)
            on_replicate(len(done), replicates)
    logliks, effective, seconds = map(np.array, zip(*done, strict=True))
    return Likelihood(
        combine(logliks, effective),
        "guided" if process.guided else "bootstrap",
        float(seconds.mean()),
    )
