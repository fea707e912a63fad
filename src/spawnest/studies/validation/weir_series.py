"""Real survey series whose true escapement a weir counted, as compiled by Askey (2023).

Eleven aerial series of pink salmon in Prince William Sound (Alaska Department of Fish and Game)
and six ground series of kokanee in Middle Vernon Creek (Province of British Columbia).
"""

import csv
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from spawnest.data.season import Season
from spawnest.data.season_data import SeasonData
from spawnest.data.stated import Assumptions
from spawnest.evidence.filling import fill_blanks
from spawnest.pipeline.published import published_file
from spawnest.reading.drafting import read_surveys
from spawnest.reading.options import ReadOptions

COUNTS_FILE, PINK_FILE = "spwnr/SPAWNER_COUNTS.csv", "spwnr/Pink_Tb2_Millar.csv"
UNCERTAINTY = 0.10
"""The CV of survey life and of detection that the estimators are given."""

_KOKANEE_LIFE, _KOKANEE_DETECTION = 8.0, 0.75
_KOKANEE_FENCE = {2011: 7862, 2013: 2857, 2014: 8879, 2015: 21330, 2016: 35945, 2017: 33526}
_PUBLISHED_COLUMNS = {"trapezoid": "TAUC_E", "gaussian": "GAUC_E", "hilborn": "HARR_E"}


@dataclass(frozen=True)
class KnownSeason:
    """A season's surveys, with its true escapement."""

    season: SeasonData
    truth: float
    published: Mapping[str, float] = field(default_factory=dict)
    """The estimates of Millar, McKechnie and Jordan (2012), by method."""


def _read(species: str, column: str) -> tuple[Season, ...]:
    options = ReadOptions({"count": column}, (f"SPECIES={species}", "INCLUDED=Y"))
    return read_surveys(published_file(COUNTS_FILE), options).seasons


def _measured(life: float, detection: float) -> Assumptions:
    return Assumptions.of(
        survey_life=life,
        survey_life_sd=UNCERTAINTY * life,
        detection=detection,
        detection_sd=UNCERTAINTY * detection,
    )


def _live_counts(season: Season, given: Assumptions) -> SeasonData:
    return replace(fill_blanks(season, given), new_dead=None, dead=None)


def pink_series() -> list[KnownSeason]:
    """Return the eleven pink salmon seasons, with their published survey lives and detections."""
    seasons = {(s.key.stream, s.key.season): s for s in _read("PINK", "AIR_LIVE")}
    with published_file(PINK_FILE).open(encoding="utf-8-sig") as table:
        rows = list(csv.DictReader(table))
    return [
        KnownSeason(
            _live_counts(
                seasons[row["STREAM"], int(row["YEAR"])],
                _measured(float(row["l"]), float(row["v"])),
            ),
            float(row["FENCE_COUNT"]),
            {method: float(row[column]) for method, column in _PUBLISHED_COLUMNS.items()},
        )
        for row in rows
    ]


def kokanee_series(given: Assumptions | None = None) -> list[KnownSeason]:
    """Return the six kokanee seasons of Middle Vernon Creek, with fence counts as the truth.

    They have the survey life and detection that are used there, unless others are `given`.
    """
    given = given or _measured(_KOKANEE_LIFE, _KOKANEE_DETECTION)
    return [
        KnownSeason(
            _live_counts(season, given),
            _KOKANEE_FENCE[season.key.season],
        )
        for season in _read("KOKANEE", "GROUND_LIVE")
        if season.key.stream == "MIDDLE_VERNON" and season.key.season in _KOKANEE_FENCE
    ]
