"""From a population's entry in the configuration to its years, lined up."""

import math
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from statistics import NormalDist

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.errors import InputError
from spawnest.population.returns import Returns
from spawnest.project.assuming import matches
from spawnest.project.outlook import Outlook
from spawnest.project.settings import (
    CONFIG_FILE,
    EscapementSource,
    LaggedFile,
    Population,
    TableFile,
)
from spawnest.surveys.ages import read_ages
from spawnest.surveys.findings import listing, quoted
from spawnest.surveys.season import series_name
from spawnest.surveys.yearly import read_year_table

_FEWEST_LATER_YEARS, _LONGEST_GAP = 5, 15
_SMALLEST_SD = 0.01
"""A count said to be exact, as at a weir, is given this."""


@dataclass(frozen=True)
class Escapements:
    place: str
    fish: dict[int, float]
    sd: dict[int, float]
    """Of the logarithm, where it is known."""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class LinedUp:
    returns: Returns
    notes: tuple[str, ...]


def _years(years: list[int]) -> str:
    return listing(list(map(str, sorted(years))), 6)


def _sd_of(lower: float, upper: float, level: float) -> float:
    return math.log(upper / lower) / (2 * NormalDist().inv_cdf((1 + level) / 2))


def _from_file(entry: TableFile, level: float) -> Escapements:
    roles = ("escapement", "cv", "lower", "upper", "level")
    table = read_year_table(Path(entry.file), entry.read_options(), roles)
    usual = ("spawners", "esc", "estimate", "totalescapement", "totalspawners")
    fish = table.by_year(table.main_column("escapement", usual), fish=True)
    cv, lower, upper, levels = (
        {} if (at := table.column(role)) is None else table.by_year(at, role in ("lower", "upper"))
        for role in roles[1:]
    )
    sd = {}
    for row, year, _ in table.rows:
        fault = ""
        if fish.get(year) == 0:
            fault = "no fish spawned, which the model cannot take. Give the few that may have"
        elif year in fish and year in cv:
            sd[year] = math.sqrt(math.log1p(cv[year] ** 2))
            fault = "" if 0 <= cv[year] <= 2 else "the cv is not from 0 to 2. Write 20% as 0.2"
        elif year in fish and year in lower and year in upper:
            if 0 < lower[year] <= fish[year] <= upper[year] and 0 < levels.get(year, level) < 1:
                sd[year] = _sd_of(lower[year], upper[year], levels.get(year, level))
            else:
                fault = "the interval must lie above 0 and around the estimate, at a level under 1"
        if fault:
            table.findings.error("faulty years", [row], f"in {year} {fault}, or leave it blank.")
    table.findings.raise_errors()
    return Escapements(table.findings.place, fish, sd, table.findings.warnings())


def _from_estimates(entry: EscapementSource, outlook: Outlook) -> Escapements:
    wanted = (entry.stream, entry.species, entry.survey_type)
    found = [one for one in outlook.histories if all(map(matches, wanted, one.series))]
    if len(found) != 1:
        names = listing([quoted(series_name(one.series)) for one in found or outlook.histories])
        raise InputError(
            f"{CONFIG_FILE}: a population's escapement, {quoted(entry.stream)}, matches "
            f"{len(found)} series. Give the stream, species and survey_type of one of {names}."
        )
    place, fish, sd = f"The estimates for {quoted(series_name(found[0].series))}", {}, {}
    for year in found[0].years:
        if year.estimate and year.lower and year.upper:
            fish[year.season] = year.estimate
            sd[year.season] = _sd_of(year.lower, year.upper, outlook.level)
    blank = [year.season for year in found[0].years if year.season not in fish]
    note = f"{place} have no interval in {_years(blank)}, so the model has no count there."
    return Escapements(place, fish, sd, (note,) if blank else ())


