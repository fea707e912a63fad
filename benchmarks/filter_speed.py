"""The bootstrap filter beside pypomp's, on the 2017 model and Irish Creek, on the same one core."""

import os
import time

# Before JAX is imported, as it sizes its threads then.
os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

import numpy as np
import peer
from measuring import hardware

from spawnest.estimators.likelihood import bind, bootstrap_likelihood
from spawnest.inference.particle_filter import log_mean_likelihood
from spawnest.model.memo import MemoParameters
from spawnest.project.published import published_file
from spawnest.surveys.assumptions import Assumptions, fill_blanks
from spawnest.surveys.reader import read_surveys

MODEL, START = MemoParameters(0.0583, -5.61, -9.76, -11.355, 0.551, 0.0193, 0.499), 170
PARTICLES, REPLICATES = 100_000, 6


def main() -> None:
    print(hardware())
    (read,) = read_surveys(published_file("spawnest-2017/auto_load.csv")).seasons
    season = fill_blanks(read, Assumptions())
    process = bind(season, START, MODEL)

    bootstrap_likelihood(process, MODEL, 10, 1, seed=0)
    began = time.perf_counter()
    score = bootstrap_likelihood(process, MODEL, PARTICLES, REPLICATES, seed=1).score
    ours = (time.perf_counter() - began) / REPLICATES
    print(f"SpawnEst: {ours:.3f} s a filter, log-likelihood {score.loglik:.2f} +- {score.se:.2f}")

    fastest = np.inf
    for name, model in peer.variants(season, START, MODEL):
        peer.logliks(model, PARTICLES, 1, seed=0)
        began = time.perf_counter()
        found = [peer.logliks(model, PARTICLES, 1, seed)[0] for seed in range(1, REPLICATES + 1)]
        seconds = (time.perf_counter() - began) / REPLICATES
        loglik, se = log_mean_likelihood(np.array(found))
        print(f"pypomp, {name}: {seconds:.3f} s, log-likelihood {loglik:.2f} +- {se:.2f}")
        fastest = min(fastest, seconds)
    print(f"Against pypomp's fastest, without compiling: {fastest / ours:.1f} times as fast")


if __name__ == "__main__":
    main()
