"""Tell whether a file is a new version of one that the project holds.

A name alone does not tell, because some users save each week's new rows under one name.
"""

from datetime import date
from pathlib import Path
from typing import TypeVar

from spawnest.data.season import ReachCount
from spawnest.pipeline import stored_files
from spawnest.pipeline.settings import AddedFile, Knowledge, SurveyFile
from spawnest.reading.cells.text import compact
from spawnest.reading.surveys.merging import Source

E = TypeVar("E", bound=SurveyFile)


def reads_alike(one: SurveyFile, other: SurveyFile) -> bool:
    """Return whether two entries take the same cells from a file, and give them the same names."""
    names = ("columns", "where", "sheet", "stream", "species", "survey_type")
    return all(getattr(one, name) == getattr(other, name) for name in names)


def with_knowledge_of(earlier: SurveyFile, entry: E) -> E:
    """Return `entry` with the values, such as survey life, that only the earlier entry gives."""
    blank = (name for name in Knowledge.model_fields if getattr(entry, name) is None)
    values = {name: getattr(earlier, name) for name in blank}
    return entry.model_copy(update=values | {"replace": entry.replace or earlier.replace})


def share_a_season(one: Source, other: Source) -> bool:
    return not {s.key for s in one.seasons}.isdisjoint(s.key for s in other.seasons)


def is_from_same_file(old: AddedFile, held: Source, entry: SurveyFile, new: Source) -> bool:
    """Return whether `old` was read from the path of `entry`, and from the same part of it."""
    file = Path(entry.file)
    same_part = share_a_season(held, new) and (old.where, old.sheet) == (entry.where, entry.sheet)
    named = not old.original and stored_files.has_name_of(old, file)
    return (named or stored_files.came_from(old, file)) and (same_part or reads_alike(old, entry))


def _visits(source: Source) -> set[tuple[tuple[str, str, str], date, str]]:
    """Return the series, the day and the reach of each count."""
    return {
        (season.key[:3], one.date, compact(reach))
        for season in source.seasons
        for one in season.visits
        for reach in ([one.reach] if isinstance(one, ReachCount) else one.reaches or [""])
    }


def repeats_most_of(held: Source, new: Source) -> bool:
    """Return whether `new` has most days and reaches of `held`, or all its counts on other days."""
    old_counts, counts = (
        sorted(survey.count for season in source.seasons for survey in season.visits)
        for source in (held, new)
    )
    same_counts = old_counts == counts and len(set(counts)) > 1
    return same_counts or 2 * len(_visits(held) & _visits(new)) > len(_visits(held))
