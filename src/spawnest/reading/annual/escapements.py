"""Read a file of yearly escapements, with their CVs, standard errors or intervals if given."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from spawnest.data.limits import MAX_ESCAPEMENT_CV
from spawnest.data.lognormal import log_sd, sd_of_interval
from spawnest.reading.annual.year_tables import YearTable, read_year_table
from spawnest.reading.options import ReadOptions

ROLES = ("escapement", "cv", "se", "lower", "upper", "level", "shared_cv")
_HATCHERY_ROLES = ("hatchery_share", "hatchery_spawners")


@dataclass(frozen=True)
class Escapements:
    """The escapement of each year, and its uncertainty where the file gives one."""

    place: str
    fish: dict[int, float]
    sd: dict[int, float]
    """The standard deviation of log escapement, for the years in which it is known."""
    notes: tuple[str, ...] = ()
    shared_sd: dict[int, float] = field(default_factory=dict)
    """The part of `sd` that all the years share, such as an error in the survey life."""
    hatchery_share: dict[int, float] = field(default_factory=dict)


def shares_of(table: YearTable, role: str) -> dict[int, float]:
    """Return the proportions in the column `role` by year, with percentages divided by 100."""
    if (at := table.column(role)) is None:
        return {}
    percent = {row.year for row in table.rows if "%" in row.cells[at] + table.headers[at]}
    return {year: x / 100 if year in percent else x for year, x in table.by_year(at).items()}


def _fish(table: YearTable, role: str) -> dict[int, float]:
    return {} if (at := table.column(role)) is None else table.by_year(at, fish=True)


def _level_in_header(table: YearTable) -> float | None:
    """Return the interval level in a header such as `Lower (95%)`, as a proportion, or None."""
    at = table.column("lower")
    found = None if at is None else re.search(r"(?<![\d.])([5-9]\d)(?![\d.])", table.headers[at])
    return int(found[1]) / 100 if found else None


def _hatchery_shares(table: YearTable, fish: dict[int, float]) -> dict[int, float]:
    numbers = _fish(table, "hatchery_spawners").items()
    shares = {year: number / fish[year] for year, number in numbers if fish.get(year)}
    shares |= shares_of(table, "hatchery_share")
    for row, year, _ in table.rows:
        if not 0 <= shares.get(year, 0) <= 1:
            text = f"in {year} the hatchery share is not from 0 to 1. Write 20% as 0.2."
            table.findings.error("faulty hatchery shares", [row], text)
    table.findings.raise_errors()
    return shares


def read_escapements(path: Path, options: ReadOptions, level: float) -> Escapements:
    """Return a population's escapements and hatchery shares. Raises `InputError` if one is invalid.

    `level` is the level to assume for intervals if the file does not state one.
    """
    table = read_year_table(path, options, (*ROLES, *_HATCHERY_ROLES))
    found = escapements_of(table, level, allows_zero=False)
    return replace(found, hatchery_share=_hatchery_shares(table, found.fish))


def escapements_of(
    table: YearTable, level: float, allows_zero: bool, most_cv: float = MAX_ESCAPEMENT_CV
) -> Escapements:
    """Return the escapements of a table with one row a year, and their errors."""
    fish, findings = table.fish("escapement"), table.findings
    lower, upper, levels = _fish(table, "lower"), _fish(table, "upper"), shares_of(table, "level")
    cv = {year: se / fish[year] for year, se in _fish(table, "se").items() if fish.get(year)}
    if cv and max(cv.values()) < 0.01 and 0 < max(_fish(table, "se").values()) < 1:
        text = "its standard errors are under one fish. If they are CVs, name the column 'cv'."
        findings.warn("limits", (), text)
    cv |= shares_of(table, "cv")
    if bool(lower) != bool(upper):
        findings.warn("limits", (), "it has only one of 'lower' and 'upper', which is not used.")
    elif lower and not (levels or _level_in_header(table)):
        text = f"its intervals are taken as {level * 100:g}%. If not, add a column 'level'."
        findings.warn("limits", (), text)
    level, sd = _level_in_header(table) or level, {}
    for row, year, _ in table.rows:
        fault = ""
        if fish.get(year) == 0:
            fault = "no fish spawned, but the model cannot use zero. Give a small number"
            fault *= not allows_zero
        elif year in fish and year in cv:
            sd[year] = float(log_sd(cv[year]))
            if not 0 <= cv[year] <= most_cv:
                fault = f"the cv is not from 0 to {MAX_ESCAPEMENT_CV}. Write 20% as 0.2"
        elif year in fish and year in lower and year in upper:
            if 0 < lower[year] <= fish[year] <= upper[year] and 0 < levels.get(year, level) < 1:
                sd[year] = sd_of_interval(lower[year], upper[year], levels.get(year, level))
            else:
                fault = "the interval must lie above 0 and around the estimate, at a level under 1"
        if fault:
            findings.error("faulty years", [row], f"in {year} {fault}, or leave it blank.")
    findings.raise_errors()
    shared = shares_of(table, "shared_cv").items()
    shared_sd = {year: min(float(log_sd(x)), sd[year]) for year, x in shared if year in sd}
    return Escapements(findings.place, fish, sd, findings.warnings(), shared_sd)
