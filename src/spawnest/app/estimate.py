"""The Estimate view. It shows the trapezoid at once, and the number to report when it is ready."""

import math
from collections.abc import Hashable
from pathlib import Path

from htmltools import HTML, Tag, TagList
from shiny import Inputs, reactive, render, ui

from spawnest.analysis.results import estimate_season, warnings_of
from spawnest.api.sources import with_known_table
from spawnest.app import assumptions_form
from spawnest.app.analysis import Analysis
from spawnest.app.counts import Counts
from spawnest.app.fitting import Estimates, lack_of_life
from spawnest.app.forms import notice, required, show
from spawnest.app.tasks import Fits
from spawnest.app.work import Forms
from spawnest.data.assumptions import Assumptions, doubts_about_assumptions, fill_blanks
from spawnest.data.estimate import Result
from spawnest.data.flag_ranks import Rank, rank_of
from spawnest.data.formatting import fish
from spawnest.data.overrides import overridden
from spawnest.data.record import Entry
from spawnest.data.season_data import SeasonData
from spawnest.errors import InputError
from spawnest.plot_style import png
from spawnest.reading.formats.files import read_content
from spawnest.reports import hand_in
from spawnest.reports.about import Guide
from spawnest.reports.answers import assumed_values, shown_flags
from spawnest.reports.blocks import Heading, Paragraph, Picture
from spawnest.reports.explanation import explanation_section
from spawnest.reports.flags import FlagList
from spawnest.reports.plots.record import draw_record
from spawnest.reports.plots.redds import draw_surveys
from spawnest.reports.redds import reach_table
from spawnest.reports.seasons import methods_table
from spawnest.reports.trends import trend_views
from spawnest.reports.work import counts_table


def view() -> Tag:
    """Return the layout of the Estimate view."""
    specialists = ui.tags.details(
        ui.tags.summary("For specialists: the other methods, and the checks of the fit"),
        ui.output_ui("methods"),
        ui.output_ui("fitted"),
        show(Guide()),
    )
    return ui.div(
        ui.output_ui("answer", role="status"),
        assumptions_form.view(),
        ui.output_ui("work"),
        ui.output_ui("years"),
        specialists,
    )


def serve(inputs: Inputs, counts: Counts, forms: Forms, estimates: Estimates) -> None:
    """Define this view's forms and outputs for one browser tab."""
    for form, defaults in assumptions_form.FORMS.items():

        def subject(form: str = form) -> Hashable:
            return assumptions_form.subject_of(form, counts.key()) if counts.series() else None

        forms.connect(form, defaults, subject)
    _read_known_seasons(inputs, counts, forms)
    _render_results(counts, estimates)


def _read_known_seasons(inputs: Inputs, counts: Counts, forms: Forms) -> None:
    """Put the escapements of an uploaded table into the forms of their seasons."""
    messages = reactive.value(list[str]())

    @reactive.effect
    @reactive.event(inputs.known_file)
    def upload() -> None:
        (file,) = inputs.known_file()
        try:
            if isinstance(reading := counts.reading(), InputError):
                raise InputError("The counts cannot be read yet. Correct them first.")
            seasons = [fill_blanks(season, Assumptions()) for season in reading.every_season]
            content = read_content(Path(file["datapath"]))
            seasons, warnings = with_known_table(seasons, content, file["name"])
        except InputError as error:
            messages.set(str(error).splitlines())
            return
        found = assumptions_form.known_as_entered(seasons)
        forms.replace_all({**forms.entered(), **found}, only="season")
        messages.set([f"Known seasons read from {file['name']}: {len(found)}.", *warnings])

    @render.ui
    def known_problems() -> HTML:
        return notice(messages(), "note")


def _doubts(analysis: Analysis) -> list[str]:
    """Return the warnings about the values in the forms."""
    pairs = ((season, analysis.given) for season in analysis.read)
    doubts = doubts_about_assumptions(analysis.read, analysis.every_season)
    return [*overridden(pairs, "The table"), *doubts]


def _about_figure(season: SeasonData) -> str:
    return "The counts and the trapezoid" if season.has_live else "The counts of redds"


