"""The fish aged in each year: a column for each age, a row for each age, or a row for each fish."""

import math
import re
from collections import Counter, defaultdict
from pathlib import Path

from spawnest.surveys.findings import quoted
from spawnest.surveys.numerals import is_blank
from spawnest.surveys.options import ReadOptions
from spawnest.surveys.sheet import has_digit, plain
from spawnest.surveys.yearly import YearTable, bare, read_year_table

Ages = dict[int, dict[int, float]]
"""Year to total age to fish."""

_OLDEST, _LARGEST_SAMPLE = 15, 5000
_AGE = re.compile(r"(?:age[ _-]?|a)?(\d{1,2})(?:\.0+|\.(\d))?\+?(?:[ _-]?(?:years?|yrs?))?")
_COUNTS = ("n", "fish", "number", "aged", "freq", "frequency", "proportion", "percent", "share")
_SAMPLES = ("n", "samplesize", "sampled", "aged", "naged", "fishaged")


def _total_age(text: str) -> int | None:
    """`1.3` is one winter in fresh water and three at sea: with that as an egg, age 5."""
    if not (match := _AGE.fullmatch(plain(text))):
        return None
    age = int(match[1]) + (int(match[2]) + 1 if match[2] else 0)
    return age if 1 <= age <= _OLDEST else None


def _no_age(text: str) -> str:
    return f"{quoted(text)} is not an age. Write a total age from 1 to {_OLDEST}, or one like 1.3."


def _by_row(table: YearTable, age_at: int) -> Ages:
    count_at = table.column("count", _COUNTS)
    if count_at is None:
        table.findings.warn("", (), "it has no column 'count', so each row is taken as one fish.")
    counts = (
        {row.row: 1.0 for row in table.rows} if count_at is None else table.numbers(count_at, True)
    )
    found: Ages = defaultdict(lambda: defaultdict(float))
    for row, year, cells in table.rows:
        if age := _total_age(cells[age_at]):
            found[year][age] += counts.get(row, 0)
        elif not is_blank(cells[age_at]):
            table.findings.error("faulty ages", [row], f"in {year}, {_no_age(cells[age_at])}")
    return found


def _by_column(table: YearTable) -> Ages:
    table.check_one_row_a_year()
    found: Ages = defaultdict(lambda: defaultdict(float))
    for at, header in enumerate(table.headers):
        if age := _total_age(header):
            for year, fish in table.by_year(at, fish=True).items():
                found[year][age] += fish
        elif has_digit(header) and re.match(r"age|-?\d", plain(header)):
            table.findings.error("faulty ages", [table.table.header_row], _no_age(header))
    return found


def _as_fish(found: Ages, table: YearTable, sample_at: int | None) -> Ages:
    """Shares say nothing of how well they are known, so they need the size of their sample."""
    totals = {year: total for year, ages in found.items() if (total := sum(ages.values()))}
    if sample_at is None:
        whole = all(float(n).is_integer() for ages in found.values() for n in ages.values())
        for full in (1, 100):
            if all(math.isclose(total, full, rel_tol=0.02) for total in totals.values()):
                text = (
                    f"each year adds up to {full}, as shares do. Give the number of fish aged, or "
                    "give the ages as columns beside one headed 'sample size'."
                )
                (table.findings.warn if whole else table.findings.error)("shares", (), text)
        if large := [year for year, total in totals.items() if total > _LARGEST_SAMPLE]:
            text = (
                f"{large[0]} has {totals[large[0]]:,.0f} fish. If that is the run and not the fish "
                "aged, add a column 'sample size', or the ages will be trusted too far."
            )
            table.findings.warn("large samples", (), text)
        return {year: dict(found[year]) for year in totals}
    sizes = table.by_year(sample_at, fish=True)
    for year in totals.keys() - sizes.keys():
        table.findings.error("samples", (), f"{year} has ages but no sample size. Give it one.")
    return {
        year: {age: share / total * sizes.get(year, 0) for age, share in found[year].items()}
        for year, total in totals.items()
    }


def read_ages(path: Path, options: ReadOptions) -> tuple[Ages, tuple[str, ...]]:
    """Only years in which fish were aged; and the warnings."""
    table = read_year_table(path, options, ("age", "count", "sample"))
    if "brood" in bare(table.table.columns.header("year")):
        table.findings.refuse((), "it goes by brood year. Give the ages by year of return.")
    age_at = table.column("age", ("totalage", "ageclass"))
    found = _by_column(table) if age_at is None else _by_row(table, age_at)
    table.findings.raise_errors()
    if not sum(map(Counter, found.values()), Counter[int]()):
        table.findings.refuse(
            [table.table.header_row],
            "no fish has an age. Give a column for each age, headed as 'age 4', or columns 'age' "
            "and 'count'.",
        )
    ages = _as_fish(found, table, table.column("sample", _SAMPLES) if age_at is None else None)
    table.findings.raise_errors()
    return ages, table.findings.warnings()
