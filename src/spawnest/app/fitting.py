"""The analyses of one browser tab, and the background fits that they need."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby

from htmltools import HTML, Tag, TagList
from shiny import Inputs, Session, reactive, render, ui

from spawnest.analysis.forecasting import Forecast, as_of_day, own_forecasts
from spawnest.analysis.planning import plan
from spawnest.analysis.requests import Request, exactly
from spawnest.analysis.steps import Step
from spawnest.analysis.tasks import Task
from spawnest.app import tasks
from spawnest.app.analysis import Analysis
from spawnest.app.background import FAILED, Background
from spawnest.app.counts import Counts
from spawnest.app.editor import Editor
from spawnest.app.entered import FORMS, analysis_of, read_day
from spawnest.app.forms import texts_of
from spawnest.app.outputs import notice, required
from spawnest.app.samples import sampled_in
from spawnest.app.tasks import Fitted
from spawnest.app.work import Work
from spawnest.app.workers import Workers
from spawnest.data.season_data import SeasonData
from spawnest.data.typical_values import typical_survey_life
from spawnest.errors import InputError
from spawnest.evidence.catalogue import kind_of
from spawnest.messages import listing

_NEEDS_FITS = ("estimate", "status", "forecast", "downloads")
_KEPT_FITS = 200
NO_LIVE_FISH = "This view needs counts of live fish, and this season has none."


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


def lack_of_life(analysis: Analysis) -> str:
    """Return the message for an analysis in which some seasons have no survey life."""
    keys = analysis.without_life
    years = listing(list(dict.fromkeys(str(key.season) for key in keys)), 4)
    typical = ", or choose the typical value there" if typical_survey_life(keys[0].species) else ""
    return (
        f"There is no survey life for {f'{keys[0].species} in ' * bool(keys[0].species)}{years}. "
        f"Give a survey life in the Estimate view{typical}. "
        "The counts cannot measure it."
    )


class Estimates:
    """The analysis of each species in one browser tab, and the finished fits.

    `fits` holds each fit under the key of its task, which changes with its data and settings.
    """

    def __init__(
        self,
        inputs: Inputs,
        session: Session,
        counts: Counts,
        editor: Editor,
        work: Work,
        workers: Workers,
    ) -> None:
        self._inputs, self._counts, self._editor, self._cores = (
            inputs,
            counts,
            editor,
            workers.cores,
        )
        self._kept = work
        self.fits = reactive.value(work.fits)
        self.analyses = reactive.calc(self._analyses)
        self.forecast_fit = reactive.calc(self._forecast_fit)
        self.sampled = reactive.calc(lambda: sampled_in(editor.samples(), counts.reading()))
        self._wanted = reactive.calc(self._fits_in_order)
        self._work = Background(session, workers, self._keep)
        self._asked: list[str] = []
        self._run_fits()
        self._render_progress()

    def _analyses(self) -> dict[str, Analysis | InputError]:
        """Return the analysis of each species, or the error in the forms that prevents it."""
        if isinstance(reading := self._counts.reading(), InputError):
            return {}
        found: dict[str, Analysis | InputError] = {}
        seasons = sorted(reading.every_season, key=lambda season: (season.key.species, season.key))
        for species, own in groupby(seasons, lambda season: season.key.species):
            try:
                analysis = analysis_of([*own], self._editor.entered(*FORMS), self._cores)
                found[species] = replace(analysis, samples=self.sampled().by_season)
            except InputError as error:
                found[species] = error
        return found

    def analysis(self) -> Analysis | InputError:
        """Return the analysis of the species on the screen, or the error that prevents it."""
        if not self._counts.series():
            return InputError("The counts cannot be read yet. The Counts view says why.")
        return self.analyses()[self._counts.key().species]

    def ready(self) -> Analysis | None:
        """Return that analysis if it is valid and every season has a survey life, or else None."""
        analysis = self.analysis()
        return analysis if isinstance(analysis, Analysis) and not analysis.without_life else None

    def all_ready(self) -> list[Analysis]:
        """Return the analysis of every species that can be estimated."""
        return [
            a for a in self.analyses().values() if isinstance(a, Analysis) and not a.without_life
        ]

    def why_not_ready(self) -> HTML:
        """Return a message that tells the user why `ready` gives no analysis."""
        if isinstance(analysis := self.analysis(), InputError):
            return notice(str(analysis).splitlines())
        return notice([lack_of_life(analysis)])

    def season(self) -> SeasonData:
        """Return the season on the screen. The calling output stays blank if it is not ready."""
        return required(self.ready()).seasons[self._counts.key()]

    def series(self) -> list[SeasonData]:
        """Return the seasons of live fish in the series on the screen, if they are ready."""
        analysis = self.ready()
        return (
            [analysis.live[s.key] for s in self._counts.series() if s.surveys] if analysis else []
        )

    def _forecast_fit(self) -> Task | Forecast | InputError:
        """Return the pooled fit of the surveys up to the forecast's date, or what is wrong.

        A kind that makes its own forecast needs no fit.
        """
        analysis, series, last = required(self.ready()), self._counts.key()[:3], date.max
        seasons = list(analysis.live.values())
        if text := texts_of(self._editor.entered("forecast"), "forecast").get("as_of"):
            try:
                seasons, _ = as_of_day(seasons, last := read_day(text))
            except InputError as error:
                return error
        of_series = [one for one in analysis.every_season if one.key[:3] == series]
        own = {k.season: x for k, x in own_forecasts(of_series, last, analysis.options).items()}
        if not own and self._counts.key() not in analysis.live:
            return InputError(NO_LIVE_FISH)
        if not (years := [*own, *(one.key.season for one in seasons if one.key[:3] == series)]):
            return InputError(f"This stream has no survey by {text}. Give a later date.")
        for season in (one for one in analysis.read if one.key[:3] == series and one.bad_days):
            if max(years) < season.key.season <= last.year:
                return InputError(
                    f"There is no forecast for {season.key.season}, because one of its rows cannot "
                    "be read. The Counts view names the row."
                )
        request = Request(exactly("pooled"), analysis.options)
        return own.get(max(years)) or plan(seasons, request).tasks[0]

    def _fits_in_order(self) -> list[Task]:
        """Return the fits to make: those on the screen, the pooled fits, and then the others."""
        analysis, ready = self.ready(), self.all_ready()
        if analysis and self._inputs.view() == "forecast":
            return [fit] if isinstance(fit := self.forecast_fit(), Task) else []
        first = analysis.fits_for([self._counts.key()]) if analysis else []
        others = [task for one in ready for task in one.fits_for(one.seasons)]
        fits = [*first, *sorted(others, key=lambda task: task.step is Step.PROFILE)]
        return list({fit.key: fit for fit in fits}.values())

    def _keep(self, piece: tuple[str, Fitted]) -> None:
        """Store a finished fit. Old fits are dropped unless the current analysis needs them."""
        needed = {*list(self.fits())[-_KEPT_FITS:], *self._asked}
        kept = {name: one for name, one in self.fits().items() if name in needed}
        self._kept.fits = kept | dict([piece])
        self.fits.set(self._kept.fits)

    def _start(self, wanted: Sequence[Task]) -> None:
        """Start those of the fits that are not yet finished."""
        self._asked = [one.key for one in wanted]
        if unfinished := [one for one in wanted if one.key not in self.fits()]:
            self._work.start(tasks.fit, unfinished, self._cores)
        else:
            self._work.stop()

    def _run_fits(self) -> None:
        """Start, cancel and resume the fits as the user changes the forms or presses buttons."""

        @reactive.effect
        def follow() -> None:
            wanted, in_view = self._wanted(), self._inputs.view() in _NEEDS_FITS
            with reactive.isolate():
                same = {one.key for one in wanted} == set(self._asked)
                if wanted and same and wanted[0].key in {*self.fits(), self._asked[0]}:
                    return
                self._start(wanted if in_view else [])

        @reactive.effect
        @reactive.event(self._inputs.cancel)
        def cancel() -> None:
            self._work.stop("cancelled")

        @reactive.effect
        @reactive.event(self._inputs.resume)
        def resume() -> None:
            self._start(self._wanted())

        @reactive.effect
        def buttons() -> None:
            state = self._work.state()
            ui.update_action_button("cancel", disabled=state != "running")
            ui.update_action_button("resume", disabled=state not in {"cancelled", "failed"})

    def _render_progress(self) -> None:
        """Define the output that shows how many fits are finished."""

        @render.ui
        def progress() -> TagList:
            state, wanted = self._work.state(), required(self._wanted())
            left = [one for one in wanted if one.key not in self.fits()]
            done = len(wanted) - len(left)
            if not left:
                return TagList("All fits are finished.")
            if state != "running":
                cancelled = f"Cancelled, {done} of {len(wanted)} done."
                return TagList(FAILED if state == "failed" else cancelled)
            year = left[0].seasons[0].key.season
            doing = {
                Step.POOL: "Pooling the seasons",
                Step.JOIN: "Joining the kinds of count",
                Step.SERIES: f"Fitting the {kind_of(left[0].methods[0]).label}",
            }.get(left[0].step, f"Fitting {year}")
            # A bar with no value is animated, which shows that the first fit is running.
            bar = ui.tags.progress(max=len(wanted), value=done or None, aria_label="Fits finished")
            first = "" if self.fits() else " The first fit on a computer takes longer."
            return TagList(bar, f" {doing}: {done} of {len(wanted)} done.{first}")
