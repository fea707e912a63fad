"""The simulations of Szerlong and Rundio (2008): Figures 1 and 2, and Table 2."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from spawnest.arrays import FloatArray
from spawnest.data.choices import Likelihood
from spawnest.evidence.live.szerlong_curve import (
    PARAMETERS,
    Bootstrap,
    Mortality,
    Series,
    present,
    simulate,
)
from spawnest.inference.effort import Effort
from spawnest.seeds import generator

ESCAPEMENTS = (350, 700, 1050, 1400)
DETECTIONS = (0.2, 0.35, 0.5, 0.65, 0.8)
THETA1S = (0.0, 0.0015, 0.003)
_R, _LAMBDA, THETA0 = 2.68, 0.16, 0.029

NOYO = np.array([727.3, 2.588, 0.149, 1.84e-9, 3.37e-3])
_NOYO_DETECTION = 0.5
PUBLISHED_TABLE = {
    "escapement": (533.8, 741.6, 1379.7, 0.488, 0.020),
    "r": (2.122, 2.708, 4.099, 0.252, 0.047),
    "lambda": (0.105, 0.148, 0.291, 0.444, -0.010),
    "theta0": (0.0, 0.0, 0.0, 1.077, -0.050),
    "theta1": (2.48e-3, 3.42e-3, 6.14e-3, 0.465, 0.014),
}
"""Table 2a: the 5th, 50th and 95th percentiles, the CV and the bias. A zero means under 1e-9."""
PUBLISHED_CORRELATIONS = (-0.04, -0.39, 0.03, 0.99, 0.91, 0.03, -0.06, 0.04, -0.40, 0.03)
"""Table 2b: the correlation of each pair of parameters, in the order of `PARAMETERS`."""


@dataclass(frozen=True)
class Choices:
    """One set of values for the simulation settings that the paper does not state."""

    description: str
    spacing: float = 7.0
    precision: float = 428.0
    """The precision (alpha + beta) of the beta distribution of detection.

    The default comes from the mean and variance of the paper's detections: 0.24, 0.20 and 0.22.
    """
    likelihood: Likelihood = "poisson"
    mortality: Mortality = "linear"

    @property
    def days(self) -> FloatArray:
        return np.linspace(0, 7 * self.spacing, 8)


CHOICES = {
    "main": Choices("Days 0 to 49, alpha + beta = 428, Poisson fit"),
    "closer": Choices("Surveys 6 days apart", spacing=6),
    "further": Choices("Surveys 9 days apart", spacing=9),
    "furthest": Choices("Surveys 12 days apart", spacing=12),
    "rough": Choices("alpha + beta = 40", precision=40),
    "roughest": Choices("alpha + beta = 10", precision=10),
    "binomial": Choices("Fitted by equation 7", likelihood="beta-binomial"),
    "pinned": Choices("theta0 held at 0", mortality="from zero"),
    "both": Choices(
        "Equation 7, theta0 held at 0", likelihood="beta-binomial", mortality="from zero"
    ),
}
_GRID_CHOICES = ("main", "rough", "further", "furthest")
_SERIES: dict[Effort, int] = {"quick": 50, "standard": 200, "thorough": 1000}
"""The number of simulated series for each cell of the grid. Table 2 uses ten times as many."""
PUBLISHED_SERIES = 200
LONGEVITY = "longevity_day_40"
"""The name of the row of Table 2 that holds 1 / mortality on day 40, in days."""
_RESAMPLES = 200


def batches() -> list[str]:
    """Return the names of all the batches, in the forms grid-CHOICE-ESCAPEMENT and table-CHOICE."""
    grid = (f"grid-{choice}-{fish}" for choice, fish in product(_GRID_CHOICES, ESCAPEMENTS))
    return [*grid, *(f"table-{choice}" for choice in CHOICES)]


def _refits(truth: FloatArray, seen: float, choice: str, series: int, seed: int) -> pd.DataFrame:
    """Simulate count series from the parameters `truth`, and return a row with the fit of each.

    `seen` is the mean detection, and `series` is the number of series.
    """
    made = CHOICES[choice]
    rng = generator(seed, "szerlong", *truth.tolist(), seen)
    counts = simulate(present(made.days, truth), seen, made.precision, series, rng)
    days, seen_share = np.tile(made.days, (series, 1)), np.full(made.days.size, seen)
    found = Series(days, counts, seen_share, made.likelihood).fit(made.mortality)
    return pd.DataFrame(found.parameters, columns=list(PARAMETERS)).assign(
        settled=found.settled,
        choice=choice,
        detection=seen,
        true_escapement=truth[0],
        true_theta1=truth[4],
    )


def run_batch(batch: str, seed: int, effort: Effort) -> pd.DataFrame:
    """Run one batch, and return a row with the fitted parameters of each simulated series.

    A fit that has not converged is kept, with `settled` set to false.
    """
    study, choice, *fish = batch.split("-")
    series = _SERIES[effort]
    if study == "table":
        return _refits(NOYO, _NOYO_DETECTION, choice, 10 * series, seed).assign(study=study)
    cells = (
        _refits(np.array([int(fish[0]), _R, _LAMBDA, THETA0, theta1]), seen, choice, series, seed)
        for theta1, seen in product(THETA1S, DETECTIONS)
    )
    return pd.concat(cells).assign(study=study)


def _quantile_se(values: pd.Series, share: float) -> float:
    """Return the Monte Carlo standard error of the quantile at probability `share`.

    It is half the distance between the quantiles one binomial standard error below and above.
    """
    step = np.sqrt(share * (1 - share) / values.size)
    return float(np.ptp(values.quantile([share - step, share + step]).to_numpy()) / 2)


def summarise_grid(fits: pd.DataFrame) -> pd.DataFrame:
    """Return each grid cell's median mortality and the relative bias of its median escapement."""
    keys = ["choice", "true_escapement", "detection", "true_theta1"]
    return pd.DataFrame(
        dict(zip(keys, key, strict=True))
        | {
            "theta0": cell.theta0.median(),
            "theta1": cell.theta1.median(),
            "bias": (cell.escapement / cell.true_escapement).median() - 1,
            "bias_se": _quantile_se(cell.escapement / cell.true_escapement, 0.5),
            "series": len(cell),
            "unsettled": (~cell.settled).sum(),
            "theta0_se": _quantile_se(cell.theta0, 0.5),
            "theta1_se": _quantile_se(cell.theta1, 0.5),
        }
        for key, cell in fits[fits.study == "grid"].groupby(keys, sort=False)
    )


