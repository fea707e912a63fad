"""Every numerical claim in the results of Scheuerell (2019), with our value for it."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.population.fit import Checks, Fit, limits
from spawnest.population.returns import Returns
from spawnest.studies.claims import Claim, Measured, Unchecked
from spawnest.studies.willamette.study import BEST, LEVEL, PUBLISHED, PUBLISHED_TABLE

_BATCHES = 20
_LABELS = {
    "alpha": "Productivity, recruits per spawner",
    "capacity": "Capacity, spawners",
    "gamma": "Effect of 1,000 cfs",
}
_ROUNDING = {"9,000": 1000, "1,800": 100, "14,000": 1000}
_QUANTILES = {"median": 0.5, "lower limit": (1 - LEVEL) / 2, "upper limit": (1 + LEVEL) / 2}


def _measured(statistic: Callable[[FloatArray], object], draws: FloatArray) -> Measured:
    """Return a statistic of MCMC draws, with its Monte Carlo error by the method of batch means."""
    batches = np.array([statistic(batch) for batch in np.array_split(draws, _BATCHES)], float)
    value = float(np.asarray(statistic(draws)))
    return Measured(value, float(batches.std(ddof=1) / np.sqrt(_BATCHES)))


def best_model_claims(returns: Returns, fit: Fit) -> Iterator[Claim]:
    """Yield the claims on the published best model, with our values from `fit`."""
    for name, printed in PUBLISHED.items():
        for (words, share), stated in zip(_QUANTILES.items(), printed, strict=True):
            ours = _measured(partial(np.quantile, q=share), fit.parameters[name].ravel())
            source = "Section 4.4" if name == "gamma" else "Section 4.2"
            yield Claim(source, f"{_LABELS[name]}: {words}", stated, ours, _ROUNDING.get(stated))

    def inside(spawners: FloatArray) -> object:
        _, lower, upper = limits(spawners, LEVEL, axis=0)
        return np.sum((lower <= returns.escapement) & (returns.escapement <= upper))

    def early_to_late(spawners: FloatArray) -> object:
        medians, early = np.median(spawners, axis=0), returns.years <= 2003
        return medians[early].mean() / medians[~early].mean()

    def replaced(per_spawner: FloatArray) -> object:
        return np.sum(np.median(per_spawner, axis=0) > 1)

    spawners = fit.series["spawners"][:, : returns.years.size]
    subject = "Years whose count lies in the 95% interval of the spawners"
    yield Claim("Section 4.1", subject, str(returns.years.size), _measured(inside, spawners))
    subject = "Spawners in 1999 to 2003, as a multiple of those in 2004 to 2017"
    yield Claim("Section 4.1", subject, "2 to 3", _measured(early_to_late, spawners))
    for first, last, stated in ((1999, 2013, "4"), (2005, 2007, "3")):
        broods = slice(first - returns.first_year, last - returns.first_year + 1)
        ours = _measured(replaced, fit.recruits_per_spawner()[:, broods])
        subject = f"Broods of {first} to {last} that replaced themselves"
        yield Claim("Section 4.3", subject, stated, ours)
    gamma, flows = fit.parameters["gamma"].ravel(), np.asarray(returns.covariate)
    subject = "Loss of productivity from 10,000 cfs more flow, %"
    yield Claim("Section 4.4", subject, "12", _measured(np.median, -100 * np.expm1(10 * gamma)))
    ratio = np.exp(gamma * (flows[1999 - returns.first_year] - flows[2012 - returns.first_year]))
    subject = "Productivity of the 1999 brood, as a multiple of that of 2012"
    yield Claim("Section 4.4", subject, "2.4", _measured(np.median, ratio))


def table_1_claims(checks: Mapping[str, Checks]) -> Iterator[Unchecked]:
    """Yield Table 1 beside our values. The rule cannot judge them without a Monte Carlo error."""
    reason = "Our LOOIC has no Monte Carlo error."
    lowest = min(checks, key=lambda name: checks[name].loo.looic)
    yield Unchecked("Summary, Table 1", "The model with the lowest LOOIC", BEST, reason, lowest)

    def words(parameters: float, looic: float, se: float, best: float) -> str:
        return f"{looic:.1f}, {se:.1f}, {looic - best:.1f}, {parameters:.1f}"

    for name, printed in PUBLISHED_TABLE.items():
        loo = checks[name].loo
        yield Unchecked(
            "Table 1",
            f"Model {name}: LOOIC, its standard error, its excess over the best, and p",
            words(*printed, PUBLISHED_TABLE[BEST][1]),
            f"{reason} {loo.unreliable} of {len(loo.pareto_k)} Pareto k are too high.",
            words(loo.effective_parameters, loo.looic, loo.se, checks[lowest].loo.looic),
        )