def _span(counted: Escapements) -> range:
    years = sorted(counted.fish)
    if not years:
        raise InputError(f"{counted.place}: no year has an escapement. Check the numbers.")
    for before, after in pairwise(years):
        if after - before > _LONGEST_GAP:
            raise InputError(
                f"{counted.place}: there is nothing between {before} and {after}. Correct the "
                "year if it is mistyped, or keep the years on one side of the gap."
            )
    return range(years[0], years[-1] + 1)


def _ages(population: Population, years: range) -> tuple[int, FloatArray, list[str]]:
    if (entry := population.ages) is None:
        return population.age or 0, np.zeros((len(years), 1)), []
    found, warnings = read_ages(Path(entry.file), entry.read_options())
    seen = [age for year in years for age, fish in found.get(year, {}).items() if fish]
    outside, span = [year for year in found if year not in years], f"{years[0]} to {years[-1]}"
    if not seen:
        raise InputError(
            f"{entry.file}: it has ages for {_years(list(found))}, but the escapements are for "
            f"{span}. Check the years of both."
        )
    ages = range(min(seen), max(seen) + 1)
    table = np.array([[found.get(year, {}).get(age, 0.0) for age in ages] for year in years])
    note = f"{entry.file}: the ages of {_years(outside)} are not used. The escapements span {span}."
    return ages[0], table, [*warnings, *([note] if outside else [])]


def _harvest(entry: TableFile | None, years: range) -> FloatArray:
    if entry is None:
        return np.zeros(len(years))
    table = read_year_table(Path(entry.file), entry.read_options(), ("harvest",))
    fish = table.by_year(
        table.main_column("harvest", ("catch", "totalcatch", "totalharvest")), True
    )
    if missing := [year for year in years if year not in fish]:
        text = f"it has no harvest for {_years(missing)}. Give each year one, 0 if none was taken."
        table.findings.error("missing years", (), text)
    table.findings.raise_errors()
    return np.array([fish[year] for year in years])


def _covariate(entry: LaggedFile, years: range, broods: int) -> FloatArray:
    table = read_year_table(Path(entry.file), entry.read_options(), ("value",))
    values = table.by_year(table.main_column("value"))
    table.findings.raise_errors()
    needed = [year + entry.lag for year in years[:broods]]
    if missing := [year for year in needed if year not in values]:
        table.findings.refuse(
            (),
            f"it has no value for {_years(missing)}. At a lag of {entry.lag}, the broods of "
            f"{years[0]} to {years[broods - 1]} need {needed[0]} to {needed[-1]}. Add the values, "
            "or change the lag.",
        )
    if len({values[year] for year in needed}) == 1:
        text = f"it is the same from {needed[0]} to {needed[-1]}. Name a column that varies."
        table.findings.refuse((), text)
    return np.array([values.get(year + entry.lag, np.nan) for year in years])


def line_up(entry: Population, level: float, outlook: Outlook | None = None) -> LinedUp:
    """`outlook` has the project's own estimates, where the entry asks for them."""
    if entry.escapement.stream:
        counted = _from_estimates(entry.escapement, outlook or Outlook(level))
    else:
        counted = _from_file(entry.escapement, level)
    years = _span(counted)
    youngest, ages, notes = _ages(entry, years)
    if (later := sum(year > years[0] + youngest for year in counted.fish)) < _FEWEST_LATER_YEARS:
        raise InputError(
            f"{counted.place}: only {later} years after {years[0] + youngest}, when the first "
            f"brood began to return, have an escapement. The model needs {_FEWEST_LATER_YEARS}: "
            "add years."
        )
    sd = np.maximum([counted.sd.get(year, np.nan) for year in years], _SMALLEST_SD)
    fish = np.array([counted.fish.get(year, np.nan) for year in years])
    harvest, broods = _harvest(entry.harvest, years), len(years) - youngest
    covariate = _covariate(entry.covariate, years, broods) if entry.covariate else None
    returns = Returns(years[0], youngest, fish, sd, ages, harvest, covariate)
    return LinedUp(returns, (*counted.notes, *notes))
