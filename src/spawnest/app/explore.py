"""The view "Explore the model", where the user sets parameters and sees simulated runs."""

from typing import NamedTuple

from htmltools import HTML, Tag
from shiny import Inputs, render, ui

from spawnest.app.editor import Editor
from spawnest.app.entered import as_text, subject_of
from spawnest.app.explore_plot import draw_explored
from spawnest.app.explore_runs import explore, starting_parameters
from spawnest.app.fitting import NO_LIVE_FISH, Estimates
from spawnest.app.forms import bound, fields, labelled, texts_of
from spawnest.app.outputs import notice, required, show
from spawnest.data.season import date_of
from spawnest.data.season_data import SeasonData
from spawnest.models.default.simulation import RunParameters
from spawnest.plot_style import png
from spawnest.reports.blocks import Picture
from spawnest.seeds import generator

_FORM = "sliders"
_CAPTION = (
    "Try doubling the size and halving the detection or the survey life: the counts hardly change. "
    "For this reason, no method can estimate detection or survey life from the counts alone."
)


def view() -> Tag:
    """Return the layout of this view."""
    again = ui.input_action_button("again", "Simulate again")
    return ui.div(ui.output_ui("sliders"), ui.output_ui("explored"), again)


class _Slider(NamedTuple):
    label: str
    low: float
    high: float
    first: float
    step: float


def _sliders(season: SeasonData) -> dict[str, _Slider]:
    """Return a slider for each parameter, set to values that roughly match the season's counts."""
    start, detection = starting_parameters(season), round(float(season.detection.mean()), 2)
    size, life = start.escapement, round(start.survey_life, 1)
    peak = date_of(round(start.peak_day), season.key.season)
    return {
        "size": _Slider("Size (fish)", 0, 4 * size, size, 1),
        "peak": _Slider(f"Peak of arrivals (days after {peak.day} {peak:%B})", -45, 45, 0, 1),
        "spread": _Slider("Spread (days)", 1, 40, max(1, min(round(start.spread), 40)), 0.5),
        "life": _Slider("Survey life (days)", 1, max(40, round(2 * life)), life, 0.1),
        "seen": _Slider("Detection", 0.01, 1, max(detection, 0.01), 0.01),
        "pulses": _Slider("Number of pulses", 2, 200, start.evenness, 1),
    }


def _control(name: str, slider: _Slider, subject: str) -> Tag:
    _, low, high, _, step = slider
    place = bound(_FORM, subject, first=as_text(slider.first))
    control = ui.tags.input(place, id=name, type="range", min=low, max=high, step=step)
    field = labelled(slider.label, control)
    field.append(ui.tags.output(for_=name))
    return field


def serve(inputs: Inputs, editor: Editor, estimates: Estimates) -> None:
    """Define this view's outputs for one browser tab."""

    @render.ui
    def sliders() -> Tag | HTML:
        if not estimates.ready():
            return estimates.why_not_ready()
        if not (season := estimates.season()).has_live:
            return notice([NO_LIVE_FISH], "note")
        subject = subject_of("season", season.key)
        return fields(*(_control(*one, subject) for one in _sliders(season).items()))

    @render.ui
    def explored() -> HTML:
        required((season := estimates.season()).has_live)
        moved = texts_of(editor.entered(_FORM), _FORM, subject_of("season", season.key))
        at = {name: float(moved.get(name, one.first)) for name, one in _sliders(season).items()}
        peak = round(starting_parameters(season).peak_day) + at["peak"]
        model = RunParameters(
            int(at["size"]), peak, at["spread"], at["life"], evenness=at["pulses"]
        )
        found = explore(model, at["seen"], season, generator(inputs.again(), "explore"))
        return show(Picture(png(draw_explored(found, season)), "Simulated runs", _CAPTION))
