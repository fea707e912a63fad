"""The table of sampled fish, which divides each estimate by sex, age and origin."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from htmltools import Tag, TagList
from shiny import Inputs, reactive, render, ui

from spawnest.app.editor import Editor
from spawnest.app.outputs import notice, required
from spawnest.app.source import Source
from spawnest.data.season import SeasonKey
from spawnest.data.stated import Assumptions
from spawnest.errors import InputError
from spawnest.evidence.filling import fill_blanks
from spawnest.evidence.samples.shares import Sample
from spawnest.messages import counted
from spawnest.reading.options import ReadOptions
from spawnest.reading.samples import with_samples
from spawnest.reading.surveys.reader import Reading
from spawnest.reading.wording import Wording


class Sampled(NamedTuple):
    by_season: Mapping[SeasonKey, Sample]
    messages: Sequence[str] = ()


def sampled_in(source: Source | None, reading: Reading | InputError) -> Sampled:
    """Return the sample of each season. A table that has an error gives none."""
    if source is None or isinstance(reading, InputError):
        return Sampled({})
    seasons = [fill_blanks(season, Assumptions()) for season in reading.every_season]
    options = ReadOptions(wording=Wording.NO_CHOICE)
    try:
        seasons, warnings = with_samples(seasons, source.content, source.name, options)
    except InputError as error:
        return Sampled({}, [*str(error).splitlines(), "Until then no sample is used."])
    found = {season.key: season.sample for season in seasons if season.sample}
    return Sampled(
        found, [f"{source.name} has samples of {counted(len(found), 'season')}.", *warnings]
    )


def form() -> Tag:
    label = "Samples of fish: a file with any of the columns sex, age, origin and spawned"
    return ui.div(ui.input_file("samples_file", label, width="100%"), ui.output_ui("about_samples"))


def serve(inputs: Inputs, editor: Editor, sampled: Callable[[], Sampled]) -> None:
    """Keep an uploaded table in the document, and say what it holds."""

    @reactive.effect(priority=3)
    @reactive.event(inputs.samples_file)
    def upload() -> None:
        (file,) = inputs.samples_file()
        source = Source(file["name"], Path(file["datapath"]).read_bytes())
        editor.change(replace(editor.document(), samples=source))

    @reactive.effect(priority=3)
    @reactive.event(inputs.remove_samples)
    def remove() -> None:
        editor.change(replace(editor.document(), samples=None))

    @render.ui
    def about_samples() -> TagList:
        required(editor.samples())
        button = ui.input_action_button("remove_samples", "Remove the samples")
        return TagList(notice(sampled().messages, "note"), button)
