"""Read the age composition of each year's run.

The file may have a column for each age, a row for each year and age, or a row for each fish.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path

from spawnest.data.limits import OLDEST_AGE
from spawnest.messages import quoted
from spawnest.reading.annual.year_tables import YearTable, header_key, read_year_table
from spawnest.reading.cells.numbers import is_blank
from spawnest.reading.cells.text import has_digit, plain
from spawnest.reading.options import ReadOptions

Ages = dict[int, dict[int, float]]
"""The number of fish aged, by year of return and then by total age."""

_LARGEST_SAMPLE = 5000
_AGE = re.compile(r"(?:age[ _-]?|a|x)?(\d{1,2})(?:\.(\d))?\+?(?:[ _-]?(?:years?|yrs?))?")


def total_ages(texts: Iterable[str]) -> dict[str, int]:
    """Return the total age that each text means, omitting the texts that are not valid ages.

    In European notation, `1.3` is one winter in fresh water and three at sea. With the winter as an
    egg, that is a total age of 5. `1.0` is read in this notation only if another age has a non-zero
    digit after the point. Otherwise it is age 1.
    """
    matches = {text: match for text in texts if (match := _AGE.fullmatch(plain(text)))}
    european = any(int(match[2] or 0) for match in matches.values())
    ages = {t: int(m[1]) + (int(m[2]) + 1 if european and m[2] else 0) for t, m in matches.items()}
    return {text: age for text, age in ages.items() if 1 <= age <= OLDEST_AGE}


def _not_an_age_message(text: str) -> str:
    return (
        f"{quoted(text)} is not an age. Write a total age from 1 to {OLDEST_AGE}, or one like 1.3."
    )


def _row_counts(table: YearTable, age_at: int) -> dict[int, float]:
    """Return the number of fish on each row. Without a count column, each row is one fish."""
    if (at := table.column("count")) is None:
        table.findings.warn("", (), "it has no column 'count', so each row is taken as one fish.")
        return {row.row: 1.0 for row in table.rows}
    counts, name = table.numbers(at, fish=True), quoted(table.headers[at])
    if len({(row.year, row.cells[age_at]) for row in table.rows}) < len(table.rows):
        advice = "If each row is one fish, set `columns: {count: ''}`."
        if sum(b == a + 1 for a, b in pairwise(counts.values())) > len(counts) / 2:
            table.findings.refuse((), f"{name} seems to number the fish, not count them. {advice}")
        table.findings.warn("", (), f"{name} is added up over rows of one year and age. {advice}")
    return counts


def _by_row(table: YearTable, age_at: int) -> Ages:
    """Return the ages from a table that has a column named for the age of each row's fish."""
    counts, ages = _row_counts(table, age_at), total_ages({r.cells[age_at] for r in table.rows})
    found: Ages = defaultdict(lambda: defaultdict(float))
    for row, year, cells in table.rows:
        if cells[age_at] in ages:
            found[year][ages[cells[age_at]]] += counts.get(row, 0)
        elif not is_blank(cells[age_at]):
            table.findings.error(
                "faulty ages", [row], f"in {year}, {_not_an_age_message(cells[age_at])}"
            )
    return found


def _by_column(table: YearTable, sample_at: int | None, has_other_data: bool) -> Ages:
    """Return the ages from a table that has a row for each year and a column for each age."""
    table.check_one_row_a_year()
    ages, at_header = total_ages(table.headers), [table.table.header_row]
    found: Ages = defaultdict(lambda: defaultdict(float))
    for at in table.numeric_columns():
        header = table.headers[at]
        if header in ages and table.headers.index(header) < at:
            table.findings.error("", at_header, f"{quoted(header)} is there twice. Keep one.")
        elif header in ages:
            for year, fish in table.by_year(at, fish=True).items():
                found[year][ages[header]] += fish
        elif has_digit(header) and re.match(r"age|\W*\d", plain(header)):
            table.findings.error("faulty ages", at_header, _not_an_age_message(header))
        elif not (has_other_data or at == sample_at or re.match("tot|sum", header_key(header))):
            text = (
                f"{quoted(header)} is not used. If it holds fish of one age, name it like 'age 3'."
            )
            table.findings.warn("unused columns", at_header, text)
    return found


def _sample_sizes(table: YearTable, at: int | None) -> dict[int, float] | None:
    if at is None:
        return None
    sizes = table.numbers(at, fish=True)
    return {row.year: sizes[row.row] for row in table.rows if row.row in sizes}


def _as_fish(found: Ages, table: YearTable, sizes: dict[int, float] | None) -> Ages:
    """Return the age compositions as numbers of fish aged, converting proportions and percentages.

    The conversion needs each year's sample size, because a proportion does not show its precision.
    """
    totals = {year: total for year, ages in found.items() if (total := sum(ages.values()))}
    fish, findings = {}, table.findings
    for year, total in totals.items():
        whole = all(float(n).is_integer() for n in found[year].values())
        shares = total < 1.2 or math.isclose(total, 100, rel_tol=0.02)
        size = total if sizes is None else sizes.get(year, 0)
        if not size or (sizes is None and shares and not whole):
            text = f"the ages of {year} have no sample size. Shares need a column 'sample size'."
            findings.error("years without a sample size", (), text)
        elif total < 0.98 * size and not (whole or shares):
            text = f"the ages of {year} add up to {total:g}, and not to 1, 100 or the sample size."
            findings.error("sums", (), f"{text} Correct them.")
        elif total < size and not shares:
            size = total
        fish[year] = {age: n * size / total for age, n in found[year].items()}
    if sizes is None and all(math.isclose(total, 100, rel_tol=0.02) for total in totals.values()):
        findings.warn(
            "", (), "each year adds up to 100. If in percent, add a column 'sample size'."
        )
    if sizes is None and (large := [year for year in totals if totals[year] > _LARGEST_SAMPLE]):
        text = (
            f"{large[0]} has {totals[large[0]]:,.0f} fish. If that is the run and not the fish "
            "aged, add a column 'sample size', or the ages will get too much weight."
        )
        findings.warn("large samples", (), text)
    return fish


def read_ages(
    path: Path, options: ReadOptions, has_other_data: bool = False
) -> tuple[Ages, tuple[str, ...]]:
    """Return the number of fish aged by year and total age, and the warnings about the file.

    Years in which no fish were aged are omitted. Raises `InputError` if the file is invalid. In a
    file that `has_other_data`, a column that is not an age gets no warning.
    """
    table = read_year_table(path, options, ("age", "count", "sample"))
    if "brood" in header_key(table.table.columns.header("year")):
        table.findings.refuse((), "it lists brood years. Give the ages by year of return.")
    age_at, sample_at = table.column("age"), table.column("sample")
    if age_at is None and sample_at is None:
        # If there is a column for each age, a count column holds the sample size.
        sample_at = table.column("count")
    found = (
        _by_column(table, sample_at, has_other_data) if age_at is None else _by_row(table, age_at)
    )
    table.findings.raise_errors()
    if not any(n for ages in found.values() for n in ages.values()):
        table.findings.refuse(
            [table.table.header_row],
            "no fish has an age. Give a column for each age, headed as 'age 4', or columns 'age' "
            "and 'count'.",
        )
    ages = _as_fish(found, table, _sample_sizes(table, sample_at))
    table.findings.raise_errors()
    return ages, table.findings.warnings()
