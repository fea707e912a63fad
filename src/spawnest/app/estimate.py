"""The view Estimate: the trapezoid at once, and the fits as they finish."""

import math
from collections.abc import Sequence

from htmltools import HTML, Tag
from shiny import Inputs, Session, reactive, render, ui

from spawnest.app import tasks
from spawnest.app.analysis import Analysis
from spawnest.app.background import FAILED, Background
from spawnest.app.counts import Counts
from spawnest.app.forms import fields, notice, number_field, present, read_numbers, shown
from spawnest.app.tasks import Fitted
from spawnest.data import formatting
from spawnest.data.assumptions import Assumptions
from spawnest.data.estimate import Result
from spawnest.data.flags import FLAGS
from spawnest.data.limits import ASSUMPTIONS, LEVEL, Quantity
from spawnest.errors import InputError
from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.registry import METHODS
from spawnest.estimators.results import estimate_season
from spawnest.inference.effort import EFFORTS
from spawnest.messages import listing
from spawnest.reports.escapement import flags_of, headline_of, methods_table, what_was_assumed
from spawnest.reports.explanation import explained
from spawnest.reports.markup import asset, bullets, join, picture, tag
from spawnest.reports.plots.escapement import draw_escapement
from spawnest.reports.plots.season import draw_trapezoid
from spawnest.reports.plots.style import png
from spawnest.reports.trends import across_the_years

SEED = Quantity("Seed", "The same seed gives the same numbers.", 0, 1e9, "Give 0 to 1e9.", "N")
_NEEDS_FITS = ("estimate", "home")
_KEPT_FITS = 200
_NO_LIFE = "Give a survey life at the top of the view Estimate. The counts cannot tell it."


def view() -> Tag:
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
        ui.tags.details(ui.tags.summary("How to read this"), shown(asset("guide.html"))),
    )


def progress_bar() -> Tag:
    """Its buttons are never redrawn, so they keep the keyboard's focus."""
    return ui.panel_conditional(
        f"{list(_NEEDS_FITS)}.includes(input.view)",
        ui.div(
            ui.input_action_button("cancel", "Cancel", disabled=True),
            ui.input_action_button("resume", "Resume", disabled=True),
            ui.output_ui("progress", role="status"),
            class_="buttons",
        ),
    )


def _flag_in_words(flag: str, results: Sequence[Result]) -> str:
    """One that only some of the escapements carry says which."""
    flagged = [result.method for result in results if flag in result.flags]
    others = (r for r in results if r.method not in flagged and not METHODS[r.method].is_index)
    names = listing([METHODS[method].label for method in flagged])
    whose = tag("b", f"{names}: ") if any(others) else ""
    return join([whose, FLAGS[flag], " ", tag("span", flag, class_="quiet")])


