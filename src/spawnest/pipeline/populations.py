"""Read the files of a population in the configuration, and arrange their values by year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.limits import MAX_ESCAPEMENT_CV
from spawnest.data.lognormal import log_sd, sd_of_interval
from spawnest.data.record import Entry
from spawnest.data.season import series_name
from spawnest.errors import InputError
from spawnest.evidence.samples import ABOUT_BIAS
from spawnest.evidence.samples.shares import adults_of, tally
from spawnest.messages import listing, quoted
from spawnest.pipeline.assumptions import matches
from spawnest.pipeline.multi_year_results import MultiYearResults
from spawnest.pipeline.sections import TableFile
from spawnest.pipeline.settings import CONFIG_FILE
from spawnest.pipeline.stock_settings import EscapementSource, LaggedFile, Population
from spawnest.population.returns import Returns
from spawnest.population.running_seasons import STILL_RUNNING
from spawnest.reading.annual.ages import Ages, read_ages
from spawnest.reading.annual.escapements import (
    Escapements,
    read_escapements,
    shares_of,
)
from spawnest.reading.annual.year_tables import read_year_table
from spawnest.reading.cells.numbers import missing_codes

_FEWEST_LATER_YEARS, _LONGEST_GAP, _FEWEST_HARVESTS = 5, 15, 3
_SMALLEST_SD = 0.01
"""The standard deviation, on the log scale, that we give to an exact count such as a weir's."""


@dataclass(frozen=True)
class LinedUp:
    """A population's data by year, and the warnings from reading them."""

    returns: Returns
    notes: tuple[str, ...]


def _years(years: list[int]) -> str:
    return listing(list(map(str, sorted(years))), 6)


def _from_estimates(entry: EscapementSource, multi_year: MultiYearResults) -> Escapements:
    """Return the project's recorded estimates for the stream or total that `entry` names."""
    wanted = (entry.stream, entry.species, entry.survey_type)
    found = [one for one in multi_year.histories if all(map(matches, wanted, one.series))]
    if len(found) != 1:
        names = listing([quoted(series_name(one.series)) for one in found or multi_year.histories])
        raise InputError(
            f"{CONFIG_FILE}: a population's escapement, {quoted(entry.stream)}, matches "
            f"{len(found)} series. Give the stream, species and survey_type of one of {names}."
        )
    place, fish, sd = f"The estimates for {quoted(series_name(found[0].series))}", {}, {}
    for year in found[0].years:
        if year.estimate and year.lower and year.upper and STILL_RUNNING not in year.flags:
            fish[year.season] = year.estimate
            sd[year.season] = sd_of_interval(year.lower, year.upper, multi_year.level)
    shared = {year.season: year.shared_sd for year in found[0].years}
    hatchery = {y.season: y.hatchery_share for y in found[0].years if y.hatchery_share is not None}
    blank = [year.season for year in found[0].years if year.season not in fish]
    note = f"{place} have no interval in {_years(blank)}, or are not yet complete there."
    note += " So the model has no count there."
    return Escapements(place, fish, sd, (note,) if blank else (), shared, hatchery)


def _span(counted: Escapements) -> range:
    """Return the years from the first escapement to the last. A very long gap is refused."""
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
    """Return the years in which there is a run, for fish that all return at one age.

    Such fish form separate brood lines, as odd-year and even-year pink salmon do. A stream may have
    only one of these lines.
    """
    lines = {year % age for year in counted.fish}
    if len(lines) == 1:
        return years[::age]
    if absent := [year for year in years if year % age not in lines]:
        raise InputError(
            f"{counted.place}: there is no escapement for {_years(absent)}, which at age {age} "
            "descend from one another. Give them one, or model each line as its own population."
        )
    return years


def _sampled_ages(entry: EscapementSource, record: Sequence[Entry]) -> Ages:
    """Return the ages of the adults in the samples of the stream that `entry` names."""
    wanted = (entry.stream, entry.species, entry.survey_type)
    found = {
        one.row.season: {int(age): fish for age, fish in ages.items()}
        for one in record
        if all(map(matches, wanted, one.row.key[:3]))
        and (ages := tally(adults_of(one.season.sample, one.row.species), "age")[0])
    }
    if not found:
        raise InputError(
            f"{CONFIG_FILE}: a population of {quoted(entry.stream)} has no ages. Give it `ages: "
            "{file: NAME}`, or `age: 2` if all its fish return at one age. A single stream can "
            "also take the ages of the project's `samples`."
        )
    return found


def _ages(
    place: str, found: Ages, warnings: Sequence[str], years: range
) -> tuple[int, FloatArray, list[str]]:
    """Return the youngest age, a table of the fish by year and age, and any warnings."""
    seen = [age for year in years for age, fish in found.get(year, {}).items() if fish]
    outside, span = [year for year in found if year not in years], f"{years[0]} to {years[-1]}"
    if not seen:
        raise InputError(
            f"{place}: it has ages for {_years(list(found))}, but the escapements are for "
            f"{span}. Check the years of both."
        )
    ages = range(min(seen), max(seen) + 1)
    table = np.array([[found.get(year, {}).get(age, 0.0) for age in ages] for year in years])
    notes = list(warnings)
    if outside:
        notes.append(
            f"{place}: the ages of {_years(outside)} are not used. They are outside {span}."
        )
    if skipped := [age for age in ages if age not in seen]:
        notes.append(
            f"{place}: it has ages {ages[0]} and {ages[-1]}, but none of {skipped[0]}. "
            "Check for a mistyped age."
        )
    return ages[0], table, notes


