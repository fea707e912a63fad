"""The view "Index table": streams by years with the gaps filled, as `spawnest index` makes it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict
from typing import Any, get_args

from htmltools import HTML, Tag, TagList
from shiny import Session, reactive, render, ui

from spawnest.api.yearly import goals_of
from spawnest.app.counts import Counts
from spawnest.app.editor import Editor
from spawnest.app.entered import INDEX_PREFIX, NUMBERS, settings_of
from spawnest.app.forms import (
    Texts,
    bound,
    checked_numbers,
    fields,
    labelled,
    menu,
    number_field,
    text_field,
    texts_of,
    tick_box,
)
from spawnest.app.outputs import notice, show
from spawnest.app.work import Place
from spawnest.data.choices import Fill
from spawnest.data.limits import range_fault
from spawnest.data.stated import Assumptions
from spawnest.errors import InputError
from spawnest.evidence.filling import fill_blanks
from spawnest.pipeline import index_sources
from spawnest.pipeline.index_settings import Index, base_years_of, indices_of, places_of
from spawnest.pipeline.settings import Settings
from spawnest.population.index_table import INDEX_COLUMNS, Counted, Rules
from spawnest.reports.documents.forms import page_as
from spawnest.reports.documents.index_workbook import index_workbook
from spawnest.reports.summary.index import index_page
from spawnest.tables import csv_bytes

_FORM, _BASE, _LEFT_OUT = "index", "Base years", "Counts to leave out"
_FILLS = {
    "model": "By the model, with intervals",
    "multiplicative": "By the multiplicative rule",
    "multiplicative-frozen": "By that rule, with frozen base years",
    "none": "Not at all",
}
_GOAL = {INDEX_PREFIX + name: NUMBERS[INDEX_PREFIX + name] for name in ("goal", "goal_upper")}
_FILES = {"docx": "Summary in Word", "xlsx": "Index workbook", "csv": "Index table (CSV)"}


def view() -> Tag:
    """Return the layout of this view."""
    left_out = ui.tags.textarea(
        bound(_FORM), id="leave_out", placeholder="Elk Creek:2013,2025", class_="form-control"
    )
    return ui.div(
        ui.p(
            "This table has the highest count of each stream and year, or the numbers of a yearly "
            "table. It needs no survey life."
        ),
        fields(
            menu(_FORM, "fill", "Fill the gaps", _FILLS, "model"),
            text_field(_FORM, "base_years", _BASE, "1987-1999", "Only for frozen base years."),
            *(number_field(_FORM, *one) for one in _GOAL.items()),
        ),
        labelled(f"{_LEFT_OUT}, one stream to a line", left_out),
        tick_box(_FORM, "zero_is_missing", "Treat a count of zero as missing"),
        ui.output_ui("index_page"),
    )


def _counted(
    counts: Counts, level: float, seed: int, expansion: float | None
) -> tuple[list[Counted], Sequence[str]]:
    """Return the numbers of each species, and the warnings from reading them."""
    source, options = counts.table().source, counts.table().options
    if yearly := index_sources.of_yearly_table(source.content, source.name, options, level, seed):
        if any(source.edits.values()):
            raise InputError("A yearly workbook cannot be edited here. Undo, or paste its cells.")
        return yearly
    if isinstance(reading := counts.reading(), InputError):
        raise InputError("The counts cannot be read yet. The Counts view says why.")
    seasons = [fill_blanks(season, Assumptions()) for season in reading.every_season]
    return index_sources.of_counts(seasons, None, {one.key: expansion for one in seasons}), ()


def _fill_of(typed: Texts) -> Fill:
    fill: Fill = next(name for name in get_args(Fill) if name == typed.get("fill", "model"))
    return fill


def _left_out(typed: Texts) -> list[str]:
    return [*filter(str.strip, typed.get("leave_out", "").splitlines())]


def _indices(counts: Counts, editor: Editor) -> tuple[list[Index], list[str]]:
    """Return each species' index and the warnings. Raise `InputError` if a field is wrong."""
    typed = texts_of(editor.entered(_FORM), _FORM)
    shared = checked_numbers(
        settings_of(editor.entered("all")), {x: NUMBERS[x] for x in ("level", "seed")}, needed=True
    )
    level, seed = shared["level"], int(shared["seed"])
    factor = {"expansion": NUMBERS["expansion"]}
    expansion = checked_numbers(settings_of(editor.entered("all")), factor).get("expansion")
    lower, upper = map(checked_numbers(typed, _GOAL).get, _GOAL)
    if fault := range_fault(lower, upper, needs_both=False):
        raise InputError(f"The ends of the goal: {fault}")
    tables, warnings = _counted(counts, level, seed, expansion)
    rules = Rules(
        fill := _fill_of(typed),
        base_years_of(fill, typed.get("base_years"), _BASE),
        bool(typed.get("zero_is_missing")),
        places_of(_left_out(typed), tables, _LEFT_OUT),
        level,
        seed,
    )
    settings = Settings(goals=goals_of(lower, upper), level=level, seed=seed)
    indices, more = indices_of(tables, rules, settings, counts.table().source.name)
    return indices, [*warnings, *more]


