"""`spawnest finalize`, `rename` and `export`: keep the seasons of the record, and hand it on."""

import json
import sys
import tempfile
from collections import Counter
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from spawnest.cli.terminal import printable, warn
from spawnest.errors import InputError

if TYPE_CHECKING:
    from spawnest.data.record import RecordRow

Only = Annotated[str | None, Option(metavar="NAME", help="Only this one. The default is all.")]


class DatabaseName(StrEnum):
    nuseds = "nuseds"
    streamnet = "streamnet"


def finalize(
    season: Annotated[int, Option(metavar="YEAR", help="The year in which the run starts.")],
    stream: Only = None,
    species: Only = None,
    survey_type: Only = None,
    undo: Annotated[bool, Option("--undo", help="Make the seasons preliminary again.")] = False,
    accept_questions: Annotated[
        bool,
        Option("--accept-questions", help="Finalize although a question about a file is open."),
    ] = False,
) -> None:
    """Freeze a season's rows of the record, so that no later run changes them."""
    from spawnest.cli.answers import print_answers
    from spawnest.pipeline.record import finalizing
    from spawnest.pipeline.record.final import FINAL_FILE
    from spawnest.pipeline.settings import SeasonNames, load_settings
    from spawnest.pipeline.stored_files import changed_originals

    load_settings(Path.cwd())
    names = SeasonNames(season=season, stream=stream, species=species, survey_type=survey_type)
    if undo:
        for entry in finalizing.undo_seasons(names):
            print(printable(f"{entry.row.key} is preliminary again."))
    else:
        warn(*changed_originals())
        done = finalizing.finalize_seasons(names, accept_questions)
        warn(*(f"{entry.row.key} has no estimate, and stays preliminary." for entry in done.blank))
        print_answers([entry.row for entry in done.frozen])
        for row in (entry.row for entry in done.already_final):
            print(printable(f"{row.key} is final already, and is left as it is."))
        print(f"The final values are in {FINAL_FILE.as_posix()}. Keep a backup of that file.")
    _bring_up_to_date()


def rename(
    old: Annotated[str, Argument(metavar="OLD", help="The stream's name until now.")],
    new: Annotated[str, Argument(metavar="NEW", help="Its new name.")],
) -> None:
    """Rename a stream together with its final seasons. First correct the name in your files."""
    from spawnest.pipeline.record.renaming import rename_stream

    done = rename_stream(old, new)
    for entry in done.final:
        print(printable(f"The final season {entry.row.season} is now that of {entry.row.key}."))
    for file in done.files:
        print(printable(f"{file} is now read as {new}."))
    print("If config/config.yaml names the stream, change it there too. Next: spawnest run")


def _bring_up_to_date() -> None:
    """Run the project again, with the settings that its last run was given."""
    from spawnest.cli.answers import print_record_changes
    from spawnest.cli.pipeline import run_snakemake
    from spawnest.pipeline.record.currency import last_record, overrides_of

    overrides = {}
    with suppress(InputError):
        overrides = overrides_of(last_record())
    print("Bringing the record and the reports up to date.", file=sys.stderr, flush=True)
    with tempfile.TemporaryDirectory(dir=".snakemake") as scratch:
        (file := Path(scratch, "settings.json")).write_text(json.dumps(overrides), encoding="utf-8")
        run_snakemake([], ["--configfile", str(file)] if overrides else [], quiet=True)
    print_record_changes(last_record().changes)


def _current_rows() -> "list[RecordRow]":
    """Return the rows of the record. Raise `InputError` if a run would change any."""
    from spawnest.pipeline.record import currency
    from spawnest.pipeline.record.final import final_entries, final_values

    record = currency.last_record()
    if final_values(record.rows) != final_values(entry.row for entry in final_entries()):
        raise InputError(
            "The final seasons have changed since the last run, so nothing was exported. Give the "
            "command `spawnest run`, and try again."
        )
    try:
        outdated = currency.outdated_seasons(record)
    except InputError as error:
        warn(f"the record may be out of date, and that cannot be checked. {error}")
        return record.rows
    if outdated:
        raise currency.changed_since_last_run(outdated, "nothing was exported")
    return record.rows


def export(
    database: Annotated[DatabaseName, Argument(help="The database whose column names to use.")],
    output: Annotated[Path | None, Option(metavar="FILE", help="Write to this CSV file.")] = None,
) -> None:
    """Print the record as CSV, under the column names of NuSEDS or StreamNet."""
    from spawnest.api.outputs import writing
    from spawnest.data.flags import Rank
    from spawnest.evidence.flags import rank_of
    from spawnest.messages import listing
    from spawnest.pipeline.record.exports import DATABASES
    from spawnest.pipeline.settings import load_settings
    from spawnest.pipeline.stored_files import changed_originals
    from spawnest.reports.answers import shown_flags
    from spawnest.tables import print_csv, write_csv

    settings, target = load_settings(Path.cwd()), DATABASES[database]
    warn(*changed_originals())
    rows = _current_rows()
    if output is None:
        print_csv(sys.stdout, target.columns, map(target.row, rows))
    elif output.suffix.lower() != ".csv":
        raise InputError(
            f"--output {output}: an export is a CSV file. Give a name that ends in .csv."
        )
    elif output.resolve() in {Path(entry.file).resolve() for entry in settings.surveys}:
        raise InputError(f"--output {output}: this is a survey file, so give another name.")
    else:
        with writing("--output", output):
            write_csv(output, target.columns, map(target.row, rows))
    times = Counter((row.stream, row.species, row.season) for row in rows)
    if twice := [" ".join(map(str, names)) for names, number in times.items() if number > 1]:
        warn(f"{listing(twice, 4)}: there is a row for each survey type. Submit only one.")
    numbered = (row for row in rows if row.estimate is not None)
    if bad := [str(r.key) for r in numbered if Rank.DO_NOT_USE in map(rank_of, shown_flags(r))]:
        warn(f"{listing(bad, 4)}: a flag in the record says not to use the number.")
    print(
        f"This is a starting sheet, not a validated {target.name} submission. Fill in the blank "
        "columns, and check the names of methods against the database's own lists. The counts are "
        "taken to be of adults.",
        file=sys.stderr,
    )
