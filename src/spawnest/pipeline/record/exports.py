"""The record under the column names of two agency databases.

The estimate is taken to be of adults. A column that SpawnEst knows nothing about stays blank.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from spawnest.data.lognormal import z_of
from spawnest.data.record import RecordRow
from spawnest.data.species import salmon_of
from spawnest.evidence.known import KNOWN
from spawnest.tables import Cell

_NUSEDS = (
    *("POP_ID", "WATERBODY", "ANALYSIS_YR", "SPECIES", "NATURAL_ADULT_SPAWNERS"),
    *("NATURAL_JACK_SPAWNERS", "NATURAL_SPAWNERS_TOTAL", "ADULT_BROODSTOCK_REMOVALS"),
    *("JACK_BROODSTOCK_REMOVALS", "OTHER_REMOVALS", "TOTAL_RETURN_TO_RIVER", "ENUMERATION_METHODS"),
    *("ESTIMATE_METHOD", "ESTIMATE_CLASSIFICATION", "ESTIMATE_STAGE", "NO_INSPECTIONS_USED"),
    *("START_DTT", "END_DTT"),
)
_PARTS = ("", "LowerLimit", "UpperLimit", "Alpha")
_STREAMNET = (
    *("CommonName", "Run", "PopID", "PopFit", "WaterBody", "SpawningYear", "EstimateType"),
    *("MethodNumber", "BestValue", "NullRecord", "DataStatus"),
    *(
        name + part
        for name in ("NOSAIJ", "NOSAEJ", "TSAIJ", "TSAEJ", "pHOSij", "pHOSej")
        for part in _PARTS
    ),
)
_WITHOUT_JACKS = ("pink", "chum")
_AREAS = ("trapezoid", "gaussian", "hilborn", "state-space", "state-space-2017", "pooled")
_NUSEDS_METHODS = {
    **dict.fromkeys(_AREAS, "Area Under the Curve"),
    **dict.fromkeys(("peak", "calibrated-peak"), "Peak Live * Expansion"),
    **dict.fromkeys(("redd-sum", "redd-gaussian", "redds"), "Redd Count"),
    "peak-live-dead": "Peak Live + Dead",
    "peak-cumulative-dead": "Peak Live + Cumulative Dead",
    **dict.fromkeys(("passage", "passage-sum", "passage-linear"), "Fixed Site Census"),
    "cjs": "Mark & Recapture: Jolly-Seber",
    "chapman": "Mark & Recapture: Petersen",
    "combined": "Combined Methods",
}
"""The nearest of the database's methods. It has none for the others, which stay blank."""


class Database(NamedTuple):
    """The columns of a database, and the function that fills those that SpawnEst knows."""

    name: str
    columns: tuple[str, ...]
    values: Callable[[RecordRow], Mapping[str, Cell]]

    def row(self, row: RecordRow) -> list[Cell]:
        values = self.values(row)
        return [values.get(column) for column in self.columns]


def _whole(number: float | None) -> int | None:
    return None if number is None else round(number)


def _adults(row: RecordRow) -> int | None:
    """Return the escapement, or None if the row has none or has only an index."""
    return None if "index_only" in row.flags else _whole(row.estimate)


def _species(row: RecordRow, ending: str = "") -> str:
    """Return the species as the databases spell it. A name that is not recognised stays."""
    if salmon := salmon_of(row.species):
        return salmon.capitalize() + ending * (salmon != "kokanee")
    return "Steelhead" if "steelhead" in row.species.casefold() else row.species


