"""The real pink salmon and kokanee series, with survey life and detection from other streams.

A series' own values were measured at the weir that also gives its true escapement, so they make
every method look better than it is. Most users have to borrow their values.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from statistics import geometric_mean

import numpy as np
import pandas as pd

from spawnest.arrays import BoolArray, FloatArray
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.pipeline.published import published_file
from spawnest.studies.validation.designs import BORROWED_CVS
from spawnest.studies.validation.weir_series import (
    COUNTS_FILE,
    KnownSeason,
    kokanee_series,
    pink_series,
)

NARROW_CVS, AERIAL_CVS = (0.2, 0.15), (0.27, 0.4)
"""CVs of survey life and detection to compare with `BORROWED_CVS`: narrower, and from the air."""
_SOCKEYE_LIFE = 10.0
"""The survey life of sockeye in a small Alaskan creek (Tillotson and Quinn 2017), in days."""


@dataclass(frozen=True, eq=False)
class DailyWalks:
    """One season of daily counts of pink salmon on foot."""

    key: SeasonKey
    days: FloatArray
    live: FloatArray
    new_dead: FloatArray
    walked: BoolArray
    """Whether each day was really surveyed. The counts of the other days are interpolated."""
    weir: float


@cache
def daily_walks() -> list[DailyWalks]:
    """Return all 14 seasons, including three whose weir is thought to have missed some fish."""
    table = pd.read_csv(published_file(COUNTS_FILE), encoding="utf-8-sig", low_memory=False)
    seasons = []
    for _, rows in table[table.SPECIES == "PINK"].groupby(["STREAM", "YEAR"]):
        counts = rows.dropna(subset="GROUND_LIVE").sort_values("DOY")
        seasons.append(
            DailyWalks(
                SeasonKey(rows.STREAM.iloc[0], "pink", "foot", int(rows.YEAR.iloc[0])),
                counts.DOY.to_numpy(float),
                counts.GROUND_LIVE.to_numpy(float),
                counts.GROUND_NEW_DEAD.to_numpy(float),
                counts.GROUND_INTERP.isna().to_numpy(),
                float(rows.FENCE_PASS.sum()),
            )
        )
    return seasons


@cache
def _measured() -> tuple[dict[SeasonKey, float], dict[SeasonKey, float], dict[SeasonKey, float]]:
    """Return the survey life, aerial detection and detection on foot of eleven pink seasons.

    Detection on foot is the fish-days counted, divided by the weir count and the survey life.
    """
    walks = {(one.key.stream, one.key.season): one for one in daily_walks()}
    lives, aerial, on_foot = {}, {}, {}
    for season in (known.season for known in pink_series()):
        key, daily = season.key, walks[season.key.stream, season.key.season]
        lives[key], aerial[key] = season.survey_life, float(season.detection[0])
        on_foot[key] = float(np.trapezoid(daily.live, daily.days)) / daily.weir / lives[key]
    return lives, aerial, on_foot


def _from_other_streams(values: Mapping[SeasonKey, float], stream: str) -> float:
    return geometric_mean(value for key, value in values.items() if key.stream != stream)


def _stating(
    known: KnownSeason, life: float, detection: float, cvs: Sequence[float]
) -> KnownSeason:
    each = np.ones(known.season.days.size)
    season = replace(
        known.season,
        survey_life=life,
        survey_life_sd=cvs[0] * life,
        detection=detection * each,
        detection_sd=cvs[1] * detection * each,
    )
    return KnownSeason(season, known.truth)


def _borrowing(
    known: KnownSeason, detections: Mapping[SeasonKey, float], cvs: Sequence[float]
) -> KnownSeason:
    stream = known.season.key.stream
    life = _from_other_streams(_measured()[0], stream)
    return _stating(known, life, _from_other_streams(detections, stream), cvs)


def aerial_pinks(cvs: Sequence[float] = AERIAL_CVS) -> list[KnownSeason]:
    """Return the eleven aerial series, each with the mean values of the other streams."""
    return [_borrowing(known, _measured()[1], cvs) for known in pink_series()]


def kokanee(cvs: Sequence[float] = BORROWED_CVS) -> list[KnownSeason]:
    """Return the six kokanee seasons, with the life of sockeye and the pinks' detection on foot."""
    detection = geometric_mean(_measured()[2].values())
    return [_stating(known, _SOCKEYE_LIFE, detection, cvs) for known in kokanee_series()]


def weekly_walks(daily: DailyWalks, first: int, summed: bool) -> KnownSeason:
    """Return one walk a week, starting `first` days into the season, with no life or detection.

    Each planned day is replaced by the nearest day that was really walked. If `summed`, a walk has
    all the new carcasses since the walk before it. Otherwise it has only those of its own day.
    """
    walked = np.flatnonzero(daily.walked)
    planned = np.arange(daily.days[0] + first, daily.days[-1] + 1, 7)
    kept = np.unique(walked[np.abs(daily.days[walked] - planned[:, None]).argmin(axis=1)])
    dead = daily.new_dead[kept]
    if summed:
        dead = np.diff(np.nancumsum(daily.new_dead)[kept], prepend=0)
    each = np.ones(kept.size)
    season = SeasonData(
        daily.key, daily.days[kept], daily.live[kept], each, 0 * each, each, np.nan, np.nan
    )
    return KnownSeason(replace(season, new_dead=dead.round()), daily.weir)


def pinks_on_foot(
    cvs: Sequence[float] = BORROWED_CVS, first: int = 0, summed: bool = True
) -> list[KnownSeason]:
    """Return the 14 seasons of `weekly_walks`, each with the mean values of the other streams."""
    weekly = (weekly_walks(daily, first, summed) for daily in daily_walks())
    return [_borrowing(known, _measured()[2], cvs) for known in weekly]
