"""A small SVG chart of a season's counts, for seasons that have no figure of a fit.

It takes about a thousandth of the time of such a figure, which matters in a large project.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import ClassVar, NamedTuple

from spawnest.data.season_data import SeasonData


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


def sketch(season: SeasonData) -> Sketch:
    """Return the chart of the season's counts, as they were made in the field."""
    days, highest = season.days, max(float(season.counts.max()), 1)
    new_year, duration = date(season.key.season, 1, 1), max(days[-1] - days[0], 1)
    points = [
        SketchPoint(new_year + timedelta(day - 1), fish, (day - days[0]) / duration, fish / highest)
        for day, fish in zip(days, season.counts, strict=True)
    ]
    return Sketch(points, highest)
