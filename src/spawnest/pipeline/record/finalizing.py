"""Choose the seasons that `spawnest finalize` freezes, or makes preliminary again."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from spawnest.data.record import Entry
from spawnest.data.season import OPEN_QUESTION
from spawnest.errors import InputError
from spawnest.messages import listing
from spawnest.pipeline.assumptions import applies, selectors
from spawnest.pipeline.lock import lock_project
from spawnest.pipeline.record.currency import changed_since_last_run, last_record, outdated_seasons
from spawnest.pipeline.record.final import (
    final_entries,
    make_final,
    restore_final,
    season_identity,
    undo_final,
    with_final,
)
from spawnest.pipeline.settings import SeasonNames


@dataclass(frozen=True)
class Finalized:
    """The seasons that were made final, and those that matched but were left as they are."""

    frozen: Sequence[Entry]
    already_final: Sequence[Entry]
    blank: Sequence[Entry]


def _matching(entries: Sequence[Entry], names: SeasonNames, place: str) -> list[Entry]:
    if found := [entry for entry in entries if applies(names, entry.row.key)]:
        return found
    asked = " ".join(map(str, selectors(names).values()))
    held = listing([str(entry.row.key) for entry in reversed(entries)], 8) or "none"
    raise InputError(f"No season of {place} matches {asked}. Those that there are: {held}.")


def finalize_seasons(names: SeasonNames, accept_questions: bool = False) -> Finalized:
    """Freeze the rows of the record that match. A season that has no estimate is not frozen."""
    with lock_project():
        record = last_record()
        restore_final(record.entries)
        final = {
            season_identity(e.row.key)
            for e in with_final(record.entries, final_entries())
            if e.row.status == "final"
        }
        chosen = _matching(record.entries, names, "the record")
        already = [entry for entry in chosen if season_identity(entry.row.key) in final]
        others = [entry for entry in chosen if season_identity(entry.row.key) not in final]
        wanted = [entry for entry in others if entry.row.estimate is not None]
        if not (wanted or already):
            raise InputError(
                f"{listing([str(entry.row.key) for entry in others])}: there is no estimate to "
                "make final. The report's flags say why."
            )
        outdated = set(outdated_seasons(record) if wanted else ())
        if changed := [entry.row.key for entry in wanted if entry.row.key in outdated]:
            raise changed_since_last_run(changed, "nothing was made final")
        in_doubt = [str(entry.row.key) for entry in wanted if OPEN_QUESTION in entry.row.flags]
        if in_doubt and not accept_questions:
            raise InputError(
                f"{listing(in_doubt, 4)}: a question about the survey file is open, so nothing was "
                "made final. results/clean/warnings.txt asks it. Answer it in the file's mapping "
                "and run again, or give --accept-questions."
            )
        frozen = make_final(wanted, date.today()) if wanted else []
    return Finalized(frozen, already, [entry for entry in others if entry.row.estimate is None])


def undo_seasons(names: SeasonNames) -> list[Entry]:
    """Make the final seasons that match preliminary again, and return their final entries."""
    with lock_project():
        undo_final(chosen := _matching(final_entries(), names, "the final ones"))
    return chosen
