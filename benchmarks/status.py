"""Measure how often the chances of a status come true, and the time of a large table."""

import tempfile
import warnings
from pathlib import Path

import measuring
import numpy as np
import pandas as pd

import spawnest

YEARS, COLOURS = 60, ("red", "amber", "green")
BENCHMARKS = {"lower_benchmark": 10_000, "upper_benchmark": 25_000}


def stocks(count: int, cv: float, shared_cv: float) -> pd.DataFrame:
    """Return stocks whose log size is a random walk plus yearly noise, and their estimates."""
    rng, shape = np.random.default_rng(1), (count, YEARS)
    true = rng.normal(9.8, 0.7, (count, 1)) + rng.normal(0, 0.15, shape).cumsum(axis=1)
    true += rng.normal(0, 0.5, shape)
    shared, whole = np.log1p(shared_cv**2), np.log1p(cv**2)
    errors = rng.normal(0, shared**0.5, (count, 1)) + rng.normal(0, (whole - shared) ** 0.5, shape)
    return pd.DataFrame(
        {
            "stock": np.repeat([f"Stock {number:04}" for number in range(count)], YEARS),
            "year": np.tile(1960 + np.arange(YEARS), count),
            "true": np.exp(true).round().ravel(),
            "escapement": np.exp(true + errors).round().ravel(),
            "cv": cv,
            "shared_cv": shared_cv,
        }
    )


def main() -> None:
    print(measuring.hardware())
    warnings.filterwarnings("ignore", ".*the same benchmarks", spawnest.InputWarning)
    for cv, shared_cv in ((0.2, 0), (0.5, 0), (0.4, 0.3)):
        table = stocks(400, cv, shared_cv)
        for name, given in (("benchmarks", BENCHMARKS), ("trends", {})):
            exact = table[["stock", "year", "true"]]
            truth, ours = (spawnest.status(one, generation=4, **given) for one in (exact, table))  # type: ignore[arg-type]
            hits = pd.concat(
                (truth.status == one)[ours[f"p_{one}"].between(0.65, 0.75)] for one in COLOURS
            )
            print(f"CV {cv}, shared {shared_cv}, by {name}: {hits.mean():.1%} of {len(hits)}")
    with tempfile.TemporaryDirectory() as folder:
        seconds = []
        for count in (1, 100):
            stocks(count, 0.3, 0).to_csv(file := Path(folder, "stocks.csv"), index=False)
            words = ["status", file, "--generation=4", "--format=csv"]
            seconds.append(measuring.spawnest(words, Path(folder)).seconds)
    print(f"100 stocks take {seconds[1]:.1f} s, or {seconds[1] / seconds[0]:.1f} times one stock")


if __name__ == "__main__":
    main()
