"""Fill in the values that a survey file leaves blank, and flag those that are assumed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.redds import as_reaches
from spawnest.data.season import (
    BAD_ROW,
    CARCASS_COUNTS,
    SEASON_EVIDENCE,
    Season,
    date_of,
    day_number,
)
from spawnest.data.season_data import SeasonData
from spawnest.data.typical_values import (
    SURVEY_LIVES,
    TYPICAL,
    Typical,
    is_from_the_air,
    is_on_foot,
    typical_detection,
    typical_survey_life,
)

ASSUMED_KNOWN_CV = 0.04
"""The CV of a known escapement that has no `sd`. Even a weir misses or recounts a few fish."""
ASSUMED_SURVEY_LIFE_CV = 0.27
"""How much the survey life of coho varies between the years of one stream (Holt 2006)."""

ASSUMED_DETECTION_CV = 0.25
"""The CV assumed for detection. It is a judgement, not a measurement."""

ASSUMED_AERIAL_DETECTION_CV = 0.4
"""The CV assumed for detection from the air.

The fish-days counted per fish have a log sd of 0.47 between aerial surveys of pink salmon (Bue et
al. 1998). This is about what remains after the share that is due to survey life.
"""

_FAR_FROM_SURVEYS = 60
"""A usual peak that lies more days than this outside the surveys is probably mistyped."""


@dataclass(frozen=True)
class Assumptions:
    """What the user says about a season, apart from its file. None means that nothing is said.

    A value in the survey file takes priority over these. `SeasonData` gives their meanings.
    """

    survey_life: float | Typical | None = None
    survey_life_sd: float | None = None
    detection: float | Typical | None = None
    detection_sd: float | None = None
    carcass_recovery: float | None = None
    carcass_recovery_sd: float | None = None
    usual_peak: str | None = None
    """A month and a day, such as "10-25"."""
    usual_peak_sd: float | None = None
    residents: float | None = None
    leave_alive: float | None = None
    believe_counts: bool | None = None
    assumed_survey_life_cv: float | None = None
    """The CV of a survey life that has no standard deviation."""
    assumed_detection_cv: float | None = None
    """The CV of a detection that has no standard deviation."""
    redd_detection: float | None = None
    redd_detection_sd: float | None = None
    redd_life: float | None = None
    redd_life_sd: float | None = None
    fish_per_redd: float | None = None
    fish_per_redd_sd: float | None = None
    hatchery_share: float | None = None
    hatchery_share_sd: float | None = None


def fill_blanks(season: Season, given: Assumptions) -> SeasonData:
    """Return the season as arrays, with its blank values filled in.

    Each value comes from the file, or else from `given`. If neither has it, a default is assumed
    and the season is flagged. Survey life has no default and becomes NaN. A blank coverage is 1.
    A season with a bad row keeps only its name and its good surveys.
    """
    if season.bad_days:
        bare = fill_blanks(Season(season.key, season.surveys), Assumptions())
        return replace(bare, flags=(BAD_ROW,))
    typical: dict[str, Any] = dict.fromkeys(season.typical, TYPICAL)
    given, flags = replace(given, **typical), list(season.flags)
    days = np.array([day_number(s.date, season.key.season) for s in season.surveys], float)
    detection, detection_sd = _detections(season, given, flags)
    life, life_sd = _survey_life(season, given, flags)
    evidence: dict[str, Any] = {
        name: value
        for source in (given, season)
        for name in SEASON_EVIDENCE
        if (value := getattr(source, name)) is not None
    }
    year, net_error = season.key.season, (given.redd_detection, given.redd_detection_sd)
    evidence["redds"] = as_reaches(season.redds, year, net_error)
    if "usual_peak" in evidence:
        visited = np.array([day_number(visit.date, year) for visit in season.visits], float)
        evidence["usual_peak"] = nearest_day(evidence["usual_peak"], visited, year)
    for name in CARCASS_COUNTS:
        found = [getattr(survey, name) for survey in season.surveys]
        if any(count is not None for count in found):
            evidence[name] = np.array(found, float)
    return SeasonData(
        key=season.key,
        days=days,
        counts=np.array([survey.count for survey in season.surveys], float),
        detection=detection,
        detection_sd=detection_sd,
        coverage=np.array([survey.coverage or 1.0 for survey in season.surveys], float),
        survey_life=life,
        survey_life_sd=life_sd,
        flags=tuple(dict.fromkeys(flags)),
        believe_counts=season.believe_counts or bool(given.believe_counts),
        **evidence,
    )


def is_aerial(season: Season) -> bool:
    """Return whether the season was counted from the air, by its survey type or else its header."""
    return is_from_the_air(season.key.survey_type or season.count_header)


def assumed_detection_cv(season: Season, given: Assumptions) -> float:
    """Return the CV that the season's detection gets if it has no standard deviation."""
    if given.assumed_detection_cv is not None:
        return given.assumed_detection_cv
    return ASSUMED_AERIAL_DETECTION_CV if is_aerial(season) else ASSUMED_DETECTION_CV


def _detections(
    season: Season, given: Assumptions, flags: list[str]
) -> tuple[FloatArray, FloatArray]:
    """Return each survey's detection and its standard deviation, and add to `flags`."""
    means, sds, assumed_cv = [], [], assumed_detection_cv(season, given)
    for survey in season.surveys:
        mean = survey.detection or given.detection
        sd = given.detection_sd if survey.detection_sd is None else survey.detection_sd
        if mean is None:
            mean = 1.0
            flags.append("detection_assumed")
        elif isinstance(mean, str):
            mean, cv, _ = typical_detection(season.key.species, is_aerial(season))
            sd = cv * mean if sd is None else sd
            flags.append("detection_typical")
        if sd is None:
            sd = assumed_cv * mean
            flags.append("detection_sd_assumed")
        means.append(mean)
        sds.append(sd)
    return np.array(means, float), np.array(sds, float)