def _misfits(counts: Counts, editor: Editor) -> dict[Place, str]:
    """Return the faults of the fields whose text depends on another field or on the table."""
    typed, found = texts_of(editor.entered(_FORM), _FORM), {}
    try:
        base_years_of(_fill_of(typed), typed.get("base_years"), _BASE)
    except InputError as error:
        found[Place(_FORM, "", "base_years")] = str(error)
    with suppress(InputError):
        tables = _counted(counts, 0.9, 1, None)[0] if _left_out(typed) else []
        try:
            places_of(_left_out(typed), tables, _LEFT_OUT)
        except InputError as error:
            found[Place(_FORM, "", "leave_out")] = str(error)
    return found


def project_entries(counts: Counts, editor: Editor) -> list[dict[str, Any]]:
    """Return the setting `indices`, which is empty unless the user has filled in this view.

    Raises `InputError` if the table cannot be made.
    """
    if not any((typed := texts_of(editor.entered(_FORM), _FORM)).values()):
        return []
    table, history = _indices(counts, editor)[0][0]
    entry = {
        "name": "Index",
        "fill": table.rules.fill,
        "base_years": typed.get("base_years"),
        "zero_is_missing": table.rules.zero_is_missing,
        "leave_out": _left_out(typed),
        "goal": [history.goal, history.goal_upper] if history.goal_upper else history.goal,
    }
    return [{name: value for name, value in entry.items() if value}]


def _as_csv(indices: Sequence[Index]) -> bytes:
    cells = (asdict(cell) for table, _ in indices for cell in table.cells.values())
    return csv_bytes(INDEX_COLUMNS, ([cell[name] for name in INDEX_COLUMNS] for cell in cells))


def serve(session: Session, counts: Counts, editor: Editor) -> None:
    """Define this view's output and downloads for one browser tab."""

    @reactive.calc
    def found() -> tuple[list[Index], list[str]]:
        try:
            return _indices(counts, editor)
        except InputError as error:
            return [], str(error).splitlines()

    @reactive.effect(priority=2)
    def mark_fields() -> None:
        editor.misfits.set(_misfits(counts, editor))

    def offer(ending: str, export: Callable[[Sequence[Index]], bytes]) -> None:
        @session.output(id=f"get_index_{ending}")
        @render.download_button(filename=f"index.{ending}")
        def content() -> Iterator[bytes]:
            yield export(found()[0])

    offer("docx", lambda indices: page_as(".docx", index_page(indices)))
    offer("xlsx", index_workbook)
    offer("csv", _as_csv)

    @session.output(id="index_page")
    @render.ui
    def page() -> HTML | TagList:
        indices, messages = found()
        if not indices:
            return notice(messages)
        buttons = (ui.download_button(f"get_index_{x}", label) for x, label in _FILES.items())
        views = show(*index_page(indices).sections)
        return TagList(ui.div(*buttons, class_="buttons"), notice(messages, "note"), views)
