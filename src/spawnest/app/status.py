"""The Status view: the manager's page, and the goal and benchmarks of the chosen stream."""

from htmltools import HTML, Tag
from shiny import render, ui

from spawnest.app.analysis import Analysis
from spawnest.app.counts import Counts
from spawnest.app.editor import Editor
from spawnest.app.entered import GOAL_FIELDS, fault_in_words, faults_of
from spawnest.app.fitting import Estimates
from spawnest.app.forms import fields, menu, number_field, tick_box
from spawnest.app.outputs import notice, required, show
from spawnest.data.limits import STATUS
from spawnest.data.season import series_name
from spawnest.pipeline.multi_year_results import MultiYearResults
from spawnest.reports.blocks import Heading, Paragraph
from spawnest.reports.status import TITLE, status_views

_UNITS = {"": "Not stated", "whole": "Yes", "part": "No, only a part of one"}


def view() -> Tag:
    """Return the layout of this view."""
    return ui.div(
        ui.output_ui("whose_goal"),
        fields(*(number_field("series", *one) for one in (GOAL_FIELDS | STATUS).items())),
        fields(menu("series", "index", "Is the stream a whole conservation unit?", _UNITS)),
        tick_box("series", "smooth", "Take the trends from each generation's mean"),
        ui.output_ui("unused_goals"),
        ui.output_ui("status_page", role="status"),
    )


def serve(counts: Counts, editor: Editor, estimates: Estimates) -> None:
    """Define this view's outputs for one browser tab."""

    @render.ui
    def whose_goal() -> Tag:
        required(counts.series())
        name = series_name((*counts.key()[:2], ""))
        return ui.p(f"These values are for {name}. Each stream keeps its own.", class_="quiet")

    @render.ui
    def unused_goals() -> HTML:
        faults = faults_of(editor.entered("series")).items()
        return notice(f"{fault_in_words(*one)} Until then it is not used." for one in faults)

    @render.ui
    def status_page() -> HTML:
        if not (chosen := estimates.ready()):
            return estimates.why_not_ready()
        fits, found = estimates.fits(), MultiYearResults(chosen.options.level)
        waiting = []
        for species, one in estimates.analyses().items():
            if isinstance(one, Analysis) and not one.without_life and (record := one.record(fits)):
                found.histories.extend(one.histories(record, fits))
            else:
                waiting.append(species or "this table")
        lacking = Paragraph(f"The estimates for {', '.join(waiting)} are not ready.")
        views = status_views(found, {}) if found.histories else []
        return show(Heading(TITLE), lacking if waiting else None, *views)
