"""The Estimate view. It shows the trapezoid at once, and the number to report when it is ready."""

from dataclasses import replace
from pathlib import Path

from htmltools import HTML, Tag, TagList
from shiny import Inputs, reactive, render, ui

from spawnest.analysis.checks import warnings_of
from spawnest.api.sources import with_known_table
from spawnest.app import assumptions_form, samples
from spawnest.app.analysis import Analysis
from spawnest.app.counts import Counts
from spawnest.app.editor import Editor
from spawnest.app.entered import FORMS, known_as_entered, listed_places
from spawnest.app.fitting import Estimates, lack_of_life
from spawnest.app.outputs import notice, required, show
from spawnest.app.tasks import Fits
from spawnest.app.work import Place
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
from spawnest.reports.answers import shown_flags, summaries, usual_name
from spawnest.reports.assembler import View
from spawnest.reports.blocks import Heading, Paragraph, Picture
from spawnest.reports.explanation import explanation_section
from spawnest.reports.figures import calibration_chart
from spawnest.reports.flags import FlagList
from spawnest.reports.known_seasons import calibration_of, comparison_views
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


def serve(inputs: Inputs, counts: Counts, editor: Editor, estimates: Estimates) -> None:
    """Define this view's forms and outputs for one browser tab."""
    listed = reactive.value(list[Place]())

    @reactive.effect
    def follow() -> None:
        """Redraw the tables only when they get another row, so that a cell keeps the focus."""
        places = listed_places(editor.entered(*FORMS))
        with reactive.isolate():
            if places != listed():
                listed.set(places)

    @render.ui
    def entered_values() -> TagList:
        return assumptions_form.entered_tables(listed())

    _read_known_seasons(inputs, counts, editor)
    samples.serve(inputs, editor, estimates.sampled)
    _render_results(counts, estimates)


def _read_known_seasons(inputs: Inputs, counts: Counts, editor: Editor) -> None:
    """Replace the known totals by those of an uploaded table."""
    messages = reactive.value(list[str]())

    @reactive.effect(priority=3)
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
        found, document = known_as_entered(seasons), editor.document()
        others = {place: text for place, text in document.entered.items() if place.form != "season"}
        editor.change(replace(document, entered={**others, **found}))
        number = len({place.subject for place in found})
        messages.set([f"Known seasons read from {file['name']}: {number}.", *warnings])

    @reactive.effect
    @reactive.event(editor.turn)
    def forget() -> None:
        messages.set([])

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
            f"These values are {whose}. If your table has such a value, that one is used.",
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
        drawn = draw_surveys(season, 5.6, others=analysis.every_season)
        figure = Picture(png(drawn), _about_figure(season))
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
            more = Paragraph(text) if (text := summaries(entry.row)) else None
            return TagList(show(heading, *hand_in.answer_views(entry.row), more), warnings)
        number = fish(entry.row.usual_estimate) or "no number"
        usual = f"The usual method ({usual_name(entry.row)}) gives {number}."
        waiting = Paragraph(f"{usual} {assumed_values(entry.row)}", "The fits have not finished.")
        return TagList(show(heading, waiting), warnings)

    @render.ui
    def work() -> Tag:
        entry = season_entry()[0]
        drawn = draw_surveys(entry.season, 5.6, others=required(estimates.ready()).every_season)
        figure = Picture(png(drawn), _about_figure(entry.season))
        notes = FlagList([flag for flag in shown_flags(entry.row) if rank_of(flag) is Rank.NOTE])
        views = [*(hand_in.work_views(entry) if is_answered() else []), *work_tables(entry)]
        return ui.div(ui.div(show(*views)), ui.div(show(figure, notes)), class_="halves")

    @render.ui
    def years() -> HTML:
        analysis, series = required(estimates.ready()), counts.key()[:3]
        record = required(analysis.record(series_fits()))
        entries = [entry for entry in record if entry.row.key[:3] == series]
        rows, known = [entry.row for entry in entries], calibration_of(entries)
        history = next(h for h in analysis.histories(record, series_fits()) if h.series == series)
        figure = Picture(
            png(draw_record(rows, history.goal, history.goal_upper)), "Escapement by season"
        )
        trend = trend_views(history, {})
        views: list[View | None] = [Heading("Across the years"), hand_in.record_table(rows)]
        views += [figure, *trend]
        if known:
            views += [Heading("Beside your known seasons"), calibration_chart(known).picture({})]
            views += comparison_views(known)
        return show(*views)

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
