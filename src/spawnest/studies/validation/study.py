"""Run the methods that need only live counts on seasons whose true escapement is known."""

from dataclasses import replace
from itertools import product

import pandas as pd

from spawnest.analysis.estimating import estimate_season
from spawnest.data.estimate import Result
from spawnest.evidence.estimator import FitOptions
from spawnest.inference.effort import Effort
from spawnest.studies.validation.incomplete import incomplete_versions
from spawnest.studies.validation.scenarios import SCENARIOS, SCHEDULES, simulated_season
from spawnest.studies.validation.weir_series import KnownSeason, kokanee_series, pink_series

WEIRS = {"pink": pink_series, "kokanee": kokanee_series}
MAIN_SCHEDULES = ("whole", "incomplete")
_BATCH_SIZE = 50
_BATCHES: dict[Effort, tuple[int, int]] = {
    "quick": (1, 1),
    "standard": (10, 1),
    "thorough": (40, 4),
}
"""The number of batches of each scenario: for each main schedule, and for each other schedule."""
SCORED_METHODS = (
    *("peak", "mean", "trapezoid", "gaussian", "hilborn", "szerlong"),
    *("state-space", "state-space-2017"),
)
"""The methods that estimate one season from its live counts alone."""
SLOW_METHODS = {"state-space-2017": 2, "szerlong": 25}
"""The number of simulated seasons that each slow method fits, per scenario and main schedule."""


def batches(effort: Effort) -> list[str]:
    """Return the names of all the batches at this effort, in the form DATASET-SURVEYS-NUMBER."""
    main, other = _BATCHES[effort]
    return [
        *(f"{weir}-{surveys}-0" for weir, surveys in product(WEIRS, MAIN_SCHEDULES)),
        *(
            f"{scenario}-{surveys}-{number}"
            for scenario, surveys in product(SCENARIOS, SCHEDULES)
            for number in range(main if surveys in MAIN_SCHEDULES else other)
        ),
    ]


def _seasons(dataset: str, surveys: str, batch: int, seed: int) -> list[KnownSeason]:
    if dataset in WEIRS:
        whole = WEIRS[dataset]()
        return whole if surveys == "whole" else [c for k in whole for c in incomplete_versions(k)]
    numbers = range(batch * _BATCH_SIZE, (batch + 1) * _BATCH_SIZE)
    return [simulated_season(dataset, surveys, number, seed) for number in numbers]


def scored_row(known: KnownSeason, result: Result) -> dict[str, object]:
    """Return a table row with a result beside the season's true and published escapement."""
    # Seasons simulated from the same real year of passage share a series name, so that the
    # bootstrap resamples them together.
    real_year = result.stream.startswith("passage")
    return {
        "series": f"passage of {known.truth:.0f}"
        if real_year
        else f"{result.stream} {result.season}",
        "method": result.method,
        "truth": known.truth,
        "estimate": result.estimate,
        "lower": result.lower,
        "upper": result.upper,
        "level": result.level,
        "published": known.published.get(result.method),
        "flags": ";".join(result.flags),
    }


def _row(known: KnownSeason, method: str, options: FitOptions) -> dict[str, object]:
    return scored_row(known, estimate_season(known.season, method, options))


def estimate_batch(name: str, options: FitOptions) -> pd.DataFrame:
    """Estimate one batch of seasons, and return a row for each season and method.

    Weir series are fitted at the effort in `options`. Simulated seasons and slow methods use quick
    effort.
    """
    dataset, surveys, batch = name.split("-")
    quick, rows = replace(options, effort="quick"), []
    for place, known in enumerate(_seasons(dataset, surveys, int(batch), options.seed)):
        number = int(batch) * _BATCH_SIZE + place
        case = {"dataset": dataset, "surveys": surveys, "case": number}
        for method in SCORED_METHODS:
            if dataset in WEIRS:
                rows.append(
                    case | _row(known, method, quick if method in SLOW_METHODS else options)
                )
            elif method not in SLOW_METHODS or (
                surveys in MAIN_SCHEDULES and number < SLOW_METHODS[method]
            ):
                rows.append(case | _row(known, method, quick))
    return pd.DataFrame(rows)


def pinks_with_another_seed(options: FitOptions) -> pd.DataFrame:
    """Return the default model's estimates of the pink salmon series with the next seed."""
    other = replace(options, seed=options.seed + 1)
    return pd.DataFrame(_row(known, "state-space", other) for known in pink_series())
