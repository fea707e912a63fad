"""The section of the main report that shows each season in detail."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from spawnest.data import formatting
from spawnest.data.estimate import Result
from spawnest.data.season import SeasonKey, date_of, series_name
from spawnest.data.season_data import SeasonData
from spawnest.data.survey_flags import quality_flags
from spawnest.estimators.registry import METHODS
from spawnest.pipeline.store.seasons import folder_name
from spawnest.reports.answers import basis_name
from spawnest.reports.blocks import Cell, Picture, Table, interval_name
from spawnest.reports.escapement import Report
from spawnest.reports.explanation import ExplanationSection, explanation_section
from spawnest.reports.flags import FlagList, flags_of
from spawnest.reports.sketch import Sketch, sketch


@dataclass(frozen=True)
class SeasonSection:
    """One season's estimates, assumptions, figures and flags."""

    template: ClassVar[str] = "sections/season.html"
    heading: str
    anchor: str
    estimates: Table
    assumptions: str
    figures: Sequence[Picture | Sketch]
    explanations: Sequence[ExplanationSection]
    flags: FlagList


@dataclass(frozen=True)
class SeasonList:
    """The sections of several seasons, under one heading."""

    template: ClassVar[str] = "sections/season_list.html"
    seasons: Sequence[SeasonSection]


def methods_table(results: Sequence[Result], season: SeasonData) -> Table:
    """Return the table of one season's estimates, with a row for each method.

    Flags that describe the surveys apply to every method, so the table leaves them out.
    """
    survey_flags = {*season.flags, *quality_flags(season)}

    def notes(result: Result) -> Cell:
        life = formatting.fitted_life(result)
        flags = [flag for flag in result.flags if flag not in survey_flags]
        if result.basis:
            return Cell(note=f"Basis: {basis_name(result.basis).lower()}.")
        return Cell(note=life and f"Fitted life {life}.", flags=flags)

    rows = [
        (
            METHODS[result.method].label,
            formatting.fish(result.estimate),
            formatting.interval(result),
            formatting.mc_error(result),
            notes(result),
        )
        for result in results
    ]
    headers = ["Method", "Fish", interval_name(results[0].level), "Monte Carlo error", "Notes"]
    return Table(headers, rows, range(1, 4))


def _other_evidence(season: SeasonData) -> Iterator[str]:
    """Yield a sentence for each optional input that the season has."""
    if season.carcasses is not None:
        kind = "new carcasses" if season.carcasses_are_new else "sightings of carcasses"
        yield f"The surveys recorded {formatting.fish(np.nansum(season.carcasses))} {kind}."
        if season.carcass_recovery is not None:
            yield f"Carcass recovery is {season.carcass_recovery:.0%}."
    if season.usual_peak is not None:
        day = date_of(season.usual_peak, season.key.season)
        yield f"The usual peak is {day.day} {day:%B} ± {season.usual_peak_sd:g} days."
    if season.residents:
        yield f"There are {formatting.fish(season.residents)} resident fish."
    if season.leave_alive:
        yield f"Of the run, {season.leave_alive:.0%} leaves alive."
    if season.known:
        source = f" ({season.known.source})" if season.known.source else ""
        yield f"The known escapement is {formatting.fish(season.known.escapement)}{source}."


def describe_assumptions(season: SeasonData) -> str:
    """Return sentences that give the survey life, the detection and any other evidence."""
    lowest, highest = season.detection.min(), season.detection.max()
    detection = f"{lowest:.2f}" if lowest == highest else f"{lowest:.2f} to {highest:.2f}"
    life = f"Survey life is {season.survey_life:g} ± {season.survey_life_sd:.2g} days. "
    return (
        f"{life if season.survey_life > 0 else ''}"
        f"Detection is {detection}, with a CV of {season.detection_cv:.0%}."
        f"{''.join(f' {sentence}' for sentence in _other_evidence(season))}"
    )


def _season_section(report: Report, key: SeasonKey) -> SeasonSection:
    results, season = list(report.by_season[key].values()), report.season_data[key]
    fits = {
        METHODS[result.method].label: fit
        for result in results
        if METHODS[result.method].is_state_space
        and not season.is_blank
        and (fit := report.drawn_fit(key, result.method))
    }
    pictures = [
        Picture(fit.png, f"{label} fit to {key}", f"{label} fit.") for label, fit in fits.items()
    ]
    return SeasonSection(
        heading=f"{series_name(key[:3])}: {key.season}",
        anchor=folder_name(key),
        estimates=methods_table(results, season),
        assumptions="" if season.is_blank else describe_assumptions(season),
        figures=[] if season.is_blank else pictures or [sketch(season)],
        explanations=[explanation_section(f.explanation) for f in fits.values() if f.explanation],
        flags=FlagList(flags_of(results)),
    )


def season_list(report: Report, keys: Iterable[SeasonKey]) -> SeasonList:
    """Return a section for each season in `keys`."""
    return SeasonList([_season_section(report, key) for key in keys])
