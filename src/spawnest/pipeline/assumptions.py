"""Find which of the configuration's assumptions apply to a season."""

import math
from collections.abc import Sequence
from dataclasses import replace

from spawnest.data.assumptions import Assumptions, fill_blanks
from spawnest.data.season import Season, SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.pipeline.settings import CONFIG_FILE, AssumptionRule, Knowledge, Settings
from spawnest.reading.cells.text import identity


def _selectors(rule: AssumptionRule) -> dict[str, str | int]:
    return {name: value for name in SeasonKey._fields if (value := getattr(rule, name)) is not None}


def matches(wanted: object, name: object) -> bool:
    """Return whether the configuration's name `wanted` means `name`. None matches every name."""
    return wanted is None or identity(str(wanted)) == identity(str(name))


def _applies(rule: AssumptionRule, key: SeasonKey) -> bool:
    wanted = _selectors(rule).items()
    return all(matches(value, getattr(key, name)) for name, value in wanted)


def assumptions_for(key: SeasonKey, settings: Settings) -> Assumptions:
    """Return the values, such as survey life, that the settings give for a season.

    Where entries overlap, the one that gives more names wins, and after that the later one.
    """
    for_all = {"assumed_survey_life_cv", "assumed_detection_cv", "believe_counts"}
    known = settings.model_dump(include=for_all)
    for rule in sorted(settings.assumptions, key=lambda rule: len(_selectors(rule))):
        if _applies(rule, key):
            known |= rule.model_dump(include=set(Knowledge.model_fields), exclude_none=True)
    return Assumptions(**known)


def fill_from_settings(season: Season, settings: Settings) -> SeasonData:
    """Return the season with its missing values taken from the settings."""
    given = assumptions_for(season.key, settings)
    filled = fill_blanks(season, given)
    if math.isnan(filled.survey_life) and settings.fallback_survey_life:
        flagged = replace(
            season,
            flags=(*season.flags, "survey_life_assumed"),
            typical=season.typical - {"survey_life"},
        )
        return fill_blanks(flagged, replace(given, survey_life=settings.fallback_survey_life))
    return filled


def unused_rules(seasons: Sequence[Season], settings: Settings) -> list[str]:
    """Return a warning for each entry that matches no season. Usually a name is misspelt."""
    return [
        f"{CONFIG_FILE}: the assumptions for {' '.join(map(str, _selectors(rule).values()))} match "
        "no season. Check their names against results/clean/surveys.csv, or remove them."
        for rule in settings.assumptions
        if not any(_applies(rule, season.key) for season in seasons)
    ]
