"""Fill in a blank survey life and detection, and say where each value is from."""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import Any

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.season import Season
from spawnest.data.season_data import SeasonData
from spawnest.data.season_notes import GIVEN_BY_USER
from spawnest.data.stated import Assumptions
from spawnest.data.typical_values import (
    SURVEY_LIVES,
    is_from_the_air,
    typical_detection,
    typical_survey_life,
)
from spawnest.evidence.live import (
    ASSUMED_AERIAL_DETECTION_CV,
    ASSUMED_DETECTION_CV,
    ASSUMED_SURVEY_LIFE_CV,
)


def is_aerial(season: Season) -> bool:
    """Return whether the season was counted from the air, by its survey type or else its header."""
    return is_from_the_air(season.key.survey_type or season.count_header)


def assumed_detection_cv(season: Season, given: Assumptions) -> float:
    """Return the CV that the season's detection gets if it has no standard deviation."""
    if (cv := given.get("assumed_detection_cv")) is not None:
        return float(cv)
    return ASSUMED_AERIAL_DETECTION_CV if is_aerial(season) else ASSUMED_DETECTION_CV


def detections(
    season: Season, given: Assumptions, flags: list[str]
) -> tuple[FloatArray, FloatArray, str | None]:
    """Return each survey's detection and its sd, and their source if they have one.

    The flags for what was assumed are added to `flags`.
    """
    means, sds, sources, assumed_cv = [], [], [], assumed_detection_cv(season, given)
    for survey in season.surveys:
        mean = survey.detection or given.get("detection")
        sd = given.get("detection_sd") if survey.detection_sd is None else survey.detection_sd
        if mean is None:
            mean, source = 1.0, f"every fish is seen, CV {assumed_cv}"
            flags.append("detection_assumed")
        elif isinstance(mean, str):
            mean, cv, source = typical_detection(season.key.species, is_aerial(season))
            sd = cv * mean if sd is None else sd
            flags.append("detection_typical")
        elif survey.detection:
            source = season.sources.get("detection", "")
        else:
            source = given.source_of("detection")
        if sd is None:
            sd = assumed_cv * mean
            flags.append("detection_sd_assumed")
        means.append(mean)
        sds.append(sd)
        sources.append(source)
    return (
        np.array(means, float),
        np.array(sds, float),
        sources[0] if len(set(sources)) == 1 else None,
    )


def survey_life(
    season: Season, given: Assumptions, flags: list[str]
) -> tuple[float, float, str | None]:
    """Return the survey life, its sd and its source, and add to `flags`. No life is NaN."""
    life, sd = (season.values.get(n, given.get(n)) for n in ("survey_life", "survey_life_sd"))
    life = life if season.surveys else None
    if isinstance(life, str) and (typical := typical_survey_life(season.key.species)):
        flags.append("survey_life_typical")
        sd = typical.cv * typical.mean if sd is None else sd
        return float(typical.mean), float(sd), typical.source
    if life is None or isinstance(life, str):
        return math.nan, math.nan, None
    if sd is None:
        cv = given.get("assumed_survey_life_cv")
        sd = (ASSUMED_SURVEY_LIFE_CV if cv is None else cv) * life
        flags.append("survey_life_sd_assumed")
    if "survey_life" in season.values:
        return float(life), float(sd), season.sources.get("survey_life")
    return float(life), float(sd), given.source_of("survey_life")


def reach_fields(season: Season) -> dict[str, Any]:
    """Return the fields of `SeasonData` that describe the reaches of the live counts."""
    surveys, counts = season.surveys, defaultdict(list)
    fish = [one.count / (one.coverage or 1) for one in surveys]
    # The shares come from the same days, so their errors do not average out.
    sd = fmean([one.reach_log_sd for one in surveys], fish) if any(fish) else 0.0
    for reach, count in (pair for one in surveys for pair in one.reach_counts.items()):
        counts[reach].append(count)
    is_stated = any((one.coverage or 1) < 1 and not one.reach_log_sd for one in surveys)
    means = {} if is_stated else {reach: fmean(counts[reach]) for reach in sorted(counts)}
    return {"reach_fish": means, "reach_log_sd": sd}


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


_FROM_FILE = "the survey file"


def life_source(read: Season, filled: SeasonData, given_by: str) -> str:
    if "survey_life_typical" in filled.flags and (life := typical_survey_life(read.key.species)):
        return f"a published typical value ({life.source})"
    if "survey_life_assumed" in filled.flags:
        return "the project's fallback"
    if "survey_life" in read.values and "survey_life" not in read.sources:
        return _FROM_FILE
    if "survey_life" in read.sources:
        return GIVEN_BY_USER
    return given_by if filled.survey_life > 0 else ""


def detection_source(read: Season, filled: SeasonData, given_by: str) -> str:
    if "detection_typical" in filled.flags:
        typical = typical_detection(read.key.species, is_aerial(read))
        other = f"a published typical value ({typical.source})"
    elif "detection_assumed" in filled.flags:
        other = "the assumption that every fish was seen"
    else:
        other = given_by
    if "detection" in read.sources:
        return GIVEN_BY_USER
    in_file = [survey.detection is not None for survey in read.surveys]
    if not any(in_file):
        return other
    return _FROM_FILE if all(in_file) else f"{_FROM_FILE} or, where that has none, {other}"
