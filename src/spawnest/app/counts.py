"""The Counts view, where the user types, pastes or uploads counts and picks a season."""

import base64
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

from htmltools import HTML, Tag
from shiny import Inputs, Session, reactive, render, ui

from spawnest.app import reading_form
from spawnest.app import source as sources
from spawnest.app.assumptions_form import as_entered
from spawnest.app.forms import notice, required
from spawnest.app.reading_summary import how_it_was_read
from spawnest.app.source import MOST_MEGABYTES, Grid, Outline, Source
from spawnest.app.work import Entered, Forms, Table, Work
from spawnest.data.season import Season, SeasonKey, series_name
from spawnest.errors import InputError
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.reader import Reading

_UNDO_STEPS = 20


def pickers() -> Tag:
    """Return the menus that choose the series and the season."""
    series = ui.input_select("series", "Stream", {}, width="22rem")
    return ui.div(series, ui.input_select("season", "Season", {}, width="8rem"), class_="buttons")


def view() -> Tag:
    """Return the layout of the Counts view."""
    tags = ui.tags
    irish = (
        ui.input_action_button("irish", "Irish Creek 1990") if sources.has_irish_creek() else None
    )
    entry = ui.div(
        tags.label(f"Upload a text file or a workbook of up to {MOST_MEGABYTES} MB", for_="file"),
        tags.input(
            type="file",
            id="file",
            class_="form-control",
            data_most=MOST_MEGABYTES,
            data_shiny_no_bind_input="",
        ),
        tags.label("Or paste a table from a spreadsheet, with its headings", for_="paste"),
        tags.textarea(id="paste", rows=1, class_="form-control", data_shiny_no_bind_input=""),
        ui.div(
            ui.input_action_button("blank", "Empty table"),
            ui.input_action_button("example", "Example"),
            irish,
            ui.input_action_button("back", "Previous table", disabled=True),
            class_="buttons",
        ),
        ui.output_ui("about_source"),
        ui.input_select("shown", "Sheet shown", {}, width="100%"),
        ui.div(id="grid", role="group", aria_label="The counts"),
        ui.div(
            tags.button("Add a column", id="add_column", type="button", class_="btn btn-default"),
            ui.span(
                "Arrow keys and Enter move between rows. Rows are added as you type.",
                class_="quiet",
            ),
            class_="buttons",
        ),
        reading_form.form(),
    )
    outcome = ui.div(
        ui.output_ui("read_problems"),
        ui.output_ui("first_look"),
        ui.output_ui("how_read"),
    )
    return ui.div(entry, outcome, class_="halves")


def _values_of_example(source: Source) -> Entered:
    if source.known is None:
        return {}
    return as_entered(source.read(ReadOptions()).seasons[0].key.species, source.known)


