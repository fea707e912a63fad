"""The Counts view, where the user types, pastes or uploads counts and picks a season."""

import base64
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from htmltools import HTML, Tag
from shiny import Inputs, Session, reactive, render, ui

from spawnest.app import reading_form
from spawnest.app import source as sources
from spawnest.app.forms import notice, required
from spawnest.app.reading_summary import how_it_was_read
from spawnest.app.source import MOST_MEGABYTES, Grid, Outline, Source
from spawnest.data.assumptions import Assumptions
from spawnest.data.limits import ASSUMPTIONS
from spawnest.data.season import Season, series_name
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


@dataclass(frozen=True)
class Table:
    """A table of counts, together with the options for reading it."""

    source: Source
    options: ReadOptions = field(default_factory=ReadOptions)


class Counts:
    """The counts in one browser tab.

    The other views use three reactive values. `reading` is the result of reading the table,
    `series` is the list of the chosen series' seasons, and `place` is the chosen season's index in
    that list.
    """

    def __init__(self, inputs: Inputs, session: Session) -> None:
        self._inputs, self._session = inputs, session
        self._table = reactive.value(Table(sources.blank()))
        self._grid, self._earlier = reactive.value(Grid()), list[tuple[Table, Assumptions]]()
        self._outline = reactive.value(Outline())
        self._upload_error = reactive.value("")
        self._offered: dict[str, dict[str, str]] = {}
        self.reading = reactive.calc(self._read)
        self.series = reactive.calc(self._series)
        self.place = reactive.calc(self._place)
        self._watch_sources()
        self._watch_edits()
        self._render()

    def options(self) -> ReadOptions:
        """Return the options that the user chose for reading the current table."""
        return self._table().options

    def _read(self) -> Reading | InputError:
        """Read the current table. If it cannot be read, return the error instead of raising it."""
        table = self._table()
        try:
            return table.source.read(table.options)
        except InputError as error:
            return error

    def _offer(self, name: str, choices: dict[str, str], default: str) -> str:
        """Put the choices in the menu `name`, and return the one that is selected.

        If the user's earlier choice is no longer offered, `default` is returned at once, without
        waiting for the browser to update the menu.
        """
        chosen = self._inputs[name]() if self._inputs[name]() in choices else default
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

    def blank(self) -> list[Season]:
        """Return the seasons of the chosen series that are left blank because of a bad row."""
        if isinstance(reading := self.reading(), InputError):
            return []
        return [season for season in reading.blank if season.key[:3] == self.series()[0].key[:3]]

    def _place(self) -> int:
        """Return the index of the chosen season in its series."""
        years = [str(season.key.season) for season in required(self.series())]
        return years.index(self._offer("season", {year: year for year in years}, years[-1]))

    def _given(self) -> Assumptions:
        """Return the survey life and the detection that the user entered."""
        return Assumptions(*(self._inputs[name]() for name in ASSUMPTIONS))

    async def _show(self, table: Table, given: Assumptions) -> None:
        """Make `table` the current table, and fill in the grid and the forms to match it."""
        outline, sheets = table.source.outline(table.options), table.source.sheets()
        self._outline.set(outline)
        reading_form.offer_columns(outline.columns, table.options)
        reading_form.show_options(sheets if sheets[1:] else [], table.options)
        shown = next(iter(outline.sheets or sheets), "")
        ui.update_select("shown", choices=sheets, selected=shown)
        await self._show_cells(table.source.grid(shown))
        for name in ASSUMPTIONS:
            value = getattr(given, name)
            self._session.send_input_message(name, {"value": "" if value is None else value})
        ui.update_action_button("back", disabled=not self._earlier)
        self._upload_error.set("")
        self._table.set(table)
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
        self._table.set(table)

    async def _load(self, table: Table) -> None:
        """Replace the current table, and keep the old one for the button "Previous table"."""
        before, given = self._table(), self._given()
        self._earlier = [*self._earlier[-_UNDO_STEPS:], (before, given)]
        # An example's survey life must not be carried over to someone's own counts.
        example = asdict(before.source.known or Assumptions())
        own = {name: value for name, value in asdict(given).items() if value != example[name]}
        await self._show(table, table.source.known or Assumptions(**own))

    def _watch_sources(self) -> None:
        """Load a new table when the user uploads one or presses one of the table buttons."""
        inputs = self._inputs

        @reactive.effect(priority=2)
        async def start() -> None:
            with reactive.isolate():
                example = sources.clemens_creek()
                await self._show(Table(example), example.known or Assumptions())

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
            table, cells = self._table(), self._inputs.cells()
            self._upload_error.set("")
            self._change(replace(table, source=table.source.edited(cells["rows"], cells["sheet"])))

        @reactive.effect(priority=1)
        async def corrected() -> None:
            options = reading_form.chosen_options(self._inputs)
            with reactive.isolate():
                if options != (table := self._table()).options:
                    self._change(replace(table, options=options))
                    if options.sheets and self._grid().sheet not in options.sheets:
                        ui.update_select("shown", selected=options.sheets[0])

        @reactive.effect
        @reactive.event(self._inputs.shown)
        async def turned() -> None:
            source, sheet = self._table().source, self._inputs.shown()
            if sheet != self._grid().sheet and sheet in source.sheets():
                await self._show_cells(source.grid(sheet))

        @reactive.effect
        async def mark_rows() -> None:
            # A survey does not record its sheet, so no rows are marked if several sheets are read.
            is_shown = list(self._outline().sheets) == [self._grid().sheet]
            surveys = self.series()[self.place()].surveys if self.series() and is_shown else ()
            rows: dict[str, Any] = {"rows": [row for one in surveys for row in one.source_rows]}
            await self._session.send_custom_message("season_rows", rows)

    def _render(self) -> None:
        """Define the outputs that describe the table and how it was read."""

        @render.ui
        def about_source() -> Tag:
            source = self._table().source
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
