"""Read the sheets of a survey file once, by one mapping. `drafting.py` is the way in.

The steps are:

1. Grid (`formats/`): the bytes become sheets of text cells.
2. Tables (`tables/finding.py`): each table's header and rows are found.
3. Long form (`layouts/`): the tables become one, with a row for each count.
4. Roles (`tables/contents.py`): headers and cells show which column is which. This is repeated
   whenever step 3 changes the columns.
5. Surveys (`surveys/observations.py`, `surveys/same_day.py`): the rows are checked, and those of
   one day are combined.
6. Seasons (`surveys/seasons.py`): the surveys are grouped, and get their carcasses.

Other kinds of count, such as redds, go through steps 3 to 6 separately (`surveys/reach_counts.py`),
so they cannot change a live count.

Each step records its faults and questions and goes on, so that they are all reported together.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from spawnest.data.season import CARCASS_COUNTS, Season
from spawnest.errors import InputError
from spawnest.evidence.catalogue import OWN_ROWS
from spawnest.evidence.kind import Kind
from spawnest.evidence.redds import REDDS
from spawnest.reading.account import Account
from spawnest.reading.findings import FILTERED, NO_COUNT, Findings, LeftOut
from spawnest.reading.formats.sheet import Sheet
from spawnest.reading.layouts.joining import one_table
from spawnest.reading.layouts.long_form import long_form
from spawnest.reading.layouts.own_rows import is_named, may_hold_own_rows
from spawnest.reading.layouts.redd_columns import may_hold_redds
from spawnest.reading.options import OTHER_KINDS, PLAIN_KINDS, ROLES, ReadOptions
from spawnest.reading.questions.question import Question
from spawnest.reading.surveys.bad_rows import left_blank, with_blank_seasons
from spawnest.reading.surveys.carcasses import notes_on_carcasses, with_carcasses
from spawnest.reading.surveys.joining_kinds import with_other_counts
from spawnest.reading.surveys.marks import with_hatchery_shares
from spawnest.reading.surveys.observations import read_observations
from spawnest.reading.surveys.own_rows import read_own_rows
from spawnest.reading.surveys.reach_counts import read_reach_counts
from spawnest.reading.surveys.redds import notes_on_redds, read_redds
from spawnest.reading.surveys.same_day import combine_same_day
from spawnest.reading.surveys.seasons import build_seasons
from spawnest.reading.surveys.source_rows import with_file_rows
from spawnest.reading.surveys.stated_readings import with_empty_reaches, without_running_totals
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.finding import Found, find_tables
from spawnest.reading.tables.table import Table

_ONLY_OF_FISH = (
    "count",
    "detection",
    "detection_sd",
    "survey_life",
    "survey_life_sd",
    *CARCASS_COUNTS,
)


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
    questions: tuple[Question, ...] = ()
    """The open questions. They are also the first of the `warnings`."""
    account: Account | None = field(default=None, compare=False, repr=False)

    @property
    def every_season(self) -> list[Season]:
        """The seasons together with the blank ones, in order of key."""
        return sorted((*self.seasons, *self.blank), key=lambda season: season.key)


def read_sheets(
    sheets: Sequence[Sheet], name: str, options: ReadOptions, passes: list[Findings]
) -> Reading:
    """Return the seasons, or raise `InputError`. `passes` gets the findings of each kind."""
    if not options.guess_the_rest:
        options = replace(options, columns={}, roles=options.columns)
    passes.append(findings := Findings(name))
    found = find_tables(sheets, options, findings)
    live = [table for table in found.surveys if not _kind_in(table, options)]
    others = {
        kind: tables
        for kind in OTHER_KINDS
        if (tables := [t for t in found.surveys if _kind_in(t, _options_for(kind, options))])
    }
    kept_out, refusals = [], list[InputError]()
    if options.as_before and (live or others.keys() - OWN_ROWS):
        kept_out = [kind for kind in others if kind.rows and not is_named(kind, options)]
        others = {kind: tables for kind, tables in others.items() if kind not in kept_out}
    if live or not others:
        reading = _read_live(found._replace(surveys=live), options, findings, bool(others))
    else:
        first = next(iter(others))
        reading = _read_other(first, found._replace(surveys=others.pop(first)), options, findings)
    for kind, tables in others.items():
        try:
            own = _read_other(kind, Found(tables, []), options, findings := Findings(name))
        except InputError as error:
            if not reading.every_season:
                # An empty column of one kind must not hide the counts of a later kind.
                if {one.reason for one in findings.left_out} != {NO_COUNT}:
                    raise
                refusals.append(error)
                continue
            if _is_filtered_away(error, findings.left_out):
                continue
            lines = (f"{x} Until then no {kind.label} are used." for x in str(error).splitlines())
            reading = replace(reading, warnings=(*reading.warnings, *lines))
        else:
            reading = _joined(reading, own, kind)
            passes.append(findings)
    if refusals and not reading.every_season:
        raise refusals[-1]
    offers = (
        f"{name}: its {kind.label} are left out, as they always were. To use them, name their "
        f"column with `columns: {{{OWN_ROWS[kind].required[0]}: NAME}}` in its entry or a mapping."
        for kind in kept_out
    )
    return replace(reading, warnings=(*reading.warnings, *offers))


def _is_filtered_away(error: InputError, left_out: list[LeftOut]) -> bool:
    """Return whether a kind of count was refused only because the user kept none of its rows."""
    reasons = {one.reason for one in left_out} - {NO_COUNT}
    is_filtered = bool(reasons) and all(reason.startswith(FILTERED) for reason in reasons)
    return is_filtered and _why_no_surveys(left_out) in str(error).splitlines()[0]


def _options_for(kind: Kind, options: ReadOptions) -> ReadOptions:
    columns = {role: header for role, header in options.columns.items() if role != "count"}
    return replace(options, columns=columns, kind=kind.name)


def _kind_in(table: Table, options: ReadOptions) -> str:
    """Return the kind that these options read in a table, or "" for live fish."""
    may_hold = may_hold_redds(table, options) or may_hold_own_rows(table, options)
    return long_form(table, options).kind if PLAIN_KINDS or may_hold else ""


def _joined(live: Reading, other: Reading, kind: Kind) -> Reading:
    """Return the reading of a file that has both live fish and another kind of count."""
    seasons = with_other_counts(live.every_season, other.every_season)
    with_live = {season.key.season for season in live.seasons}
    warnings = list(other.warnings)
    for key in (season.key for season in other.blank if season.key.season in with_live):
        unused = f"Until then the {kind.label} of {key} are not used."
        warnings = [text.replace(left_blank(key), unused) for text in warnings]
    return replace(
        live,
        seasons=tuple(season for season in seasons if not season.bad_days),
        blank=tuple(season for season in seasons if season.bad_days),
        columns=live.columns | {r: h for r, h in other.columns.items() if r not in live.columns},
        reasons=other.reasons | live.reasons,
        warnings=tuple(dict.fromkeys((*live.warnings, *warnings))),
        notes=(*live.notes, *other.notes),
        layout=tuple(dict.fromkeys((*live.layout, *other.layout))),
    )


def _read_other(kind: Kind, found: Found, options: ReadOptions, findings: Findings) -> Reading:
    options = _options_for(kind, options)
    table = one_table(found, options, findings)
    if kind is not REDDS:
        read = read_own_rows if kind.rows else read_reach_counts
        seasons = read(kind, table, options, findings)
        columns, notes = table.columns, list[str]()
    else:
        seasons, columns = read_redds(table, options, findings)
        notes = notes_on_redds(seasons, columns, "redds" in table.layouts)
    if not seasons:
        findings.refuse((), _why_no_surveys(findings.left_out))
    roles = [role for role in ROLES if role not in _ONLY_OF_FISH]
    return _reading(seasons, columns, roles, notes, findings)


def _read_live(found: Found, options: ReadOptions, findings: Findings, has_others: bool) -> Reading:
    table = one_table(found, options, findings)
    columns, rows = table.columns, read_observations(table, options, findings)
    rows = combine_same_day(rows, table, options, findings)
    seasons = [
        season
        for series, observations in rows.observations.items()
        for season in build_seasons(
            series, with_empty_reaches(observations, options), columns, findings
        )
    ]
    seasons = with_carcasses(seasons, rows, columns, options, findings)
    seasons = with_hatchery_shares(seasons, rows.selected, columns, findings)
    seasons = with_blank_seasons(seasons, rows, table, findings)
    if not seasons and not has_others:
        findings.refuse((), _why_no_surveys(findings.left_out))
    good = (season for season in seasons if not season.bad_days)
    findings.trace.used.update(row for s in good for one in s.surveys for row in one.source_rows)
    seasons = [
        without_running_totals(one, options, findings) for one in with_file_rows(seasons, findings)
    ]
    return _reading(seasons, columns, ROLES, notes_on_carcasses(seasons, columns), findings)


def _reading(
    seasons: Sequence[Season],
    columns: Columns,
    roles: Sequence[str],
    notes: Sequence[str],
    findings: Findings,
) -> Reading:
    seasons = sorted(seasons, key=lambda season: season.key)
    used = [role for role in roles if columns.position(role) is not None]
    return Reading(
        seasons=tuple(season for season in seasons if not season.bad_days),
        blank=tuple(season for season in seasons if season.bad_days),
        columns={role: columns.header(role) for role in used},
        left_out=tuple(sorted(findings.left_out)),
        warnings=findings.warnings(),
        notes=tuple(notes),
        layout=tuple(findings.layout),
        reasons={role: columns.reasons[role] for role in used},
        same_day=tuple(dict.fromkeys(findings.same_day)),
    )


def _why_no_surveys(left_out: list[LeftOut]) -> str:
    if not left_out:
        return "there are no surveys under the header. Add a row with a date and a count for each."
    commonest = Counter(each.reason for each in left_out).most_common(3)
    reasons = "; ".join(f"{reason} ({rows:,})" for reason, rows in commonest)
    return f"no surveys remain. Rows left out: {reasons}. Check the counts, --column and --where."
