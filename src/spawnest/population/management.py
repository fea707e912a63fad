"""What a fitted population means for its management: reference points, yields and status."""

from dataclasses import replace

import numpy as np
from scipy.special import lambertw

from spawnest.arrays import FloatArray
from spawnest.population.fit import Fit
from spawnest.population.returns import Errors, Returns
from spawnest.population.ricker import reference_points
from spawnest.population.status.years import Abundance, Criteria, YearStatus, statuses_of

YIELDS = (0.7, 0.8, 0.9)
"""The shares of the maximum sustained yield for which a profile is drawn."""
LIKELY = 0.7
"""A suggested goal holds the escapements that give their yield with at least this chance."""
_MOST_LOG_ALPHA, _POINTS = 50, 400


def curve_of(fit: Fit, errors: Errors | None) -> tuple[FloatArray, FloatArray]:
    """Return the draws of log alpha and beta. Given the `errors`, they are for mean recruits."""
    alpha, beta, sd, phi = (
        fit.parameters[n].ravel() for n in ("alpha", "beta", "process_sd", "phi")
    )
    variance = {None: 0 * sd, "ar1": sd**2 / (1 - phi**2), "ma1": sd**2 * (1 + phi**2)}[errors]
    return np.minimum(np.log(alpha) + variance / 2, _MOST_LOG_ALPHA), beta


def points_of(log_alpha: FloatArray, beta: FloatArray) -> dict[str, FloatArray]:
    """Return Smsy, Sgen, Umsy and the equilibrium. All are 0 if alpha is under 1."""
    found = reference_points(log_alpha, beta)
    smsy = found["spawners_msy"]
    sgen = -lambertw(-beta * smsy / np.exp(log_alpha)).real / beta + 0.0
    return {"smsy": smsy, "sgen": sgen, "umsy": found["harvest_rate_msy"], "seq": found["capacity"]}


def all_points(fit: Fit, errors: Errors) -> dict[str, FloatArray]:
    """Return the reference points for mean recruits, and then without that correction."""
    uncorrected = points_of(*curve_of(fit, None)).items()
    return points_of(*curve_of(fit, errors)) | {f"{name}_uncorrected": x for name, x in uncorrected}


def yield_profile(log_alpha: FloatArray, beta: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return a grid of escapements, and their chances of each of `YIELDS`, as yields x grid."""

    def surplus(spawners: FloatArray) -> FloatArray:
        return spawners * np.expm1(log_alpha - beta * spawners)

    smsy = points_of(log_alpha, beta)["smsy"]
    top = min(2 * np.quantile(smsy, 0.95), 4 * np.median(smsy)) or np.median(1 / beta)
    grid = np.linspace(0, top, _POINTS + 1)
    yields, most = surplus(grid[:, None]), surplus(smsy)
    return grid, np.array(
        [((yields >= share * most) & (most > 0)).mean(axis=1) for share in YIELDS]
    )


def likely_range(grid: FloatArray, chances: FloatArray) -> tuple[float, float] | None:
    """Return the lowest and highest escapement whose chance is `LIKELY`, if there is any."""
    likely = grid[chances >= LIKELY]
    return (float(likely[0]), float(likely[-1])) if likely.size else None


def population_statuses(
    returns: Returns, fit: Fit, errors: Errors, criteria: Criteria
) -> list[YearStatus]:
    """Return each year's status, with Sgen and 80% of Smsy as the benchmarks.

    Each draw of the spawners meets its own draw of the benchmarks, so an error that they share
    cancels. A draw in which the stock cannot replace itself is red.
    """
    points, spawners = points_of(*curve_of(fit, errors)), fit.series["spawners"].T
    lower, upper = (np.where(x > 0, x, np.inf) for x in (points["sgen"], 0.8 * points["smsy"]))
    ages = range(returns.youngest, returns.youngest + returns.ages.shape[1])
    mean_age = sum(age * np.mean(fit.parameters.get(f"age_{age}", 1.0)) for age in ages)
    generation = criteria.generation or returns.step * round(mean_age)
    years, medians = returns.years.tolist(), np.median(spawners, axis=1)
    series = Abundance(
        dict(zip(years, medians.tolist(), strict=True)),
        dict(zip(years, np.log(spawners / medians[:, None]), strict=True)),
    )
    given = replace(criteria, generation=generation, lower_benchmark=lower, upper_benchmark=upper)
    statuses = statuses_of(series, given)
    if not fit.checks.converged:
        why = "The fit that gives the benchmarks has not converged."
        return [one.as_unknown(why, "not_converged") for one in statuses]
    return [
        replace(one, flags=";".join(filter(None, (one.flags, *fit.checks.flags))))
        for one in statuses
    ]
