"""The part of the report for specialists that shows each season's methods and fits."""

from collections.abc import Sequence

from spawnest.data import formatting
from spawnest.data.estimate import Result
from spawnest.data.season import SeasonKey, series_name
from spawnest.data.season_data import SeasonData
from spawnest.evidence.catalogue import METHODS
from spawnest.evidence.display import own_counts_in_words
from spawnest.evidence.rules import quality_flags
from spawnest.reports.answers import method_name
from spawnest.reports.assembler import View
from spawnest.reports.blocks import Cell, Group, Heading, Picture, Table, interval_name
from spawnest.reports.explanation import explanation_section
from spawnest.reports.report import Report


def methods_table(results: Sequence[Result], season: SeasonData) -> Table:
    """Return the table of one season's estimates, with a row for each method.

    Flags that describe the surveys apply to every method, so the table leaves them out.
    """
    survey_flags = {*season.flags, *quality_flags(season)}

    def notes(result: Result) -> Cell:
        life = formatting.fitted_life(result)
        flags = [flag for flag in result.flags if flag not in survey_flags]
        if result.basis:
            return Cell(note=f"Basis: {method_name(result.basis).lower()}.")
        if own := own_counts_in_words(result):
            return Cell(note=f"{own}.", flags=flags)
        return Cell(note=life and f"Fitted life {life}.", flags=flags)

    rows = [
        (
            method_name(result.method),
            formatting.fish(result.estimate),
            formatting.interval(result),
            formatting.mc_error(result),
            notes(result),
        )
        for result in results
    ]
    headers = [
        "Method",
        "Estimate (fish)",
        interval_name(results[0].level),
        "Monte Carlo error",
        "Notes",
    ]
    return Table(headers, rows, range(1, 4))


def season_details(report: Report, key: SeasonKey) -> Group:
    """Return one season's estimates by every method, and the figure and explanation of a fit."""
    results, season = list(report.by_season[key].values()), report.season_data[key]
    views: list[View | None] = [
        Heading(f"{series_name(key[:3])}: {key.season}", 4),
        methods_table(results, season),
    ]
    for result in results:
        is_fitted = METHODS[result.method].is_state_space and not season.is_blank
        if is_fitted and (fit := report.drawn_fit(key, result.method)):
            label = METHODS[result.method].label
            views.append(Picture(fit.png, f"{label} fit to {key}", f"{label} fit."))
            views.append(explanation_section(fit.explanation) if fit.explanation else None)
    return Group(views)
