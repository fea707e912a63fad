"""Find which of the configuration's assumptions apply to a season."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from spawnest.data.season import Season, SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.data.stated import Assumptions
from spawnest.evidence.filling import fill_blanks
from spawnest.messages import quoted
from spawnest.pipeline.settings import CONFIG_FILE, AssumptionRule, SeasonNames, Settings
from spawnest.reading.cells.text import identity

R = TypeVar("R", bound=SeasonNames)


def selectors(rule: SeasonNames) -> dict[str, str | int]:
    """Return the names that an entry of the configuration gives, by what they name."""
    return {name: value for name in SeasonKey._fields if (value := getattr(rule, name)) is not None}


def matches(wanted: object, name: object) -> bool:
    """Return whether the configuration's name `wanted` means `name`. None matches every name."""
    return wanted is None or identity(str(wanted)) == identity(str(name))


def applies(rule: SeasonNames, key: SeasonKey) -> bool:
    wanted = selectors(rule).items()
    return all(matches(value, getattr(key, name)) for name, value in wanted)


def rules_for(key: SeasonKey, rules: Sequence[R]) -> list[R]:
    """Return the entries that apply to a season, so ordered that a later one overrules an earlier.

    Where entries overlap, the one that gives more names wins, and after that the later one.
    """
    return sorted((rule for rule in rules if applies(rule, key)), key=lambda r: len(selectors(r)))


def _as_assumptions(rule: AssumptionRule) -> Assumptions:
    """Return an entry's values. It is named by what it picks, so its place in the list is free."""
    names = [*map(str, selectors(rule).values()), *filter(None, [rule.reach])]
    values = rule.given()
    return Assumptions(values, dict.fromkeys(values, f"assumptions for {names}"))


def assumptions_for(season: Season, settings: Settings) -> Assumptions:
    """Return the values, such as survey life, that the settings give for a season."""
    for_all = {"assumed_survey_life_cv", "assumed_detection_cv", "believe_counts"}
    given, by_reach = (
        Assumptions.of(**settings.model_dump(include=for_all)),
        dict[str, Assumptions](),
    )
    for rule in rules_for(season.key, settings.assumptions):
        if rule.reach is None:
            given |= _as_assumptions(rule)
        for reach in _reaches_of(rule, season):
            by_reach[reach] = by_reach.get(reach, Assumptions()) | _as_assumptions(rule)
    return replace(given, by_reach=by_reach)


def _reaches_of(rule: AssumptionRule, season: Season) -> set[str]:
    """Return the season's reaches that an entry names. "W9" also names the part "W9 (index)"."""
    reaches = {count.reach for count in season.reach_counts} if rule.reach else set()
    return {
        r for r in reaches if matches(rule.reach, r) or matches(rule.reach, r.partition(" (")[0])
    }


def fill_from_settings(season: Season, settings: Settings) -> SeasonData:
    """Return the season with its missing values taken from the settings."""
    given = assumptions_for(season, settings)
    filled = fill_blanks(season, given)
    if season.surveys and math.isnan(filled.survey_life) and settings.fallback_survey_life:
        flagged = replace(
            season,
            flags=(*season.flags, "survey_life_assumed"),
            typical=season.typical - {"survey_life"},
        )
        life = {"survey_life": settings.fallback_survey_life}
        return fill_blanks(flagged, given | Assumptions(life, {"survey_life": "the fallback"}))
    return filled


def unused_rules(seasons: Sequence[Season], settings: Settings) -> list[str]:
    """Return a warning for each entry that matches no season. Usually a name is misspelt."""
    return [
        f"{CONFIG_FILE}: the {name} for {' '.join(map(str, selectors(rule).values()))} match "
        "no season. Check their names against results/clean/surveys.csv, or remove them."
        for name in ("assumptions", "decisions")
        for rule in getattr(settings, name)
        if not any(applies(rule, season.key) for season in seasons)
    ] + [
        f"{CONFIG_FILE}: the assumptions for the reach {quoted(rule.reach)} match no reach. Check "
        "its name against your file, or remove them."
        for rule in settings.assumptions
        if rule.reach is not None
        and not any(applies(rule, season.key) and _reaches_of(rule, season) for season in seasons)
    ]
