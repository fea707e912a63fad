"""The Estimate view. It shows the trapezoid at once, and the number to report when it is ready."""

from collections.abc import Hashable
from pathlib import Path

from htmltools import HTML, Tag, TagList
from shiny import Inputs, reactive, render, ui

from spawnest.analysis.checks import warnings_of
from spawnest.api.sources import with_known_table
from spawnest.app import assumptions_form
from spawnest.app.analysis import Analysis
from spawnest.app.counts import Counts
from spawnest.app.fitting import Estimates, lack_of_life
from spawnest.app.forms import notice, required, show
from spawnest.app.tasks import Fits
from spawnest.app.work import Forms
from spawnest.data.estimate import Result
from spawnest.data.flags import Rank
from spawnest.data.formatting import fish
from spawnest.data.record import Entry
from spawnest.data.season_data import SeasonData
from spawnest.data.stated import Assumptions
from spawnest.errors import InputError
from spawnest.evidence.catalogue import METHODS
from spawnest.evidence.display import display_of
from spawnest.evidence.filling import doubts_about_assumptions, fill_blanks
from spawnest.evidence.flags import rank_of
from spawnest.evidence.live.display import assumed_values
from spawnest.evidence.overrides import overridden
from spawnest.evidence.rules import kinds_in, main_kind
from spawnest.messages import listing
from spawnest.plot_style import png
from spawnest.reading.formats.files import read_content
from spawnest.reports import hand_in
from spawnest.reports.about import Guide
from spawnest.reports.answers import shown_flags
from spawnest.reports.blocks import Heading, Paragraph, Picture
from spawnest.reports.explanation import explanation_section
from spawnest.reports.flags import FlagList
from spawnest.reports.plots.record import draw_record
from spawnest.reports.plots.surveys import draw_surveys
from spawnest.reports.seasons import methods_table
from spawnest.reports.trends import trend_views
from spawnest.reports.work import work_tables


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
    return f"The counts of {listing([kind.label for kind in kinds_in(season)])}"


def _render_results(counts: Counts, estimates: Estimates) -> None:
    """Define the outputs that show the estimates and the figures."""
    season_fits, series_fits = (reactive.value[Fits]({}) for _ in range(2))

    @reactive.effect(priority=1)
    def pick() -> None:
        """Select the fits that the chosen season needs, and those that its series needs.

        The outputs depend only on these, so they are not redrawn each time that a fit finishes.
        """
        analysis, fits = required(estimates.ready()), estimates.fits()
        own = analysis.fits_for([counts.key()])
        chosen = {one.key: fits[one.key] for one in own if one.key in fits}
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
        kind = main_kind(season)
        if season.key in analysis.without_life:
            summary = ui.p(lack_of_life(analysis))
        else:
            found = analysis.results({}, kind.defaults[:1], [season.key])
            usual = found.results[0]
            number, unit = display_of(kind).first_look(season, usual) or ("not known", "")
            summary = ui.p(
                f"{METHODS[usual.method].label}: ",
                ui.tags.b(number, id=usual.method.replace("-", "_")),
                f" {unit}. {assumed_values(found.record[0].row)} The Estimate view gives the "
                "number to report.",
            )
        figure = Picture(png(draw_surveys(season, 5.6)), _about_figure(season))
        return TagList(summary, show(figure))

    @reactive.calc
    def season_entry() -> tuple[Entry, list[Result]]:
        analysis = required(estimates.ready())
        fits, keys = season_fits(), [counts.key()]
        found = analysis.results(fits, analysis.finished(fits, keys), keys)
        return found.record[0], found.results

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
        views = [*(hand_in.work_views(entry) if is_answered() else []), *work_tables(entry)]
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
        drawn = required(required(estimates.ready()).drawn_fit(counts.key(), season_fits()))
        return show(
            Picture(drawn.png, "The fitted run, its searches and its profile"),
            explanation_section(drawn.explanation) if drawn.explanation else None,
        )
