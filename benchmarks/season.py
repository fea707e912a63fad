"""Time one fit with its interval, on one core at standard effort, for real and rescaled counts."""

import statistics
import time
from dataclasses import replace

from measuring import hardware

from spawnest.data.season_data import SeasonData
from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.results import estimate_season
from spawnest.studies.validation.weir_series import kokanee_series, pink_series


def seconds(season: SeasonData, seed: int = 1) -> float:
    began = time.perf_counter()
    estimate_season(season, "state-space", FitOptions(seed=seed))
    return time.perf_counter() - began


def main() -> None:
    print(hardware())
    real = [known.season for known in (*pink_series(), *kokanee_series())]
    # The first fit loads or compiles the kernels.
    seconds(real[-1])
    times = [seconds(season) for season in real]
    middle = statistics.median(times)
    print(f"{len(real)} real seasons: median {middle:.1f} s, slowest {max(times):.1f} s")

    typical = real[-1]
    for peak in (30, 3_000, 300_000, 30_000_000):
        scaled = replace(typical, counts=(typical.counts * peak / typical.counts.max()).round())
        middle = statistics.median(seconds(scaled, seed) for seed in (1, 2, 3))
        print(f"{typical.days.size} surveys with a peak count of {peak:,}: {middle:.1f} s")


if __name__ == "__main__":
    main()
