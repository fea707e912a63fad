"""The counts of one browser tab: how they are read, and which season is on the screen."""

from dataclasses import replace
from itertools import groupby
from typing import Any

from htmltools import Tag
from shiny import Inputs, Session, reactive, ui

from spawnest.app import reading_form
from spawnest.app.editor import Editor
from spawnest.app.entered import faults_of, subject_of
from spawnest.app.forms import FOR_THE_CHOICE, texts_of
from spawnest.app.outputs import required
from spawnest.app.work import Document, Table
from spawnest.data.season import Season, SeasonKey, series_name
from spawnest.data.stated import Assumptions
from spawnest.errors import InputError
from spawnest.evidence.filling import fill_blanks
from spawnest.evidence.rules import kinds_in
from spawnest.reading.mapping.editing import overridden
from spawnest.reading.surveys.reader import Reading


def pickers() -> Tag:
    """Return the menus that choose the series and the season. `fields.js` fills them."""
    menus = (
        ui.div(
            ui.tags.label(label, for_=name),
            ui.tags.select(id=name, class_="form-select", data_shiny_no_bind_input=""),
        )
        for name, label in (("series", "Stream"), ("season", "Season"))
    )
    return ui.div(*menus, ui.input_action_button("undo", "Undo", disabled=True), id="pickers")


def _table_of(document: Document) -> Table:
    chosen = reading_form.chosen_options(texts_of(document.entered, reading_form.FORM))
    options = overridden(document.mapping, chosen)
    if len(chosen.sheets) == 1:
        # The reader takes names from the tabs only when it reads several sheets.
        stream, species = document.source.names_on_tab(chosen.sheets[0])
        options = replace(
            options, stream=options.stream or stream, species=options.species or species
        )
    return Table(document.source, options)


def _menu_entry(seasons: list[Season]) -> dict[str, Any]:
    """Return what the page needs to know about one series."""
    keys = [season.key for season in seasons]
    kinds = {kind.label for one in seasons for kind in kinds_in(fill_blanks(one, Assumptions()))}
    return {
        "id": repr(keys[0][:3]),
        "label": series_name(keys[0][:3]),
        "kinds": sorted(kinds),
        "seasons": [
            {"year": str(key.season), "subjects": {x: subject_of(x, key) for x in FOR_THE_CHOICE}}
            for key in keys
        ],
    }


class Counts:
    """The counts in one browser tab.

    The other views use three reactive values. `reading` is the result of reading the `table`,
    `series` is the list of the chosen series' seasons, and `key` names the chosen season.
    """

    def __init__(self, inputs: Inputs, session: Session, editor: Editor) -> None:
        with reactive.isolate():
            self.table = reactive.value(_table_of(editor.document()))
        self._wish = reactive.value(dict[str, str]())
        self.reading = reactive.calc(self._read)
        self._every_series = reactive.calc(self._by_series)
        self.series = reactive.calc(self._series)
        self.key = reactive.calc(self._key)

        @reactive.effect(priority=2)
        def follow() -> None:
            """Keep the table as it is when a stated value changes, so it is not read again."""
            table = _table_of(editor.document())
            with reactive.isolate():
                if table != self.table():
                    self.table.set(table)

        @reactive.effect(priority=2)
        @reactive.event(inputs.picked)
        def picked() -> None:
            if inputs.picked() != self._wish():
                self._wish.set(inputs.picked())

        @reactive.calc
        def menus() -> list[dict[str, Any]]:
            return [*map(_menu_entry, self._every_series().values())]

        @reactive.effect(priority=1)
        async def tell_the_page() -> None:
            entered, identity = editor.document().entered, editor.document().identity
            state = {"table": identity, "received": editor.received(), "menus": menus()}
            faults = faults_of(entered) | editor.misfits()
            texts = {"entered": [*entered.items()], "faults": [*faults.items()]}
            await session.send_custom_message("document", {**state, **texts})

    def _read(self) -> Reading | InputError:
        """Read the current table. If it cannot be read, return the error instead of raising it."""
        table = self.table()
        try:
            return table.source.read(table.options)
        except InputError as error:
            return error

    def _by_series(self) -> dict[str, list[Season]]:
        seasons = () if isinstance(reading := self.reading(), InputError) else reading.seasons
        return {name: [*own] for name, own in groupby(seasons, lambda one: repr(one.key[:3]))}

    def _series(self) -> list[Season]:
        """Return the seasons of the chosen series, or an empty list if the table is unreadable."""
        offered = self._every_series()
        return offered.get(self._wish().get("series", "")) or next(iter(offered.values()), [])

    def _key(self) -> SeasonKey:
        """Return the name of the chosen season, by the same rule as `fields.js`."""
        keys, wish = [season.key for season in required(self.series())], self._wish()
        wanted = (
            key for key in keys if wish == {"series": repr(key[:3]), "season": str(key.season)}
        )
        return next(wanted, keys[-1])
