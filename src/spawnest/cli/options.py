"""Options that several commands share."""

from collections.abc import Mapping
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from spawnest.data.limits import CORES, EXPANSION, LEVEL, SURVEY_LIFE, Quantity
from spawnest.data.stated import StatedValue
from spawnest.data.typical_values import TYPICAL
from spawnest.evidence.kind import Choice
from spawnest.reading.options import LAYOUTS, SAME_DAY


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


class EffortName(StrEnum):
    quick = "quick"
    standard = "standard"
    thorough = "thorough"


def number(quantity: Quantity, more: str = "") -> Any:  # noqa: ANN401
    """Return an option with the help text and the limits of `quantity`.

    Unlike Typer's own range check, this one also refuses NaN.
    """

    def check(value: float | None) -> float | None:
        if value is not None and (fault := quantity.fault(value)):
            raise typer.BadParameter(fault)
        return value

    return Option(help=f"{quantity.about} {more}", metavar=quantity.unit or None, callback=check)


def number_or_typical(quantity: Quantity) -> Any:  # noqa: ANN401
    """Return an option that gives the command a number within its limits, or the word "typical"."""

    def check(text: str | None) -> float | str | None:
        if text is None or text.strip().lower() == TYPICAL:
            return text and TYPICAL
        try:
            fault = quantity.fault(float(text))
        except ValueError:
            fault = f"{text!r} is not a number. Give {quantity.expected}, or the word {TYPICAL}."
        if fault:
            raise typer.BadParameter(fault)
        return float(text)

    about = f"{quantity.about} The word {TYPICAL} takes a published value."
    return Option(help=about, metavar=quantity.unit, callback=check)


def word(meanings: Mapping[str, str], about: str) -> Any:  # noqa: ANN401
    """Return an option that takes one of the words in `meanings`, and explains each in its help."""

    def check(text: str | None) -> str | None:
        if text is not None and text.lower() not in meanings:
            raise typer.BadParameter(f"{text!r} is not one of {', '.join(meanings)}.")
        return text and text.lower()

    choices = "; ".join(f"{name}: {meaning}" for name, meaning in meanings.items())
    return Option(help=f"{about} {choices}.", metavar="WORD", callback=check)


def stated(value: StatedValue) -> object:
    """Return the type of the option for a stated value."""
    if value.is_date:
        return Annotated[str | None, Option(metavar="MM-DD", help=value.quantity.about)]
    if value.takes_typical:
        return Annotated[str | None, number_or_typical(value.quantity)]
    return Annotated[float | None, number(value.quantity)]


def choice(one: Choice) -> object:
    """Return the type of the option for a choice that a kind of evidence declares."""
    numbers = Option(help=one.about, metavar="N,N,...|FILE")
    return Annotated[str | None, word(one.words, one.about) if one.words else numbers]


File = Annotated[Path, Argument(help="A text table or a workbook of counts.", metavar="FILE")]
Columns = Annotated[
    list[str] | None,
    Option(
        "--column",
        metavar="ROLE=NAME",
        help="Say which column has a role; A+B adds up. Repeatable.",
    ),
]
Where = Annotated[
    list[str] | None,
    Option(
        metavar="NAME=VALUE",
        help="Keep only matching rows; also !=, <, <=, >, >= and *. Repeatable.",
    ),
]
Sheets = Annotated[
    list[str] | None, Option(metavar="NAME", help="A sheet of the workbook to read. Repeatable.")
]
MappingFile = Annotated[
    Path | None,
    Option(
        metavar="FILE", help="Read by this mapping. [default: NAME.mapping.yaml beside the file]"
    ),
]
Renames = Annotated[
    list[str] | None,
    Option(metavar="OLD=NEW", help="Another name for a stream, species or reach. Repeatable."),
]
Season = Annotated[int | None, Option(metavar="YEAR", help="The year of dates that have none.")]
Ask = Annotated[bool, Option("--ask", help="Ask the open questions, and save the answers.")]
Layout = Annotated[str | None, word(LAYOUTS, "How the table holds its counts.")]
SameDay = Annotated[str | None, word(SAME_DAY, "What the rows that share a day are.")]
DayFirst = Annotated[
    bool | None,
    Option("--day-first/--month-first", help="How to read 03/10/2021.", show_default=False),
]
SurveyLife = Annotated[float | None, number(SURVEY_LIFE)]
Known = Annotated[
    Path | None,
    Option(metavar="FILE", help="Measured escapements, under stream,species,season,escapement."),
]
Samples = Annotated[
    Path | None, Option(metavar="FILE", help="Sampled fish, under sex, age, origin and spawned.")
]
BelieveCounts = Annotated[
    bool, Option("--believe-counts", help="Use every count, even one that looks mistyped.")
]
Expansion = Annotated[float | None, number(EXPANSION)]
Name = Annotated[str, Option(metavar="NAME", help="The name to use where the file gives none.")]
Carcasses = Annotated[
    bool, Option("--carcasses/--no-carcasses", help="Whether to use the file's dead fish.")
]
Level = Annotated[float, number(LEVEL)]
Effort = Annotated[EffortName, Option(help="More effort leaves less Monte Carlo error.")]
Seed = Annotated[int, Option(metavar="N", help="The same seed gives the same numbers.")]
Cores = Annotated[int | None, number(CORES, "[default: all]")]
OutputFormat = Annotated[Format, Option("--format", help="How to print the result.")]
Output = Annotated[
    Path | None,
    Option(metavar="FILE", help="Write a page (.docx, .html) or a table (.csv, .json)."),
]
Template = Annotated[
    Path | None, Option(metavar="FILE", help="A Word file whose styles, header and footer to use.")
]
ReportFile = Annotated[
    Path | None,
    Option(metavar="FILE", help="Write a report (.docx, .xlsx, .html) or a table (.csv, .json)."),
]