def _survey_life(season: Season, given: Assumptions, flags: list[str]) -> tuple[float, float]:
    """Return the survey life and its standard deviation, or two NaNs, and add to `flags`."""
    life = (season.survey_life or given.survey_life) if season.surveys else None
    sd = given.survey_life_sd if season.survey_life_sd is None else season.survey_life_sd
    if isinstance(life, str) and (typical := typical_survey_life(season.key.species)):
        flags.append("survey_life_typical")
        return float(typical.mean), float(typical.cv * typical.mean if sd is None else sd)
    if life is None or isinstance(life, str):
        return math.nan, math.nan
    if sd is None:
        cv = given.assumed_survey_life_cv
        sd = (ASSUMED_SURVEY_LIFE_CV if cv is None else cv) * life
        flags.append("survey_life_sd_assumed")
    return float(life), float(sd)


def nearest_day(month_day: str, days: FloatArray, year: int) -> float:
    """Return the day number of the occurrence of "MM-DD" that is nearest to the surveys.

    In a year without 29 February, that date stands for 1 March.
    """
    month, day = map(int, month_day.split("-"))
    found = (day_number(date(year + step, month, 1), year) + day - 1 for step in (-1, 0, 1))
    return float(min(found, key=lambda number: abs(number - (days[0] + days[-1]) / 2)))


def offer_of_typical_life(seasons: Sequence[SeasonData], ask: str, name_species: str) -> str:
    """Return a sentence that offers a typical value to the seasons that lack a survey life.

    `ask` is how the user asks for one, and `name_species` is how the user names the species.
    """
    lacking = {
        season.key.species: None
        for season in seasons
        if season.has_live and math.isnan(season.survey_life)
    }
    lives = {species: typical_survey_life(species) for species in lacking}
    if unknown := [species for species, life in lives.items() if life is None]:
        fault = f"{unknown[0]!r} is not one of them" if unknown[0] else "no species is named"
        return (
            f"Published values ({ask}) exist for {', '.join(SURVEY_LIVES)}, but {fault}. "
            f"To use one, name the species {name_species}."
        )
    values = ", ".join(f"{life.mean:g} days for {name}" for name, life in lives.items() if life)
    return f"If you have none, {ask} uses a published value ({values}), with a wide interval."


def doubts_about_assumptions(
    as_read: Sequence[Season], seasons: Sequence[SeasonData]
) -> Iterator[str]:
    """Yield a warning for values that are within the limits but are probably not what was meant.

    Each kind of doubt names only the first season that raises it.
    """
    doubts: dict[str, str] = {}
    for read, season in zip(as_read, seasons, strict=True):
        if not season.is_blank:
            doubts = dict(_doubts(read, season)) | doubts
    yield from doubts.values()


def _doubts(read: Season, season: SeasonData) -> Iterator[tuple[str, str]]:
    """Yield the name of each doubtful value of a season, with its warning."""
    key, peak, days = season.key, season.usual_peak, np.union1d(season.days, season.redd_days)
    if season.survey_life < 1:
        text = (
            f"the survey life of the season {key} is {season.survey_life:g} days, which is "
            "less than one day. Check that it is in days, and that it is not the detection."
        )
        yield "survey_life", text
    if season.detection_sd.max(initial=0) > 0.5 and "detection_sd_assumed" not in season.flags:
        text = (
            f"the standard deviation of detection in the season {key} is "
            f"{season.detection_sd.max():g}. A share cannot vary by more than 0.5. Check that it "
            "is a share (5% is 0.05), and that it is not the detection itself."
        )
        yield "detection_sd", text
    is_clear = is_aerial(read) or is_on_foot(key.survey_type or read.count_header)
    if "detection_typical" in season.flags and not is_clear:
        text = (
            f"the season {key} gets the typical detection of surveys on foot. If it was counted "
            "from the air, give it the survey type 'aerial'."
        )
        yield "detection", text
    if peak is not None and max(days[0] - peak, peak - days[-1]) > _FAR_FROM_SURVEYS:
        text = (
            f"the usual peak of the season {key}, {date_of(peak, key.season)}, is months away from "
            f"its surveys ({read.visits[0].date} to {read.visits[-1].date}). Check that the "
            "month comes first, as in 10-25."
        )
        yield "usual_peak", text
    if season.residents >= season.expanded.max(initial=0) > 0:
        text = (
            f"the season {key} has {season.residents:g} residents, and no survey found more fish "
            "than that, so nothing is left for the run. Check the number of residents."
        )
        yield "residents", text
    if season.carcass_recovery is not None and season.new_dead is None and season.dead is None:
        text = (
            f"the season {key} has a carcass recovery but no counts of carcasses, so the recovery "
            "is not used. If the file has such counts, give their column the role new_dead."
        )
        yield "carcass_recovery", text
    if season.redds and (season.fish_per_redd or 1) < 0.7:
        text = (
            f"the season {key} has {season.fish_per_redd:g} fish per redd. Check that this counts "
            "both sexes, and that it is not redds per fish."
        )
        yield "fish_per_redd", text
