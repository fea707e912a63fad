"""Compare two versions of a project's surveys, day by day."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from spawnest.data.season import CARCASS_COUNTS, REDD_VALUES, SEASON_EVIDENCE, Season, SeasonKey

_OF_SURVEY = ("count", "detection", "detection_sd", "coverage", *CARCASS_COUNTS)
_OF_SEASON = ("survey_life", "survey_life_sd", *SEASON_EVIDENCE)


class Change(NamedTuple):
    """A survey that was added, removed or changed. A change to the whole season has no day."""

    key: SeasonKey
    day: date | None
    kind: str
    before: str
    after: str


def _values(seasons: Sequence[Season]) -> dict[tuple[SeasonKey, date | None], dict[str, str]]:
    """Return the values of each day and each season as text. Repeat counts are joined."""
    found = defaultdict[tuple[SeasonKey, date | None], dict[str, str]](dict)

    def note(values: dict[str, str], record: object, names: Sequence[str]) -> None:
        for name in names:
            if (value := getattr(record, name)) is not None:
                text = f"{value:.10g}" if isinstance(value, float) else str(value)
                values[name] = f"{values[name]} and {text}" if name in values else text

    for season in seasons:
        note(found[season.key, None], season, _OF_SEASON)
        for survey in sorted(season.surveys, key=lambda survey: survey.count):
            note(found[season.key, survey.date], survey, _OF_SURVEY)
        for redds in season.redds:
            note(found[season.key, redds.date], redds, REDD_VALUES)
    return dict(found)


def survey_changes(before: Sequence[Season], after: Sequence[Season]) -> list[Change]:
    """Return the differences between two lists of seasons, in order of season and date."""
    old, new, changes = _values(before), _values(after), []
    for place in sorted(old.keys() | new.keys(), key=lambda at: (at[0], at[1] or date.min)):
        was, now = old.get(place, {}), new.get(place, {})
        if place in old and place in new:
            kind, names = "changed", [name for name in was | now if was.get(name) != now.get(name)]
        else:
            kind = "added" if place in new else "removed"
            names = [name for name in ("count", *REDD_VALUES[:2]) if name in was | now]
        if names:
            texts = (", ".join(f"{n} {side[n]}" for n in names if n in side) for side in (was, now))
            changes.append(Change(*place, kind, *texts))
    return changes
