"""The final seasons of a project. They are kept outside results/, and no run changes them."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from spawnest.data.record import Entry, RecordRow
from spawnest.data.season import SeasonKey, series_name
from spawnest.errors import InputError
from spawnest.evidence.catalogue import SURVEYED
from spawnest.evidence.rules import rules_of
from spawnest.messages import listing, shell_word
from spawnest.pipeline.store.record import StoredEntry
from spawnest.reading.cells.text import identity
from spawnest.reading.formats.files import read_content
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
    return _parse(read_content(FINAL_FILE)) if FINAL_FILE.exists() else _FinalFile(final=[])


def _parse(content: bytes) -> _FinalFile:
    try:
        stored = _FinalFile.model_validate_json(content)
        for one in stored.final:
            one.entry()
    except (ValueError, KeyError, TypeError) as error:
        first = error.errors()[0] if isinstance(error, ValidationError) else None
        if first and first["loc"] == ("format_version",):
            raise InputError(f"{FINAL_FILE}: a later release wrote it. Upgrade SpawnEst.") from None
        raise InputError(
            f"{FINAL_FILE}: the file is damaged, so the final seasons cannot be read. Restore it "
            "from a backup. Or move it away: the next run then restores the final seasons from "
            "the last record."
        ) from None
    return stored


def _save(stored: _FinalFile) -> None:
    stored.final.sort(key=lambda one: one.row.key)
    write_text(FINAL_FILE, stored.model_dump_json(indent=1) + "\n", record=False)


def final_entries() -> list[Entry]:
    """Return the final seasons of the project in the current folder."""
    return [one.entry() for one in _load().final]


def frozen_final_entries() -> list[Entry]:
    """Return the final seasons in a job of a run that had their file when it started."""
    return [one.entry() for one in _parse(read_content(FINAL_FILE)).final]


def final_values(rows: Iterable[RecordRow]) -> Counter[Hashable]:
    """Return what marks each final row, even after its stream has been renamed."""
    final = (row for row in rows if row.status == "final")
    return Counter((row.season, row.estimate, row.lower, row.finalized_on) for row in final)


def restore_final(recorded: Iterable[Entry]) -> list[Entry]:
    """Store the final entries that the file has neither as final nor as undone, and return them."""
    stored, lost = _load(), []
    held = final_values(one.row for one in (*stored.final, *stored.undone))
    for entry in recorded:
        if (own := final_values([entry.row])) - held:
            lost.append(entry)
        held -= own
    if lost:
        stored.final += map(StoredEntry.of, lost)
        _save(stored)
    return lost


def _renamed(entry: Entry, key: SeasonKey) -> Entry:
    return replace(
        entry, row=replace(entry.row, **key._asdict()), season=replace(entry.season, key=key)
    )


def rename_final(old: str, new: str) -> list[Entry]:
    """Give the final and undone seasons of a stream its new name, and return the final ones."""

    def moved(one: StoredEntry) -> StoredEntry:
        if identity(one.row.stream) != identity(old):
            return one
        return StoredEntry.of(_renamed(one.entry(), one.row.key._replace(stream=new)))

    stored = _load()
    final = [moved(one) for one in stored.final]
    times = Counter(season_identity(one.row.key) for one in final)
    if twice := sorted({str(o.row.key) for o in final if times[season_identity(o.row.key)] > 1}):
        raise InputError(
            f"{listing(twice, 4)} is final under both names, so nothing was renamed. Make one of "
            "them preliminary with `spawnest finalize --undo`."
        )
    changed = [
        one.entry() for one, before in zip(final, stored.final, strict=True) if one is not before
    ]
    if changed:
        _save(_FinalFile(final=final, undone=[*map(moved, stored.undone)]))
    return changed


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


def _surveys(entry: Entry) -> Hashable:
    """Return a season's dates and counts, which show that two names stand for the same surveys."""
    season = entry.surveyed
    series = [(season.days, season.counts)]
    series += [(r.days, r.counts) for kind in SURVEYED for r in rules_of(kind).reaches(season)]
    if not any(counts.any() for _, counts in series):
        return None
    return entry.row.season, tuple((*days.tolist(), *counts.tolist()) for days, counts in series)


def _series_today(
    today: Sequence[Entry], final: Sequence[Entry]
) -> dict[Hashable, tuple[str, str, str]]:
    """Return today's names of each series of final seasons that still has surveys.

    A file may have changed their spelling. And a series that has gone was renamed, if exactly one
    other series now has the very surveys of one of its final seasons.
    """
    names: dict[Hashable, tuple[str, str, str]] = {
        season_identity(e.row.key)[:3]: e.row.key[:3] for e in today
    }
    if not (gone := [entry for entry in final if season_identity(entry.row.key)[:3] not in names]):
        return names
    taken, having = {season_identity(entry.row.key) for entry in final}, defaultdict(set)
    for entry in today:
        having[_surveys(entry)].add(entry.row.key[:3])
    for series, own in groupby(gone, lambda entry: season_identity(entry.row.key)[:3]):
        entries = list(own)
        found = {one for entry in entries if _surveys(entry) for one in having[_surveys(entry)]}
        moved = {season_identity(SeasonKey(*one, e.row.season)) for one in found for e in entries}
        if len(found) == 1 and taken.isdisjoint(moved):
            names[series], taken = found.pop(), taken | moved
    return names


def with_final(today: Sequence[Entry], final: Sequence[Entry]) -> list[Entry]:
    """Return the record: the final entries, and today's entries for all other seasons.

    A final entry takes today's names of its series, so that its fish are counted once.
    """
    entries = {season_identity(entry.row.key): entry for entry in today}
    names = _series_today(today, final)
    for entry in final:
        series = names.get(season_identity(entry.row.key)[:3], entry.row.key[:3])
        key = SeasonKey(*series, entry.row.season)
        entries[season_identity(key)] = _renamed(entry, key)
    return sorted(entries.values(), key=lambda entry: entry.row.key)


def without_surveys(today: Sequence[Entry], final: Sequence[Entry]) -> Iterator[str]:
    """Yield a warning for each series of final seasons that has no surveys under its own names."""
    present, names = {season_identity(e.row.key)[:3] for e in today}, _series_today(today, final)
    for entry in {season_identity(entry.row.key)[:3]: entry for entry in final}.values():
        if (series := season_identity(entry.row.key)[:3]) in present:
            continue
        old, command = (
            series_name(entry.row.key[:3]),
            f"spawnest rename {shell_word(entry.row.stream)}",
        )
        if new := names.get(series):
            is_stream = identity(new[0]) != series[0]
            yield (
                f"the final seasons of {old} are shown under {series_name(new)}, which now has "
                "the same surveys."
            ) + f" To keep them there, give the command: {command} {shell_word(new[0])}" * is_stream
        else:
            yield (
                f"{old} has final seasons, but no surveys any more. They stay in the record and "
                "the totals. If the stream was renamed, its fish are now counted twice: give the "
                f"command `{command} NEW`. If not, `spawnest finalize --undo` takes them out."
            )
