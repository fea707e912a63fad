"""From a population's entry in the configuration to its years, lined up."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.season import series_name
from spawnest.errors import InputError
from spawnest.messages import listing, quoted
from spawnest.pipeline.assumptions import matches
from spawnest.pipeline.multi_year_results import MultiYearResults
from spawnest.pipeline.settings import (
    CONFIG_FILE,
    EscapementSource,
    LaggedFile,
    Population,
    TableFile,
)
from spawnest.population.returns import Returns
from spawnest.reading.annual.ages import read_ages
from spawnest.reading.annual.escapements import Escapements, read_escapements, sd_of_interval
from spawnest.reading.annual.year_tables import read_year_table
from spawnest.reading.cells.numbers import missing_codes

_FEWEST_LATER_YEARS, _LONGEST_GAP = 5, 15
_SMALLEST_SD = 0.01
"""A count said to be exact, as at a weir, is given this."""


@dataclass(frozen=True)
class LinedUp:
    returns: Returns
    notes: tuple[str, ...]


def _years(years: list[int]) -> str:
    return listing(list(map(str, sorted(years))), 6)


def _from_estimates(entry: EscapementSource, outlook: MultiYearResults) -> Escapements:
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
            sd[year.season] = sd_of_interval(year.lower, year.upper, outlook.level)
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


def _living_years(counted: Escapements, years: range, age: int) -> range:
    """Fish of one age form separate lines, as odd and even pinks do, and a line may not exist."""
    lines = {year % age for year in counted.fish}
    if len(lines) == 1:
        return years[::age]
    if absent := [year for year in years if year % age not in lines]:
        raise InputError(
            f"{counted.place}: there is no escapement for {_years(absent)}, which at age {age} "
            "descend from one another. Give them one, or model each line as its own population."
        )
    return years


def _ages(entry: TableFile, years: range) -> tuple[int, FloatArray, list[str]]:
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
    notes = list(warnings)
    if outside:
        notes.append(
            f"{entry.file}: the ages of {_years(outside)} are not used, being outside {span}."
        )
    if skipped := [age for age in ages if age not in seen]:
        notes.append(
            f"{entry.file}: it has ages {ages[0]} and {ages[-1]}, but none of {skipped[0]}. "
            "Check for a mistyped age."
        )
    return ages[0], table, notes


def _harvest(entry: TableFile | None, years: range) -> FloatArray:
    if entry is None:
        return np.zeros(len(years))
    table = read_year_table(Path(entry.file), entry.read_options(), ("harvest",))
    fish = table.fish("harvest")
    if missing := [year for year in years if year not in fish]:
        text = f"it has no harvest for {_years(missing)}. Give each year one, 0 if none was taken."
        table.findings.error("missing years", (), text)
    table.findings.raise_errors()
    return np.array([fish[year] for year in years])


def _covariate(entry: LaggedFile, years: range, broods: int) -> FloatArray:
    table = read_year_table(Path(entry.file), entry.read_options(), ("value",))
    values = table.by_year(table.main_column("value"))
    for year in missing_codes(values):
        text = (
            f"{values[year]:g} in {year} looks like a code for no value. Correct it, or blank it."
        )
        table.findings.error("codes for no value", (), text)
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


def line_up(entry: Population, level: float, outlook: MultiYearResults | None = None) -> LinedUp:
    """`outlook` has the project's own estimates, where the entry asks for them."""
    if entry.escapement.stream:
        counted = _from_estimates(entry.escapement, outlook or MultiYearResults(level))
    else:
        counted = read_escapements(
            Path(entry.escapement.file), entry.escapement.read_options(), level
        )
    years = _span(counted)
    if entry.ages:
        youngest, ages, notes = _ages(entry.ages, years)
    else:
        years = _living_years(counted, years, age := entry.age or 1)
        youngest, ages, notes = age // years.step, np.zeros((len(years), 1)), []
    begun = years[0] + youngest * years.step
    if (later := sum(year > begun for year in counted.fish)) < _FEWEST_LATER_YEARS:
        raise InputError(
            f"{counted.place}: only {later} years after {begun}, when the first "
            f"brood began to return, have an escapement. The model needs {_FEWEST_LATER_YEARS}: "
            "add years."
        )
    sd = np.maximum([counted.sd.get(year, np.nan) for year in years], _SMALLEST_SD)
    fish = np.array([counted.fish.get(year, np.nan) for year in years])
    harvest, broods = _harvest(entry.harvest, years), len(years) - youngest
    covariate = _covariate(entry.covariate, years, broods) if entry.covariate else None
    returns = Returns(years[0], youngest, fish, sd, ages, harvest, covariate, years.step)
    return LinedUp(returns, (*counted.notes, *notes))
