"""Rename a stream together with its final seasons."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from spawnest.data.record import Entry
from spawnest.errors import InputError
from spawnest.messages import quoted
from spawnest.pipeline.cleaning import readable_sources
from spawnest.pipeline.lock import lock_project
from spawnest.pipeline.record.final import rename_final
from spawnest.pipeline.settings import AddedFile, load_settings
from spawnest.pipeline.stored_files import changing_the_list, write_list
from spawnest.reading.cells.text import identity


@dataclass(frozen=True)
class Renamed:
    final: Sequence[Entry]
    files: Sequence[str]
    """The added files whose entry gave the stream its name."""


def rename_stream(old: str, new: str) -> Renamed:
    """Move a stream's final seasons to its new name, and rename it where `add --stream` named it.

    A name in the cells of a file, or in the configuration, must have been corrected before.
    """
    load_settings(Path.cwd())
    with changing_the_list(), lock_project():
        settings, new = load_settings(Path.cwd()), " ".join(new.split())
        named = [
            e
            for e in settings.surveys
            if isinstance(e, AddedFile) and identity(e.stream) == identity(old)
        ]
        entries = [
            e.model_copy(update={"stream": new}) if e in named else e for e in settings.surveys
        ]
        streams = {
            identity(season.key.stream): source.name
            for source in readable_sources(entries, settings).values()
            for season in source.seasons
        }
        if identity(old) != identity(new) and (file := streams.get(identity(old))):
            raise InputError(
                f"{file} still has surveys of {quoted(old)}, so nothing was renamed. First correct "
                f"the name in that file or its entry. For an added file, correct the original and "
                "give the command `spawnest update FILE`."
            )
        if identity(new) not in streams:
            raise InputError(
                f"The project has no surveys of {quoted(new)}, so nothing was renamed. `spawnest "
                "list` shows its streams."
            )
        if not (final := rename_final(old, new)) and not named:
            raise InputError(f"{quoted(old)} has no final season, so there is nothing to rename.")
        if named:
            write_list([entry for entry in entries if isinstance(entry, AddedFile)])
    return Renamed(final, [entry.file for entry in named])
