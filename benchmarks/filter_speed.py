"""The filters and IF2 beside pypomp's, on the 2017 model and Irish Creek, on the same one core."""

import os
import tempfile
import time

# Before JAX is imported, as it sizes its threads then.
os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
# An empty cache, so that compiling is timed.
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
from spawnest.estimators.likelihood import bind, bootstrap_likelihood, exact_likelihood
from spawnest.inference.controls import EFFORTS, Controls
from spawnest.inference.exact import exact_score
from spawnest.inference.if2 import Search, search
from spawnest.inference.particle_filter import log_mean_likelihood
from spawnest.model.memo import LEAD_DAYS, YEAR, MemoParameters, memo_problem, memo_process

T = TypeVar("T")
PARTICLES, REPLICATES = 100_000, 16
WANTED_ERROR = 0.1
"""That of the published log-likelihood. Any smaller one favours the exact filter more."""
STARTS, SIZES = 8, ((512, 16), (1024, 32), (2048, 32), (4096, 32))
"""Particles and iterations; the last is standard effort."""
SEASON = irish_creek()


def timed(work: Callable[[], T]) -> tuple[T, float]:
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def filters() -> None:
    process = bind(SEASON, START, MODEL)
    _, compiling = timed(lambda: bootstrap_likelihood(process, MODEL, 10, 1, 0))
    found, ours = timed(lambda: bootstrap_likelihood(process, MODEL, PARTICLES, REPLICATES, 1))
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

    exact = exact_likelihood(process, MODEL)
    assert exact
    needed = theirs * REPLICATES * (se / WANTED_ERROR) ** 2
    print(f"Exact filter: {exact.score.loglik:.4f} in {exact.seconds:.3f} s")
    print(
        f"To an error of {WANTED_ERROR}: pypomp {needed:.1f} s, {needed / exact.seconds:.0f} times"
    )


def rescored(traces: Iterable[FloatArray]) -> float:
    """The median exact log-likelihood where the searches end."""
    first, logliks = SEASON.days[0] - LEAD_DAYS, []
    for trace in traces:
        log_fish, peak, *logs = Search(trace, trace[:, 0]).end
        (sharpness, theta, early, late), angle = np.exp(logs), 2 * math.pi * peak / YEAR
        a0 = log_fish - sharpness - math.log(YEAR * i0e(sharpness))
        curve = a0, sharpness * math.cos(angle), sharpness * math.sin(angle)
        slope = (late - early) / (SEASON.days[-1] - first)
        model = MemoParameters(theta, *curve, early - slope * first, slope * YEAR, MODEL.rho)
        score = exact_score(memo_process(SEASON, first), model) if np.isfinite(a0) else None
        logliks.append(score.loglik if score else -math.inf)
    return float(np.median(logliks))


def searches() -> None:
    """Both begin at the same points, and take the same walk."""
    problem, rng = memo_problem(SEASON), np.random.default_rng(1)
    starts = problem.start + problem.scale * rng.standard_normal((STARTS, problem.scale.size))
    searcher = peer.Searcher(SEASON, SEASON.days[0] - LEAD_DAYS, starts)

    def our_traces(controls: Controls) -> Iterable[FloatArray]:
        return [search(problem, start, controls, rng).trace for start in starts]

    runs: dict[str, list[tuple[float, float]]] = {"SpawnEst": [], "pypomp": []}
    for particles, iterations in SIZES:
        controls = replace(EFFORTS["standard"], particles=particles, iterations=iterations)
        walk_sd = controls.walk * problem.scale / math.sqrt(SEASON.days.size)
        searcher.traces(walk_sd, controls, 0)
        theirs: tuple[Iterable[FloatArray], float] = timed(
            partial(searcher.traces, walk_sd, controls, 1)
        )
        ours = timed(partial(our_traces, controls))
        for name, (traces, seconds) in zip(runs, (ours, theirs), strict=True):
            runs[name].append((seconds / STARTS, loglik := rescored(traces)))
            print(f"{name}, {particles} x {iterations}: {seconds / STARTS:.2f} s, {loglik:.2f}")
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
