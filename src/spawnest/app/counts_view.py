"""The Counts view, where the user types, pastes or uploads counts."""

import base64
from collections.abc import Callable
from dataclasses import asdict, replace

from htmltools import HTML, Tag
from shiny import Inputs, Session, reactive, render, ui

from spawnest.app import reading_form, reading_step
from spawnest.app import source as sources
from spawnest.app.counts import Counts
from spawnest.app.editor import Editor
from spawnest.app.entered import document_of
from spawnest.app.forms import NOT_FOR_SHINY
from spawnest.app.outputs import notice
from spawnest.app.source import MOST_MEGABYTES, Source
from spawnest.errors import InputError
from spawnest.reading.options import ReadOptions

_ABOUT_KEYS = "Arrow keys and Enter move between rows. Rows are added as you type."


def view() -> Tag:
    """Return the layout of the Counts view."""
    tags, own = ui.tags, NOT_FOR_SHINY
    irish = (
        ui.input_action_button("irish", "Irish Creek 1990") if sources.has_irish_creek() else None
    )
    buttons = {"add_row": "Insert a row", "add_column": "Add a column"}
    entry = ui.div(
        tags.label(f"Upload a text file or a workbook of up to {MOST_MEGABYTES} MB", for_="file"),
        tags.input(own, type="file", id="file", class_="form-control", data_most=MOST_MEGABYTES),
        tags.label("Or paste a table from a spreadsheet", for_="paste"),
        tags.textarea(own, id="paste", rows=1, class_="form-control"),
        ui.div(
            ui.input_action_button("blank", "Empty table"),
            ui.input_action_button("example", "Example"),
            irish,
            class_="buttons",
        ),
        ui.output_ui("about_source"),
        ui.div(
            tags.label("Sheet shown", for_="shown"),
            tags.select(own, id="shown", class_="form-select"),
            id="sheet_menu",
        ),
        ui.div(id="grid", role="group", aria_label="The counts"),
        ui.div(
            *(
                tags.button(x, id=n, type="button", class_="btn btn-default")
                for n, x in buttons.items()
            ),
            ui.span(_ABOUT_KEYS, class_="quiet"),
            class_="buttons",
        ),
        reading_form.form(),
        reading_step.mapping_controls(),
    )
    outcome = ui.div(
        *map(ui.output_ui, ("upload_problems", "questions", "read_problems")),
        *map(ui.output_ui, ("first_look", "how_read")),
    )
    return ui.div(entry, outcome, class_="halves")


def _uploaded(name: str, content: bytes, size: int) -> Source:
    """Return an uploaded file, or raise `InputError` if there is nothing in it to show."""
    if max(len(content), size) > MOST_MEGABYTES * 10**6:
        raise InputError(f"{name}: it is over {MOST_MEGABYTES} MB. Split it into smaller files.")
    source = Source(name, content)
    if not any(source.grid(sheet).rows for sheet in source.sheets() or [""]):
        source.read(ReadOptions())
    return source


def _watch_sources(inputs: Inputs, editor: Editor) -> None:
    """Load a new table when the user uploads one or presses one of the table buttons."""
    problem = reactive.value("")

    def offer(button: str, source: Callable[[], Source]) -> None:
        @reactive.effect(priority=3)
        @reactive.event(inputs[button])
        def pressed() -> None:
            editor.load(document_of(source()))

    offer("blank", sources.blank)
    offer("example", sources.clemens_creek)
    offer("irish", sources.irish_creek)

    @reactive.effect(priority=3)
    @reactive.event(inputs.upload)
    def upload() -> None:
        file = inputs.upload()
        try:
            source = _uploaded(file["name"], base64.b64decode(file["content"]), file["size"])
        except InputError as error:
            problem.set(f"{error} The table is left as it was.")
        else:
            editor.load(document_of(source))

    @reactive.effect
    @reactive.event(editor.document, editor.turn)
    def forget() -> None:
        problem.set("")

    @render.ui
    def upload_problems() -> HTML:
        return notice(filter(None, [problem()]))


def serve(inputs: Inputs, session: Session, editor: Editor, counts: Counts) -> None:
    """Define this view's actions and outputs for one browser tab."""
    _watch_sources(inputs, editor)
    sheet, is_whole = reactive.value(""), reactive.value(True)
    shown_for = reactive.value[tuple[int, list[str]]]((-1, []))
    outline = reactive.value[tuple[list[str], dict[str, str]]](([], {}))

    async def show_sheet(name: str) -> None:
        source = counts.table().source
        grid = source.grid(name)
        sheet.set(name)
        is_whole.set(grid.whole)
        state = {"sheets": source.sheets(), "turn": editor.turn()}
        await session.send_custom_message("grid", asdict(grid) | state)

    @reactive.calc
    def sheets_read() -> list[str]:
        table = counts.table()
        found = table.source.outline(table.options)
        with reactive.isolate():
            if (now := (table.source.sheets(), found.columns)) != outline():
                outline.set(now)
        return [*found.sheets]

    @reactive.effect(priority=1)
    async def follow() -> None:
        """Show the cells after a load or an undo, and show a sheet that is read."""
        read, turn = sheets_read(), editor.turn()
        with reactive.isolate():
            if (turn, read) != (before := shown_for()):
                shown_for.set((turn, read))
                names = read or counts.table().source.sheets() or [""]
                if turn != before[0] or sheet() not in names:
                    await show_sheet(sheet() if sheet() in names else names[0])

    @reactive.effect
    @reactive.event(inputs.sheet)
    async def turned() -> None:
        if inputs.sheet() in counts.table().source.sheets():
            await show_sheet(inputs.sheet())

    @reactive.effect(priority=3)
    @reactive.event(inputs.cells)
    def edited() -> None:
        document, cells = editor.document(), inputs.cells()
        if cells["turn"] == editor.turn():
            source = document.source.edited(cells["rows"], cells["sheet"])
            editor.change(replace(document, source=source), (cells["sheet"], *cells["cell"]))

    @reactive.effect
    async def mark_cells() -> None:
        editor.turn()
        # A survey does not record its sheet, so no rows are marked if several sheets are read.
        chosen = [
            s for s in counts.series() if sheets_read() == [sheet()] and s.key == counts.key()
        ]
        rows = [row for season in chosen for one in season.visits for row in one.source_rows]
        uses = reading_step.uses_in(counts.reading(), sheet())
        await session.send_custom_message("marks", {"rows": rows, **uses})

    @render.ui
    def about_source() -> Tag:
        source = counts.table().source
        about = source.credit or f"{source.name}."
        if not is_whole():
            about += " Only its first rows are shown. It is too large or damaged to edit here."
        if any(source.edits.values()):
            about += " If a formula uses a cell that you changed, type its new result too."
        return ui.p(about, class_="quiet")

    @render.ui
    def sheets_and_roles() -> Tag:
        return reading_form.sheets_and_roles(*outline())

    reading_step.serve(inputs, editor, counts)
