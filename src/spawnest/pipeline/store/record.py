"""Write and read the record, its changes, and the notes about seasons."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel, TypeAdapter

from spawnest.data.record import CHANGE_COLUMNS, RECORD_COLUMNS, Change, Entry, RecordRow
from spawnest.data.season import SeasonKey
from spawnest.data.season_notes import SeasonNotes
from spawnest.data.stored_season import as_record, from_record
from spawnest.evidence.samples.split import Part, split_of
from spawnest.tables import write_csv, write_text

_NOTES = TypeAdapter(list[tuple[SeasonKey, SeasonNotes]])


class StoredEntry(BaseModel):
    """An `Entry` as JSON holds it. Final seasons are stored so, and later releases read them."""

    row: RecordRow
    season: dict[str, Any]
    empty_days: tuple[float, ...] = ()
    made_with: str = ""
    pool: str = ""
    key: str = ""

    @classmethod
    def of(cls, entry: Entry) -> Self:
        return cls(**vars(entry) | {"season": as_record(entry.season)})

    def entry(self) -> Entry:
        season = from_record(self.season)
        return Entry(self.row, season, self.empty_days, self.made_with, self.pool, self.key)


class _StoredRecord(BaseModel):
    entries: list[StoredEntry]
    changes: list[Change] = []
    warnings: list[str] = []
    overrides: dict[str, Any] | None = None


@dataclass(frozen=True)
class ProjectRecord:
    """The entry of every season of a project, and what the latest run changed."""

    entries: Sequence[Entry]
    changes: Sequence[Change] = ()
    warnings: Sequence[str] = ()
    overrides: Mapping[str, Any] | None = None
    """The settings that its run was given with --config. An earlier release did not keep them."""

    @property
    def rows(self) -> list[RecordRow]:
        return [entry.row for entry in self.entries]

    def as_json(self) -> str:
        entries = [StoredEntry.of(entry) for entry in self.entries]
        return _StoredRecord(**vars(self) | {"entries": entries}).model_dump_json()


def write_notes(path: Path | str, notes: Mapping[SeasonKey, SeasonNotes]) -> None:
    write_text(path, _NOTES.dump_json(list(notes.items()), exclude_defaults=True).decode())


def read_notes(path: Path | str) -> dict[SeasonKey, SeasonNotes]:
    return dict(_NOTES.validate_json(Path(path).read_bytes()))


def write_record(folder: Path, record: ProjectRecord) -> None:
    """Write record.csv, split.csv, changes.csv and record.json in a folder of results."""
    parts = (part for one in record.entries for part in split_of(one.row, one.season))
    write_csv(folder / "split.csv", Part._fields, parts)
    write_csv(folder / "record.csv", RECORD_COLUMNS, (row.row() for row in record.rows))
    write_csv(folder / "changes.csv", CHANGE_COLUMNS, map(astuple, record.changes))
    write_text(folder / "record.json", record.as_json())


def read_record(path: Path | str) -> ProjectRecord:
    """Return the record in a file such as record.json."""
    stored = _StoredRecord.model_validate_json(Path(path).read_bytes())
    entries = [one.entry() for one in stored.entries]
    return ProjectRecord(entries, stored.changes, stored.warnings, stored.overrides)


def recorded_numbers(folder: Path) -> list[list[str]]:
    """Return the names, the estimate and the interval in each row of record.csv, if it exists."""
    if not (table := folder / "record.csv").is_file():
        return []
    with table.open(encoding="utf-8", errors="replace", newline="") as file:
        return [row[: RECORD_COLUMNS.index("level") + 1] for row in csv.reader(file)]
