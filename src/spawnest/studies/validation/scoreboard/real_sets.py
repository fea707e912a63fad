"""Eight sets of real surveys whose true escapement was measured, from their published files.

Each set has only the values that a user without local measurements would give.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from spawnest.data.season import ReachCount, Season, SeasonKey, Survey, date_of
from spawnest.data.stated import Assumptions
from spawnest.data.typical_values import TYPICAL
from spawnest.evidence.filling import fill_blanks
from spawnest.evidence.redds import FISH_PER_REDD, REDDS
from spawnest.pipeline.published import published_file
from spawnest.studies.validation.evidence.borrowed_series import daily_walks
from spawnest.studies.validation.weir_series import KnownSeason, kokanee_series, pink_series

FOLDER = "real-truth/"
FILES = (
    *("mcdonald_surveys.xls", "mcdonald_totals.csv", "kuskokwim.csv"),
    *("clear_redds.csv", "clear_video.csv", "mill_redds.csv", "mill_totals.csv"),
)
_TYPICAL = Assumptions.of(survey_life=TYPICAL, detection=TYPICAL)
_TWO_FISH_A_REDD = Assumptions({FISH_PER_REDD.name: 2.0})
_KUSKOKWIM = {
    "Kwethluk": ("a.kwe", "w.kwe"),
    "Tuluksak": ("a.tul", "w.tul"),
    "Salmon (Aniak)": ("a.sla", "w.sal"),
    "Salmon (Pitka Fork)": ("a.slp", "w.pit"),
}
"""The columns of each river's peak flight and of its weir."""
_CLEAR_CREEK_YEARS = range(2013, 2018)


def _table(name: str) -> pd.DataFrame:
    path = published_file(FOLDER + name)
    return pd.read_csv(path, encoding="utf-8-sig", thousands=",", low_memory=False)


def _of_fish(
    key: SeasonKey, surveys: Iterable[Survey], truth: float, given: Assumptions = _TYPICAL
) -> KnownSeason:
    return KnownSeason(fill_blanks(Season(key, tuple(surveys)), given), float(truth))


def _of_redds(key: SeasonKey, new: Iterable[tuple[date, float]], truth: float) -> KnownSeason:
    column = REDDS.columns[0].name
    counts = tuple(ReachCount(REDDS.name, day, "", {column: float(n)}) for day, n in new)
    season = Season(key, (), reach_counts=counts)
    return KnownSeason(fill_blanks(season, _TWO_FISH_A_REDD), float(truth))


def _with_typical_values(series: Sequence[KnownSeason], survey_type: str) -> list[KnownSeason]:
    def surveys(one: KnownSeason) -> list[Survey]:
        pairs = zip(one.season.days.tolist(), one.season.counts.tolist(), strict=True)
        return [Survey(date_of(day, one.season.key.season), count) for day, count in pairs]

    return [
        _of_fish(one.season.key._replace(survey_type=survey_type), surveys(one), one.truth)
        for one in series
    ]


def _pinks_on_foot(with_carcasses: bool) -> list[KnownSeason]:
    """Return the first real walk of each calendar week, in the seasons of the aerial series."""
    totals = {(one.season.key.stream, one.season.key.season): one.truth for one in pink_series()}
    seasons = []
    for daily in daily_walks():
        if (truth := totals.get((daily.key.stream, daily.key.season))) is None:
            continue
        days, firsts = [date_of(day, daily.key.season) for day in daily.days], dict[int, int]()
        for at in np.flatnonzero(daily.walked).tolist():
            firsts.setdefault(days[at].isocalendar().week, at)
        kept = list(firsts.values())
        surveys = [Survey(days[at], float(daily.live[at])) for at in kept]
        if with_carcasses:
            dead = np.diff(np.nancumsum(daily.new_dead)[kept], prepend=0).round().tolist()
            surveys = [replace(one, new_dead=n) for one, n in zip(surveys, dead, strict=True)]
        seasons.append(_of_fish(daily.key, surveys, truth))
    return seasons


