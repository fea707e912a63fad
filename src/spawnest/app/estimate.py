"""The Estimate view. It shows the trapezoid at once, and each fit when it finishes."""

import math
from collections.abc import Sequence
from typing import Any

from htmltools import HTML, Tag, TagList
from shiny import Inputs, Session, reactive, render, ui

from spawnest.app import tasks
from spawnest.app.analysis import Analysis
from spawnest.app.background import FAILED, Background
from spawnest.app.counts import Counts
from spawnest.app.forms import fields, notice, number_field, read_numbers, required, show
from spawnest.app.tasks import Fitted
from spawnest.data import formatting
from spawnest.data.assumptions import Assumptions
from spawnest.data.estimate import Result
from spawnest.data.flags import FLAGS
from spawnest.data.limits import ASSUMPTIONS, LEVEL, SEED
from spawnest.errors import InputError
from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.registry import METHODS
from spawnest.estimators.results import estimate_season
from spawnest.inference.effort import EFFORTS
from spawnest.messages import listing
from spawnest.reports.about import Guide
from spawnest.reports.blocks import Picture
from spawnest.reports.escapement import headline_of
from spawnest.reports.explanation import explanation_section
from spawnest.reports.flags import flags_of
from spawnest.reports.plots.escapement import draw_escapement
from spawnest.reports.plots.season import draw_trapezoid
from spawnest.reports.plots.style import png
from spawnest.reports.seasons import describe_assumptions, methods_table
from spawnest.reports.trends import trend_section

_NEEDS_FITS = ("estimate", "downloads")
_KEPT_FITS = 200
_NO_LIFE = "Give a survey life at the top of the Estimate view. The counts cannot measure it."


def view() -> Tag:
    """Return the layout of the Estimate view."""
    effort = ui.input_select("effort", "Effort", list(EFFORTS), selected="standard")
    return ui.div(
        fields(*(number_field(name, one, None) for name, one in ASSUMPTIONS.items())),
        ui.tags.details(
            ui.tags.summary("Level, seed and effort"),
            fields(number_field("level", LEVEL, 0.9), number_field("seed", SEED, 1), effort),
        ),
        ui.output_ui("methods"),
        ui.output_ui("fitted"),
        ui.output_ui("years"),
        ui.tags.details(ui.tags.summary("How to read this"), show(Guide())),
    )


def progress_bar() -> Tag:
    """Return the progress bar, with its Cancel and Resume buttons.

    The buttons are outside the part that is redrawn, so they do not lose the keyboard focus.
    """
    return ui.panel_conditional(
        f"{list(_NEEDS_FITS)}.includes(input.view)",
        ui.div(
            ui.input_action_button("cancel", "Cancel", disabled=True),
            ui.input_action_button("resume", "Resume", disabled=True),
            ui.output_ui("progress", role="status"),
            class_="buttons",
        ),
    )


def _flag_item(flag: str, results: Sequence[Result]) -> Tag:
    """Return a list item that explains a flag. It names the methods if only some have the flag."""
    flagged = [result.method for result in results if flag in result.flags]
    others = (r for r in results if r.method not in flagged and not METHODS[r.method].is_index)
    names = listing([METHODS[method].label for method in flagged])
    methods = ui.tags.b(f"{names}: ") if any(others) else None
    return ui.tags.li(methods, f"{FLAGS[flag]} ", ui.span(flag, class_="quiet"))


