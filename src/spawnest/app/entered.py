"""What the text in the fields means: the analysis that it describes, and what is wrong with it."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import astuple
from datetime import date
from typing import Any

from spawnest.app.analysis import Analysis
from spawnest.app.forms import FOR_THE_CHOICE, Texts, checked_numbers, read_field, texts_of
from spawnest.app.reading_form import YEAR
from spawnest.app.source import Source
from spawnest.app.work import Document, Entered, Place
from spawnest.data.limits import (
    EXPANSION,
    GOAL,
    GOAL_UPPER,
    KNOWN_ESCAPEMENT,
    LEVEL,
    POWER_RUN,
    POWER_TEST,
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
from spawnest.evidence.catalogue import STATED
from spawnest.evidence.estimator import FitOptions
from spawnest.inference.effort import EFFORTS
from spawnest.pipeline.stock_settings import Goal, StatusRule
from spawnest.reading.cells.month_days import EXPECTED_MONTH_DAY, read_month_day
from spawnest.reading.options import ReadOptions

FORMS = (*FOR_THE_CHOICE, "all")
"""The forms that an analysis reads."""
KNOWN_FIELDS = {
    "known": KNOWN_ESCAPEMENT._replace(
        label="Known total",
        about="The total of this season from a weir, sonar or mark-recapture.",
        excludes_low=False,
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
PLAN_PREFIX, INDEX_PREFIX = "plan_", "index_"
TYPICAL_TICKS = {"survey_life": "typical_life", "detection": "typical_detection"}
ALWAYS_SHOWN = [one.name for name in TYPICAL_TICKS for one in STATED[name].with_sd()]
TICKS = {
    "typical_life": "If survey life is blank, use a typical value",
    "typical_detection": "If detection is blank, use a typical value",
    "believe_counts": "Use even a count that looks mistyped",
}
FIRST = {"level": "0.9", "seed": "1", "effort": "standard", "usual_method": USUAL_METHOD}
"""The settings for the whole table, until the user changes them."""
_STATED = {name: value.quantity for name, value in STATED.items() if not value.is_date}
_DATES = {name: value.quantity for name, value in STATED.items() if value.is_date}
NUMBERS = {
    **(_STATED | KNOWN_FIELDS | GOAL_FIELDS | STATUS),
    **{"expansion": EXPANSION, "level": LEVEL, "seed": SEED, "year": YEAR},
    INDEX_PREFIX + "goal": GOAL._replace(about="The goal of the total, or its lower end."),
    INDEX_PREFIX + "goal_upper": GOAL_UPPER,
    **{PLAN_PREFIX + name: one for name, one in (POWER_TEST | POWER_RUN).items()},
}
"""The quantity of each field that holds a number."""
_RANGES = {
    ("goal", "goal_upper"): False,
    (f"{INDEX_PREFIX}goal", f"{INDEX_PREFIX}goal_upper"): False,
    ("lower_benchmark", "upper_benchmark"): True,
}
"""The fields that are the two ends of a range, and whether each end needs the other."""


def label_of(name: str) -> str:
    """Return the label of a field."""
    labels = {name: one.label for name, one in (NUMBERS | _DATES).items()}
    return (labels | TICKS | {"known_source": "How it was measured"})[name]


def subject_of(form: str, key: SeasonKey) -> str:
    """Return what a form's values are for, when the season `key` is on the screen."""
    # A weir counts the same fish whatever the type of survey.
    season = [key.stream, key.species, key.season]
    return json.dumps({"species": season[1:2], "series": season[:2], "season": season}[form])


def subject_in_words(subject: str) -> str:
    return ", ".join(str(part) for part in json.loads(subject or "[]") if part) or "this table"


def settings_of(entered: Entered) -> dict[str, str]:
    """Return the text of the settings that are for the whole table."""
    return FIRST | texts_of(entered, "all")


def as_text(value: object) -> str:
    """Return a value as a user would type it."""
    return (
        ""
        if value is None
        else repr(value).removesuffix(".0")
        if isinstance(value, float)
        else str(value)
    )


def document_of(source: Source) -> Document:
    """Return the document for a new table. An example comes with its stated values."""
    if source.known is None:
        return Document(source)
    subject = subject_of("species", source.read(ReadOptions()).seasons[0].key)
    values = source.known.values.items()
    return Document(source, entered={Place("species", subject, n): as_text(x) for n, x in values})


def known_as_entered(seasons: Sequence[SeasonData]) -> Entered:
    """Return the known escapements of these seasons as if they had been typed."""
    return {
        Place("season", subject_of("season", season.key), name): as_text(value)
        for season in seasons
        if season.known
        for name, value in zip((*KNOWN_FIELDS, "known_source"), astuple(season.known), strict=True)
    }


def listed_places(entered: Entered) -> list[Place]:
    """Return the places of the stated values and the known totals."""
    places = (x for x in entered if x.form in ("species", "season") or x.name == "expansion")
    # A known total has one row, whichever of its fields have been filled.
    return list(
        dict.fromkeys(x._replace(name="known") if x.form == "season" else x for x in places)
    )


