"""Find the rows of the record that the project's present data and settings would change.

A row is current if the planner still gives it the key with which it was made.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.data.season_notes import SeasonNotes
from spawnest.errors import InputError
from spawnest.messages import listing
from spawnest.pipeline.cleaning import clean
from spawnest.pipeline.project_plan import plan_project
from spawnest.pipeline.settings import Settings, load_settings
from spawnest.pipeline.store.record import ProjectRecord, read_notes, read_record
from spawnest.pipeline.store.seasons import read_every_season

_RESULTS = Path("results")
_HOW_TO_RUN = (
    "seed",
    "effort",
    "level",
    "detail",
    "assumed_survey_life_cv",
    "assumed_detection_cv",
)


def last_record() -> ProjectRecord:
    """Return the record of the project in the current folder, as its last run left it."""
    try:
        return read_record(_RESULTS / "record.json")
    except (OSError, ValueError, KeyError):
        raise InputError(
            "results/record.json is missing or damaged. Give the command `spawnest run` first."
        ) from None


def _settings_of_earlier_release() -> dict[str, Any]:
    stored: dict[str, Any] = yaml.safe_load((_RESULTS / "settings.yaml").read_bytes())["settings"]
    return stored


def overrides_of(record: ProjectRecord) -> dict[str, Any]:
    """Return the settings that the record's run was given with --config."""
    if record.overrides is not None:
        return dict(record.overrides)
    try:
        used, own = _settings_of_earlier_release(), load_settings(Path.cwd())
        return {name: used[name] for name in _HOW_TO_RUN if used[name] != getattr(own, name)}
    except (OSError, yaml.YAMLError, KeyError, TypeError):
        return {}


def _keys(
    seasons: Collection[SeasonData], notes: Mapping[SeasonKey, SeasonNotes], settings: Settings
) -> dict[SeasonKey, str]:
    planned = plan_project(seasons, notes, settings)
    return {key: planned.key_of(key) for key in planned.seasons}


def _without_sources(seasons: Iterable[SeasonData]) -> list[SeasonData]:
    return [
        replace(one, sources={}, redds=tuple(replace(reach, sources={}) for reach in one.redds))
        for one in seasons
    ]


def _keys_of_earlier_release(record: ProjectRecord) -> dict[SeasonKey, str]:
    """Return the keys of a record that has none, from the seasons and settings beside it."""
    try:
        seasons = {one.key: one for one in read_every_season(_RESULTS / "clean/seasons.json")}
        seasons |= {e.row.key: e.season for e in record.entries if e.row.status != "final"}
        notes, settings = read_notes(_RESULTS / "clean/notes.json"), _settings_of_earlier_release()
        return _keys(_without_sources(seasons.values()), notes, Settings(**settings))
    except (OSError, ValueError, KeyError, TypeError, yaml.YAMLError):
        return {}


def outdated_seasons(record: ProjectRecord) -> list[SeasonKey]:
    """Return the seasons that a run would now change, add or remove. A final row never changes."""
    settings = load_settings(Path.cwd(), overrides_of(record))
    cleaned, recorded = clean(settings), {entry.row.key: entry.key for entry in record.entries}
    seasons = cleaned.filled
    if record.overrides is None:
        recorded, seasons = _keys_of_earlier_release(record), _without_sources(seasons)
    today = _keys(seasons, cleaned.notes, settings)
    final = {row.key for row in record.rows if row.status == "final"}
    keys = {*today, *(row.key for row in record.rows)} - final
    return sorted(key for key in keys if key not in today or today[key] != recorded.get(key))


def changed_since_last_run(keys: Sequence[SeasonKey], consequence: str) -> InputError:
    return InputError(
        f"The data or settings of {listing([*map(str, keys)], 4)} have changed since the last run, "
        f"so {consequence}. Other seasons and known escapements count among a season's data. Give "
        "the command `spawnest run`, check the numbers, and try again."
    )
