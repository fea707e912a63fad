"""Bring a project's record up to date after its seasons have been estimated."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from spawnest.data.record import Entry
from spawnest.pipeline.batches import digest
from spawnest.pipeline.record.changes import changes_of
from spawnest.pipeline.record.final import with_final
from spawnest.pipeline.store.record import ProjectRecord, read_record, write_record
from spawnest.pipeline.store.seasons import as_record
from spawnest.tables import write_text


def _with_pools(entries: Sequence[Entry]) -> list[Entry]:
    seasons = defaultdict(list)
    for entry in entries:
        seasons[entry.row.species].append(as_record(entry.season))
    pools = {species: digest(own) for species, own in seasons.items()}
    return [replace(entry, pool=pools[entry.row.species]) for entry in entries]


def keep_record(folder: Path, today: Sequence[Entry], final: Sequence[Entry]) -> None:
    """Write the record and its changes in a folder of results, such as results/."""
    # Snakemake deletes a job's results before it runs, so the next run compares with this copy.
    copy = Path(".snakemake/spawnest-last", folder, "record.json")
    try:
        earlier = read_record(copy).entries
    except (OSError, ValueError, KeyError):
        earlier = None
    today = _with_pools(today)
    entries = with_final(today, final)
    write_record(folder, ProjectRecord(entries, changes_of(earlier, today, entries)))
    write_text(copy, (folder / "record.json").read_text(encoding="utf-8"), record=False)