def _harvest(
    entry: TableFile | None, years: range, counted: Escapements, has_escapements: bool
) -> tuple[FloatArray, FloatArray, list[str]]:
    """Return each year's harvest, the sd of its log, and any warning.

    In a file that `has_escapements` too, a bare column `cv` is not that of the harvest.
    """
    if entry is None:
        return np.zeros(len(years)), np.zeros(len(years)), []
    table = read_year_table(Path(entry.file), entry.read_options(), ("harvest", "cv"))
    fish, findings = table.fish("harvest"), table.findings
    is_bare = "cv" in table.chosen or not (
        has_escapements or table.column("harvest_cv") is not None
    )
    cvs = shares_of(table, "cv" if is_bare else "harvest_cv")
    for row, year, _ in table.rows:
        if year in fish and not 0 <= cvs.get(year, 0) <= MAX_ESCAPEMENT_CV:
            text = f"in {year} the cv is not from 0 to {MAX_ESCAPEMENT_CV}. Write 20% as 0.2."
            findings.error("faulty years", [row], text)
    if missing := [year for year in years if year not in fish]:
        text = f"it has no harvest for {_years(missing)}"
        if sum(year in fish and year in counted.fish for year in years) < _FEWEST_HARVESTS:
            needed = f"{_FEWEST_HARVESTS} years with both a harvest and an escapement"
            findings.error("missing years", (), f"{text}. To estimate them, give {needed}.")
        text += ". The model estimates them from the harvest rates of the other years."
        findings.warn("missing years", (), f"{text} Write 0 if no fish were taken.")
    findings.raise_errors()
    sds = [float(log_sd(cvs.get(year, 0))) if year in fish else 0.0 for year in years]
    return (
        np.array([fish.get(year, np.nan) for year in years]),
        np.array(sds),
        [*findings.warnings()],
    )


def _filled(values: Mapping[int, float], years: range) -> FloatArray:
    """Return a value for each year. Those that are missing are interpolated, or 0 if all are."""
    known = sorted(values) or [years[0]]
    return np.interp(years, known, [values.get(year, 0.0) for year in known])


def _hatchery(counted: Escapements, years: range) -> tuple[FloatArray, list[str]]:
    """Return each year's hatchery share, and any warning."""
    shares = _filled(counted.hatchery_share, years)
    if whole := [year for year, share in zip(years, shares, strict=True) if share >= 1]:
        raise InputError(
            f"{counted.place}: all the spawners of {_years(whole)} are from a hatchery, but the "
            "model needs some of natural origin. Give a share such as 0.99."
        )
    missing = [year for year in counted.fish if year not in counted.hatchery_share]
    note = (
        f"{counted.place}: the hatchery share of {_years(missing)} is missing, so it is "
        "interpolated. Write 0 for none."
    )
    return shares, [note] * bool(missing and counted.hatchery_share)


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


def line_up(
    entry: Population,
    level: float,
    multi_year: MultiYearResults | None = None,
    record: Sequence[Entry] = (),
) -> LinedUp:
    """Read a population's escapements, ages, harvest and covariate, and arrange them by year.

    `multi_year` and `record` hold the project's own estimates and samples. They are needed if the
    entry names a stream.
    """
    if entry.escapement.stream:
        counted = _from_estimates(entry.escapement, multi_year or MultiYearResults(level))
    else:
        counted = read_escapements(
            Path(entry.escapement.file), entry.escapement.read_options(), level
        )
    years = _span(counted)
    if entry.ages:
        file, options = entry.ages.file, entry.ages.read_options()
        found, warnings = read_ages(Path(file), options, file == entry.escapement.file)
        youngest, ages, notes = _ages(file, found, warnings, years)
    elif not entry.age:
        found = _sampled_ages(entry.escapement, record)
        youngest, ages, notes = _ages("The samples", found, [ABOUT_BIAS], years)
    else:
        years = _living_years(counted, years, age := entry.age)
        youngest, ages, notes = age // years.step, np.zeros((len(years), 1)), []
    begun = years[0] + youngest * years.step
    if (later := sum(year > begun for year in counted.fish)) < _FEWEST_LATER_YEARS:
        raise InputError(
            f"{counted.place}: only {later} years after {begun}, when the first "
            f"brood began to return, have an escapement. The model needs {_FEWEST_LATER_YEARS}: "
            "add years."
        )
    sd, shared = (
        np.array([counted.sd.get(y, np.nan) for y in years]),
        _filled(counted.shared_sd, years),
    )
    own_sd = np.sqrt(np.maximum(sd**2 - shared**2, _SMALLEST_SD**2))
    fish, broods = np.array([counted.fish.get(y, np.nan) for y in years]), len(years) - youngest
    is_one_file = bool(entry.harvest and entry.harvest.file == entry.escapement.file)
    harvest, harvest_sd, of_harvest = _harvest(entry.harvest, years, counted, is_one_file)
    hatchery, of_hatchery = _hatchery(counted, years)
    covariate = _covariate(entry.covariate, years, broods) if entry.covariate else None
    returns = Returns(years[0], youngest, fish, own_sd, ages, harvest, covariate, years.step)
    returns = replace(returns, harvest_sd=harvest_sd, shared_sd=shared, hatchery_share=hatchery)
    return LinedUp(returns, (*counted.notes, *notes, *of_harvest, *of_hatchery))
