"""Decide which column of a table has which role, such as the date or the count."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from spawnest.data.season import CARCASS_COUNTS
from spawnest.messages import listing, quoted
from spawnest.reading.cells.text import compact
from spawnest.reading.options import EVIDENCE_ROLES, OWN_ROLES, ROLES, ReadOptions
from spawnest.reading.tables.carcass_headers import carcass_columns
from spawnest.reading.tables.headers import (
    CountRank,
    Mapped,
    columns_for,
    count_header,
    counts_other_fish,
    describes_fish,
    role_rank,
)

_BY_HEADER = "its header names it"
_DATE_PARTS = ("month", "day", "day_of_year")


class Settled(NamedTuple):
    """A column whose role does not come from its header, and the reason for the role."""

    position: int
    reason: str


@dataclass
class Columns:
    """The headers of a table, the role of each column, and any problems in assigning the roles."""

    headers: Sequence[str]
    positions: dict[str, int] = field(default_factory=dict)
    """The position of the column for each role, counted from 0."""
    unasked: dict[str, int] = field(default_factory=dict)
    """The positions of the columns of further evidence that were found by their headers alone.

    They are kept apart from `positions`, so that they have no say in how the live counts are read.
    """
    ambiguous_roles: dict[str, Sequence[int]] = field(default_factory=dict)
    """The roles that more than one column could have, each with those columns."""
    problems: list[str] = field(default_factory=list)
    asked: dict[str, str] = field(default_factory=dict)
    """The role that each of the `problems` is about, if a mapping can solve it."""
    warnings: list[str] = field(default_factory=list)
    advice: list[str] = field(default_factory=list)
    """Sentences about the cells, which may help the user to solve the `problems`."""
    reasons: dict[str, str] = field(default_factory=dict)
    """For each role, why its column was chosen."""
    settled: Mapping[str, Settled] = field(default_factory=dict)
    """The roles that come from the table's layout or from the cells of a column."""
    numbers: Sequence[int] = ()
    """The number of each column in the file, from 1, if columns were removed or added."""

    @property
    def width(self) -> int:
        return len(self.headers)

    def with_settled(self, settled: Mapping[str, Settled]) -> "Columns":
        """Return the same headers with these further roles settled, and no other roles yet."""
        return Columns(self.headers, settled={**self.settled, **settled}, numbers=self.numbers)

    def file_numbers(self) -> Sequence[int]:
        """Return the number of each column in the file, or 0 for a column that was added."""
        return self.numbers or range(1, self.width + 1)

    def position(self, role: str) -> int | None:
        """Return the position of the column with this role, or None if there is none."""
        return self.positions.get(role, self.unasked.get(role))

    def header(self, role: str) -> str:
        """Return the header of the column with this role, or "" if there is none."""
        return "" if (at := self.position(role)) is None else self.headers[at]

    def has_date(self) -> bool:
        roles = {*self.positions, *self.ambiguous_roles}
        return bool(roles & {"date", "day_of_year"}) or {"month", "day"} <= roles

    def date_role(self) -> str:
        """Return the role of the column that holds the day: date, day or day_of_year."""
        return next(role for role in ("date", "day", "day_of_year") if role in self.positions)

    def has_count(self) -> bool:
        return "count" in self.positions or "count" in self.ambiguous_roles

    def named(self, name: str) -> list[int]:
        """Return the positions of the columns that the user means by `name`.

        An exact match is tried first, then a match that ignores case and punctuation, and then a
        position such as `#3`.
        """
        for form in (str.strip, compact):
            found = [at for at, header in enumerate(self.headers) if form(header) == form(name)]
            if found and form(name):
                return found
        if re.fullmatch("#[1-9][0-9]{0,4}", name):
            return [at for at, number in enumerate(self.file_numbers()) if number == int(name[1:])]
        return []

    def name_of(self, at: int) -> str:
        """Return the name by which a mapping can mean a column: its header, or its position."""
        number, header = self.file_numbers()[at], str(self.headers[at])
        return header if self.named(header) == [at] or not number else f"#{number}"

    def listed(self) -> str:
        """Return the headers as a list for use in a message."""
        return listing([quoted(header) for header in self.headers if header], most=30)


