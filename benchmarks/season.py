"""Time fits on one core at standard effort, and measure their Monte Carlo error."""

import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from measuring import hardware

from spawnest.analysis.estimating import estimate_season, estimate_seasons
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.design.power import Question, Trials
from spawnest.evidence.estimator import FitOptions
from spawnest.studies.validation.weir_series import pink_series

TRIALS = Trials(Question(escapement=3000), seed=1)


def seconds(seasons: Sequence[SeasonData], method: str = "state-space") -> float:
    began = time.perf_counter()
    list(estimate_seasons(seasons, [method], FitOptions()))
    return time.perf_counter() - began


def simulated(number: int, surveys: int = 8, spacing: float = 7) -> list[SeasonData]:
    """Return seasons of ten-year streams, with new carcasses of which half are found."""
    rng, days = np.random.default_rng(1), TRIALS.even_days(surveys, spacing).round()
    live, dead = TRIALS.runs.count(days, rng), TRIALS.runs.new_carcasses(days, spacing, 0.5, rng)
    ones = np.ones(surveys)
    return [
        SeasonData(
            SeasonKey(str(at[0]), "coho", "", 2000 + at[1]),
            *(days[at], live[at], 0.865 * ones, 0.2 * ones, ones, 12.8, 3.5),
            new_dead=dead[at],
        )
        for at in (divmod(place, 10) for place in range(number))
    ]


def alive(seasons: Sequence[SeasonData]) -> list[SeasonData]:
    return [replace(season, new_dead=None) for season in seasons]


def another_seed() -> None:
    """Print how far the estimates of the pink series and their limits move between two seeds."""
    fits = [
        [
            estimate_season(known.season, "state-space", FitOptions(seed=seed))
            for seed in (1, 2, 3, 4)
        ]
        for known in pink_series()
    ]
    logs = np.log(np.array([[(r.estimate, r.lower, r.upper) for r in own] for own in fits], float))
    moves = np.nanmean(np.abs(np.diff(logs, axis=1)), axis=(0, 1))
    print("Another seed moves the estimate and the two limits by", *(f"{x:.2%}" for x in moves))


def main() -> None:
    print(hardware())
    seconds(simulated(1))  # Loads or compiles the kernels.
    few = seconds(alive(simulated(20)))
    print(f"A season of 8 surveys: {few / 20:.2f} s")
    print(f"With carcasses: {seconds(simulated(20)) / few:.1f} times as long")
    print(f"With 80 surveys: {seconds(alive(simulated(20, 80, 0.7))) / few:.1f} times as long")
    general = [replace(season, residents=1.0) for season in alive(simulated(20))]
    print(f"With residents, so without shared runs: {seconds(general) / few:.1f} times as long")
    for method in ("state-space", "pooled"):
        # The same seasons are timed both ways, because some seasons take longer than others.
        hundred = alive(simulated(100))
        ten = np.mean([seconds(hundred[at : at + 10], method) for at in range(0, 100, 10)])
        print(
            f"Ten times the seasons, {method}: {seconds(hundred, method) / ten:.1f} times as long"
        )
    another_seed()


if __name__ == "__main__":
    main()
