"""Bring a project's record up to date after its seasons have been estimated."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from spawnest.data.record import Entry
from spawnest.data.stored_season import as_record
from spawnest.digests import digest
from spawnest.messages import listing
from spawnest.pipeline.record.changes import changes_of
from spawnest.pipeline.record.final import FINAL_FILE, restore_final, with_final, without_surveys
from spawnest.pipeline.store.record import ProjectRecord, read_record, write_record
from spawnest.tables import write_text


def _with_pools(entries: Sequence[Entry]) -> list[Entry]:
    seasons = defaultdict(list)
    for entry in entries:
        seasons[entry.row.species].append(as_record(replace(entry.season, sources={})))
    pools = {species: digest(own) for species, own in seasons.items()}
    return [replace(entry, pool=pools[entry.row.species]) for entry in entries]


def last_copy(folder: Path) -> Path:
    """Return the copy of a folder's record, with which the next run compares its own."""
    return Path(".snakemake/spawnest-last", folder, "record.json")


def keep_record(folder: Path, preliminary: ProjectRecord, final: Sequence[Entry]) -> None:
    """Write the record and its changes in a folder of results, such as results/."""
    copy = last_copy(folder)
    try:
        earlier = read_record(copy).entries
    except (OSError, ValueError, KeyError):
        earlier = None
    today = _with_pools(preliminary.entries)
    entries = with_final(today, final)
    changes, warnings = (
        changes_of(earlier, today, entries),
        [*preliminary.warnings, *without_surveys(today, final)],
    )
    write_record(folder, replace(preliminary, entries=entries, changes=changes, warnings=warnings))
    write_text(copy, (folder / "record.json").read_text(encoding="utf-8"), record=False)


def restore_lost_finals() -> Iterator[str]:
    """Put back the final seasons that the record has and their file has lost. Yield a note if so.

    Raises `InputError` if that file is damaged, so that a run stops before it changes anything.
    """
    results = Path("results")
    for path in (results / "record.json", last_copy(results)):
        recorded: Sequence[Entry] = ()
        with suppress(OSError, ValueError, KeyError):
            if b'"status":"final"' in path.read_bytes():
                recorded = read_record(path).entries
        if lost := restore_final(recorded):
            yield (
                f"{FINAL_FILE.as_posix()} lacked the final seasons "
                f"{listing([str(entry.row.key) for entry in lost], 6)}, so they were restored from "
                "the last record. To make one preliminary, use `spawnest finalize --undo`."
            )
