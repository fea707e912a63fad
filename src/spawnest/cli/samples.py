"""`spawnest samples`: who the spawners were."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument

from spawnest.cli import groups
from spawnest.cli import options as shared
from spawnest.cli.terminal import Records, print_records, print_table, print_wrapped
from spawnest.evidence.samples import ABOUT_BIAS

_ABOUT_FILE = "A row for each fish or group, with any of: sex, age, origin, spawned, count."


def samples(
    file: Annotated[Path, Argument(help=_ABOUT_FILE, metavar="FILE")],
    *,
    level: shared.Level = 0.9,
    form: shared.OutputFormat = shared.Format.table,
    reading: groups.SampleReading,
) -> None:
    """Give the shares of the sexes, ages and origins, and of deaths before spawning."""
    from spawnest.api.sampling import SAMPLE_COLUMNS, sample_records

    records = sample_records(file, reading, level)
    print_records(form, SAMPLE_COLUMNS, records, partial(_print_for_people, level=level))


def _print_for_people(records: Records, level: float) -> None:
    names, counts = (
        ["stream", "species", "season", "trait", "group"],
        ["fish", "sampled", "unknown"],
    )
    numeric = [*counts, "share", f"{level * 100:g}% interval"]
    rows = [
        [
            *(str(one[name] or "") for name in names),
            *(f"{one[name]:,.10g}" for name in counts),
            f"{one['share']:.1%}",
            f"{one['lower']:.1%} to {one['upper']:.1%}",
        ]
        for one in records
    ]
    print_table([*names, *numeric], rows, set(numeric))
    print()
    print_wrapped(f"The unknown fish are left out of each share. {ABOUT_BIAS}")
