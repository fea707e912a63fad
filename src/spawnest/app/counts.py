"""The view Counts: type, paste or upload them, and pick a series and a season."""

import base64
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any

from htmltools import HTML, Tag
from shiny import Inputs, Session, reactive, render, ui

from spawnest.app import reading_form
from spawnest.app import source as sources
from spawnest.app.forms import notice, present, shown
from spawnest.app.source import MOST_MEGABYTES, Grid, Source
from spawnest.data.assumptions import Assumptions
from spawnest.data.season import Season, series_name
from spawnest.errors import InputError
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.reader import Reading, read_survey_bytes
from spawnest.reports.markup import tag

_REMEMBERED = 20


def pickers() -> Tag:
    series = ui.input_select("series", "Stream", {}, width="22rem")
    return ui.div(series, ui.input_select("season", "Season", {}, width="8rem"), class_="buttons")


def view() -> Tag:
    tags = ui.tags
    irish = (
        ui.input_action_button("irish", "Irish Creek 1990") if sources.has_irish_creek() else None
    )
    entry = ui.div(
        tags.label(f"Upload a CSV, text or xlsx file of up to {MOST_MEGABYTES} MB", for_="file"),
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
    source: Source
    options: ReadOptions = field(default_factory=ReadOptions)


class Counts:
    """One tab's counts. The other views take `series` and `place` from here."""

    def __init__(self, inputs: Inputs, session: Session) -> None:
        self._inputs, self._session = inputs, session
        self._table = reactive.value(Table(sources.blank()))
        self._grid, self._earlier = Grid(), list[tuple[Table, Assumptions]]()
        self._refusal = reactive.value("")
        self._offered: dict[str, dict[str, str]] = {}
        self.reading = reactive.calc(self._read)
        self.series = reactive.calc(self._series)
        self.place = reactive.calc(self._place)
        self._watch_sources()
        self._watch_edits()
        self._render()

    def _read(self) -> Reading | InputError:
        table = self._table()
        try:
            return read_survey_bytes(table.source.content, table.source.name, table.options)
        except InputError as error:
            return error

    def _offer(self, name: str, choices: dict[str, str], default: str) -> str:
        """Show these choices, and give the one in force without waiting for the browser."""
        chosen = self._inputs[name]() if self._inputs[name]() in choices else default
        if self._offered.get(name) != choices:
            self._offered[name] = choices
            ui.update_select(name, choices=choices, selected=chosen)
        return str(chosen)

    def _series(self) -> list[Season]:
        """Empty while the counts cannot be read."""
        if isinstance(reading := self.reading(), InputError):
            return []
        names = {repr(season.key[:3]): series_name(season.key[:3]) for season in reading.seasons}
        chosen = self._offer("series", names, next(iter(names)))
        return [season for season in reading.seasons if repr(season.key[:3]) == chosen]

    def _place(self) -> int:
        years = [str(season.key.season) for season in present(self.series())]
        return years.index(self._offer("season", {year: year for year in years}, years[-1]))

    def _given(self) -> Assumptions:
        return Assumptions(*(self._inputs[one.name]() for one in fields(Assumptions)))

    async def _show(self, table: Table, given: Assumptions) -> None:
        self._grid = table.source.grid(table.options.sheet)
        reading_form.offer_columns(self._grid, table.options)
        reading_form.show_options(table.source.sheets(), table.options)
        for name, value in asdict(given).items():
            self._session.send_input_message(name, {"value": "" if value is None else value})
        ui.update_action_button("back", disabled=not self._earlier)
        cells: dict[str, Any] = {"rows": self._grid.rows, "whole": self._grid.whole}
        await self._session.send_custom_message("grid", cells)
        self._refusal.set("")
        self._table.set(table)
        if isinstance(self.reading(), InputError):
            for picker in ("series", "season"):
                self._offer(picker, {}, "")

    async def _load(self, table: Table) -> None:
        before, given = self._table(), self._given()
        self._earlier = [*self._earlier[-_REMEMBERED:], (before, given)]
        # An example's survey life must not be carried over to someone's own counts.
        example = asdict(before.source.known or Assumptions())
        own = {name: value for name, value in asdict(given).items() if value != example[name]}
        await self._show(table, table.source.known or Assumptions(**own))

    def _watch_sources(self) -> None:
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
                self._refusal.set(
                    f"{name}: it is over {MOST_MEGABYTES} MB. Split it, or use `spawnest estimate`."
                )
                return
            source = sources.uploaded(name, content)
            if source.grid(None).rows or len(source.sheets()) > 1:
                await self._load(Table(source))
                return
            try:
                read_survey_bytes(content, name)
            except InputError as error:
                self._refusal.set(f"{error} The table is left as it was.")

    def _watch_edits(self) -> None:
        @reactive.effect(priority=1)
        @reactive.event(self._inputs.cells)
        def edited() -> None:
            table, before = self._table(), self._grid
            source = table.source.edited(self._inputs.cells()["rows"], before.delimiter)
            self._grid = replace(source.grid(None), delimiter=before.delimiter)
            if self._grid.headers != before.headers:
                reading_form.offer_columns(self._grid, table.options)
            self._refusal.set("")
            self._table.set(Table(source, table.options))

        @reactive.effect(priority=1)
        async def corrected() -> None:
            options = reading_form.chosen_options(self._inputs)
            with reactive.isolate():
                table = self._table()
                if options.sheet != table.options.sheet and table.source.workbook:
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
        @render.ui
        def about_source() -> HTML:
            source = self._table().source
            large = "" if self._grid.whole else " It is too large to edit here; this is its top."
            return shown(tag("p", source.credit or f"{source.name}.", large, class_="quiet"))

        @render.ui
        def read_problems() -> HTML:
            reading = self.reading()
            lines = (
                str(reading).splitlines() if isinstance(reading, InputError) else reading.warnings
            )
            hint = "The options that start with -- are under 'Correct how it is read', below."
            hints = [hint] if any(" --" in line for line in lines) else []
            return shown(notice(filter(None, (self._refusal(), *lines, *hints))))

        @render.ui
        def how_read() -> HTML:
            reading = self.reading()
            return shown(
                "" if isinstance(reading, InputError) else reading_form.how_it_was_read(reading)
            )
