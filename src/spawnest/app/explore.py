"""The view "Explore the model", where the user sets parameters and sees simulated runs."""

from datetime import timedelta

from htmltools import HTML, Tag
from shiny import Inputs, reactive, render, req, ui

from spawnest.app.explore_plot import draw_explored
from spawnest.app.explore_runs import explore, starting_parameters
from spawnest.app.fitting import NO_LIVE_FISH, Estimates
from spawnest.app.forms import fields, notice, show
from spawnest.data.season import date_of, day_number
from spawnest.data.season_data import SeasonData
from spawnest.models.default.simulation import RunParameters
from spawnest.plot_style import png
from spawnest.reports.blocks import Picture
from spawnest.seeds import generator

_CAPTION = (
    "Try doubling the size and halving the detection or the survey life: the counts hardly change. "
    "For this reason, no method can estimate detection or survey life from the counts alone."
)


def view() -> Tag:
    """Return the layout of this view."""
    again = ui.input_action_button("again", "Simulate again")
    return ui.div(ui.output_ui("sliders"), ui.output_ui("explored"), again)


def _sliders(season: SeasonData) -> Tag:
    """Return a slider for each parameter, set to values that roughly match the season's counts."""
    start, detection = (
        starting_parameters(season),
        max(round(float(season.detection.mean()), 2), 0.01),
    )
    size, life = start.escapement, round(start.survey_life, 1)
    peak, span = (
        date_of(round(start.peak_day), season.key.season),
        timedelta(45),
    )
    dated = {"time_format": "%d %b", "timezone": "+0000"}
    return fields(
        ui.input_slider("size", "Size (fish)", 0, 4 * size, size, step=max(size // 100, 1)),
        ui.input_slider("peak", "Peak of arrivals", peak - span, peak + span, peak, **dated),  # type: ignore[arg-type]
        ui.input_slider("spread", "Spread (days)", 1, 40, min(round(start.spread), 40), step=0.5),
        ui.input_slider("life", "Survey life (days)", 1, max(40, round(2 * life)), life, step=0.1),
        ui.input_slider("seen", "Detection", 0.01, 1, detection, step=0.01),
        ui.input_slider("pulses", "Number of pulses", 2, 200, start.evenness, step=1),
    )


def serve(inputs: Inputs, estimates: Estimates) -> None:
    """Define this view's outputs for one browser tab."""

    @reactive.calc
    def season() -> SeasonData:
        req(estimates.season().has_live)
        return estimates.season()

    @render.ui
    def sliders() -> Tag | HTML:
        if not estimates.ready():
            return estimates.why_not_ready()
        return _sliders(season()) if estimates.season().has_live else notice([NO_LIVE_FISH], "note")

    @render.ui
    def explored() -> HTML:
        peak = day_number(inputs.peak(), season().key.season)
        # After a change of season, the browser sends the old date until it has redrawn the sliders.
        req(abs(peak - starting_parameters(season()).peak_day) < 50)
        model = RunParameters(
            int(inputs.size()), peak, inputs.spread(), inputs.life(), evenness=inputs.pulses()
        )
        found = explore(model, inputs.seen(), season(), generator(inputs.again(), "explore"))
        return show(Picture(png(draw_explored(found, season())), "Simulated runs", _CAPTION))
