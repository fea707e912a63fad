"""The final seasons of a project. They are kept outside results/, and no run changes them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from spawnest.data.record import Entry
from spawnest.data.season import SeasonKey
from spawnest.errors import InputError
from spawnest.pipeline.store.record import StoredEntry
from spawnest.reading.cells.text import identity
from spawnest.tables import write_text

FINAL_FILE = Path("record/final.json")


class _FinalFile(BaseModel):
    format_version: Literal[1] = 1
    final: list[StoredEntry]
    undone: list[StoredEntry] = []
    """The values that were once final. They are kept, because they may have been published."""


def season_identity(key: SeasonKey) -> tuple[str, ...]:
    """Return what stays the same about a season when a file changes the case of its names."""
    return tuple(identity(str(part)) for part in key)


def _load() -> _FinalFile:
    if not FINAL_FILE.exists():
        return _FinalFile(final=[])
    try:
        stored = _FinalFile.model_validate_json(FINAL_FILE.read_bytes())
        for one in stored.final:
            one.entry()
    except (ValueError, KeyError, TypeError) as error:
        first = error.errors()[0] if isinstance(error, ValidationError) else None
        if first and first["loc"] == ("format_version",):
            raise InputError(f"{FINAL_FILE}: a later release wrote it. Upgrade SpawnEst.") from None
        raise InputError(
            f"{FINAL_FILE}: the file is damaged, so the final seasons cannot be read. Restore it "
            "from a backup. Or move it away, run the project, and finalize the seasons again."
        ) from None
    return stored


def _save(stored: _FinalFile) -> None:
    stored.final.sort(key=lambda one: one.row.key)
    write_text(FINAL_FILE, stored.model_dump_json(indent=1) + "\n", record=False)


def final_entries() -> list[Entry]:
    """Return the final seasons of the project in the current folder."""
    return [one.entry() for one in _load().final]


def make_final(entries: Iterable[Entry], today: date) -> list[Entry]:
    """Store these preliminary entries as final, and return them as they are stored."""
    frozen = [replace(e, row=replace(e.row, status="final", finalized_on=today)) for e in entries]
    stored = _load()
    stored.final += map(StoredEntry.of, frozen)
    _save(stored)
    return frozen


def undo_final(entries: Iterable[Entry]) -> None:
    """Make these final entries preliminary again."""
    stored, keys = _load(), {entry.row.key for entry in entries}
    stored.undone += [one for one in stored.final if one.row.key in keys]
    stored.final = [one for one in stored.final if one.row.key not in keys]
    _save(stored)


def with_final(today: Sequence[Entry], final: Sequence[Entry]) -> list[Entry]:
    """Return the record: the final entries, and today's entries for all other seasons.

    A final entry takes today's spelling of its names, so that it stays in its series.
    """
    entries = {season_identity(entry.row.key): entry for entry in today}
    spellings = {name[:3]: entry.row.key[:3] for name, entry in entries.items()}
    for entry in final:
        name = season_identity(entry.row.key)
        key = SeasonKey(*spellings.get(name[:3], entry.row.key[:3]), entry.row.season)
        row, season = replace(entry.row, **key._asdict()), replace(entry.season, key=key)
        entries[name] = replace(entry, row=row, season=season)
    return sorted(entries.values(), key=lambda entry: entry.row.key)