def _nuseds(row: RecordRow) -> dict[str, Cell]:
    adults, jacks = _adults(row), _whole(row.jacks)
    removals = [_whole(x) for x in (row.broodstock, row.jack_broodstock, row.other_removals)]
    values: dict[str, Cell] = {
        "WATERBODY": row.stream,
        "ANALYSIS_YR": row.season,
        "SPECIES": _species(row),
        "NATURAL_JACK_SPAWNERS": jacks,
        "ADULT_BROODSTOCK_REMOVALS": removals[0],
        "JACK_BROODSTOCK_REMOVALS": removals[1],
        "OTHER_REMOVALS": removals[2],
        "ENUMERATION_METHODS": "" if row.basis == KNOWN else row.survey_type,
        "ESTIMATE_STAGE": row.status.upper(),
        "NO_INSPECTIONS_USED": None if row.basis == KNOWN else row.surveys,
        "START_DTT": str(row.first_survey or ""),
        "END_DTT": str(row.last_survey or ""),
    }
    if adults is None:
        return values
    spawners, abundance = adults + (jacks or 0), "TRUE" if row.grade in (1, 2) else "RELATIVE"
    return values | {
        "NATURAL_ADULT_SPAWNERS": adults,
        "NATURAL_SPAWNERS_TOTAL": spawners,
        "TOTAL_RETURN_TO_RIVER": spawners + sum(filter(None, removals)),
        "ESTIMATE_METHOD": "Fixed Site Census"
        if row.grade == 1
        else _NUSEDS_METHODS.get(row.basis),
        "ESTIMATE_CLASSIFICATION": f"{abundance} ABUNDANCE (TYPE-{row.grade})",
    }


def _with_limits(name: str, row: RecordRow, added: float = 0) -> dict[str, Cell]:
    """Return the four columns of the estimate plus `added` fish."""
    numbers = (row.estimate, row.lower, row.upper)
    whole = [None if number is None else round(number + added) for number in numbers]
    alpha = None if row.lower is None and row.upper is None else round(1 - row.level, 6)
    return {name + part: x for part, x in zip(_PARTS, [*whole, alpha], strict=True)}


def _half_width(row: RecordRow) -> float:
    """Return the half width of the interval of the hatchery share."""
    return z_of(row.level) * (row.hatchery_share_sd or 0)


def _natural(row: RecordRow, share: float) -> RecordRow:
    """Return the row of the natural spawners. Its limits hold the uncertainty of the `share`."""
    fish, more = (row.estimate or 0) * (1 - share), _half_width(row) / (1 - share or 1)

    def limit(total: float | None, side: int) -> float | None:
        if not (total and row.estimate):
            return total
        return fish * math.exp(side * math.hypot(math.log(total / row.estimate), more))

    return replace(row, estimate=fish, lower=limit(row.lower, -1), upper=limit(row.upper, 1))


def _share_with_limits(name: str, row: RecordRow, share: float) -> dict[str, Cell]:
    half = _half_width(row)
    numbers = (max(share - half, 0), min(share + half, 1), 1 - row.level) if half else ()
    values = (share, *(round(number, 4) for number in numbers))
    return {name + part: value for part, value in zip(_PARTS, values, strict=False)}


def _streamnet(row: RecordRow) -> dict[str, Cell]:
    values: dict[str, Cell] = {
        "CommonName": _species(row, " salmon"),
        "WaterBody": row.stream,
        "SpawningYear": row.season,
        "NullRecord": "Yes" if _adults(row) is None else "No",
        "DataStatus": "Final" if row.status == "final" else "Draft",
    }
    if _adults(row) is None:
        return values
    jacks = 0 if row.jacks is None and salmon_of(row.species) in _WITHOUT_JACKS else row.jacks
    values |= _with_limits("TSAEJ", row)
    if jacks is not None:
        values |= _with_limits("TSAIJ", row, added=jacks)
    if (share := row.hatchery_share) is not None:
        natural = _natural(row, share)
        values |= _with_limits("NOSAEJ", natural) | _share_with_limits("pHOSej", row, share)
        # The hatchery share is that of the adults, so the origin of any jacks is unknown.
        if jacks == 0:
            values |= _with_limits("NOSAIJ", natural) | _share_with_limits("pHOSij", row, share)
    return values


DATABASES = {
    "nuseds": Database("NuSEDS", _NUSEDS, _nuseds),
    "streamnet": Database("StreamNet", _STREAMNET, _streamnet),
}