class Estimates:
    """The analysis in one browser tab, and its finished fits.

    `fits` holds each fit under a name that changes whenever the fit's data or settings change.
    """

    def __init__(self, inputs: Inputs, session: Session, counts: Counts, cores: int) -> None:
        self._inputs, self._counts, self._cores = inputs, counts, cores
        self.fits = reactive.value(dict[str, Fitted]())
        self.analysis = reactive.calc(self._analysis)
        self._work = Background(session, self._keep)
        self._asked: list[str] = []
        self._run_fits()
        self._render_progress()
        self._render_results()

    def _analysis(self) -> Analysis | InputError:
        """Return the analysis that the forms describe, or the error that prevents it."""
        try:
            given: dict[str, Any] = read_numbers(self._inputs, ASSUMPTIONS)
            more = read_numbers(self._inputs, {"level": LEVEL, "seed": SEED}, needed=True)
        except InputError as error:
            return error
        if not self._counts.series():
            return InputError("The counts cannot be read yet. The Counts view says why.")
        options = FitOptions(more["level"], int(more["seed"]), self._inputs.effort(), self._cores)
        return Analysis(self._counts.series(), Assumptions(**given), options, self._counts.blank())

    def ready(self) -> Analysis | None:
        """Return the analysis if it is valid and every season has a survey life, or else None."""
        analysis = self.analysis()
        return analysis if isinstance(analysis, Analysis) and analysis.has_life else None

    def why_not_ready(self) -> HTML:
        """Return a message that tells the user why `ready` gives no analysis."""
        if isinstance(analysis := self.analysis(), InputError):
            return notice(str(analysis).splitlines())
        lacking = [str(s.key.season) for s in analysis.seasons if math.isnan(s.survey_life)]
        return notice([f"There is no survey life for {listing(lacking, 4)}. {_NO_LIFE}"])

    def _keep(self, piece: tuple[str, Fitted]) -> None:
        """Store a finished fit. Old fits are dropped unless the current analysis needs them."""
        latest = list(self.fits())[-_KEPT_FITS:]
        kept = {name: one for name, one in self.fits().items() if name in {*latest, *self._asked}}
        self.fits.set(kept | dict([piece]))

    def _start(self, analysis: Analysis) -> None:
        """Start the fits that the analysis needs and that are not yet finished."""
        order = analysis.fits_in_order(self._counts.place())
        self._asked = [name for name, _ in order]
        if wanted := [one for one in order if one[0] not in self.fits()]:
            self._work.start(tasks.fit, wanted, analysis.options)
        else:
            self._work.stop()

    def _run_fits(self) -> None:
        """Start, cancel and resume the fits as the user changes the forms or presses buttons."""

        @reactive.effect
        def follow() -> None:
            analysis, in_view = self.ready(), self._inputs.view() in _NEEDS_FITS
            order = analysis.fits_in_order(self._counts.place()) if analysis else []
            with reactive.isolate():
                same = {name for name, _ in order} == set(self._asked)
                if order and same and order[0][0] in {*self.fits(), self._asked[0]}:
                    return
                self._asked = []
                self._start(analysis) if analysis and in_view else self._work.stop()

        @reactive.effect
        @reactive.event(self._inputs.cancel)
        def cancel() -> None:
            self._work.stop("cancelled")

        @reactive.effect
        @reactive.event(self._inputs.resume)
        def resume() -> None:
            if analysis := self.ready():
                self._start(analysis)

        @reactive.effect
        def buttons() -> None:
            state = self._work.state()
            ui.update_action_button("cancel", disabled=state != "running")
            ui.update_action_button("resume", disabled=state not in {"cancelled", "failed"})

    def _render_progress(self) -> None:
        """Define the output that shows how many fits are finished."""

        @render.ui
        def progress() -> TagList:
            state, analysis = self._work.state(), required(self.ready())
            order = analysis.fits_in_order(self._counts.place())
            left = [seasons for name, seasons in order if name not in self.fits()]
            done = len(order) - len(left)
            if not left:
                return TagList("All fits are finished.")
            if state != "running":
                cancelled = f"Cancelled, {done} of {len(order)} done."
                return TagList(FAILED if state == "failed" else cancelled)
            doing = "Pooling the seasons" if left[0][1:] else f"Fitting {left[0][0].key.season}"
            # A bar with no value is animated, which shows that the first fit is running.
            bar = ui.tags.progress(max=len(order), value=done or None)
            first = "" if self.fits() else " The first fit on a computer can take a minute."
            return TagList(bar, f" {doing}: {done} of {len(order)} done.{first}")

    def _render_results(self) -> None:
        """Define the outputs that show the estimates and the figures."""
        season_fit, pooled = (reactive.value[Fitted | None](None) for _ in range(2))

        @reactive.effect(priority=1)
        def pick() -> None:
            """Select the chosen season's fit and the pooled fit from all finished fits.

            The outputs depend only on these two, so they are not redrawn when the fit of another
            season finishes.
            """
            analysis = self.ready()
            season_fit.set(
                self.fits().get(analysis.names[self._counts.place()]) if analysis else None
            )
            pooled.set(self.fits().get(analysis.pool_name) if analysis else None)

        @render.ui
        def first_look() -> HTML | TagList:
            analysis, place = self.analysis(), self._counts.place()
            if isinstance(analysis, InputError):
                return self.why_not_ready()
            season, summary = analysis.seasons[place], ui.p(_NO_LIFE)
            if math.isfinite(season.survey_life):
                found = estimate_season(season, "trapezoid", analysis.options)
                fish = ui.tags.b(formatting.fish(found.estimate), id="trapezoid")
                summary = ui.p("Trapezoid: ", fish, f" fish. {describe_assumptions(season)}")
            figure = Picture(png(draw_trapezoid(season, 5.6)), "The counts and the trapezoid")
            return TagList(summary, show(figure))

        @render.ui
        def methods() -> HTML | Tag:
            if not (analysis := self.ready()):
                return self.why_not_ready()
            # Reading these two values makes Shiny redraw the table when either fit finishes.
            place, _ = self._counts.place(), (season_fit(), pooled())
            with reactive.isolate():
                results = analysis.results_of(place, self.fits())
            season = analysis.seasons[place]
            assumed = ui.p(
                describe_assumptions(season),
                " A value in the table of counts overrides one given here.",
                class_="quiet",
            )
            flags = ui.tags.ul(*(_flag_item(flag, results) for flag in flags_of(results)))
            estimates = ui.div(show(methods_table(results, season)), assumed)
            return ui.div(estimates, flags, class_="halves")

        @render.ui
        def fitted() -> HTML:
            analysis, fit = required(self.ready()), season_fit()
            if not (fit and fit.drawn):
                figure = draw_trapezoid(analysis.seasons[self._counts.place()])
                return show(Picture(png(figure), "The counts and the trapezoid"))
            explanation = fit.drawn.explanation
            return show(
                Picture(fit.drawn.png, "The fitted run, its searches and its profile"),
                explanation_section(explanation) if explanation else None,
            )

        @render.ui
        def years() -> TagList:
            analysis, pool = required(self.ready()), required(pooled())
            with reactive.isolate():
                results = analysis.results({analysis.pool_name: pool})
            figure = draw_escapement(
                results, headline_of(analysis.finished({analysis.pool_name: pool}))
            )
            trend = trend_section(pool.history) if pool.history else None
            picture = Picture(png(figure), "Escapement by season")
            return TagList(ui.h2("Across the years"), show(picture, trend))