def _percentiles(values: pd.Series) -> dict[str, float]:
    """Return the 5th, 50th and 95th percentiles, each with its Monte Carlo standard error."""
    row: dict[str, float] = {}
    for percent in (5, 50, 95):
        row[f"p{percent}"] = float(values.quantile(percent / 100))
        row[f"p{percent}_se"] = _quantile_se(values, percent / 100)
    return row


def _statistics(draws: FloatArray) -> FloatArray:
    """Return a row for each parameter: its CV, its bias, and its correlation with each one."""
    bootstrap = Bootstrap(NOYO, draws)
    return np.column_stack([bootstrap.cv, bootstrap.bias, bootstrap.correlations])


def _statistics_se(draws: FloatArray) -> FloatArray:
    """Return the Monte Carlo standard errors of `_statistics`, by resampling the fits."""
    picks = generator(0, "szerlong", "errors").integers(len(draws), size=(_RESAMPLES, len(draws)))
    with np.errstate(invalid="ignore"):
        return np.asarray(np.std([_statistics(draws[pick]) for pick in picks], axis=0))


def summarise_table(fits: pd.DataFrame) -> pd.DataFrame:
    """Return the paper's Table 2 for each of `CHOICES`.

    There is a row for each parameter, and one for the longevity on day 40.
    """
    rows: list[dict[str, object]] = []
    columns = ["cv", "bias", *(f"with_{name}" for name in PARAMETERS)]
    for choice, sample in fits[fits.study == "table"].groupby("choice", sort=False):
        draws = sample[list(PARAMETERS)].to_numpy()
        sizes = {"samples": len(sample), "unsettled": (~sample.settled).sum()}
        for name, values, errors in zip(
            PARAMETERS, _statistics(draws), _statistics_se(draws), strict=True
        ):
            rows.append(
                {"choice": choice, "parameter": name, **_percentiles(sample[name])}
                | dict(zip(columns, values, strict=True))
                | sizes
                | {f"{column}_se": se for column, se in zip(columns, errors, strict=True)}
            )
        longevity = 1 / (sample.theta0 + 40 * sample.theta1)
        rows.append({"choice": choice, "parameter": LONGEVITY, **_percentiles(longevity), **sizes})
    return pd.DataFrame(rows)
