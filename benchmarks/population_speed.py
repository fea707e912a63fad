"""Compare effective draws per second with JAGS, on model 25 of the Willamette study.

The program `jags` must be installed. Both samplers run four chains, one after another. The time is
processor time, including warm-up and compiling. The effective sample size is the smallest of six
parameters.
"""

import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import arviz
import numpy as np
from measuring import hardware

from spawnest.arrays import FloatArray
from spawnest.population.fit import limits
from spawnest.population.fitting import fit_population
from spawnest.population.model import inputs_of
from spawnest.studies.willamette.study import BEST, LEVEL, PRIORS, returns_of

NAMES = ("alpha", "beta", "gamma", "phi", "process_sd", "observation_sd")
CHAINS, BURN_IN, ITERATIONS, THIN = 4, 20_000, 80_000, 20


def as_r(values: dict[str, object]) -> str:
    """Return the values in R's dump format, which JAGS reads."""

    def written(array: FloatArray) -> str:
        numbers = f"c({', '.join(map(repr, array.ravel('F').tolist()))})"
        return f"structure({numbers}, .Dim = c{array.shape})" if array.ndim > 1 else numbers

    return "".join(f'"{k}" <- {written(np.asarray(v, float))}\n' for k, v in values.items())


def jags(folder: Path) -> dict[str, FloatArray]:
    """Run JAGS in `folder`, and return each parameter's draws with shape (chains, draws)."""
    returns = returns_of(BEST)
    early_run, early = inputs_of(returns, PRIORS, "ma1").early_run, returns.youngest + 3
    data = {
        "years": returns.years.size,
        "broods": returns.broods,
        "early": early,
        "early_run": early_run,
        "flow": np.asarray(returns.covariate)[: returns.broods],
        "median_flow": returns.covariate_scale()[0],
        "log_escapement": np.log(returns.escapement),
        "aged": returns.ages,
        "sum_aged": returns.ages.sum(axis=1),
        "first_aged": returns.ages.any(axis=1).argmax() + 1,
        "age_weights": PRIORS.age_weights,
    }
    (folder / "data.R").write_text(as_r(data))
    shutil.copy(Path(__file__).with_name("population.jags"), folder)
    script = [
        'model in "population.jags"',
        'data in "data.R"',
        f"compile, nchains({CHAINS})",
    ]
    for chain in range(1, CHAINS + 1):
        start = {"alpha_zero": 2, "inverse_beta": 15000, "gamma": 0, ".RNG.seed": chain}
        states = {"log_recruits": np.full(early + returns.broods, early_run), "age_precision": 20}
        generator = '".RNG.name" <- "base::Mersenne-Twister"\n'
        (folder / f"start{chain}.R").write_text(as_r({**start, **states}) + generator)
        script.append(f'parameters in "start{chain}.R", chain({chain})')
    script += ["initialize", f"update {BURN_IN}", *(f"monitor {n}, thin({THIN})" for n in NAMES)]
    (folder / "run.cmd").write_text("\n".join([*script, f"update {ITERATIONS}", "coda *", ""]))
    subprocess.run(["jags", "run.cmd"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    chains = np.array([np.loadtxt(path)[:, 1] for path in sorted(folder.glob("CODAchain*.txt"))])
    index = map(str.split, (folder / "CODAindex.txt").read_text().splitlines())
    return {name: chains[:, int(first) - 1 : int(last)] for name, first, last in index}


def show(label: str, draws: dict[str, FloatArray], seconds: float) -> float:
    """Print a summary of the draws, and return the smallest effective sample size per second."""
    effective = {name: float(arviz.ess(draws[name])) for name in NAMES}
    rate = min(effective.values()) / seconds
    print(f"{label}: {seconds:.0f} s, {rate:.2f} effective draws a second")
    for name in NAMES:
        points = "{:.3g} ({:.3g} to {:.3g})".format(*limits(draws[name], LEVEL))
        print(f"  {name}: {points}, R-hat {arviz.rhat(draws[name]):.3f}, {effective[name]:.0f}")
    return rate


def main(folder: Path) -> None:
    print(hardware())
    began = time.process_time()
    fit = fit_population(returns_of(BEST), PRIORS, "ma1", np.random.default_rng(1))
    ours = show("SpawnEst", fit.parameters, time.process_time() - began)
    before = os.times().children_user
    draws = jags(folder)
    theirs = show("JAGS", draws, os.times().children_user - before)
    print(f"Ratio: {ours / theirs:.1f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
