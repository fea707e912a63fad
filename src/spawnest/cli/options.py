"""Options that several commands share."""

from collections.abc import Mapping
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from spawnest.data.limits import (
    ASSUMED_CVS,
    ASSUMPTIONS,
    CORES,
    EVIDENCE,
    EXPANSION,
    LEVEL,
    REDDS,
    Quantity,
)
from spawnest.data.typical_values import TYPICAL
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


File = Annotated[Path, Argument(help="A text table or a workbook of counts.", metavar="FILE")]
Columns = Annotated[
    list[str] | None,
    Option("--column", metavar="ROLE=NAME", help="Say which column has a role. Repeatable."),
]
Where = Annotated[
    list[str] | None,
    Option(metavar="NAME=VALUE", help="Keep only matching rows; also != and *. Repeatable."),
]
Sheets = Annotated[
    list[str] | None, Option(metavar="NAME", help="A sheet of the workbook to read. Repeatable.")
]
Layout = Annotated[str | None, word(LAYOUTS, "How the table holds its counts.")]
SameDay = Annotated[str | None, word(SAME_DAY, "What the rows that share a day are.")]
DayFirst = Annotated[
    bool | None,
    Option("--day-first/--month-first", help="How to read 03/10/2021.", show_default=False),
]
SurveyLife = Annotated[float | None, number(ASSUMPTIONS["survey_life"])]
SurveyLifeSd = Annotated[float | None, number(ASSUMPTIONS["survey_life_sd"])]
SurveyLifeOrTypical = Annotated[str | None, number_or_typical(ASSUMPTIONS["survey_life"])]
DetectionOrTypical = Annotated[str | None, number_or_typical(ASSUMPTIONS["detection"])]
DetectionSd = Annotated[float | None, number(ASSUMPTIONS["detection_sd"])]
CarcassRecovery = Annotated[float | None, number(EVIDENCE["carcass_recovery"])]
CarcassRecoverySd = Annotated[float | None, number(EVIDENCE["carcass_recovery_sd"])]
UsualPeak = Annotated[
    str | None, Option(metavar="MM-DD", help="The day on which the counts usually peak, as 10-25.")
]
UsualPeakSd = Annotated[float | None, number(EVIDENCE["usual_peak_sd"])]
Residents = Annotated[float | None, number(EVIDENCE["residents"])]
LeaveAlive = Annotated[float | None, number(EVIDENCE["leave_alive"])]
ReddDetection = Annotated[float | None, number(REDDS["redd_detection"])]
ReddDetectionSd = Annotated[float | None, number(REDDS["redd_detection_sd"])]
ReddLife = Annotated[float | None, number(REDDS["redd_life"])]
ReddLifeSd = Annotated[float | None, number(REDDS["redd_life_sd"])]
FishPerRedd = Annotated[float | None, number(REDDS["fish_per_redd"])]
FishPerReddSd = Annotated[float | None, number(REDDS["fish_per_redd_sd"])]
HatcheryShare = Annotated[float | None, number(REDDS["hatchery_share"])]
HatcheryShareSd = Annotated[float | None, number(REDDS["hatchery_share_sd"])]
Known = Annotated[
    Path | None,
    Option(metavar="FILE", help="Measured escapements, under stream,species,season,escapement."),
]
BelieveCounts = Annotated[
    bool, Option("--believe-counts", help="Use every count, even one that looks mistyped.")
]
AssumedSurveyLifeCv = Annotated[float | None, number(ASSUMED_CVS["assumed_survey_life_cv"])]
AssumedDetectionCv = Annotated[float | None, number(ASSUMED_CVS["assumed_detection_cv"])]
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
