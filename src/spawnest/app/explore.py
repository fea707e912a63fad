"""The view Explore the model: move its parameters, and see the runs that it would make."""

from datetime import date, timedelta

from htmltools import HTML, Tag
from shiny import Inputs, reactive, render, req, ui

from spawnest.app.counts import Counts
from spawnest.app.estimate import Estimates
from spawnest.app.explore_plot import draw_explored
from spawnest.app.explore_runs import explore, rough_match
from spawnest.app.forms import fields, present, shown
from spawnest.data.season import day_number
from spawnest.data.season_data import SeasonData
from spawnest.models.default.simulation import RunParameters
from spawnest.reports.markup import picture
from spawnest.reports.plots.style import png
from spawnest.seeds import generator

_CAPTION = (
    "Try doubling the size and halving the detection or the survey life: the counts hardly change. "
    "That is why no method can learn those two from counts."
)


def view() -> Tag:
    again = ui.input_action_button("again", "Simulate again")
    return ui.div(ui.output_ui("sliders"), ui.output_ui("explored"), again)


def _sliders(season: SeasonData) -> Tag:
    start, detection = rough_match(season), max(round(float(season.detection.mean()), 2), 0.01)
    size, life = start.escapement, round(start.survey_life, 1)
    peak, reach = (
        date(season.key.season, 1, 1) + timedelta(round(start.peak_day) - 1),
        timedelta(45),
    )
    dated = {"time_format": "%d %b", "timezone": "+0000"}
    return fields(
        ui.input_slider("size", "Size (fish)", 0, 4 * size, size, step=max(size // 100, 1)),
        ui.input_slider("peak", "Peak of arrivals", peak - reach, peak + reach, peak, **dated),  # type: ignore[arg-type]
        ui.input_slider("spread", "Spread (days)", 1, 40, min(round(start.spread), 40), step=0.5),
        ui.input_slider("life", "Survey life (days)", 1, max(40, round(2 * life)), life, step=0.1),
        ui.input_slider("seen", "Detection", 0.01, 1, detection, step=0.01),
        ui.input_slider("pulses", "Number of pulses", 2, 200, start.evenness, step=1),
    )


def serve(inputs: Inputs, counts: Counts, estimates: Estimates) -> None:
    @reactive.calc
    def season() -> SeasonData:
        return present(estimates.ready()).seasons[counts.place()]

    @render.ui
    def sliders() -> Tag | HTML:
        return _sliders(season()) if estimates.ready() else shown(estimates.obstacle())

    @render.ui
    def explored() -> HTML:
        peak = day_number(inputs.peak(), season().key.season)
        # Until the browser has drawn another season's sliders, it sends the last one's date.
        req(abs(peak - rough_match(season()).peak_day) < 50)
        model = RunParameters(
            int(inputs.size()), peak, inputs.spread(), inputs.life(), evenness=inputs.pulses()
        )
        found = explore(model, inputs.seen(), season(), generator(inputs.again(), "explore"))
        return shown(picture(png(draw_explored(found, season())), "Simulated runs", _CAPTION))