def assign_roles(
    table: Columns, chosen: Mapping[str, str], never_count: Collection[int] = ()
) -> Columns:
    """Return the table's columns with their roles.

    A role goes to the column that the user named in `chosen`, or else to the one that is settled
    for it, or else to the best matching header.
    """
    columns = table.with_settled({})
    for role, name in chosen.items():
        if name:
            _take_chosen(columns, role, name)
    for role, (at, reason) in columns.settled.items():
        if role not in chosen and at not in columns.positions.values():
            _take(columns, role, [at], reason)
    if "count" not in (*chosen, *columns.positions):
        _take_count(columns, never_count)
    for role in ROLES:
        is_open = role not in ("count", *EVIDENCE_ROLES, *chosen, *columns.positions)
        if is_open and _is_needed(role, columns, chosen):
            _take_best(columns, role)

    for role, found in (("date", columns.has_date()), ("count", columns.has_count())):
        if not found and not chosen.get(role):
            what = "the date" if role == "date" else "the count of live fish"
            columns.problems.append(
                f"no column for {what} among {columns.listed()}. "
                f"Give it the header '{role}', or name it with --column {role}=NAME."
            )
            columns.asked[columns.problems[-1]] = role
    return columns


def pick_up_evidence(columns: Columns, options: ReadOptions, kind: str = "") -> None:
    """Give the roles of further evidence, such as carcasses, to the columns that are still free.

    If several columns could have a role, none gets it, and a warning is recorded.
    """
    for role in EVIDENCE_ROLES:
        if role in CARCASS_COUNTS and not options.carcasses:
            columns.positions.pop(role, None)
            continue
        if role in options.columns or OWN_ROLES.get(role, kind) != kind:
            continue
        if role in CARCASS_COUNTS:
            found = carcass_columns(role, columns.headers, columns.header("count"))
        else:
            found = columns_for(role, columns.headers)
        found = [at for at in found if at not in columns.positions.values()]
        if len(found) == 1:
            columns.unasked[role] = found[0]
            columns.reasons[role] = _reason(columns.headers[found[0]], _BY_HEADER)
        elif found:
            columns.warnings.append(
                f"{listing([quoted(columns.headers[at]) for at in found])} could each have the "
                f"role {role}, so none is used. Choose with --column {role}=NAME."
            )


def _is_needed(role: str, columns: Columns, chosen: Mapping[str, str]) -> bool:
    """Return whether to look for a column with this role.

    A date comes either from one column or from its parts, so some date roles exclude others.
    """
    if role == "date":
        ranks = {role_rank("date", header) for header in columns.headers}
        has_month = any(role_rank("month", header) is not None for header in columns.headers)
        has_parts = has_month and any(role_rank("day", h) is not None for h in columns.headers)
        only_day = not ranks & {0, 1}
        return not (any(chosen.get(part) for part in _DATE_PARTS) or (has_parts and only_day))
    if role == "month":
        return not chosen.get("day_of_year")
    if role == "day" and "month" not in columns.positions:
        return False
    return role not in _DATE_PARTS or not columns.has_date()


def _take_chosen(columns: Columns, role: str, name: str) -> None:
    """Give the role to the column that the user named, or record why that is not possible."""
    found = columns.named(name)
    if not found:
        columns.problems.append(
            f"--column {role}={name} names no column. Use one of {columns.listed()}."
        )
    elif other := next((r for r, at in columns.positions.items() if [at] == found), None):
        columns.problems.append(
            f"--column gives {quoted(name)} two roles, {other} and {role}. Keep one."
        )
    else:
        _take(columns, role, found, "you chose it")