class Estimates:
    """One tab's analysis, and its finished fits by name."""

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
        try:
            given = read_numbers(self._inputs, ASSUMPTIONS)
            more = read_numbers(self._inputs, {"level": LEVEL, "seed": SEED}, needed=True)
        except InputError as error:
            return error
        if not self._counts.series():
            return InputError("The counts cannot be read yet. The view Counts says why.")
        options = FitOptions(more["level"], int(more["seed"]), self._inputs.effort(), self._cores)
        return Analysis(self._counts.series(), Assumptions(**given), options)

    def ready(self) -> Analysis | None:
        analysis = self.analysis()
        return analysis if isinstance(analysis, Analysis) and analysis.has_life else None

    def obstacle(self) -> str:
        if isinstance(analysis := self.analysis(), InputError):
            return notice(str(analysis).splitlines())
        lacking = [str(s.key.season) for s in analysis.seasons if math.isnan(s.survey_life)]
        return notice([f"There is no survey life for {listing(lacking, 4)}. {_NO_LIFE}"])

    def _keep(self, piece: tuple[str, Fitted]) -> None:
        latest = list(self.fits())[-_KEPT_FITS:]
        kept = {name: one for name, one in self.fits().items() if name in {*latest, *self._asked}}
        self.fits.set(kept | dict([piece]))

    def _start(self, analysis: Analysis) -> None:
        order = analysis.fits_in_order(self._counts.place())
        self._asked = [name for name, _ in order]
        if wanted := [one for one in order if one[0] not in self.fits()]:
            self._work.start(tasks.fit, wanted, analysis.options)
        else:
            self._work.stop()

    def _run_fits(self) -> None:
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
        @render.ui
        def progress() -> HTML:
            state, analysis = self._work.state(), present(self.ready())
            order = analysis.fits_in_order(self._counts.place())
            left = [seasons for name, seasons in order if name not in self.fits()]
            done = len(order) - len(left)
            if not left:
                return shown("All fits are finished.")
            if state != "running":
                return shown(
                    FAILED if state == "failed" else f"Cancelled, {done} of {len(order)} done."
                )
            doing = "Pooling the seasons" if left[0][1:] else f"Fitting {left[0][0].key.season}"
            # With no value, the bar shows that something is under way.
            bar = tag("progress", max=str(len(order)), **({"value": str(done)} if done else {}))
            first = "" if self.fits() else " The first fit on a computer can take a minute."
            return shown(bar, f" {doing}: {done} of {len(order)} done.{first}")

    def _render_results(self) -> None:
        on_show, pooled = (reactive.value[Fitted | None](None) for _ in range(2))

        @reactive.effect(priority=1)
        def pick() -> None:
            """So that a fit of another season does not redraw this one."""
            analysis = self.ready()
            on_show.set(self.fits().get(analysis.names[self._counts.place()]) if analysis else None)
            pooled.set(self.fits().get(analysis.pool_name) if analysis else None)

        @render.ui
        def first_look() -> HTML:
            analysis, place = self.analysis(), self._counts.place()
            if isinstance(analysis, InputError):
                return shown(self.obstacle())
            season, said = analysis.seasons[place], _NO_LIFE
            if math.isfinite(season.survey_life):
                found = estimate_season(season, "trapezoid", analysis.options)
                fish = tag("b", formatting.fish(found.estimate), id="trapezoid")
                said = join(["Trapezoid: ", fish, " fish. ", what_was_assumed(season)])
            figure = picture(png(draw_trapezoid(season, 5.6)), "The counts and the trapezoid")
            return shown(tag("p", said), figure)

        @render.ui
        def methods() -> HTML:
            if not (analysis := self.ready()):
                return shown(self.obstacle())
            place, _ = self._counts.place(), (on_show(), pooled())
            with reactive.isolate():
                results = analysis.results_of(place, self.fits())
            season = analysis.seasons[place]
            assumed = f"{what_was_assumed(season)} A value in the table wins over one given here."
            side = join([methods_table(results, season), tag("p", assumed, class_="quiet")])
            words = bullets(_flag_in_words(flag, results) for flag in flags_of(results))
            return shown(tag("div", tag("div", side), words, class_="halves"))

        @render.ui
        def fitted() -> HTML:
            analysis, fit = present(self.ready()), on_show()
            if not (fit and fit.drawn):
                figure = draw_trapezoid(analysis.seasons[self._counts.place()])
                return shown(picture(png(figure), "The counts and the trapezoid"))
            why = explained(fit.drawn.explanation) if fit.drawn.explanation else ""
            return shown(
                picture(fit.drawn.png, "The fitted run, its searches and its profile"), why
            )

        @render.ui
        def years() -> HTML:
            analysis, pool = present(self.ready()), present(pooled())
            with reactive.isolate():
                results = analysis.results({analysis.pool_name: pool})
            figure = draw_escapement(
                results, headline_of(analysis.finished({analysis.pool_name: pool}))
            )
            trend = across_the_years(pool.history) if pool.history else ""
            return shown(
                tag("h2", "Across the years"), picture(png(figure), "Escapement by season"), trend
            )
