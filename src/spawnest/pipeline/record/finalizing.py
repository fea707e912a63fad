"""Choose the seasons that `spawnest finalize` freezes, or makes preliminary again."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import yaml

from spawnest.data.record import Entry
from spawnest.errors import InputError
from spawnest.messages import listing
from spawnest.pipeline.assumptions import applies, selectors
from spawnest.pipeline.cleaning import clean
from spawnest.pipeline.lock import lock_project
from spawnest.pipeline.record.final import final_entries, make_final, season_identity, undo_final
from spawnest.pipeline.settings import SeasonNames, Settings
from spawnest.pipeline.store.record import ProjectRecord, read_notes, read_record
from spawnest.pipeline.store.seasons import as_record

_RESULTS = Path("results")
_HOW_TO_RUN = (
    "seed",
    "effort",
    "level",
    "detail",
    "assumed_survey_life_cv",
    "assumed_detection_cv",
)


@dataclass(frozen=True)
class Finalized:
    """The seasons that were made final, and those that matched but were left as they are."""

    frozen: Sequence[Entry]
    already_final: Sequence[Entry]
    blank: Sequence[Entry]


def current_record() -> ProjectRecord:
    """Return the record of the project in the current folder, as its last run left it."""
    try:
        return read_record(_RESULTS / "record.json")
    except (OSError, ValueError, KeyError):
        raise InputError(
            "results/record.json is missing or damaged. Give the command `spawnest run` first."
        ) from None


def overrides_of_last_run(settings: Settings) -> dict[str, Any]:
    """Return the settings, such as the effort, in which the last run differs from `settings`.

    They may have been given with `--config`. A run that repeats them makes no new fits.
    """
    try:
        used = yaml.safe_load((_RESULTS / "settings.yaml").read_bytes())["settings"]
        return {name: used[name] for name in _HOW_TO_RUN if used[name] != getattr(settings, name)}
    except (OSError, yaml.YAMLError, KeyError, TypeError):
        return {}


def _matching(entries: Sequence[Entry], names: SeasonNames, place: str) -> list[Entry]:
    if found := [entry for entry in entries if applies(names, entry.row.key)]:
        return found
    asked = " ".join(map(str, selectors(names).values()))
    held = listing([str(entry.row.key) for entry in reversed(entries)], 8) or "none"
    raise InputError(f"No season of {place} matches {asked}. Those that there are: {held}.")


def _require_current(entries: Sequence[Entry], settings: Settings) -> None:
    """Raise `InputError` if the data or decisions of a season have changed since the last run."""
    cleaned, notes = clean(settings), read_notes(_RESULTS / "clean/notes.json")
    today = {
        season.key: (as_record(season), cleaned.notes[season.key]) for season in cleaned.filled
    }
    for entry in entries:
        if today.get(key := entry.row.key) != (as_record(entry.season), notes.get(key)):
            raise InputError(
                f"The data or settings of {key} have changed since the last run, so nothing was "
                "made final. Give the command `spawnest run`, check the numbers, and try again."
            )


def finalize_seasons(names: SeasonNames, settings: Settings) -> Finalized:
    """Freeze the rows of the record that match. A season that has no estimate is not frozen."""
    with lock_project():
        final = {season_identity(entry.row.key) for entry in final_entries()}
        chosen = _matching(current_record().entries, names, "the record")
        already = [entry for entry in chosen if season_identity(entry.row.key) in final]
        others = [entry for entry in chosen if season_identity(entry.row.key) not in final]
        wanted = [entry for entry in others if entry.row.estimate is not None]
        if not (wanted or already):
            raise InputError(
                f"{listing([str(entry.row.key) for entry in others])}: there is no estimate to "
                "make final. The report's flags say why."
            )
        if wanted:
            _require_current(wanted, settings)
        frozen = make_final(wanted, date.today()) if wanted else []
    return Finalized(frozen, already, [entry for entry in others if entry.row.estimate is None])


def undo_seasons(names: SeasonNames) -> list[Entry]:
    """Make the final seasons that match preliminary again, and return their final entries."""
    with lock_project():
        undo_final(chosen := _matching(final_entries(), names, "the final ones"))
    return chosen
