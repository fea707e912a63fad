"""Write seeded counts of many streams and years, for the benchmarks that need a large project."""

import csv
from datetime import date, timedelta
from pathlib import Path

import numpy as np
from scipy import stats

YEARS, LIFE, DETECTION, FISH_PER_REDD = 30, 12, 0.7, 2.2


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


def write_mixed(folder: Path, streams: int) -> None:
    """Write counts.csv with live fish and new redds, and known.csv with every fifth season's total.

    more.csv has one further season of the first stream. There are ten streams of each species.
    """
    rng, days = np.random.default_rng(1), np.arange(8) * 7
    header = ["stream", "species", "date", "count", "new_redds"]
    tables: dict[str, list[list[object]]] = {"counts": [[*header]], "more": [[*header]]}
    tables["known"] = [["stream", "species", "season", "escapement"]]
    seasons = [(stream, 1990 + year) for stream in range(streams) for year in range(YEARS)]
    for stream, year in [*seasons, (0, 1990 + YEARS)]:
        names = [f"Creek {stream}", f"Species {stream // 10}"]
        run, peak = rng.lognormal(7, 0.7), rng.normal(25, 4)
        live = run * LIFE * stats.norm.pdf(days, peak, 9) * DETECTION
        dug = np.diff(stats.norm.cdf(days, peak, 8), prepend=0) * run / FISH_PER_REDD
        counts = rng.poisson(np.array([live, dug]) * rng.lognormal(0, 0.2, (2, len(days))))
        tables["counts" if year < 1990 + YEARS else "more"] += [
            [*names, date(year, 9, 1) + timedelta(days=int(day)), *own]
            for day, own in zip(days, counts.T, strict=True)
        ]
        if year < 1990 + YEARS and (year + stream) % 5 == 0:
            tables["known"].append([*names, year, round(run)])
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
