"""Write and read the record, its changes, and the notes about seasons."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path

from pydantic import TypeAdapter

from spawnest.data.record import CHANGE_COLUMNS, RECORD_COLUMNS, Change, RecordRow
from spawnest.data.season import SeasonKey
from spawnest.data.season_notes import SeasonNotes
from spawnest.tables import write_csv, write_text

_NOTES = TypeAdapter(list[tuple[SeasonKey, SeasonNotes]])


@dataclass(frozen=True)
class StoredRecord:
    rows: Sequence[RecordRow]
    changes: Sequence[Change] = ()


def write_notes(path: Path | str, notes: Mapping[SeasonKey, SeasonNotes]) -> None:
    write_text(path, _NOTES.dump_json(list(notes.items()), exclude_defaults=True).decode())


def read_notes(path: Path | str) -> dict[SeasonKey, SeasonNotes]:
    return dict(_NOTES.validate_json(Path(path).read_bytes()))


def write_record(folder: Path, record: StoredRecord) -> None:
    """Write record.csv, changes.csv and record.json in a folder of results."""
    write_csv(folder / "record.csv", RECORD_COLUMNS, (row.row() for row in record.rows))
    write_csv(folder / "changes.csv", CHANGE_COLUMNS, map(astuple, record.changes))
    write_text(folder / "record.json", TypeAdapter(StoredRecord).dump_json(record).decode())


def read_record(folder: Path) -> StoredRecord:
    return TypeAdapter(StoredRecord).validate_json((folder / "record.json").read_bytes())
