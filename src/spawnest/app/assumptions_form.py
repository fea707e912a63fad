"""The forms for what is known apart from the counts, and the analysis that they describe."""

from collections.abc import Hashable, Sequence
from dataclasses import astuple
from typing import Any

from htmltools import Tag
from shiny import ui

from spawnest.app.analysis import Analysis
from spawnest.app.forms import checked_numbers, fields, number_field
from spawnest.app.work import Entered, Values
from spawnest.data.limits import (
    EXPANSION,
    GOAL,
    GOAL_UPPER,
    KNOWN_ESCAPEMENT,
    LEVEL,
    SEED,
    STATUS,
    range_fault,
)
from spawnest.data.season import Season, SeasonKey
from spawnest.data.season_data import KnownEscapement, SeasonData
from spawnest.data.season_notes import USUAL_METHOD
from spawnest.data.stated import Assumptions
from spawnest.data.typical_values import TYPICAL
from spawnest.errors import InputError
from spawnest.evidence import KINDS
from spawnest.evidence.catalogue import METHODS, STATED, roles_of
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.kind import Kind
from spawnest.inference.effort import EFFORTS
from spawnest.messages import listing
from spawnest.pipeline.stock_settings import Goal, StatusRule
from spawnest.reading.cells.month_days import EXPECTED_MONTH_DAY, read_month_day
from spawnest.reports.answers import method_name

_KNOWN = {
    "known": KNOWN_ESCAPEMENT._replace(
        about="The total of this season from a weir, sonar or mark-recapture.", excludes_low=False
    ),
    "known_sd": KNOWN_ESCAPEMENT._replace(
        label="Uncertainty of that total",
        about="Its standard deviation, in fish.",
        excludes_low=False,
    ),
}
GOAL_FIELDS = {
    "goal": GOAL._replace(about="The goal of this stream in fish, or the lower end of its range."),
    "goal_upper": GOAL_UPPER,
}
_TYPICAL = {"survey_life": "typical_life", "detection": "typical_detection"}
_NUMBERS = {name: value.quantity for name, value in STATED.items() if not value.is_date}
_DATES = {name: value.quantity for name, value in STATED.items() if value.is_date}
_ALWAYS_SHOWN = [one.name for name in _TYPICAL for one in STATED[name].with_sd()]
FORMS: dict[str, Values] = {
    "species": {
        **dict.fromkeys(_NUMBERS),
        **dict.fromkeys((*_TYPICAL.values(), "believe_counts"), False),
        **dict.fromkeys(_DATES, ""),
    },
    "series": {**dict.fromkeys(GOAL_FIELDS | STATUS), "index": "", "smooth": False},
    "season": {**dict.fromkeys(_KNOWN), "known_source": ""},
    "all": {
        **{"level": 0.9, "seed": 1, "effort": "standard"},
        **{"usual_method": USUAL_METHOD, "expansion": None, "as_of": ""},
    },
}
"""The fields of each form with their first values. A form's name says what its values are for."""


def subject_of(form: str, key: SeasonKey) -> Hashable:
    """Return what a form's values are stored under, when the season `key` is on the screen."""
    # A weir counts the same fish whatever the type of survey.
    season = (key.stream, key.species, key.season)
    return {"species": key.species, "series": key[:2], "season": season, "all": None}[form]


def values_of(entered: Entered, form: str, key: SeasonKey | None = None) -> dict[str, Any]:
    return {**FORMS[form], **entered.get((form, key and subject_of(form, key)), {})}


def as_entered(species: str, given: Assumptions) -> Entered:
    """Return the values of an example as if they had been typed."""
    return {("species", species): given.values}


def known_as_entered(seasons: Sequence[SeasonData]) -> Entered:
    """Return the known escapements of these seasons as if they had been typed."""
    return {
        ("season", subject_of("season", season.key)): dict(
            zip(FORMS["season"], astuple(season.known), strict=True)
        )
        for season in seasons
        if season.known
    }


def _field(name: str) -> Tag:
    """Return the field for a stated value."""
    quantity = STATED[name].quantity
    if name in _NUMBERS:
        return number_field(name, quantity, None)
    text = ui.input_text(name, quantity.label, placeholder="10-25", width="100%")
    return ui.div(text, ui.p(quantity.about, class_="quiet"))


def _section(kind: Kind) -> Tag | None:
    """Return a closed section with the other stated values of a kind, if it has any."""
    names = [name for name in roles_of(kind) if name in STATED and name not in _ALWAYS_SHOWN]
    columns = " ".join(f"{column.name}: {column.about}" for column in kind.columns)
    believe = ui.input_checkbox(
        "believe_counts", "Use even a count that looks mistyped", width="auto"
    )
    first = listing(
        [STATED[name].quantity.label.lower() for name in names if not name.endswith("_sd")]
    )
    section = ui.tags.details(
        ui.tags.summary(f"{kind.label.capitalize()}: {first}"),
        ui.p(f"The table of counts can have these columns. {columns}"),
        fields(*map(_field, names)),
        believe if kind is KINDS[0] else None,
    )
    return section if names else None


