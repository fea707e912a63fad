"""Read real runs: the daily passage of salmon at Alaskan weirs and sonars, 1921 to 2017.

The counts are from the Alaska Department of Fish and Game, as compiled by the State of Alaska's
Salmon and People project (SASAP). Each location is either for training, which means that its runs
may be used to choose priors, or for scoring, which means that they may not.
"""

import json
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.season import day_number
from spawnest.errors import InputError
from spawnest.pipeline.published import published_file

PASSAGE_ARCHIVE = "sasap/adfg-sasap-dataset.zip"
SPECIES = ("Chinook", "chum", "coho", "pink", "sockeye")

_FILE_NAME = re.compile(r"[^/]+/(?P<location>\d+)/4[1-5]0/\d{4}-[^/]+\.json")
# The names are English whatever the user's locale is, so `strptime` cannot read them.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_CHILKOOT = 2102
_RUNS_AND_FISH = (1268, 188_318_389)
"""What the archive must hold. This is checked because the archive has no stable checksum."""


@dataclass(frozen=True, eq=False)
class RealRun:
    """One year of daily passage of one species at one location."""

    location: int
    stream: str
    species: str
    year: int
    days: FloatArray
    """Every day of the year from the first record to the last."""
    passage: FloatArray
    """The fish that passed on each day. It is zero on a day with no record."""

    @property
    def is_training(self) -> bool:
        """Return whether the run may be used to choose priors.

        This is true where the location's number is a multiple of four. It is also true of Chilkoot
        Lake, whose sockeye are in the `passage` scenario, on which priors were chosen.
        """
        return self.location % 4 == 0 or self.location == _CHILKOOT

    @property
    def escapement(self) -> float:
        return float(self.passage.sum())

    @property
    def mean_day(self) -> float:
        return float(np.average(self.days, weights=self.passage))

    @property
    def sd_days(self) -> float:
        """Return the standard deviation of the day of passage."""
        return float(np.average((self.days - self.mean_day) ** 2, weights=self.passage) ** 0.5)


def is_whole_run(passage: FloatArray, recorded_days: int) -> bool:
    """Return whether a record of daily passage is large and complete enough to be a true run.

    It needs 500 fish over 20 days, with 80% of the days recorded. At most 2% of the fish may pass
    in the first five days, 2% in the last five, and half on any one day.
    """
    fish = passage.sum()
    return bool(
        fish >= 500
        and passage.size >= 20
        and recorded_days >= 0.8 * passage.size
        and max(passage[:5].sum(), passage[-5:].sum()) <= 0.02 * fish
        and passage.max() <= fish / 2
    )


@cache
def _date(text: str) -> date:
    """Return the date of a text such as "May, 23 1928 00:00:00"."""
    month, day, year = text.split()[:3]
    return date(int(year), _MONTHS.index(month[:3]) + 1, int(day))


def _tables(path: Path) -> Iterator[tuple[int, dict[str, tuple[Any, ...]]]]:
    """Yield the location and the columns of each file of salmon at an even location number."""
    with zipfile.ZipFile(path) as archive:
        for name in sorted(archive.namelist()):
            if (match := _FILE_NAME.fullmatch(name)) and int(match["location"]) % 2 == 0:
                table = json.loads(archive.read(name))
                if table["DATA"]:
                    columns = zip(*table["DATA"], strict=True)
                    yield int(match["location"]), dict(zip(table["COLUMNS"], columns, strict=True))


def _run(location: int, columns: dict[str, tuple[Any, ...]]) -> RealRun | None:
    """Return the run in one file, or None if it is not a whole run of adult salmon."""
    stream, year = columns["COUNTLOCATION"][0], int(columns["YEAR"][0])
    # "Chum - Fall" and "Chum - Summer" are separate runs. A name such as "Late Run Sockeye"
    # matches no species, which is intended: those fish are also filed under "Sockeye".
    name, _, season = columns["SPECIES"][0].lower().partition(" - ")
    species = next((one for one in SPECIES if one.lower() == name), None)
    if species is None or "smolt" in stream.lower():
        return None
    days = np.array([day_number(_date(text), year) for text in columns["COUNTDATE"]])
    # A negative count is a day on which more fish went down than up.
    passage = np.bincount(days - days.min(), columns["FISHCOUNT"]).clip(0).astype(float)
    if not is_whole_run(passage, np.unique(days).size):
        return None
    every_day = np.arange(days.min(), days.max() + 1.0)
    stream = f"{stream}, {season} run" if season else stream
    return RealRun(location, stream, species, year, every_day, passage)


def read_runs(path: Path) -> tuple[RealRun, ...]:
    """Return every whole run in an archive, in order of location, species and year."""
    runs = (_run(location, columns) for location, columns in _tables(path))
    return tuple(run for run in runs if run)


@cache
def all_runs() -> tuple[RealRun, ...]:
    """Return every whole run in the published archive, after checking their number and size."""
    path = published_file(PASSAGE_ARCHIVE)
    way_out = "Delete it to have it downloaded again, or replace it with a good copy."
    try:
        runs = read_runs(path)
    except (zipfile.BadZipFile, KeyError, ValueError) as error:
        raise InputError(
            f"{path} cannot be read as the SASAP archive: {error}. {way_out}"
        ) from None
    fish = round(sum(run.escapement for run in runs))
    if (len(runs), fish) != _RUNS_AND_FISH:
        raise InputError(
            f"{path} holds {len(runs):,} whole runs with {fish:,} fish, but the published archive "
            f"holds {_RUNS_AND_FISH[0]:,} with {_RUNS_AND_FISH[1]:,}. {way_out}"
        )
    return runs


def real_runs(training: bool = False) -> list[RealRun]:
    """Return the runs at the scoring locations, or those at the training locations."""
    return [run for run in all_runs() if run.is_training == training]


def real_streams(training: bool = False, fewest_years: int = 1) -> list[list[RealRun]]:
    """Return the runs of each stream and species that has at least `fewest_years` of them."""
    streams = defaultdict(list)
    for run in real_runs(training):
        streams[run.location, run.stream, run.species].append(run)
    return [runs for runs in streams.values() if len(runs) >= fewest_years]