def _render_results(counts: Counts, estimates: Estimates) -> None:
    """Define the outputs that show the estimates and the figures."""
    season_fits, series_fits = (reactive.value[Fits]({}) for _ in range(2))

    @reactive.effect(priority=1)
    def pick() -> None:
        """Select the fits that the chosen season needs, and those that its series needs.

        The outputs depend only on these, so they are not redrawn each time that a fit finishes.
        """
        analysis, fits = required(estimates.ready()), estimates.fits()
        own = analysis.fits_for(counts.key())
        chosen = {one.name: fits[one.name] for one in own if one.name in fits}
        with reactive.isolate():
            if chosen.keys() != season_fits().keys():
                season_fits.set(chosen)
            if "recommended" not in analysis.finished(series_fits()):
                series_fits.set(fits)

    @render.ui
    def whose_values() -> Tag:
        species = counts.key().species
        whose = f"for {species}. Each species keeps its own" if species else "for this table"
        return ui.p(
            f"These values are {whose}. A value in the table of counts is used before them.",
            class_="quiet",
        )

    @render.ui
    def first_look() -> HTML | TagList:
        required(counts.series())
        if isinstance(analysis := estimates.analysis(), InputError):
            return estimates.why_not_ready()
        season = analysis.seasons[counts.key()]
        if math.isfinite(season.survey_life):
            (entry,) = analysis.entries([], [season.key])
            found = estimate_season(season, "trapezoid", analysis.options)
            summary = ui.p(
                "Trapezoid: ",
                ui.tags.b(fish(found.estimate), id="trapezoid"),
                f" fish. {assumed_values(entry.row)} The Estimate view gives the number to report.",
            )
        elif not season.has_live:
            found = estimate_season(season, "redd-sum", analysis.options)
            redds = ui.tags.b(fish(found.redds) or "not known", id="redd_sum")
            summary = ui.p("Sum of redds: ", redds, ". The Estimate view turns them into fish.")
        else:
            summary = ui.p(lack_of_life(analysis))
        figure = Picture(png(draw_surveys(season, 5.6)), _about_figure(season))
        return TagList(summary, show(figure))

    @reactive.calc
    def season_entry() -> tuple[Entry, list[Result]]:
        analysis = required(estimates.ready())
        results = analysis.results_of(counts.key(), season_fits())
        return analysis.entries(results, [counts.key()])[0], results

    def is_answered() -> bool:
        return any(result.method == "recommended" for result in season_entry()[1])

    @render.ui
    def answer() -> HTML | TagList:
        if not (analysis := estimates.ready()):
            return estimates.why_not_ready()
        (entry, results), heading = season_entry(), Heading("The number to report")
        warnings = notice([*_doubts(analysis), *warnings_of(results)], "note")
        if is_answered():
            return TagList(show(heading, *hand_in.answer_views(entry.row)), warnings)
        number = fish(entry.row.usual_estimate) or "no number"
        usual = f"The usual method ({entry.row.usual_method}) gives {number}."
        waiting = Paragraph(f"{usual} {assumed_values(entry.row)}", "The fits have not finished.")
        return TagList(show(heading, waiting), warnings)

    @render.ui
    def work() -> Tag:
        entry = season_entry()[0]
        figure = Picture(png(draw_surveys(entry.season, 5.6)), _about_figure(entry.season))
        notes = FlagList([flag for flag in shown_flags(entry.row) if rank_of(flag) is Rank.NOTE])
        views = [*(hand_in.work_views(entry) if is_answered() else []), counts_table(entry)]
        views.append(reach_table(entry.season))
        return ui.div(ui.div(show(*views)), ui.div(show(figure, notes)), class_="halves")

    @render.ui
    def years() -> HTML:
        analysis, series = required(estimates.ready()), counts.key()[:3]
        record = required(analysis.record(series_fits()))
        rows = [entry.row for entry in record if entry.row.key[:3] == series]
        history = next(h for h in analysis.histories(record, series_fits()) if h.series == series)
        figure = Picture(
            png(draw_record(rows, history.goal, history.goal_upper)), "Escapement by season"
        )
        trend = trend_views(history, {})
        return show(Heading("Across the years"), hand_in.record_table(rows), figure, *trend)

    @render.ui
    def methods() -> HTML:
        return show(methods_table(season_entry()[1], estimates.season()))

    @render.ui
    def fitted() -> HTML:
        name = required(required(estimates.ready()).season_fits.get(counts.key())).name
        drawn = required(required(season_fits().get(name)).drawn)
        return show(
            Picture(drawn.png, "The fitted run, its searches and its profile"),
            explanation_section(drawn.explanation) if drawn.explanation else None,
        )
