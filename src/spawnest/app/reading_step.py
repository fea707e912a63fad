"""Show how the counts were read, ask the open questions, and load or download the mapping."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from htmltools import HTML, Tag, TagList
from shiny import Inputs, reactive, render, ui

from spawnest.app.counts import Counts
from spawnest.app.editor import Editor
from spawnest.app.outputs import in_app_words, notice
from spawnest.app.reading_form import FORM, role_label
from spawnest.app.reading_summary import how_it_was_read
from spawnest.errors import InputError
from spawnest.reading.annual.stream_columns import shape_of
from spawnest.reading.formats.files import read_content
from spawnest.reading.mapping.editing import as_edit, as_yaml, edited
from spawnest.reading.mapping.loading import beside, parse_mapping
from spawnest.reading.mapping.writing import mapping_text
from spawnest.reading.questions.question import Question, Until
from spawnest.reading.surveys.reader import Reading

_YEARLY = (
    "This table has one number for each year, and no dates of surveys. The view “Index table” "
    "gives its total and its trend."
)
_OTHER_ANSWERS = "You can also use the fields under the table, or load a mapping."


def mapping_controls() -> Tag:
    """Return the part of the page that downloads and loads the mapping."""
    return ui.tags.details(
        ui.tags.summary("The mapping: keep your answers for next year's file"),
        ui.div(ui.download_button("get_mapping", "Download the mapping"), class_="buttons"),
        ui.input_file("mapping_file", "Load a mapping", width="100%"),
        ui.output_ui("about_mapping"),
    )


def uses_in(reading: Reading | InputError, sheet: str) -> dict[str, Any]:
    """Return the role of each column of a sheet, and the numbers of its rows that are not used."""
    if isinstance(reading, InputError) or reading.account is None:
        return {"roles": None, "unused": []}
    account = reading.account
    return {
        "roles": {at: role_label(role) for at, role in account.roles_in(sheet).items()},
        "unused": account.unused_rows_in(sheet),
    }


def questions_of(reading: Reading | InputError) -> Sequence[Question]:
    return getattr(reading, "questions", ())


def other_messages(reading: Reading | InputError) -> list[str]:
    """Return the errors or the warnings of a reading, without its questions."""
    lines = str(reading).splitlines() if isinstance(reading, InputError) else reading.warnings
    return [x for x in lines if not any(one.text in x for one in questions_of(reading))]


def _as_choices(question: Question) -> Tag:
    """Return a question with a button for each answer."""
    choices = [
        ui.tags.button(
            one.meaning[0].upper() + one.meaning[1:],
            type="button",
            class_="btn btn-default",
            data_answer=json.dumps(one.edit),
        )
        for one in question.answers
        if not one.has_a_blank
    ]
    if len(choices) < len(question.answers):
        choices.append(ui.p(_OTHER_ANSWERS))
    text = in_app_words(question.text[0].upper() + question.text[1:])
    until = "The table is not read until this is settled. Choose an answer only if it is true."
    if question.until is not Until.STOP:
        until = f"Until you answer, it is assumed that {question.answers[0].meaning}."
    legend = ui.tags.legend(f"{text} {until}")
    return ui.tags.fieldset(legend, ui.div(*choices, class_="buttons"), class_="question")


def serve(inputs: Inputs, editor: Editor, counts: Counts) -> None:
    """Define the actions and the outputs of this step for one browser tab."""
    problem = reactive.value("")

    @reactive.effect(priority=3)
    @reactive.event(inputs.answered)
    def answered() -> None:
        given, document = inputs.answered(), editor.document()
        for answer in (x for one in questions_of(counts.reading()) for x in one.answers):
            if (json.dumps(answer.edit), document.identity) == (given["edit"], given["table"]):
                editor.change(replace(document, mapping=edited(document.mapping, answer.edit)))

    @reactive.effect(priority=3)
    @reactive.event(inputs.mapping_file)
    def load_mapping() -> None:
        (file,), document = inputs.mapping_file(), editor.document()
        try:
            mapping = parse_mapping(read_content(Path(file["datapath"])), file["name"])
        except InputError as error:
            problem.set(str(error))
            return
        problem.set("")
        entered = {place: x for place, x in document.entered.items() if place.form != FORM}
        editor.change(replace(document, mapping=mapping, entered=entered))

    @render.download_button(filename=lambda: beside(Path(counts.table().source.name)).name)
    def get_mapping() -> Iterator[bytes]:
        table = counts.table()
        yield mapping_text(table.source.content, table.source.name, table.options).encode()

    @render.ui
    def about_mapping() -> TagList:
        lines = "\n".join(as_yaml(as_edit(editor.document().mapping)))
        given = TagList(ui.p("Your mapping and your answers say:"), ui.pre(lines))
        return TagList(notice(filter(None, [problem()])), given if lines else None)

    @reactive.calc
    def is_yearly() -> bool:
        table = counts.table()
        is_refused = isinstance(counts.reading(), InputError)
        with suppress(InputError):
            return is_refused and shape_of(table.source.content, table.options) != "surveys"
        return False

    @render.ui
    def questions() -> TagList | None:
        asked = () if is_yearly() else questions_of(counts.reading())
        # The answer to a question that stops the reading often settles the later ones.
        asked = asked[:1] if asked and asked[0].until is Until.STOP else asked
        return TagList(ui.h2("Open questions"), *map(_as_choices, asked)) if asked else None

    @render.ui
    def read_problems() -> HTML:
        if is_yearly():
            return notice([_YEARLY], "note")
        return notice(other_messages(counts.reading()))

    @render.ui
    def how_read() -> HTML | None:
        reading = counts.reading()
        return None if isinstance(reading, InputError) else how_it_was_read(reading)
