"""Which column takes which role."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from spawnest.messages import listing, quoted
from spawnest.reading.cells.text import compact
from spawnest.reading.options import ROLES
from spawnest.reading.tables.headers import (
    CountRank,
    count_header,
    counts_other_fish,
    describes_fish,
    role_rank,
)

_DATE_PARTS = ("month", "day", "day_of_year")


@dataclass
class Columns:
    """A row of headers, and what can be made of it."""

    headers: Sequence[str]
    positions: dict[str, int] = field(default_factory=dict)
    """Role to column."""
    contested: set[str] = field(default_factory=set)
    """Roles that more than one column could take."""
    problems: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def header(self, role: str) -> str:
        return self.headers[self.positions[role]] if role in self.positions else ""

    def has_date(self) -> bool:
        roles = self.positions.keys() | self.contested
        return bool(roles & {"date", "day_of_year"}) or {"month", "day"} <= roles

    def date_role(self) -> str:
        """The role of the column that holds the day."""
        return next(role for role in ("date", "day", "day_of_year") if role in self.positions)

    def has_count(self) -> bool:
        return "count" in self.positions or "count" in self.contested

    def named(self, name: str) -> list[int]:
        """The columns that a user means by `name`: as typed if possible, else loosely."""
        for form in (str.strip, compact):
            found = [at for at, header in enumerate(self.headers) if form(header) == form(name)]
            if found and form(name):
                return found
        if re.fullmatch("#[1-9][0-9]{0,4}", name) and int(name[1:]) <= len(self.headers):
            return [int(name[1:]) - 1]
        return []

    def listed(self) -> str:
        return listing([quoted(header) for header in self.headers if header], most=30)


def assign_roles(headers: Sequence[str], chosen: Mapping[str, str]) -> Columns:
    """Give each role its column: the one that the user chose, else the best header."""
    columns = Columns(headers)
    for role, name in chosen.items():
        if name:
            _take_chosen(columns, role, name)
    if "count" not in chosen:
        _take_count(columns)
    for role in ROLES:
        if role != "count" and role not in chosen and _is_needed(role, columns, chosen):
            _take_best(columns, role)

    for role, found in (("date", columns.has_date()), ("count", columns.has_count())):
        if not found and not chosen.get(role):
            what = "the date" if role == "date" else "the count of live fish"
            columns.problems.append(
                f"no column for {what} among {columns.listed()}. "
                f"Head it '{role}', or name it with --column {role}=NAME."
            )
    return columns


def _is_needed(role: str, columns: Columns, chosen: Mapping[str, str]) -> bool:
    """A date is read from one column, or else from its parts."""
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
        _take(columns, role, found)


def _take_best(columns: Columns, role: str) -> None:
    ranks = {
        at: rank
        for at, header in enumerate(columns.headers)
        if at not in columns.positions.values() and (rank := role_rank(role, header)) is not None
    }
    if ranks:
        best = min(ranks.values())
        _take(columns, role, [at for at, rank in ranks.items() if rank == best])


def _take_count(columns: Columns) -> None:
    candidates = {
        at: candidate
        for at, header in enumerate(columns.headers)
        if at not in columns.positions.values()
        and not describes_fish(header)
        and (candidate := count_header(header))
    }
    if not candidates:
        return
    has_jacks = any("jack" in compact(header) for header in columns.headers)
    if has_jacks and any(each.rank == CountRank.ADULTS for each in candidates.values()):
        # Beside adults and jacks, `Total live` is their sum.
        candidates = {
            at: each
            for at, each in candidates.items()
            if each.rank != CountRank.LIVE or "tot" not in compact(columns.headers[at])
        }
    best = min(candidates.values(), key=lambda candidate: candidate.rank)
    others = [quoted(header) for header in columns.headers if counts_other_fish(header)]
    if best.rank == CountRank.BARE and others:
        # Beside a column of dead fish or jacks, a total includes them.
        return
    rivals = [
        at
        for at, (rank, subject) in candidates.items()
        if rank == best.rank
        or (subject and subject != best.subject)
        or (rank == CountRank.ADULTS and best.rank == CountRank.LIVE and has_jacks)
        or (rank == CountRank.PARTLY_KNOWN and best.rank == CountRank.ADULTS)
        or (rank == CountRank.COUNT and best.rank != CountRank.LIVE_ADULTS and not others)
    ]
    _take(columns, "count", rivals)
    unsure = [at for at, each in candidates.items() if each.rank == CountRank.PARTLY_KNOWN]
    if len(rivals) == 1 and (unsure or best.rank == CountRank.BARE):
        passed_over = [quoted(columns.headers[at]) for at in unsure if at not in rivals]
        columns.doubts.append(
            f"the column {quoted(columns.header('count'))} is taken as the count of live fish"
            + (f", without {listing(passed_over)}" if passed_over else "")
            + ". If that is wrong, name the column with --column count=NAME."
        )


def _take(columns: Columns, role: str, found: Sequence[int]) -> None:
    if len(found) == 1:
        columns.positions[role] = found[0]
        return
    columns.contested.add(role)
    names = [columns.headers[at] for at in found]
    if len(set(names)) < len(names):
        names = [f"{quoted(name)} (#{at + 1})" for name, at in zip(names, found, strict=True)]
        example = f"#{found[0] + 1}"
    else:
        names, example = [quoted(name) for name in names], names[0]
    columns.problems.append(
        f"{listing(names)} could each be the {role.replace('_', ' ')}. "
        f"Choose with --column {role}=NAME, as in --column '{role}={example}'."
    )
