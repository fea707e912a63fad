"""Measure how often the 90% intervals contain the truth, in 100 simulated 40-year populations."""

import numpy as np

from spawnest.population.fit import limits
from spawnest.population.fitting import fit_population
from spawnest.population.returns import weak_priors
from spawnest.population.simulation import TRUTH, simulate_population
from spawnest.seeds import generator

POPULATIONS, YEARS = 100, 40


def main() -> None:
    found, converged = [], 0
    for number in range(POPULATIONS):
        rng = generator(1, "population recovery", number)
        known = simulate_population(YEARS, "ar1", rng)
        fit = fit_population(known.returns, weak_priors(known.returns), "ar1", rng)
        ratios = [fit.parameters[name] / truth for name, truth in TRUTH.items()]
        ratios.append(fit.series["forecast"][:, 0] / known.next_run)
        found.append([limits(ratio, 0.9) for ratio in ratios])
        converged += fit.checks.converged
    print(f"{converged} of {POPULATIONS} converged")
    by_quantity = np.moveaxis(np.array(found), 0, -1)
    for name, (middle, lower, upper) in zip([*TRUTH, "next run"], by_quantity, strict=True):
        covered = ((lower <= 1) & (upper >= 1)).mean()
        print(f"{name}: median {np.median(middle):.2f} of the truth, covered {covered:.0%}")


if __name__ == "__main__":
    main()
