"""The section of the main report that shows each season in detail."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from spawnest.data import formatting
from spawnest.data.estimate import Result
from spawnest.data.season import SeasonKey, series_name
from spawnest.data.season_data import SeasonData
from spawnest.data.survey_flags import quality_flags
from spawnest.estimators.registry import METHODS
from spawnest.pipeline.store.seasons import folder_name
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


def describe_assumptions(season: SeasonData) -> str:
    """Return sentences that give the survey life and the detection assumed for the season."""
    lowest, highest = season.detection.min(), season.detection.max()
    detection = f"{lowest:.2f}" if lowest == highest else f"{lowest:.2f} to {highest:.2f}"
    life = f"Survey life is {season.survey_life:g} ± {season.survey_life_sd:.2g} days. "
    return (
        f"{life if season.survey_life > 0 else ''}"
        f"Detection is {detection}, with a CV of {season.detection_cv:.0%}."
    )


def _season_section(report: Report, key: SeasonKey) -> SeasonSection:
    results, season = list(report.by_season[key].values()), report.season_data[key]
    fits = {
        METHODS[result.method].label: fit
        for result in results
        if METHODS[result.method].is_state_space and (fit := report.drawn_fit(key, result.method))
    }
    pictures = [
        Picture(fit.png, f"{label} fit to {key}", f"{label} fit.") for label, fit in fits.items()
    ]
    return SeasonSection(
        heading=f"{series_name(key[:3])}: {key.season}",
        anchor=folder_name(key),
        estimates=methods_table(results, season),
        assumptions=describe_assumptions(season),
        figures=pictures or [sketch(season)],
        explanations=[explanation_section(f.explanation) for f in fits.values() if f.explanation],
        flags=FlagList(flags_of(results)),
    )


def season_list(report: Report, keys: Iterable[SeasonKey]) -> SeasonList:
    """Return a section for each season in `keys`."""
    return SeasonList([_season_section(report, key) for key in keys])
