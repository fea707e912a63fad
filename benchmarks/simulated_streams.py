"""Write seeded counts of many streams and years, for the benchmarks that need a large project."""

import csv
from datetime import date, timedelta
from pathlib import Path

import numpy as np

YEARS, LIFE, DETECTION = 30, 12, 0.7


def write_counts(path: Path, streams: int, species: int = 1) -> None:
    """Write eight weekly counts for each of 30 years of each stream."""
    rng, days = np.random.default_rng(1), np.arange(8) * 7
    with path.open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(["stream", "species", "date", "count"])
        for stream in range(streams):
            for year in range(1990, 1990 + YEARS):
                run, peak = rng.lognormal(7, 0.7), rng.normal(25, 4)
                live = (
                    run * LIFE * np.exp(-(((days - peak) / 9) ** 2) / 2) / (9 * (2 * np.pi) ** 0.5)
                )
                counts = rng.poisson(live * DETECTION * rng.lognormal(0, 0.2, len(days)))
                for day, count in zip(days, counts, strict=True):
                    when = date(year, 9, 1) + timedelta(days=int(day))
                    table.writerow([f"Creek {stream}", f"Species {stream % species}", when, count])
