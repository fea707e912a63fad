"""The forms for what is known apart from the counts."""

from htmltools import Tag, TagList
from shiny import ui

from spawnest.app import samples
from spawnest.app.entered import (
    ALWAYS_SHOWN,
    FIRST,
    KNOWN_FIELDS,
    NUMBERS,
    TICKS,
    TYPICAL_TICKS,
    label_of,
    subject_in_words,
)
from spawnest.app.forms import bound, fields, menu, number_field, text_box, text_field, tick_box
from spawnest.app.work import Place
from spawnest.evidence import KINDS
from spawnest.evidence.catalogue import METHODS, STATED, SURVEYED, roles_of
from spawnest.evidence.kind import Kind
from spawnest.inference.effort import EFFORTS
from spawnest.messages import listing
from spawnest.reports.answers import method_name


def _field(name: str) -> Tag:
    """Return the field for a stated value."""
    quantity = STATED[name].quantity
    if name in NUMBERS:
        return number_field("species", name, quantity)
    return text_field("species", name, quantity.label, "10-25", quantity.about)


def _tick(name: str) -> Tag:
    return tick_box("species", name, TICKS[name])


def _section(kind: Kind) -> Tag | None:
    """Return a section with the other stated values of a kind, if it has any."""
    names = [name for name in roles_of(kind) if name in STATED and name not in ALWAYS_SHOWN]
    columns = " ".join(f"{column.name}: {column.about}" for column in kind.columns)
    first = listing(
        [STATED[name].quantity.label.lower() for name in names if not name.endswith("_sd")]
    )
    section = ui.tags.details(
        ui.tags.summary(f"{kind.label.capitalize()}: {first}"),
        ui.p(f"The table of counts can have these columns. {columns}"),
        fields(*map(_field, names)),
        _tick("believe_counts") if kind is KINDS[0] else None,
        data_kind=kind.label,
        # These counts may give no fish until the values are entered.
        open=kind in SURVEYED[1:],
    )
    return section if names else None


def view() -> Tag:
    """Return the forms of the Estimate view."""
    tags = ui.tags
    usual = {name: method_name(name) for name, one in METHODS.items() if one.is_instant}
    efforts: dict[str, str] = {name: name for name in EFFORTS}
    return ui.div(
        ui.output_ui("whose_values"),
        ui.div(
            fields(*map(_field, ALWAYS_SHOWN)),
            ui.div(*map(_tick, TYPICAL_TICKS.values()), class_="buttons"),
            data_kind=KINDS[0].label,
        ),
        *map(_section, KINDS),
        tags.details(
            tags.summary("Known seasons"),
            fields(
                *(number_field("season", name, one) for name, one in KNOWN_FIELDS.items()),
                text_field("season", "known_source", label_of("known_source"), "weir"),
            ),
            ui.input_file(
                "known_file",
                "Or replace all known totals by a file with the columns stream, species, season "
                "and escapement",
                width="100%",
            ),
            ui.output_ui("known_problems"),
        ),
        samples.form(),
        tags.details(
            tags.summary("Usual method, level, seed and effort"),
            fields(
                menu("all", "usual_method", "Usual method", usual, FIRST["usual_method"]),
                *(
                    number_field("all", name, NUMBERS[name], FIRST.get(name, ""))
                    for name in ("expansion", "level", "seed")
                ),
                menu("all", "effort", "Effort", efforts, FIRST["effort"]),
            ),
        ),
        ui.output_ui("entered_values"),
    )


def _control(place: Place) -> Tag:
    attributes = bound(place.form, place.subject, name=place.name)
    attributes["aria-label"] = f"{label_of(place.name)} for {subject_in_words(place.subject)}"
    if place.name in TICKS:
        return ui.tags.input(attributes, type="checkbox")
    return ui.div(text_box(attributes), ui.p(class_="fault"), class_="field")


def _table(title: str, headers: list[str], rows: list[list[str | Tag]]) -> Tag | None:
    tags = ui.tags
    head = tags.thead(tags.tr(*(tags.th(header, scope="col") for header in headers)))
    body = tags.tbody(*(tags.tr(*map(tags.td, row)) for row in rows))
    return ui.div(ui.h2(title), tags.table(head, body), class_="entered") if rows else None


def entered_tables(places: list[Place]) -> TagList:
    """Return the tables in which every stated value and every known total can be edited."""
    stated: list[list[str | Tag]] = [
        [subject_in_words(place.subject), label_of(place.name), _control(place)]
        for place in places
        if place.form != "season"
    ]
    names = [*KNOWN_FIELDS, "known_source"]
    known: list[list[str | Tag]] = [
        [subject_in_words(subject), *(_control(Place("season", subject, x)) for x in names)]
        for subject in sorted({place.subject for place in places if place.form == "season"})
    ]
    return TagList(
        _table("Your stated values", ["For", "What", "Value"], stated),
        _table("Your known totals", ["Season", *map(label_of, names)], known),
    )
