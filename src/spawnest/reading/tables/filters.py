"""Parse the row filters that the user gives with `--where`."""

import fnmatch
import operator
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import partial
from typing import Any, NamedTuple, NoReturn

from spawnest.messages import quoted
from spawnest.reading.cells.date_formats import in_usual_calendar, read_date
from spawnest.reading.cells.numbers import is_blank, read_number
from spawnest.reading.cells.text import identity
from spawnest.reading.findings import FILTERED, Findings
from spawnest.reading.formats.sheet import tidy
from spawnest.reading.tables.columns import Columns

_COMPARISON = re.compile("([^<>=]+)([<>]=?)(.*)")
_OPERATORS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class Filter(NamedTuple):
    """A condition on one column."""

    position: int
    rejects: Callable[[str], bool]
    reason: str


def _by_pattern(pattern: str, keeps_matches: bool) -> Callable[[str], bool]:
    compiled = re.compile(pattern)
    return lambda cell: bool(compiled.match(cell.casefold())) != keeps_matches


def _days(cell: str, day_first: bool | None) -> set[date]:
    """Return the days that a cell can mean. A leap year stands in for one that is not written."""
    found = read_date(in_usual_calendar(cell), 2000)
    chosen = {True: found.day_first, False: found.month_first, None: None}[day_first]
    return {chosen} if chosen else {day for day in found[:2] if day}


def _by_limit(
    sign: str, limit: str, day_first: bool | None, refuse: Callable[[str], NoReturn]
) -> Callable[[str], bool]:
    """Return the test of a comparison with a number, a date, or a day of every year.

    It rejects a blank cell. It keeps an unreadable one, so that a typing error is still reported.
    """
    holds: Callable[[Any, Any], bool] = _OPERATORS[sign]
    if (number := read_number(limit)) is not None:
        return lambda cell: (
            is_blank(cell)
            or (
                (value := read_number(cell, thousands=",")) is not None and not holds(value, number)
            )
        )
    written = re.fullmatch(r"(?:(\d{4})-)?(\d\d-\d\d)", limit)
    if not written or not (day := read_date(f"{written[1] or 2000}-{written[2]}").year_first):
        refuse("compare with a number, a date such as 2021-08-15, or a day such as 08-15.")

    def rejects(cell: str) -> bool:
        days = (x if written[1] else x.replace(year=2000) for x in _days(cell, day_first))
        if len(answers := {holds(one, day) for one in days}) > 1:
            refuse(f"the date {quoted(cell)} is not clear. Give --day-first or --month-first.")
        return is_blank(cell) or answers == {False}

    return rejects


def parse_filters(
    where: Sequence[str],
    columns: Columns,
    findings: Findings,
    day_first: bool | None = None,
    rename: Mapping[str, str] | None = None,
) -> list[Filter]:
    """Return the filters for the conditions in `where`. Raises `InputError` if one is invalid.

    A row must pass every filter. Several `=` conditions on one column become one filter, which a
    row passes if it matches any of them.
    """
    filters = []
    wanted: dict[int, list[tuple[str, str]]] = defaultdict(list)
    for condition in where:
        name, equals, value = condition.partition("=")
        is_header = bool(equals) and name.removesuffix("!").strip() in columns.headers
        if compared := None if is_header else _COMPARISON.fullmatch(condition):
            name, equals, value = compared.groups()
        negated = name.endswith("!")
        name = tidy(name.removesuffix("!"))
        found = columns.named(name) or [at for r, at in columns.positions.items() if r == name]
        if not equals or not name or (compared and negated):
            example = findings.wording.where("Species=Coho")
            problem = (
                f"expected NAME=VALUE or NAME!=VALUE, or one of <, <=, > and >=, as in {example}."
            )
        elif not found:
            problem = f"there is no such column. Use one of {columns.listed()}."
        elif len(found) > 1:
            problem = f"several columns have that name. Use a position, such as #{found[0] + 1}."
        elif compared:
            refuse = partial(_refuse, findings, condition)
            rejects = _by_limit(equals, tidy(value), day_first, refuse)
            filters.append(Filter(found[0], rejects, _reason(condition)))
            continue
        else:
            # Only `*` is a wildcard, because brackets and question marks occur in real cells.
            new = [x for old, x in (rename or {}).items() if identity(old) == identity(value)]
            texts = (re.sub(r"([?\[])", r"[\1]", tidy(x).casefold()) for x in (value, *new))
            pattern = "|".join(map(fnmatch.translate, texts))
            if negated:
                filters.append(Filter(found[0], _by_pattern(pattern, False), _reason(condition)))
            else:
                wanted[found[0]].append((pattern, condition))
            continue
        findings.error("faulty filters", (), f"{findings.wording.where(condition)}: {problem}")
    findings.raise_errors()
    for position, alternatives in wanted.items():
        patterns, conditions = zip(*alternatives, strict=True)
        reason = _reason(" or ".join(conditions))
        filters.append(Filter(position, _by_pattern("|".join(patterns), True), reason))
    return filters


def _refuse(findings: Findings, condition: str, problem: str) -> NoReturn:
    findings.refuse((), f"{findings.wording.where(condition)}: {problem}")


def _reason(condition: str) -> str:
    return f"{FILTERED} {condition}"
