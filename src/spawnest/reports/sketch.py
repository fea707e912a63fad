"""A small SVG chart of a season's counts, for seasons that have no figure of a fit.

It takes about a thousandth of the time of such a figure, which matters in a large project.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import ClassVar, NamedTuple

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.season import date_of
from spawnest.data.season_data import SeasonData
from spawnest.models.default.doubtful_counts import doubtful_survey


class SketchPoint(NamedTuple):
    """One survey. `across` and `up` give its position, from 0 to 1 along each axis."""

    date: date
    fish: float
    across: float
    up: float


@dataclass(frozen=True)
class Sketch:
    """A season's counts against their dates."""

    template: ClassVar[str] = "blocks/sketch.html"
    points: Sequence[SketchPoint]
    highest: float
    """The count at the top of the vertical axis."""
    carcasses: Sequence[SketchPoint] = ()
    doubted: SketchPoint | None = None


def sketch(season: SeasonData) -> Sketch:
    """Return the chart of the season's counts, as they were made in the field."""
    days = season.days
    dead = np.full(days.size, np.nan) if season.carcasses is None else season.carcasses
    highest = float(np.nanmax([*season.counts, *dead, 1]))
    duration = max(days[-1] - days[0], 1)

    def points(counts: FloatArray) -> list[SketchPoint]:
        return [
            SketchPoint(date_of(day, season.key.season), n, (day - days[0]) / duration, n / highest)
            for day, n in zip(days, counts, strict=True)
            if not np.isnan(n)
        ]

    live, doubted = points(season.counts), doubtful_survey(season)
    return Sketch(live, highest, points(dead), None if doubted is None else live[doubted])