def _mcdonald_lake() -> list[KnownSeason]:
    path = published_file(FOLDER + "mcdonald_surveys.xls")
    sheet = pd.read_excel(path, "Surveys", header=1, engine="calamine")
    days, counts = pd.to_datetime(sheet.Date, errors="coerce"), pd.to_numeric(sheet.Live, "coerce")
    pairs = zip(days[days.notna() & counts.notna()], counts[days.notna()].dropna(), strict=True)
    surveys = sorted((Survey(day.date(), float(n)) for day, n in pairs), key=lambda one: one.date)
    totals = _table("mcdonald_totals.csv")
    return [
        _of_fish(
            SeasonKey("McDonald Lake", "sockeye", "foot", year),
            (one for one in surveys if one.date.year == year),
            fish,
        )
        for year, fish in zip(totals.Year, totals.escapement, strict=True)
    ]


def _kuskokwim() -> list[KnownSeason]:
    """Return one flight a year. The file has no dates, so each is put on the usual peak."""
    table, given = _table("kuskokwim.csv"), _TYPICAL | Assumptions.of(usual_peak="07-27")
    return [
        _of_fish(
            SeasonKey(river, "Chinook", "aerial", int(year)),
            [Survey(date(int(year), 7, 27), float(seen))],
            fish,
            given,
        )
        for river, columns in _KUSKOKWIM.items()
        for year, seen, fish in table[["Year", *columns]].dropna().to_numpy()
    ]


def _clear_creek() -> list[KnownSeason]:
    """Return each redd's first record, added up by week, beside the video's net passage."""
    redds, video = _table("clear_redds.csv"), _table("clear_video.csv")
    redds = redds.assign(date=pd.to_datetime(redds.date)).assign(year=lambda t: t.date.dt.year)
    first = redds.groupby(["year", "redd_id"]).date.min()
    video = video[video.species == "chinook"]
    net = video["count"] * video.passage_direction.map({"up": 1, "down": -1})
    totals = net.groupby(pd.to_datetime(video.date).dt.year).sum()

    def weeks(year: int) -> list[tuple[date, float]]:
        own = first.loc[year]
        return [(week.max().date(), week.size) for _, week in own.groupby(own.dt.to_period("W"))]

    return [
        _of_redds(SeasonKey("Clear Creek", "Chinook", "", year), weeks(year), totals[year])
        for year in _CLEAR_CREEK_YEARS
    ]


def _mill_creek() -> list[KnownSeason]:
    """Return one count of redds after spawning. The file has no dates."""
    totals = _table("mill_totals.csv").query("stream == 'mill creek'")
    totals = totals[totals.data_type == "upstream_estimate"].dropna(subset="count")
    paired = _table("mill_redds.csv").merge(totals, on="year")
    return [
        _of_redds(SeasonKey("Mill Creek", "Chinook", "", year), [(date(year, 10, 10), redds)], fish)
        for year, redds, fish in paired[["year", "total_redds_obs", "count"]].itertuples(False)
    ]


class RealSet(NamedTuple):
    label: str
    seasons: Callable[[], list[KnownSeason]]
    across_streams: bool = False
    """Whether the streams share their known seasons, because each has too few of its own."""
    is_main: bool = True
    """Whether it is one of the six sets whose mean is the headline."""


SETS = {
    "pink_air": RealSet(
        "Pink, from the air", lambda: _with_typical_values(pink_series(), "aerial"), True
    ),
    "pink_foot": RealSet("Pink, on foot", lambda: _pinks_on_foot(False), True),
    "mcdonald": RealSet("McDonald Lake sockeye, on foot", _mcdonald_lake),
    "kuskokwim": RealSet("Kuskokwim Chinook, one flight", _kuskokwim),
    "clear": RealSet("Clear Creek Chinook, weekly redds", _clear_creek),
    "mill": RealSet("Mill Creek Chinook, one count of redds", _mill_creek),
    "kokanee": RealSet(
        "Kokanee, on foot", lambda: _with_typical_values(kokanee_series(), "foot"), is_main=False
    ),
    "pink_carcasses": RealSet(
        "Pink, on foot, with carcasses", lambda: _pinks_on_foot(True), True, is_main=False
    ),
}
