"""Compare two versions of a project's surveys, day by day."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from spawnest.data.season import CARCASS_COUNTS, Season, SeasonKey
from spawnest.evidence.catalogue import SURVEYED

_OF_SURVEY = ("count", "detection", "detection_sd", "coverage", *CARCASS_COUNTS)
_COUNTS = [column.name for kind in SURVEYED for column in kind.columns]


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

    def note(values: dict[str, str], record: Mapping[str, object]) -> None:
        for name, value in record.items():
            if value is not None:
                text = f"{value:.10g}" if isinstance(value, float) else str(value)
                values[name] = f"{values[name]} and {text}" if name in values else text

    for season in seasons:
        note(found[season.key, None], season.values)
        for survey in sorted(season.surveys, key=lambda survey: survey.count):
            note(
                found[season.key, survey.date], {name: getattr(survey, name) for name in _OF_SURVEY}
            )
        for other in season.reach_counts:
            note(found[season.key, other.date], {**other.counts, **other.values})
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
            names = [name for name in _COUNTS if name in was | now]
        if names:
            texts = (", ".join(f"{n} {side[n]}" for n in names if n in side) for side in (was, now))
            changes.append(Change(*place, kind, *texts))
    return changes