def _month_day(text: str) -> object:
    if (found := read_month_day(text.strip())) is None:
        raise InputError(f"{text!r} is not clear. Give {EXPECTED_MONTH_DAY}.")
    return found


def read_day(text: str) -> date:
    try:
        return date.fromisoformat(text.strip())
    except ValueError:
        raise InputError(f"{text!r} is not a date. Write it like 2021-10-25.") from None


def _range_faults(typed: Texts) -> Iterator[tuple[str, str]]:
    for ends, needs_both in _RANGES.items():
        with suppress(InputError):
            lower, upper = map(checked_numbers(typed, {x: NUMBERS[x] for x in ends}).get, ends)
            if fault := range_fault(lower, upper, needs_both):
                yield ends[lower is not None], fault


def faults_of(entered: Entered) -> dict[Place, str]:
    """Return what is wrong with each field that cannot be used."""
    faults = {}
    for place, text in entered.items():
        try:
            if place.name in NUMBERS and (text.strip() or place.name in FIRST):
                read_field(text, NUMBERS[place.name])
            elif place.name in _DATES and text.strip():
                _month_day(text)
            elif place.name == "as_of" and text.strip():
                read_day(text)
        except InputError as error:
            faults[place] = str(error)
    for form, subject in {place[:2] for place in entered}:
        found = _range_faults(texts_of(entered, form, subject))
        faults |= {Place(form, subject, name): fault for name, fault in found}
    return {place: fault[0].upper() + fault[1:] for place, fault in faults.items()}


def _assumptions(typed: Texts) -> Assumptions:
    given: dict[str, Any] = {name: TYPICAL for name, box in TYPICAL_TICKS.items() if typed.get(box)}
    given |= checked_numbers(typed, _STATED)
    given |= {name: _month_day(typed[name]) for name in _DATES if typed.get(name)}
    return Assumptions.of(**given, believe_counts=bool(typed.get("believe_counts")) or None)


def _known(typed: Texts) -> KnownEscapement | None:
    numbers = checked_numbers(typed, KNOWN_FIELDS)
    if "known" not in numbers:
        return None
    source = " ".join(typed.get("known_source", "").split())
    return KnownEscapement(numbers["known"], numbers.get("known_sd"), source)


def _goal(typed: Texts, key: SeasonKey) -> Goal | None:
    lower, upper = map(checked_numbers(typed, GOAL_FIELDS).get, GOAL_FIELDS)
    if not lower:
        return None
    return Goal(stream=key.stream, species=key.species, fish=(lower, upper) if upper else lower)


def _status(typed: Texts, key: SeasonKey) -> StatusRule | None:
    numbers = checked_numbers(typed, STATUS)
    given: dict[str, Any] = {n: x if "benchmark" in n else int(x) for n, x in numbers.items()}
    given |= {"index": typed["index"] == "part"} if typed.get("index") else {}
    given |= {"smooth": True} if typed.get("smooth") else {}
    return StatusRule(stream=key.stream, species=key.species, **given) if given else None


def fault_in_words(place: Place, fault: str) -> str:
    return f"{label_of(place.name)} for {subject_in_words(place.subject)}: {fault}"


def analysis_of(seasons: Sequence[Season], entered: Entered, cores: int) -> Analysis:
    """Return the analysis of one species' seasons. Raise `InputError` if a value for it is wrong.

    A wrong goal or benchmark changes no estimate, so it is only left out, with its other end.
    """
    keys, faults = [season.key for season in seasons], faults_of(entered)
    own = {("all", ""), *((x, subject_of(x, key)) for x in ("species", "season") for key in keys)}
    if wrong := [fault_in_words(*fault) for fault in faults.items() if fault[0][:2] in own]:
        raise InputError("\n".join(wrong))
    ends = (
        x._replace(name=end) for x in faults for pair in _RANGES if x.name in pair for end in pair
    )
    unusable = {*faults, *ends}
    entered = {place: text for place, text in entered.items() if place not in unusable}

    def typed(form: str, key: SeasonKey) -> Texts:
        return texts_of(entered, form, subject_of(form, key))

    settings, streams = settings_of(entered), {key[:2]: key for key in keys}.values()
    numbers = checked_numbers(settings, {x: NUMBERS[x] for x in ("level", "seed", "expansion")})
    effort = next(name for name in EFFORTS if name == settings["effort"])
    return Analysis(
        seasons,
        _assumptions(typed("species", keys[0])),
        FitOptions(
            *(numbers["level"], int(numbers["seed"]), effort, cores),
            expansion=numbers.get("expansion"),
        ),
        known={key: found for key in keys if (found := _known(typed("season", key)))},
        goals=[goal for key in streams if (goal := _goal(typed("series", key), key))],
        status=[rule for key in streams if (rule := _status(typed("series", key), key))],
        usual_method=settings["usual_method"],
    )