def view() -> Tag:
    """Return the forms of the Estimate view."""
    tags = ui.tags
    usual = {name: method_name(name) for name, one in METHODS.items() if one.is_instant}
    return ui.div(
        ui.output_ui("whose_values"),
        fields(*map(_field, _ALWAYS_SHOWN)),
        ui.div(
            ui.input_checkbox(
                "typical_life", "If survey life is blank, use a typical value", width="auto"
            ),
            ui.input_checkbox(
                "typical_detection", "If detection is blank, use a typical value", width="auto"
            ),
            class_="buttons",
        ),
        *map(_section, KINDS),
        tags.details(
            tags.summary("Known seasons"),
            fields(
                *(number_field(name, one, None) for name, one in _KNOWN.items()),
                ui.input_text("known_source", "How it was measured", placeholder="weir"),
            ),
            ui.input_file(
                "known_file",
                "Or upload several, with the columns stream, species, season and escapement",
                width="100%",
            ),
            ui.output_ui("known_problems"),
        ),
        tags.details(
            tags.summary("Usual method, level, seed and effort"),
            fields(
                ui.input_select("usual_method", "Usual method", usual, selected=USUAL_METHOD),
                number_field("expansion", EXPANSION, None),
                number_field("level", LEVEL, 0.9),
                number_field("seed", SEED, 1),
                ui.input_select("effort", "Effort", list(EFFORTS), selected="standard"),
            ),
        ),
    )


def _assumptions(values: Values) -> Assumptions:
    given: dict[str, Any] = checked_numbers(values, _NUMBERS)
    given = {name: TYPICAL for name, box in _TYPICAL.items() if values[box]} | given
    for name, quantity in _DATES.items():
        if text := values[name].strip():
            given[name] = read_month_day(text)
            if given[name] is None:
                raise InputError(
                    f"{quantity.label}: {text!r} is not clear. Give {EXPECTED_MONTH_DAY}."
                )
    return Assumptions.of(**given, believe_counts=values["believe_counts"] or None)


def _known(entered: Entered, key: SeasonKey) -> KnownEscapement | None:
    values = values_of(entered, "season", key)
    try:
        numbers = checked_numbers(values, _KNOWN)
    except InputError as error:
        raise InputError(f"{key}. {error}") from None
    source = " ".join(values["known_source"].split())
    return (
        KnownEscapement(numbers["known"], numbers.get("known_sd"), source)
        if "known" in numbers
        else None
    )


def _goal(values: Values, key: SeasonKey) -> Goal | None:
    lower, upper = map(checked_numbers(values, GOAL_FIELDS).get, GOAL_FIELDS)
    if fault := range_fault(lower, upper, needs_both=False):
        raise InputError(f"The ends of the goal, in the Status view: {fault}")
    if not lower:
        return None
    return Goal(stream=key.stream, species=key.species, fish=(lower, upper) if upper else lower)


def _status(values: Values, key: SeasonKey) -> StatusRule | None:
    numbers = checked_numbers(values, STATUS)
    if fault := range_fault(numbers.get("lower_benchmark"), numbers.get("upper_benchmark"), True):
        raise InputError(f"The benchmarks, in the Status view: {fault}")
    given: dict[str, Any] = {n: x if "benchmark" in n else int(x) for n, x in numbers.items()}
    given |= {"index": values["index"] == "part"} if values["index"] else {}
    given |= {"smooth": True} if values["smooth"] else {}
    return StatusRule(stream=key.stream, species=key.species, **given) if given else None


def analysis_of(seasons: Sequence[Season], entered: Entered, cores: int) -> Analysis:
    """Return the analysis of one species' seasons. Raise `InputError` if a field is wrong."""
    shared, keys = values_of(entered, "all"), [season.key for season in seasons]
    numbers = checked_numbers(shared, {"level": LEVEL, "seed": SEED}, needed=True)
    expansion = checked_numbers(shared, {"expansion": EXPANSION}).get("expansion")
    streams = {key[:2]: (values_of(entered, "series", key), key) for key in keys}.values()
    return Analysis(
        seasons,
        _assumptions(values_of(entered, "species", keys[0])),
        FitOptions(
            numbers["level"], int(numbers["seed"]), shared["effort"], cores, expansion=expansion
        ),
        known={key: found for key in keys if (found := _known(entered, key))},
        goals=[goal for one in streams if (goal := _goal(*one))],
        status=[rule for one in streams if (rule := _status(*one))],
        usual_method=shared["usual_method"],
    )
