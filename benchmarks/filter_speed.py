"""Compare the speed of the particle filters and IF2 with pypomp's, on one core.

Both programs use the 2017 model and the Irish Creek counts.
"""

import os
import tempfile
import time

# This must come before JAX is imported, because JAX chooses its number of threads then.
os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
# The cache of compiled code starts empty, so that compiling can be timed.
CACHE = tempfile.TemporaryDirectory()
os.environ["NUMBA_CACHE_DIR"] = CACHE.name

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np
import peer
from irish_creek import MODEL, START, irish_creek
from measuring import hardware
from scipy.special import i0e

from spawnest.arrays import FloatArray
from spawnest.inference.effort import EFFORTS, Controls
from spawnest.inference.if2 import Search, search
from spawnest.inference.particle_filter import log_mean_likelihood
from spawnest.models.simonis2017.exact_likelihood import exact_score
from spawnest.models.simonis2017.likelihood import bind, exact_likelihood, filtered_likelihood
from spawnest.models.simonis2017.model import YEAR, Parameters2017, model_2017
from spawnest.models.simonis2017.priors import LEAD_DAYS, problem_2017

T = TypeVar("T")
PARTICLES, REPLICATES = 100_000, 16
WANTED_ERROR = 0.1
"""The Monte Carlo error of the published log-likelihood. A smaller one favours the exact filter."""
STARTS, ITERATIONS = 16, 32
SIZES = {"SpawnEst": (64, 128, 256, 512, 1024, 2048), "pypomp": (1024, 2048, 4096)}
"""The numbers of particles with which each program's IF2 is tried."""
SEASON = irish_creek()


def timed(work: Callable[[], T]) -> tuple[T, float]:
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def filters() -> None:
    """Print each filter's time, and the time that it needs for an error of `WANTED_ERROR`."""
    process = bind(SEASON, START, MODEL)
    _, compiling = timed(lambda: filtered_likelihood(process, MODEL, 10, 1, 0))
    found, ours = timed(lambda: filtered_likelihood(process, MODEL, PARTICLES, REPLICATES, 1))
    ours /= REPLICATES
    print(f"SpawnEst: {ours:.3f} s a filter, {found.score.loglik:.2f} +- {found.score.se:.2f}")
    print(f"  compiling {compiling:.0f} s")

    ways = {}
    for name, model in peer.variants(SEASON, START, MODEL):
        peer.loglik(model, PARTICLES // 10, 0)
        ways[timed(partial(peer.loglik, model, PARTICLES // 10, 1))[1], name] = model
    print("pypomp, a tenth of the particles:", *(f"{name} {s:.2f} s;" for s, name in ways))
    model = ways[min(ways)]
    _, compiling = timed(lambda: peer.loglik(model, PARTICLES, 0))
    logliks, theirs = timed(lambda: [peer.loglik(model, PARTICLES, n) for n in range(REPLICATES)])
    theirs /= REPLICATES
    loglik, se = log_mean_likelihood(np.array(logliks))
    print(f"pypomp at its fastest: {theirs:.3f} s a filter, {loglik:.2f} +- {se:.2f}")
    print(f"  compiling {compiling - theirs:.0f} s")
    print(f"Bootstrap filter: {theirs / ours:.1f} times as fast")

    guided = filtered_likelihood(process._replace(guided=True), MODEL, PARTICLES // 10, 64, 1)
    exact = exact_likelihood(process, MODEL)
    assert exact
    needed = theirs * REPLICATES * (se / WANTED_ERROR) ** 2
    print(f"To an error of {WANTED_ERROR}, pypomp needs {needed:.1f} s")
    guided_seconds = guided.seconds * 64 * (guided.score.se / WANTED_ERROR) ** 2
    for found, seconds in ((exact, exact.seconds), (guided, guided_seconds)):
        print(f"  {found.filter}: {found.score.loglik:.4f} in {seconds:.3f} s", end=", ")
        print(f"{needed / seconds:.0f} times as fast")


def rescored(traces: Iterable[FloatArray]) -> float:
    """Return the median of the exact log-likelihoods at the ends of the searches."""
    first, logliks = SEASON.days[0] - LEAD_DAYS, []
    for trace in traces:
        log_fish, peak, *logs = Search(trace, trace[:, 0]).end
        (sharpness, theta, early, late), angle = np.exp(logs), 2 * math.pi * peak / YEAR
        a0 = log_fish - sharpness - math.log(YEAR * i0e(sharpness))
        curve = a0, sharpness * math.cos(angle), sharpness * math.sin(angle)
        slope = (late - early) / (SEASON.days[-1] - first)
        model = Parameters2017(theta, *curve, early - slope * first, slope * YEAR, MODEL.rho)
        score = exact_score(model_2017(SEASON, first), model) if np.isfinite(a0) else None
        logliks.append(score.loglik if score else -math.inf)
    return float(np.median(logliks))


def searches() -> None:
    """Print the time that each program's IF2 needs to get near the maximum likelihood.

    Both use the same starting points and the same random-walk standard deviations.
    """
    problem, rng = problem_2017(SEASON), np.random.default_rng(1)
    starts = problem.start + problem.scale * rng.standard_normal((STARTS, problem.scale.size))
    searcher = peer.Searcher(SEASON, SEASON.days[0] - LEAD_DAYS, starts)

    def our_traces(controls: Controls) -> Iterable[FloatArray]:
        return [search(problem, start, controls, rng).trace for start in starts]

    walk_sd = EFFORTS["standard"].walk * problem.scale / math.sqrt(SEASON.days.size)
    searchers: dict[str, Callable[[Controls], Iterable[FloatArray]]] = {
        "SpawnEst": our_traces,
        "pypomp": partial(searcher.traces, walk_sd, seed=1),
    }
    runs: dict[str, list[tuple[float, float]]] = {name: [] for name in SIZES}
    for name, sizes in SIZES.items():
        for particles in sizes:
            controls = replace(EFFORTS["standard"], particles=particles, iterations=ITERATIONS)
            if name == "pypomp":
                searchers[name](controls)  # It compiles again for each size.
            traces, seconds = timed(partial(searchers[name], controls))
            runs[name].append((seconds / STARTS, loglik := rescored(traces)))
            print(f"{name}, {particles} particles: {seconds / STARTS:.3f} s a search, {loglik:.2f}")
    goal = max(loglik for _, loglik in runs["pypomp"]) - 0.5
    our_time, their_time = (
        min((seconds for seconds, loglik in run if loglik >= goal), default=math.inf)
        for run in runs.values()
    )
    print(f"IF2 to {goal:.2f}, within 0.5 of pypomp's best: {their_time / our_time:.1f} times")


if __name__ == "__main__":
    print(hardware())
    filters()
    searches()
