"""The one way in for survey files.

The steps are:

1. Grid (`formats/`): the bytes become sheets of text cells.
2. Tables (`tables/finding.py`): each table's header and rows are found.
3. Long form (`layouts/`): the tables become one, with a row for each count.
4. Roles (`tables/contents.py`): headers and cells show which column is which. This is repeated
   whenever step 3 changes the columns.
5. Surveys (`surveys/observations.py`, `surveys/same_day.py`): the rows are checked, and those of
   one day are combined.
6. Seasons (`surveys/seasons.py`): the surveys are grouped, and get their carcasses.

Where a file can be read in two ways, the reader says which it took or asks; it never picks one in
silence. Each step records its faults and goes on, so that they are all reported together.
"""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from spawnest.data.season import Season
from spawnest.reading.findings import Findings, LeftOut
from spawnest.reading.formats.edits import Edits
from spawnest.reading.formats.files import check_size, read_content
from spawnest.reading.layouts.joining import one_table
from spawnest.reading.options import ROLES, ReadOptions, check_role
from spawnest.reading.surveys.bad_rows import with_blank_seasons
from spawnest.reading.surveys.carcasses import notes_on_carcasses, with_carcasses
from spawnest.reading.surveys.observations import read_observations
from spawnest.reading.surveys.same_day import combine_same_day
from spawnest.reading.surveys.seasons import build_seasons
from spawnest.reading.surveys.source_rows import with_file_rows
from spawnest.reading.tables.finding import find_tables

_NO_OPTIONS = ReadOptions()


@dataclass(frozen=True)
class Reading:
    """A file's seasons, and how they were come by."""

    seasons: tuple[Season, ...]
    """In order of key. There is at least one."""
    columns: dict[str, str]
    """Role to header."""
    left_out: tuple[LeftOut, ...]
    """Every row under the header that is neither empty nor part of a survey."""
    warnings: tuple[str, ...]
    notes: tuple[str, ...] = ()
    """How the counts of carcasses were understood."""
    layout: tuple[str, ...] = ()
    """Sentences that say which tables were read, and how they were laid out."""
    reasons: dict[str, str] = field(default_factory=dict)
    """For each role, why its column was chosen."""
    same_day: tuple[str, ...] = ()
    """Sentences that say how rows were combined into surveys."""
    blank: tuple[Season, ...] = ()
    """The seasons that are left blank because of a bad row. They are not among `seasons`."""

    @property
    def every_season(self) -> list[Season]:
        """The seasons together with the blank ones, in order of key."""
        return sorted((*self.seasons, *self.blank), key=lambda season: season.key)


def read_surveys(path: Path, options: ReadOptions = _NO_OPTIONS) -> Reading:
    """Read a text table or a workbook. Raises `InputError` with all its problems."""
    return read_survey_bytes(read_content(path), str(path), options)


def read_survey_bytes(
    content: bytes, name: str, options: ReadOptions = _NO_OPTIONS, edits: Edits | None = None
) -> Reading:
    """As `read_surveys`. The content tells the format; `name` is only for messages."""
    check_size(len(content), name)
    for role in options.columns:
        check_role(role)
    findings = Findings(name)
    table = one_table(find_tables(content, options, findings, edits), options, findings)
    columns, rows = table.columns, read_observations(table, options, findings)
    rows = combine_same_day(rows, table, options, findings)
    seasons = [
        season
        for series, observations in rows.observations.items()
        for season in build_seasons(series, observations, columns, findings)
    ]
    seasons = with_carcasses(seasons, rows, columns, options, findings)
    seasons = with_blank_seasons(seasons, rows, table, findings)
    if not seasons:
        findings.refuse((), _why_no_surveys(findings.left_out))
    seasons = sorted(with_file_rows(seasons, findings), key=lambda season: season.key)
    return Reading(
        seasons=tuple(season for season in seasons if not season.bad_days),
        blank=tuple(season for season in seasons if season.bad_days),
        columns={
            role: columns.header(role) for role in ROLES if columns.position(role) is not None
        },
        left_out=tuple(sorted(findings.left_out)),
        warnings=findings.warnings(),
        notes=notes_on_carcasses(seasons, columns),
        layout=tuple(findings.layout),
        reasons={
            role: columns.reasons[role] for role in ROLES if columns.position(role) is not None
        },
        same_day=tuple(dict.fromkeys(findings.same_day)),
    )


def _why_no_surveys(left_out: list[LeftOut]) -> str:
    if not left_out:
        return "there are no surveys under the header. Add a row with a date and a count for each."
    commonest = Counter(each.reason for each in left_out).most_common(3)
    reasons = "; ".join(f"{reason} ({rows:,})" for reason, rows in commonest)
    return f"no surveys remain. Rows left out: {reasons}. Check the counts, --column and --where."
