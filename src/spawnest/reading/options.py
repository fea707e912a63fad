"""How a file is to be read. A mapping file and the reading options both fill this record."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, make_dataclass
from typing import TYPE_CHECKING

from spawnest.errors import InputError
from spawnest.evidence import KINDS
from spawnest.evidence.catalogue import CHOICES, OWN_ROWS, STATED, SURVEYED
from spawnest.evidence.redds import REDDS
from spawnest.reading.wording import Wording

REDD_COUNTS = tuple(column.name for column in REDDS.columns)
MARKS = ("marked_dead", "unmarked_dead")
"""The carcasses with and without a hatchery mark."""
OTHER_KINDS = SURVEYED[1:]
"""The kinds of count that are read apart from the live fish, so that they cannot change those."""
PLAIN_KINDS = tuple(kind for kind in OTHER_KINDS if kind is not REDDS and not kind.rows)
"""Those of them that need nothing but their declared columns."""
OWN_ROLES = {column.name: kind.name for kind in OWN_ROWS for column in kind.columns}
"""The roles that a column takes by its header only in a table of their own kind."""

_OF_LIVE_FISH = (
    *("date", "count", "stream", "species", "survey_type", "reach"),
    *("detection", "detection_sd", "coverage", "survey_life", "survey_life_sd"),
    *("year", "month", "day", "day_of_year"),
)
COUNT_ROLES = tuple(column.name for kind in KINDS for column in kind.columns if column.is_count)
_DECLARED = (column.name for kind in KINDS for column in kind.columns)
EVIDENCE_ROLES = tuple(
    role for role in (*_DECLARED, "redd_id", "redd_reach", *STATED) if role not in _OF_LIVE_FISH
)
"""The roles whose columns cannot stop a file from being read, unless the user names them."""
ROLES = (*_OF_LIVE_FISH, *EVIDENCE_ROLES)
"""The meanings that a column of a survey file can have."""

LAYOUTS = {
    "surveys": "a row for each count",
    "fish": "a row for each fish or group of fish",
    "redds": "a row for each redd",
    "dates": "a column for each date",
    "weeks": "a column for each week",
    "years": "a column for each year",
    "reaches": "a column for each reach",
    "streams": "a column for each stream",
    "species": "a column for each species",
    **{name: about for rows in OWN_ROWS.values() for name, about in rows.layouts.items()},
}
"""The ways in which a table can hold its counts."""
SAME_DAY = {
    "repeats": "repeat counts of the same fish",
    "add": "different fish, which add up",
    "once": "one total that is written on every row",
}
"""What the rows of one series and one day can be."""
LIVE = "live"
"""In a mapping, the name of the quantity that has the role "count"."""
UNITS = {
    **{"fish": 1.0, "tens": 10.0, "hundreds": 100.0, "thousands": 1000.0, "millions": 1e6},
    **{"hours": 1 / 24, "days": 1.0, "weeks": 7.0, "percent": 0.01, "ratio": 1.0},
}
"""The factor that brings each unit to fish, days or a share."""
LESS_ONE = "ratio less 1"
NO_SURVEY = "no survey"


if TYPE_CHECKING:
    _Choices = object
else:
    _Choices = make_dataclass(
        "_Choices", [(name, str, "") for name in CHOICES], frozen=True, kw_only=True
    )


@dataclass(frozen=True)
class ReadOptions(_Choices):
    """How to read one file. Most files need nothing. docs/mappings.md explains each field.

    It also has a field of text for each of the `CHOICES` that the kinds of evidence declare.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    """The header of the column to use for each role.

    `#3` means the third column. An empty header means that no column has the role.
    """
    where: tuple[str, ...] = ()
    """Row filters, such as `NAME=VALUE` or `NAME>=VALUE`. A `*` in a value matches any text."""
    sheets: tuple[str, ...] = ()
    """The sheets to read. If there are none, every visible sheet that holds surveys is read."""
    day_first: bool | None = None
    stream: str = ""
    """The stream name for rows that have none. `species` and `survey_type` work the same way."""
    species: str = ""
    survey_type: str = ""
    carcasses: bool = True
    """Whether to read the counts of carcasses."""
    layout: str | None = None
    """One of `LAYOUTS`, or None to recognise the layout from the file."""
    same_day: str | None = None
    """One of `SAME_DAY`, or None to decide from the file."""
    rename: Mapping[str, str] = field(default_factory=dict)
    season: int | None = None

    header_row: int | None = None
    range: str = ""
    skip_rows: tuple[int, ...] = ()
    join: Mapping[str, str] = field(default_factory=dict)
    cells: str = ""
    counts: tuple[Mapping[str, str], ...] = ()
    describe: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    codes: Mapping[str, str] = field(default_factory=dict)
    words: Mapping[str, Sequence[str]] = field(default_factory=dict)
    totals: tuple[str, ...] = ()
    running_totals: tuple[str, ...] = ()
    absent_reach: str = ""
    redd_ids: str = ""
    confirmed: tuple[str, ...] = ()
    guess_the_rest: bool = True
    """Whether headers and cells may give a column a role, or a table a layout."""

    mapping: str = ""
    """The path of a mapping file that the other fields override. `with_mapping` loads it."""
    as_before: bool = False
    """Whether questions only warn, and change no reading. It is set for a project's older files."""
    roles: Mapping[str, str] = field(default_factory=dict)
    """The `columns` of a mapping that allows no guess. Only the reader sets this."""
    wording: Wording = Wording.OPTIONS
    """How messages name these options."""
    kind: str = ""
    """The kind of count that takes the place of the live fish. Only the reader sets this."""


def choices_in(options: object) -> dict[str, str]:
    """Return those of the `CHOICES` that some options or settings give."""
    return {name: text for name in CHOICES if (text := getattr(options, name))}


def sheet_names(given: object) -> tuple[str, ...]:
    """Turn no name, one name or a list of names into `ReadOptions.sheets`."""
    if given is None:
        return ()
    names = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return tuple(dict.fromkeys(map(str, names)))


def parse_columns(pairs: Iterable[str], of_surveys: bool = True) -> dict[str, str]:
    """Turn the values of `--column ROLE=NAME` into `ReadOptions.columns`.

    The roles of a table that is not `of_surveys` are checked when it is read.
    """
    columns: dict[str, str] = {}
    for pair in pairs:
        typed_role, equals, header = (part.strip() for part in pair.partition("="))
        if not equals:
            raise InputError(
                f"--column {pair}: expected ROLE=NAME, as in --column 'count=Live adults'."
            )
        role = typed_role.lower().replace("-", "_").replace(" ", "_")
        if of_surveys:
            check_role(role)
        if columns.setdefault(role, header) != header:
            raise InputError(
                f"--column gives {role} twice, as '{columns[role]}' and '{header}'. Keep one."
            )
    return columns


def parse_renames(pairs: Iterable[str]) -> dict[str, str]:
    """Turn the values of `--rename OLD=NEW` into `ReadOptions.rename`."""
    names: dict[str, str] = {}
    for pair in pairs:
        old, _, new = (part.strip() for part in pair.partition("="))
        if not (old and new):
            raise InputError(f"--rename {pair}: expected OLD=NEW, as in --rename Uper=Upper.")
        if names.setdefault(old, new) != new:
            raise InputError(f"--rename gives '{old}' two new names. Keep one.")
    return names


def check_role(role: str) -> None:
    """Raise `InputError` if `role` is not one of `ROLES`."""
    if role not in ROLES:
        raise InputError(
            f"--column: '{role}' is not a role. Write ROLE=NAME with one of {', '.join(ROLES)}."
        )
