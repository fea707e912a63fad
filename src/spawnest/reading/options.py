"""What a user can say about how to read a file."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from spawnest.errors import InputError

ROLES = (
    "date",
    "count",
    "stream",
    "species",
    "survey_type",
    "reach",
    "detection",
    "detection_sd",
    "coverage",
    "survey_life",
    "survey_life_sd",
    "year",
    "month",
    "day",
    "day_of_year",
)


@dataclass(frozen=True)
class ReadOptions:
    """Help in reading a file. Most files need none."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """Role to header. `#3` is the third column; an empty header leaves the role unfilled."""
    where: tuple[str, ...] = ()
    """`NAME=VALUE` or `NAME!=VALUE`, in which `*` stands for any text."""
    sheet: str | None = None
    day_first: bool | None = None
    stream: str = ""
    """With `species` and `survey_type`, the name to use where the file gives none."""
    species: str = ""
    survey_type: str = ""


def parse_columns(pairs: Iterable[str]) -> dict[str, str]:
    """Turn the values of `--column ROLE=NAME` into `ReadOptions.columns`."""
    columns: dict[str, str] = {}
    for pair in pairs:
        typed_role, equals, header = (part.strip() for part in pair.partition("="))
        if not equals:
            raise InputError(
                f"--column {pair}: expected ROLE=NAME, as in --column 'count=Live adults'."
            )
        role = typed_role.lower().replace("-", "_").replace(" ", "_")
        check_role(role)
        if columns.setdefault(role, header) != header:
            raise InputError(
                f"--column gives {role} twice, as '{columns[role]}' and '{header}'. Keep one."
            )
    return columns


def check_role(role: str) -> None:
    if role not in ROLES:
        raise InputError(
            f"--column: '{role}' is not a role. Write ROLE=NAME with one of {', '.join(ROLES)}."
        )