class Counts:
    """The counts in one browser tab.

    The other views use three reactive values. `reading` is the result of reading the `table`,
    `series` is the list of the chosen series' seasons, and `key` names the chosen season.
    """

    def __init__(self, inputs: Inputs, session: Session, work: Work, forms: Forms) -> None:
        self._inputs, self._session, self._work, self._forms = inputs, session, work, forms
        self.table = reactive.value(Table(sources.blank()))
        self._grid, self._earlier = reactive.value(Grid()), list[tuple[Table, Entered]]()
        self._outline = reactive.value(Outline())
        self._upload_error = reactive.value("")
        self._offered: dict[str, dict[str, str]] = {}
        self.reading = reactive.calc(self._read)
        self.series = reactive.calc(self._series)
        self.key = reactive.calc(self._key)
        self._watch_sources()
        self._watch_edits()
        self._render()

    def _read(self) -> Reading | InputError:
        """Read the current table. If it cannot be read, return the error instead of raising it."""
        table = self.table()
        try:
            return table.source.read(table.options)
        except InputError as error:
            return error

    def _offer(self, name: str, choices: dict[str, str], default: str) -> str:
        """Put the choices in the menu `name`, and return the one that is selected.

        If the user's earlier choice is no longer offered, `default` is returned at once, without
        waiting for the browser to update the menu.
        """
        wishes = (self._inputs[name](), self._work.picked.get(name))
        chosen = next((wish for wish in wishes if wish in choices), default)
        self._work.picked = {**self._work.picked, name: chosen}
        if self._offered.get(name) != choices:
            self._offered[name] = choices
            ui.update_select(name, choices=choices, selected=chosen)
        return str(chosen)

    def _series(self) -> list[Season]:
        """Return the seasons of the chosen series, or an empty list if the table is unreadable."""
        if isinstance(reading := self.reading(), InputError):
            return []
        names = {repr(season.key[:3]): series_name(season.key[:3]) for season in reading.seasons}
        chosen = self._offer("series", names, next(iter(names)))
        return [season for season in reading.seasons if repr(season.key[:3]) == chosen]

    def _key(self) -> SeasonKey:
        """Return the name of the chosen season."""
        keys = {str(season.key.season): season.key for season in required(self.series())}
        return keys[self._offer("season", {year: year for year in keys}, list(keys)[-1])]

    async def _show(self, table: Table, entered: Entered) -> None:
        """Make `table` the current table, and fill in the grid and the forms to match it."""
        outline, sheets = table.source.outline(table.options), table.source.sheets()
        self._outline.set(outline)
        reading_form.offer_columns(outline.columns, table.options)
        reading_form.show_options(sheets if sheets[1:] else [], table.options)
        shown = next(iter(outline.sheets or sheets), "")
        ui.update_select("shown", choices=sheets, selected=shown)
        await self._show_cells(table.source.grid(shown))
        self._forms.replace_all(entered)
        ui.update_action_button("back", disabled=not self._earlier)
        self._upload_error.set("")
        self.table.set(table)
        self._work.table = table
        if isinstance(self.reading(), InputError):
            for picker in ("series", "season"):
                self._offer(picker, {}, "")

    async def _show_cells(self, grid: Grid) -> None:
        self._grid.set(grid)
        await self._session.send_custom_message("grid", asdict(grid))

    def _change(self, table: Table) -> None:
        """Take a change of the cells or the options, and keep the menus of columns up to date."""
        outline = table.source.outline(table.options)
        if outline.columns != self._outline().columns:
            reading_form.offer_columns(outline.columns, table.options)
        self._outline.set(outline)
        self.table.set(table)
        self._work.table = table

    async def _load(self, table: Table) -> None:
        """Replace the current table, and keep the old one for the button "Previous table"."""
        before, entered = self.table(), self._forms.entered()
        self._earlier = [*self._earlier[-_UNDO_STEPS:], (before, entered)]
        # The values of an example and those of someone's own counts must not be mixed.
        if before.source.known or table.source.known:
            entered = {place: values for place, values in entered.items() if place[0] == "all"}
        await self._show(table, {**entered, **_values_of_example(table.source)})

    def _watch_sources(self) -> None:
        """Load a new table when the user uploads one or presses one of the table buttons."""
        inputs = self._inputs

        @reactive.effect(priority=2)
        async def start() -> None:
            with reactive.isolate():
                table = self._work.table or Table(sources.clemens_creek())
                is_new = self._work.table is None
                await self._show(
                    table, _values_of_example(table.source) if is_new else self._work.entered
                )

        def offer(button: str, source: Callable[[], Source]) -> None:
            @reactive.effect
            @reactive.event(inputs[button])
            async def pressed() -> None:
                await self._load(Table(source()))

        offer("blank", sources.blank)
        offer("example", sources.clemens_creek)
        offer("irish", sources.irish_creek)

        @reactive.effect
        @reactive.event(inputs.back)
        async def back() -> None:
            if self._earlier:
                await self._show(*self._earlier.pop())

        @reactive.effect
        @reactive.event(inputs.upload)
        async def upload() -> None:
            name, content = inputs.upload()["name"], base64.b64decode(inputs.upload()["content"])
            if max(len(content), inputs.upload()["size"]) > MOST_MEGABYTES * 10**6:
                self._upload_error.set(
                    f"{name}: it is over {MOST_MEGABYTES} MB. Split it, or use `spawnest estimate`."
                )
                return
            source = Source(name, content)
            if any(source.grid(sheet).rows for sheet in source.sheets() or [""]):
                await self._load(Table(source))
                return
            try:
                source.read(ReadOptions())
            except InputError as error:
                self._upload_error.set(f"{error} The table is left as it was.")

    def _watch_edits(self) -> None:
        """Respond to edits of the cells or the reading options, and mark the season's rows."""

        @reactive.effect(priority=1)
        @reactive.event(self._inputs.cells)
        def edited() -> None:
            table, cells = self.table(), self._inputs.cells()
            self._upload_error.set("")
            self._change(replace(table, source=table.source.edited(cells["rows"], cells["sheet"])))

        # After a reload the form is blank at first, and that must not undo the user's choices.
        @reactive.effect(priority=1)
        @reactive.event(lambda: reading_form.chosen_options(self._inputs), ignore_init=True)
        async def corrected() -> None:
            options = reading_form.chosen_options(self._inputs)
            if options != (table := self.table()).options:
                self._change(replace(table, options=options))
                if options.sheets and self._grid().sheet not in options.sheets:
                    ui.update_select("shown", selected=options.sheets[0])

        @reactive.effect
        @reactive.event(self._inputs.shown)
        async def turned() -> None:
            source, sheet = self.table().source, self._inputs.shown()
            if sheet != self._grid().sheet and sheet in source.sheets():
                await self._show_cells(source.grid(sheet))

        @reactive.effect
        async def mark_rows() -> None:
            # A survey does not record its sheet, so no rows are marked if several sheets are read.
            is_shown = list(self._outline().sheets) == [self._grid().sheet]
            chosen = [s for s in self.series() if is_shown and s.key == self.key()]
            surveys = chosen[0].visits if chosen else ()
            rows: dict[str, Any] = {"rows": [row for one in surveys for row in one.source_rows]}
            await self._session.send_custom_message("season_rows", rows)

    def _render(self) -> None:
        """Define the outputs that describe the table and how it was read."""

        @render.ui
        def about_source() -> Tag:
            source = self.table().source
            about = source.credit or f"{source.name}."
            if not self._grid().whole:
                about += " Only its first rows are shown. It is too large or damaged to edit here."
            return ui.p(about, class_="quiet")

        @render.ui
        def read_problems() -> HTML:
            reading = self.reading()
            lines = (
                str(reading).splitlines() if isinstance(reading, InputError) else reading.warnings
            )
            hints = reading_form.where_to_choose(lines)
            return notice(filter(None, (self._upload_error(), *lines, *hints)))

        @render.ui
        def how_read() -> HTML | None:
            reading = self.reading()
            return None if isinstance(reading, InputError) else how_it_was_read(reading)
