"""Escapements year by year, as joint draws, and their totals over streams."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.season import SeasonKey

ALL_STREAMS = "All streams"
_FEWEST_SPARE = 3
"""Stream-years beyond those that fix the streams' and the years' sizes."""


@dataclass(frozen=True)
class Record:
    """One series, or one total."""

    name: str
    species: str
    survey_type: str
    log_fish: Mapping[int, FloatArray]
    """By season. The same place in each array, in all records of a species, is one joint draw."""
    streams: tuple[str, ...] = ()
    """Those in a total."""
    unsurveyed: Mapping[int, tuple[str, ...]] | None = None
    """For each season of a total, even one left blank, its streams without an estimate."""

    @property
    def kind(self) -> str:
        return "total" if self.streams else "stream"

    def summary(self, season: int, level: float) -> tuple[float, float, float]:
        """The median and the limits, in fish."""
        points = np.quantile(self.log_fish[season], [0.5, (1 - level) / 2, (1 + level) / 2])
        middle, lower, upper = np.exp(points).tolist()
        return middle, lower, upper


def records_of(log_fish: Mapping[SeasonKey, FloatArray | None]) -> list[Record]:
    return [
        Record(
            series[0],
            series[1],
            series[2],
            {key.season: x for key in keys if (x := log_fish[key]) is not None},
        )
        for series, keys in groupby(sorted(log_fish), lambda key: key[:3])
    ]


def one_for_each_stream(records: Sequence[Record]) -> list[Record]:
    """A stream surveyed in two ways counts once, by the kind with the most seasons."""
    longest = {record.name: record for record in sorted(records, key=lambda r: len(r.log_fish))}
    return [longest[name] for name in sorted(longest)]


def _fill_in(
    records: Sequence[Record], years: Sequence[int], rng: np.random.Generator
) -> dict[tuple[int, int], FloatArray]:
    """Predict missing stream-years from log fish = stream + year + noise, in each joint draw."""

    def row(stream: int, year: int) -> FloatArray:
        return np.append(np.arange(len(records)) == stream, np.equal(years, year)).astype(float)

    cells = [(stream, year) for stream, one in enumerate(records) for year in one.log_fish]
    design = np.array([row(*cell) for cell in cells])
    known = np.array([records[stream].log_fish[year] for stream, year in cells])
    rank = int(np.linalg.matrix_rank(design))
    if (spare := len(cells) - rank) < _FEWEST_SPARE:
        return {}
    left, lengths, right = np.linalg.svd(design, full_matrices=False)
    left, lengths, right = left[:, :rank], lengths[:rank, None], right[:rank]
    projected = left.T @ known
    residual = ((known - left @ projected) ** 2).sum(axis=0)
    sd = np.sqrt(residual / rng.chisquare(spare, residual.size))
    sizes = right.T @ ((projected + sd * rng.standard_normal(projected.shape)) / lengths)
    wanted = ((s, y) for s, one in enumerate(records) for y in years if y not in one.log_fish)
    return {
        cell: row(*cell) @ sizes + sd * rng.standard_normal(sd.size)
        for cell in wanted
        # Otherwise no chain of shared seasons links this stream to this year.
        if np.allclose(right.T @ (right @ row(*cell)), row(*cell))
    }


def total_of(
    name: str, records: Sequence[Record], rng: np.random.Generator, unknown: Sequence[str] = ()
) -> Record:
    """The sum of `records`. `unknown` are streams of the total that never have an estimate."""
    years = sorted({year for record in records for year in record.log_fish})
    filled, totals, unsurveyed = _fill_in(records, years, rng), {}, {}
    for year in years:
        missing = [at for at, record in enumerate(records) if year not in record.log_fish]
        unsurveyed[year] = (*(records[at].name for at in missing), *unknown)
        if unknown or any((at, year) not in filled for at in missing):
            continue
        parts = np.array(
            [r.log_fish.get(year, filled.get((at, year))) for at, r in enumerate(records)]
        )
        typical = np.exp(np.median(parts, axis=1))
        if typical[missing].sum() <= typical.sum() / 2:
            totals[year] = np.logaddexp.reduce(parts)
    streams = (*(record.name for record in records), *unknown)
    return Record(name, records[0].species, "", totals, streams, unsurveyed)