def _take_best(columns: Columns, role: str) -> None:
    """Give the role to the unused column whose header matches it best, if any matches."""
    ranks = {
        at: rank
        for at, header in enumerate(columns.headers)
        if at not in columns.positions.values() and (rank := role_rank(role, header)) is not None
    }
    if ranks:
        best = min(ranks.values())
        _take(columns, role, [at for at, rank in ranks.items() if rank == best], _BY_HEADER)


def _take_count(columns: Columns, never_count: Collection[int]) -> None:
    """Give the role "count" to the column that most clearly holds live adults.

    A problem is recorded if several columns could be the count, and a warning if the choice is
    unsure.
    """
    candidates = {
        at: candidate
        for at, header in enumerate(columns.headers)
        if at not in columns.positions.values()
        and at not in never_count
        and (isinstance(header, Mapped) or not describes_fish(header))
        and (candidate := count_header(header))
    }
    if not candidates:
        return
    has_jacks = any("jack" in compact(header) for header in columns.headers)
    if has_jacks and any(each.rank == CountRank.ADULTS for each in candidates.values()):
        # If there are columns for adults and jacks, `Total live` is their sum and is not used.
        candidates = {
            at: each
            for at, each in candidates.items()
            if each.rank != CountRank.LIVE or "tot" not in compact(columns.headers[at])
        }
    best = min(candidates.values(), key=lambda candidate: candidate.rank)
    others = [quoted(header) for header in columns.headers if counts_other_fish(header)]
    if best.rank == CountRank.GENERIC and others:
        # If there is a column of dead fish or jacks, a total includes them and is not used.
        return
    equally_good = [
        at
        for at, (rank, qualifiers) in candidates.items()
        if rank == best.rank
        or (qualifiers and qualifiers != best.qualifiers)
        or (rank == CountRank.ADULTS and best.rank == CountRank.LIVE and has_jacks)
        or (rank == CountRank.PARTLY_KNOWN and best.rank == CountRank.ADULTS)
        or (rank == CountRank.COUNT and best.rank != CountRank.LIVE_ADULTS and not others)
    ]
    reason = "its header is the closest to live adults" if len(candidates) > 1 else _BY_HEADER
    if not any(columns.file_numbers()[at] for at in equally_good):
        reason = "it is gathered from the table's columns of counts"
    _take(columns, "count", equally_good, reason)
    unsure = [at for at, each in candidates.items() if each.rank == CountRank.PARTLY_KNOWN]
    if len(equally_good) == 1 and (unsure or best.rank == CountRank.GENERIC):
        passed_over = [quoted(columns.headers[at]) for at in unsure if at not in equally_good]
        columns.warnings.append(
            f"the column {quoted(columns.header('count'))} is taken as the count of live fish"
            + (f", without {listing(passed_over)}" if passed_over else "")
            + ". If that is wrong, name the column with --column count=NAME."
        )


def _reason(header: str, usual: str) -> str:
    return "the mapping says so" if isinstance(header, Mapped) else usual


def _take(columns: Columns, role: str, found: Sequence[int], reason: str) -> None:
    """Give the role to the one column in `found`, or record a problem if there are several."""
    if len(found) == 1:
        columns.positions[role] = found[0]
        columns.reasons[role] = _reason(columns.headers[found[0]], reason)
        return
    columns.ambiguous_roles[role] = found
    names = [columns.headers[at] for at in found]
    if len(set(names)) < len(names):
        numbers = [f"#{columns.file_numbers()[at]}" for at in found]
        names = [f"{quoted(name)} ({at})" for name, at in zip(names, numbers, strict=True)]
        example = numbers[0]
    else:
        names, example = [quoted(name) for name in names], names[0]
    columns.problems.append(
        f"{listing(names)} could each be the {role.replace('_', ' ')}. "
        f"Choose with --column {role}=NAME, as in --column '{role}={example}'."
    )
    columns.asked[columns.problems[-1]] = role
