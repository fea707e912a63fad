"""Print the numbers to report, and what has changed."""

from collections.abc import Sequence

from spawnest.cli.terminal import print_table, print_wrapped, printable
from spawnest.data.flags import Rank
from spawnest.data.formatting import fish
from spawnest.data.record import Change, Entry, RecordRow
from spawnest.evidence.flags import by_rank, in_plain_words
from spawnest.evidence.live.display import assumed_values
from spawnest.reports import answers

_MOST_LISTED = 12


def print_answers(rows: Sequence[RecordRow], with_work: bool = False) -> None:
    """Print a sentence for each row, followed by the usual method and the serious flags."""
    for at, row in enumerate(rows):
        if at and with_work:
            print()
        print(printable(answers.answer(row)))
        flags = answers.doubts_in_words(row)
        work = f"{answers.counted_and_error(row)} {assumed_values(row)}" * with_work
        for line in filter(
            str.strip, (flags, answers.beside_usual(row), answers.summaries(row), work)
        ):
            print_wrapped(line.strip(), "  ")


def print_split(entries: Sequence[Entry]) -> None:
    """Print how the escapements divide by sex, age and origin, if any has a sample."""
    if not any(entry.season.sample for entry in entries):
        return
    from spawnest.reports.split import ABOUT_SPLIT, split_table

    if table := split_table([entry for entry in entries if entry.season.sample]):
        headers = [header.lower() for header in table.headers]
        print()
        print_table(headers, [[*map(str, row)] for row in table.rows], set(headers[-3:]))
        print_wrapped(ABOUT_SPLIT)


def print_notes(rows: Sequence[RecordRow]) -> None:
    """Print once what was assumed for any of the rows."""
    if notes := by_rank(flag for row in rows for flag in row.flags).get(Rank.NOTE):
        print()
        for flag in notes:
            print_wrapped(f"Note: {in_plain_words(flag)}")


def print_latest(rows: Sequence[RecordRow]) -> None:
    """Print the answer for the latest season of each series, unless there are many series."""
    latest = list({row.key[:3]: row for row in rows}.values())
    if len(latest) <= _MOST_LISTED:
        if len(latest) < len(rows):
            print("The latest season (the report has them all):")
        print_answers(latest)


def print_record_changes(changes: Sequence[Change]) -> None:
    """Print the first changes, starting with those that concern final seasons."""
    if changes:
        print("\nChanges (results/changes.csv):")
    for change in sorted(changes, key=lambda change: change.status != "final")[:_MOST_LISTED]:
        before, after = (fish(number) or "no number" for number in (change.before, change.after))
        if change.status == "final":
            numbers = f"final at {before}, and today's data would give {after}"
        else:
            numbers = after if change.before is None else f"from {before} to {after}"
        size = answers.change_in_words(change)
        size = size and f", a change of {size}"
        print_wrapped(f"{answers.season_name(change)}: {numbers}{size}. {change.reason}", "  ")
    if changes[_MOST_LISTED:]:
        print(f"  The file has {len(changes) - _MOST_LISTED:,} more.")
