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
from spawnest.app.source import MOST_MEGABYTES, Grid, Source
from spawnest.data.assumptions import Assumptions
from spawnest.data.limits import ASSUMPTIONS
from spawnest.data.season import Season, series_name
from spawnest.errors import InputError
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.reader import Reading, read_survey_bytes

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
        ui.div(id="grid", role="group", aria_label="The counts"),
        ui.div(
            tags.button("Add a column", id="add_column", type="button", class_="btn btn-default"),
            ui.span(
                "Arrow keys and Enter move between rows. Rows are added as you type.",
                class_="quiet",
            ),
            class_="buttons",
        ),
    )
    outcome = ui.div(
        ui.output_ui("read_problems"),
        ui.output_ui("first_look"),
        ui.output_ui("how_read"),
        reading_form.form(),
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
        self._grid, self._earlier = Grid(), list[tuple[Table, Assumptions]]()
        self._upload_error = reactive.value("")
        self._offered: dict[str, dict[str, str]] = {}
        self.reading = reactive.calc(self._read)
        self.series = reactive.calc(self._series)
        self.place = reactive.calc(self._place)
        self._watch_sources()
        self._watch_edits()
        self._render()

    def _read(self) -> Reading | InputError:
        """Read the current table. If it cannot be read, return the error instead of raising it."""
        table = self._table()
        try:
            return read_survey_bytes(table.source.content, table.source.name, table.options)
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

    def _place(self) -> int:
        """Return the index of the chosen season in its series."""
        years = [str(season.key.season) for season in required(self.series())]
        return years.index(self._offer("season", {year: year for year in years}, years[-1]))

    def _given(self) -> Assumptions:
        """Return the survey life and the detection that the user entered."""
        return Assumptions(*(self._inputs[name]() for name in ASSUMPTIONS))

    async def _show(self, table: Table, given: Assumptions) -> None:
        """Make `table` the current table, and fill in the grid and the forms to match it."""
        self._grid = table.source.grid(table.options.sheets)
        reading_form.offer_columns(self._grid, table.options)
        reading_form.show_options(table.source.sheets(), table.options)
        for name in ASSUMPTIONS:
            value = getattr(given, name)
            self._session.send_input_message(name, {"value": "" if value is None else value})
        ui.update_action_button("back", disabled=not self._earlier)
        cells: dict[str, Any] = {"rows": self._grid.rows, "whole": self._grid.whole}
        await self._session.send_custom_message("grid", cells)
        self._upload_error.set("")
        self._table.set(table)
        if isinstance(self.reading(), InputError):
            for picker in ("series", "season"):
                self._offer(picker, {}, "")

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
            source = sources.uploaded(name, content)
            if source.grid(()).rows or len(source.sheets()) > 1:
                await self._load(Table(source))
                return
            try:
                read_survey_bytes(content, name)
            except InputError as error:
                self._upload_error.set(f"{error} The table is left as it was.")

    def _watch_edits(self) -> None:
        """Respond to edits of the cells or the reading options, and mark the season's rows."""

        @reactive.effect(priority=1)
        @reactive.event(self._inputs.cells)
        def edited() -> None:
            table, before = self._table(), self._grid
            source = table.source.edited(self._inputs.cells()["rows"], before.delimiter)
            self._grid = replace(source.grid(()), delimiter=before.delimiter)
            if self._grid.headers != before.headers:
                reading_form.offer_columns(self._grid, table.options)
            self._upload_error.set("")
            self._table.set(Table(source, table.options))

        @reactive.effect(priority=1)
        async def corrected() -> None:
            options = reading_form.chosen_options(self._inputs)
            with reactive.isolate():
                table = self._table()
                if options.sheets != table.options.sheets and table.source.workbook:
                    await self._load(
                        Table(replace(table.source, content=table.source.workbook), options)
                    )
                elif options != table.options:
                    self._table.set(Table(table.source, options))

        @reactive.effect
        async def mark_rows() -> None:
            surveys = self.series()[self.place()].surveys if self.series() else ()
            rows: dict[str, Any] = {"rows": [row for one in surveys for row in one.source_rows]}
            await self._session.send_custom_message("season_rows", rows)

    def _render(self) -> None:
        """Define the outputs that describe the table and how it was read."""

        @render.ui
        def about_source() -> Tag:
            source = self._table().source
            about = source.credit or f"{source.name}."
            if not self._grid.whole:
                about += " It is too large to edit here, so only its first rows are shown."
            return ui.p(about, class_="quiet")

        @render.ui
        def read_problems() -> HTML:
            reading = self.reading()
            lines = (
                str(reading).splitlines() if isinstance(reading, InputError) else reading.warnings
            )
            hint = "The options that start with -- are under 'Correct how it is read', below."
            hints = [hint] if any(" --" in line for line in lines) else []
            return notice(filter(None, (self._upload_error(), *lines, *hints)))

        @render.ui
        def how_read() -> HTML | None:
            reading = self.reading()
            return (
                None if isinstance(reading, InputError) else reading_form.how_it_was_read(reading)
            )
